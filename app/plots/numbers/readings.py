"""The numbers that a plot gives: a curve's value at an instant, and its peak. Needs no Qt."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...live.history import Array

_DIGITS = 3  # all that the rows of a plot can vouch for between them
_ROUGH = 2e-3  # of a value; a greater doubt shows in those digits
_NOISE = 1e-12  # of a curve's usual size


@dataclass(frozen=True)
class Peak:
    """Where a curve is furthest from zero. If it has no such value, ``value`` is infinite and ``words`` say why."""

    time: float
    x: float
    value: float
    words: str = ""


@dataclass(frozen=True)
class Readings:
    """All the rows behind a curve, which is itself thinned and cut off for drawing."""

    times: Array
    values: Array
    unit: str = ""
    peak: Peak | None = None
    channel: str = ""
    is_indeterminate: bool = False
    unbounded: tuple[float, ...] = ()
    """The instants at which it has no finite value."""
    size: float = 0.0
    """Its usual size, beside which rounding noise reads as zero."""

    def text_at(self, time: float) -> str:
        """Spell the value at an instant, with its marks."""
        if time in self.unbounded:
            return "unbounded"
        if self.peak and self.peak.words and time == self.peak.time:
            return self.peak.words
        if not len(self.times) or not self.times[0] <= time <= self.times[-1]:
            return "–"
        after = int(np.searchsorted(self.times, time))
        rows = slice(after - (self.times[after] > time), after + 1)
        times = self.times[rows]
        poles = (*self.unbounded, self.peak.time) if self.peak and self.peak.words else self.unbounded
        if any(times[0] <= instant <= times[-1] for instant in poles):
            return "→ ∞"
        value = float(np.interp(time, times, self.values[rows]))
        if not math.isfinite(value):
            return "–"
        is_rough = len(times) > 1 and self._doubt(time, after) > _ROUGH * abs(value) + _NOISE * self.size
        return "≈ " * is_rough + self.spell(value)

    def _doubt(self, time: float, after: int) -> float:
        """Estimate how far the line between two rows is from the curve, by the bend at both of them."""
        rows = slice(max(after - 2, 0), after + 2)
        times, values = self.times[rows], self.values[rows]
        with np.errstate(all="ignore"):
            bends = np.abs(np.diff(np.diff(values) / np.diff(times)) / (times[2:] - times[:-2]))
        bend = min(bends[np.isfinite(bends)], default=0)  # a corner beyond one of the rows does no harm
        return float(bend * (time - self.times[after - 1]) * (self.times[after] - time))

    @property
    def peak_text(self) -> str:
        return (self.peak.words or self.spell(self.peak.value)) if self.peak else ""

    def spell(self, value: float) -> str:
        amount = amount_text(value if abs(value) > _NOISE * self.size else 0, self.unit)
        return amount + " (indeterminate)" * self.is_indeterminate

    def scaled(self, size: float, unit: str, x_size: float) -> "Readings":
        """Return it in a unit whose SI value is ``size``, on an x axis whose unit's is ``x_size``."""
        peak = self.peak and replace(self.peak, x=self.peak.x / x_size, value=self.peak.value / size)
        return replace(self, values=self.values / size, size=self.size / size, unit=unit, peak=peak)


def amount_text(value: float, unit: str, digits: int = _DIGITS) -> str:
    """Spell a value as in "−1230 N" or "4.56e−7 J"."""
    rounded = f"{value + 0.0:.{digits - 1}e}"
    mantissa, exponent = rounded.split("e")
    number = f"{float(rounded):.12g}" if -4 < int(exponent) < 6 else f"{float(mantissa):g}e{int(exponent)}"
    return f"{number.replace('-', '−')}{' ' * (unit != '°')}{unit}".strip()
