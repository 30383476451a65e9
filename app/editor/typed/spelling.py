"""Gives the bare numbers of a typed text the unit that its field shows; a file would take them as SI."""

import re

from ...widgets.display_units import is_bare

_FRACTION = re.compile(r"([-+]?\s*[\d.]+\s*/\s*[\d.]+)\s*((?:[^\W\d]|°)\S*)")
_RATIOS = r"\b(?:sin|cos|tan)\s*\([^()]*\)|\b(?:sqrt|abs)\b|(?<=[\d.])[eE][-+]?\d"
"""Letters that bring no unit."""


def spelt_out(text: str, unit: str, *, is_angle: bool = False) -> str:
    """Return a text with a unit on each term that names none: "r + 2*5" gives "r + (2*5) * 1 mm".

    "1/2 in" is half an inch. An angle that reads pi is in radians.
    """
    text = re.sub(r"^([-+]?\d+),(?=\d)", r"\1.", text.strip())  # in a call, a decimal comma would part arguments
    if _has_no_unit(text, is_angle):
        return _with_unit(text, unit)
    terms: list[str] = []
    for term in _terms(text):
        sign, size = (f"{term[0]} ", term[1:].strip()) if terms else ("", term)
        if fraction := _FRACTION.fullmatch(size):
            size = _with_unit(*fraction.groups())
        elif _has_no_unit(size, is_angle):
            size = _with_unit(size, unit)
        terms.append(sign + size)
    return " ".join(terms)


def _has_no_unit(text: str, is_angle: bool) -> bool:
    return bool(text) and not re.search(r"[^\W\d]|°", re.sub(_RATIOS + ("" if is_angle else r"|\bpi\b"), "", text))


def _with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}".strip() if is_bare(text) or not unit else f"({text}) * 1 {unit}"


def _terms(text: str) -> list[str]:
    """Split a sum before each sign that adds or subtracts, outside brackets."""
    terms, depth = [""], 0
    for character in text:
        depth += (character == "(") - (character == ")")
        follows_value = re.search(r"[\w)°.]\s*$", terms[-1]) and not re.search(r"\b[\d.]+[eE]$", terms[-1])
        if character in "+-" and not depth and follows_value:
            terms.append("")
        terms[-1] += character
    return [term.strip() for term in terms]
