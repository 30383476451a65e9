"""Taylor series of a few terms, whose terms may be arrays or formulas. They differentiate a designed profile."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple


class Arithmetic(NamedTuple):
    """What is needed beside +, −, × and ÷, for whatever stands for a number."""

    sin: Callable[[Any], Any]
    cos: Callable[[Any], Any]
    power: Callable[[Any, float], Any]


class Series:
    """Term n is the nth derivative over n!. A plain number goes on the right of an operator."""

    def __init__(self, terms: Sequence[Any]) -> None:
        self.terms = list(terms)

    def __add__(self, other: "Series | float") -> "Series":
        if isinstance(other, Series):
            return Series([x + y for x, y in zip(self.terms, other.terms, strict=True)])
        return Series([self.terms[0] + other, *self.terms[1:]])

    def __sub__(self, other: "Series | float") -> "Series":
        return self + other * -1.0

    def __mul__(self, other: "Series | float") -> "Series":
        if isinstance(other, Series):
            x, y = self.terms, other.terms
            return Series([sum(x[k] * y[n - k] for k in range(n + 1)) for n in range(len(x))])
        return Series([term * other for term in self.terms])

    def __truediv__(self, other: "Series") -> "Series":
        y, found = other.terms, list[Any]()
        for n, term in enumerate(self.terms):
            found.append((term - sum(found[k] * y[n - k] for k in range(n))) / y[0])
        return Series(found)


def on_series(using: Arithmetic) -> Arithmetic:
    """Return the arithmetic of series, given that of their terms."""

    def waves(angle: Series) -> tuple[Series, Series]:
        x = angle.terms
        sines, cosines = [using.sin(x[0])], [using.cos(x[0])]
        for n in range(1, len(x)):
            sines.append(sum(x[k] * cosines[n - k] * (k / n) for k in range(1, n + 1)))
            cosines.append(sum(x[k] * sines[n - k] * (-k / n) for k in range(1, n + 1)))
        return Series(sines), Series(cosines)

    def power(base: Series, exponent: float) -> Series:
        x = base.terms
        found = [using.power(x[0], exponent)]
        for n in range(1, len(x)):
            found.append(sum(x[k] * found[n - k] * ((exponent + 1) * k / n - 1) for k in range(1, n + 1)) / x[0])
        return Series(found)

    return Arithmetic(lambda angle: waves(angle)[0], lambda angle: waves(angle)[1], power)
