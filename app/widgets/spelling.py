"""Gives the bare numbers of a typed text the unit that its field shows; a file would take them as SI."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from mechsim_core.model.document import Model
from mechsim_core.model.errors import ModelError
from mechsim_core.model.expressions.numbers import Numbers, expression_of
from mechsim_core.model.expressions.units import ANGLE, ANGULAR_SPEED, Dimension

from .display_units import CHOICES, is_bare

_FRACTION = re.compile(r"([-+]?\d+\.?\d*)\s*/\s*(\d+\.?\d*)\s*((?![eE][-+]?\d)(?:[^\W\d]|°)\S*)")
_RATIOS = r"\b(?:sin|cos|tan)\s*\((?:[^()]|\([^()]*\))*\)|\b(?:sqrt|abs)\b|(?<=[\d.])[eE][-+]?\d"
"""Letters that bring no unit."""
_DECIMAL_COMMA = re.compile(r"(?<![\w.,])(?![1-9]\d{0,2},\d{3}(?!\d))(\d+),(?=\d)")
"""Not that of 1,450, which may part thousands and is refused."""
_MINUS = str.maketrans("−–—‐‑", "-----")
_ANGULAR = {*CHOICES[ANGLE], *CHOICES[ANGULAR_SPEED], "°", "rps"}


def spelt_out(text: str, unit: str, model: Model | None = None) -> str:
    """Return a text with a unit on each term that names none: "r + 2*5" gives "r + (2*5) * 1 mm".

    "1/2 in" is half an inch. An angle or its speed that reads pi is in radians. In brackets, a bare term gets the unit
    only beside one of the same kind, which the ``model``'s parameters may tell: "2*(r + 5)", but not "r*(1 + 0.5)".
    """
    text = text.strip().translate(_MINUS)
    calls = call.start() if (call := re.search(r"\w\s*\(", text)) else len(text)
    text = _DECIMAL_COMMA.sub(r"\1.", text[:calls]) + text[calls:]  # in a call, a comma parts arguments
    return _Speller(unit, model or Model(), is_typed=True).whole(text)


def as_written(text: str, unit: str, model: Model | None = None) -> str:
    """Return a file's formula for a field that takes ``unit``, spelt so that it means the same when typed there."""
    return _Speller("" if si_unit(unit) == unit else si_unit(unit), model or Model(), is_typed=False).whole(text)


@cache
def si_unit(unit: str) -> str:
    """Return the SI unit of another's kind; nothing for a kind that has no choice of units."""
    dimension = _dimension(f"1 {unit}", Model())
    return next((quantity.unit for quantity in CHOICES if quantity.dimension == dimension), "")


@dataclass(frozen=True)
class _Speller:
    unit: str
    model: Model
    is_typed: bool
    """In a file, 1/2 in is one over two inches."""

    def whole(self, text: str) -> str:
        return _with_unit(text, self.unit) if _has_no_unit(text, self.unit) else self._sum(text, is_in_unit=True)

    def _sum(self, text: str, *, is_in_unit: bool) -> str:
        terms, spelt = _terms(text), []
        is_in_unit = is_in_unit or (len(terms) > 1 and any(map(self._is_of_the_kind, terms)))
        for place, term in enumerate(terms):
            sign, size = (term[0], term[1:].strip()) if place else ("", term)
            if (fraction := _FRACTION.fullmatch(size)) and (is_in_unit or self._is_of_the_kind(f"1 {fraction[3]}")):
                size = _fraction(*fraction.groups()) if self.is_typed else "{}/({} {})".format(*fraction.groups())
            elif not _has_no_unit(size, self.unit):
                size = self._brackets(size)
            elif is_in_unit:
                size = _with_unit(size, self.unit)
            spelt.append(term if term.endswith(size) else f"{sign} {size}".strip())
        return text if spelt == terms else " ".join(spelt)

    def _brackets(self, term: str) -> str:
        """Spell out what stands in each outer pair of brackets."""
        done, depth, start = "", 0, 0
        for place, character in enumerate(term):
            depth += (character == "(") - (character == ")")
            if (character, depth) == ("(", 1):
                done, start = done + term[start : place + 1], place + 1
            elif (character, depth) == (")", 0):
                done, start = done + self._sum(term[start:place], is_in_unit=False), place
        return done + term[start:]

    def _is_of_the_kind(self, term: str) -> bool:
        """An angle cannot be told from a ratio, so it is of no kind."""
        wanted = _dimension(f"1 {self.unit}", self.model)
        return any(wanted or ()) and _dimension(re.sub(r"^[-+]?\s*[\d.]+\s*\*", "", term), self.model) == wanted


def _fraction(above: str, below: str, unit: str) -> str:
    """A decimal, where it is exact, keeps the check of the unit's kind, which a product would lose."""
    if float(below) and float(decimal := f"{float(above) / float(below):.9g}") == float(above) / float(below):
        return f"{decimal} {unit}"
    return f"({above}/{below}) * 1 {unit}"


def _dimension(text: str, model: Model) -> Dimension | None:
    with suppress(ModelError):
        return Numbers(model).amount(expression_of(text), may_vary=True).dimension
    return None


def _has_no_unit(text: str, unit: str) -> bool:
    plain = _RATIOS + ("" if unit in _ANGULAR else r"|\bpi\b")
    return bool(text) and not re.search(r"[^\W\d²³¹]|[°˚]", re.sub(plain, "", text))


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
