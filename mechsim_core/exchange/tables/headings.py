"""Finds the name and the unit in one heading of a column."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from ...model.expressions.units import INERTIA, TORQUE
from .cells import PLAIN_SIGNS
from .unit_spelling import dimension_of, readings

_WIDE_SIGNS = dict(zip(map(ord, "【】〔〕\u3000"), "[][] ", strict=True)) | {
    code: unicodedata.normalize("NFKC", chr(code)) for code in (*range(0xFF01, 0xFF5F), *range(0x3380, 0x33E0))
}
"""East Asian keyboards give brackets, letters and whole units signs of their own."""
_BRACKETS = re.compile(r"\[([^\[\]]*)(?:\]|$)|[({<]((?:[^()\[\]{}<>]|\([^()]*\))*)[)}>]")
_WORD = re.compile(r"[°º%]|[^\s_,;:=/.°º%()\[\]-]+")
_AFTER_A_SIGN = re.compile(r"(.+?)\s*(?:,|/| in )\s*(\S+)")
_CONDITION = re.compile(r"(?:\bat|\bbei|\bпри|@|=)\s*[-+]?[0-9][0-9.,]*\s*[^\s,;()\[\]]*")
_FACTOR = re.compile(
    r"(?i)(?:(?<![^\W\d_])x|[×*·/])\s*(?:10+|0[.,]0*1|1e[-+]?\d+)(?![\d.])|\b10(?:\^|\*\*|[⁻²³⁶])\S*"
    r"|(?<![^\W_])(?:kilo|milli|mega|micro|thousands?|millions?)(?![^\W_])"
)
_FACTOR_BEFORE = re.compile(r"(?<![^\W_])(?:[kK]|10+|0[.,]0*1|1e[-+]?\d+)[ _]*$")
_UNKNOWN_UNIT = re.compile(
    r"(?:da|[GMkhdcmuµμn])(?:N|Nm|Nmm|Pa|bar|rad|deg|Hz|rpm|W|J)|(?i:%|mils?|thou|ksi|kips?|kpm?|ozf|ozin|[mk]ph|grad|gon)"
)
_RUN_TOGETHER = re.compile(r"(?<=[a-z]{2})(?:kN|[A-Z][A-Za-z]+)$")
_ALSO_A_WORD = re.compile(r"(?i)[^\W\d]\d?|in|min|bar|turns?|second|rev|foot|us")
_A_TORQUE = re.compile(r"(?i)torque|moment|couple|момент|^[TM]$")
_NO_UNIT = ("", "-", "1")
_LONGEST_HEADING, _MOST_WORDS_IN_A_UNIT = 500, 5


class Heading(NamedTuple):
    """``unit`` need not be a known one. ``doubt`` says why the user must name the unit, if that is so."""

    name: str
    unit: str = ""
    doubt: str = ""


class _Find(NamedTuple):
    """Text that may be the unit, and what is left for the name. The highest rank counts."""

    rank: int
    text: str
    name: str


_INSIDE, _UNKNOWN_WORD, _LAST, _ROUND_WORD, _BARE, _UNKNOWN_SQUARE, _BRACKETED = range(7)


def read_heading(cell: str) -> Heading:
    """Part a heading such as "speed [rpm]", "t, s" or "T_kNm_ch1" into its name and its unit."""
    text = " ".join(cell.translate(PLAIN_SIGNS).translate(_WIDE_SIGNS).lstrip("# ").split())
    if len(text) > _LONGEST_HEADING:
        return Heading(text[:40], doubt="the heading is too long to find a unit in")
    finds = [*_in_brackets(text), *_among_words(text)]
    if factor := _FACTOR.search(text):
        return Heading(text, doubt=f"the heading has the factor '{factor[0]}', which is not applied")
    if not finds:
        return _without_known_unit(text)
    rank = max(find.rank for find in finds)
    best, *rivals = (find for find in finds if find.rank == rank)
    if rival := next((find for find in rivals if readings(find.text) != readings(best.text)), None):
        return Heading(text, doubt=f"the unit may be {best.text} or {rival.text}")
    if rank == _INSIDE:
        return Heading(text, doubt=f"'{best.text}' may be a unit or a part of the name")
    return read_unit(best.text, best.name)


def read_unit(text: str, name: str) -> Heading:
    """Read text that stands where the unit of the column ``name`` belongs."""
    text = text.translate(PLAIN_SIGNS).translate(_WIDE_SIGNS).strip()
    if found := _BRACKETS.fullmatch(text):
        text = (found[1] or found[2] or "").strip()
    text = re.sub(r"^[kK] (?=[NW]|Pa)", "k", text)
    if text in _NO_UNIT:
        return Heading(name)
    is_shouted = text.isupper() and name.isupper() and re.search(r"[^\W\d_]{4}", name)
    units = readings(text, trust_capitals=not is_shouted) or readings(text.removeprefix("in "))
    if _A_TORQUE.search(name) and text.lower() == "nm":  # no torque is in nanometres
        units = ("Nm",)
    if len(units) > 1:
        return Heading(name, doubt=f"'{text}' may be {' or '.join(units[:4])}, which differ by their capitals")
    return Heading(name, units[0] if units else text)


def _in_brackets(text: str) -> Iterator[_Find]:
    for found in _BRACKETS.finditer(text):
        is_square, inside = found[1] is not None, (found[1] or found[2] or "").strip()
        name = _without(text, *found.span())
        first = re.split("[,;] ?", inside)[0]  # as in "(kNm, filtered)"
        unit = next((each for each in (inside.removeprefix("in "), first) if readings(each)), "")
        if readings(inside) and "lb" in inside.lower():
            unit = inside
        if unit:
            yield _Find(_ROUND_WORD if not is_square and _ALSO_A_WORD.fullmatch(unit) else _BRACKETED, unit, name)
        elif not _CONDITION.fullmatch(inside):
            yield _Find(_UNKNOWN_SQUARE if is_square else _UNKNOWN_WORD, inside, name)


def _among_words(heading: str) -> Iterator[_Find]:
    text = heading
    for pattern in (_BRACKETS, _CONDITION):
        text = pattern.sub(lambda found: "(" * len(found[0]), text)
    words = list(_WORD.finditer(text))
    reached = 0
    for place, word in enumerate(words):
        start = word.start()
        if start < reached:
            continue
        ends = (last.end() for last in reversed(words[place : place + _MOST_WORDS_IN_A_UNIT]))
        if not (end := next((end for end in ends if _is_bare_unit(text[start:end], is_first=not place)), 0)):
            if _UNKNOWN_UNIT.fullmatch(word[0]) and place:
                yield _Find(_BARE, word[0], _without(heading, *word.span()))
            continue
        reached, unit, name = end, text[start:end], _without(heading, start, end) or heading
        is_last = end == words[-1].end()
        if place and _FACTOR_BEFORE.search(text[words[0].end() : start]):
            yield _Find(_INSIDE, text[words[place - 1].start() : end], name)
        elif not _ALSO_A_WORD.fullmatch(unit):
            yield _Find(_BARE, unit, name)
        elif len(unit) == 2 and unit[1].isdigit():  # a numbered symbol, as in "s2"
            continue
        elif is_last and (place or len(unit) > 1):
            is_subscript = len(unit) == 1 and dimension_of(unit) is None and len(name) < 3
            yield _Find(_INSIDE if is_subscript else _LAST, unit, name)
        elif place and (len(unit) == 1 or unit.lower() == "min"):
            yield _Find(_INSIDE, unit, name)


def _is_bare_unit(text: str, *, is_first: bool) -> bool:
    """With no brackets, "M Nm" is a symbol and its unit, and "x in mm" has no inches."""
    if not (units := readings(text)):
        return False
    if len(_WORD.findall(text)) == 1:
        return True
    if is_first and re.match(r"[^\W\d]\d?(?![^\W_])", text) and not re.match(r"N\W?[cm]?m|m/s", text):
        return False
    if re.match(r"(?i)in[ _](?!lb)", text):
        return False
    unit = units[0]
    return "*" not in unit or "/" in unit or "^-" in unit or dimension_of(unit) in (TORQUE.dimension, INERTIA.dimension)


def _without_known_unit(text: str) -> Heading:
    plain = _CONDITION.sub("", text)
    if found := _AFTER_A_SIGN.fullmatch(plain):
        return read_unit(found[2], found[1])
    for word in _WORD.findall(plain):
        if (found := _RUN_TOGETHER.search(word)) and readings(found[0]) and not _ALSO_A_WORD.fullmatch(found[0]):
            return Heading(text, doubt=f"'{found[0]}' may be a unit or a part of the name")
    return Heading(text)


def _without(text: str, start: int, end: int) -> str:
    before = re.sub(r"(?i)[ _]in$", "", text[:start].rstrip(" _,;:/.-")).rstrip(" ,")
    return f"{before} {text[end:].lstrip(' _,;:.-')}".strip()
