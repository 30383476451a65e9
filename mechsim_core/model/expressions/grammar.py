"""The grammar of expressions: text in, a small tree out. Nothing here, or anywhere, reaches ``eval``."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from ..errors import ModelError, suggestion
from .units import FORCE, LENGTH, STIFFNESS, UNITS, Dimension

MAX_LENGTH = 4000
MAX_DEPTH = 100


@dataclass(frozen=True)
class Number:
    """A number in SI. ``dimension`` is None for a bare number, which may stand for any kind of quantity.

    ``turns`` is 1 for a rate per minute, which ``per_minute.py`` may take to count revolutions.
    """

    value: float
    dimension: Dimension | None = None
    turns: int = 0


@dataclass(frozen=True)
class Name:
    """A parameter, ``t``, a channel or a point."""

    text: str


@dataclass(frozen=True)
class Call:
    """A function, or an operator under its own sign (``neg`` for a leading minus)."""

    function: str
    arguments: tuple["Expression", ...]
    depth: int


Expression = Number | Name | Call

WORD = r"[^\W\d]\w*"
_NAME = re.compile(rf"{WORD}(?:\.\w+)*")
_NUMBER = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_DOUBLE_STAR = re.compile(r"\*\*")
_COMMA_NUMBER = re.compile(r"\d+,\d+(?:[eE][+-]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}", re.ASCII)
# A word that opens a call or a channel is no unit, so `2 mm*min(a, b)` keeps its function.
_UNIT = re.compile(rf"(°|{WORD})(?![\w.]|\s*\()(?:(?:\^|\*\*)(-?\d)(?![\d.]))?")
_CONTACT_POWER = re.compile(r"\^(?:([1-4]\.\d+)(?![\w.])|\(([1-9]\d?)/([1-9])\))")
"""Of a length under a force, as in N/m^1.5. Any other broken power is of the number and its unit together."""
_PER_MINUTE = re.compile(r"(?:1\s?/\s?(?:min|мин)|(?:min|мин)(?:(?:\^|\*\*)-1|\^\(-1\)))(?![\w.]|\s*\()")
_TURNS_A_MINUTE = re.compile(r"(?:r|U|tr|obr|giri)/min(?![\w.]|\s*\()")
_TYPOGRAPHY = str.maketrans("−–—‐‑×·⋅µº˚", "-----***μ°°")
_POWERS = str.maketrans({"²": "^2", "³": "^3", "⁻": "^-", "¹": "1"})


@lru_cache(maxsize=8192)
def parse(text: str) -> Expression:
    """Parse an expression, or raise a ModelError that says what is wrong with it."""
    if len(text) > MAX_LENGTH:
        raise ModelError(f"the expression has {len(text)} characters; the limit is {MAX_LENGTH}")
    return _Parser(unicodedata.normalize("NFC", text).translate(_POWERS)).whole()


def name_spans(text: str) -> list[tuple[int, int]]:
    """Return where the names and functions stand in an expression's text. Units are not among them."""
    parser = _Parser(re.sub("[²³⁻¹]", " ", text))
    parser.whole()
    return parser.name_spans


def names_in(expression: Expression) -> Iterator[str]:
    """Yield every name that an expression reads, functions left out."""
    if isinstance(expression, Name):
        yield expression.text
    elif isinstance(expression, Call):
        for argument in expression.arguments:
            yield from names_in(argument)


@lru_cache(maxsize=8192)
def names_read_by(text: str) -> tuple[str, ...]:
    """Return ``names_in`` an expression's text."""
    return tuple(names_in(parse(text)))


class _Parser:
    """Recursive descent, a method for each level of precedence."""

    def __init__(self, text: str) -> None:
        self.text = text.translate(_TYPOGRAPHY)
        self.name_spans: list[tuple[int, int]] = []
        self.at = 0
        self.nesting = 0
        self.open_calls = 0

    def whole(self) -> Expression:
        if not self.text.strip():
            raise ModelError("the value is empty")
        expression = self.sum()
        if self.peek():
            raise self.unexpected()
        return expression

    def sum(self) -> Expression:
        left = self.product()
        while operator := self.take("+-"):
            left = self.call(operator, left, self.product())
        return left

    def product(self) -> Expression:
        left = self.signed()
        while operator := self.take("*/"):
            left = self.call(operator, left, self.signed())
        return left

    def signed(self) -> Expression:
        self.nesting += 1
        self.limit_depth(self.nesting)
        if sign := self.take("+-"):
            result = self.call("neg", self.signed()) if sign == "-" else self.signed()
        else:
            result = self.operand()
            if self.take("^") or self.match(_DOUBLE_STAR):
                result = self.call("^", result, self.signed())
        self.nesting -= 1
        return result

    def operand(self) -> Expression:
        if self.take("("):
            inner = self.sum()
            self.close()
            return inner
        if (value := self.number()) is not None:
            return self.with_unit(value)
        name = self.match(_NAME)
        if not name:
            raise self.unexpected()
        self.name_spans.append((self.at - len(name), self.at))
        if not self.take("("):
            return Name(name)
        self.open_calls += 1
        arguments = [self.sum()]
        while self.take(",;"):
            arguments.append(self.sum())
        self.close()
        self.open_calls -= 1
        return self.call(name, *arguments)

    def number(self) -> float | None:
        # Between a function's brackets a comma parts the arguments; elsewhere it can only be a decimal mark.
        if not self.open_calls and (digits := self.match(_COMMA_NUMBER)):
            if _THOUSANDS.fullmatch(digits):
                raise ModelError(
                    f"'{digits}' is ambiguous: write {digits.replace(',', '.')} or {digits.replace(',', '')}"
                )
            return float(digits.replace(",", "."))
        digits = self.match(_NUMBER)
        return float(digits) if digits else None

    def with_unit(self, value: float) -> Number:
        if self.match(_TURNS_A_MINUTE):
            return Number(value * UNITS["rpm"].size, UNITS["rpm"].dimension)
        if (rate := _PER_MINUTE.match(self.text, self.at)) and not self.unit_follows(rate.end()):
            self.at = rate.end()
            return Number(value / UNITS["min"].size, UNITS["rpm"].dimension, turns=1)
        found = _UNIT.match(self.text, self.at)
        if found and found[1] not in UNITS:
            hint = suggestion(found[1], UNITS) or "; write '*' to multiply by a parameter"
            raise ModelError(f"'{found[1]}' is not a unit{hint}")
        dimension, sign = None, 1
        while found and found[1] in UNITS:
            unit, power = UNITS[found[1]], sign * int(found[2] or 1)
            value *= unit.size**power
            dimension = (dimension or Dimension()).times(unit.dimension, power)
            self.at = found.end()
            if (power, unit.dimension, dimension) == (-1, LENGTH.dimension, STIFFNESS.dimension) and (
                more := _CONTACT_POWER.match(self.text, self.at)
            ):
                exponent, self.at = float(more[1] or int(more[2]) / int(more[3])), more.end()
                return Number(value * unit.size ** (1 - exponent), FORCE.dimension.times(LENGTH.dimension, -exponent))
            sign = {"*": 1, "/": -1}.get(self.text[self.at : self.at + 1], 0)
            found = _UNIT.match(self.text, self.at + 1) if sign else None
        return Number(value, dimension)

    def unit_follows(self, at: int) -> bool:
        found = _UNIT.match(self.text, at + 1) if self.text[at : at + 1] in ("*", "/") else None
        return bool(found and found[1] in UNITS)

    def call(self, function: str, *arguments: Expression) -> Call:
        depth = 1 + max((argument.depth for argument in arguments if isinstance(argument, Call)), default=0)
        self.limit_depth(depth)
        return Call(function, arguments, depth)

    def limit_depth(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise ModelError(f"the expression is more than {MAX_DEPTH} operations deep; split it into parameters")

    def close(self) -> None:
        if not self.take(")"):
            raise self.unexpected() if self.peek() else ModelError(f"a ')' is missing in '{self.text}'")

    def peek(self) -> str:
        while self.text[self.at : self.at + 1].isspace():
            self.at += 1
        return self.text[self.at : self.at + 1]

    def take(self, signs: str) -> str:
        sign = self.peek()
        if not sign or sign not in signs:
            return ""
        self.at += 1
        return sign

    def match(self, pattern: re.Pattern[str]) -> str:
        self.peek()
        found = pattern.match(self.text, self.at)
        if not found:
            return ""
        self.at = found.end()
        return found[0]

    def unexpected(self) -> ModelError:
        if not self.peek():
            return ModelError(f"'{self.text}' ends too soon")
        return ModelError(f"unexpected '{self.peek()}' at character {self.at + 1} of '{self.text}'")
