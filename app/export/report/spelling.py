"""Numbers as a report prints them, in the display units."""

import math

from mechsim_core.analysis.sizing.links import Link
from mechsim_core.analysis.sizing.tally import Figures
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.units import Quantity

from ...plots.series import unit_text
from ...widgets.display_units import DisplayUnits

_SIZED = units.FORCE, units.TORQUE, units.POWER, units.PRESSURE
_MOVING = units.ANGLE, units.LENGTH, units.ANGULAR_SPEED, units.SPEED


class Spelling:
    def __init__(self, shown: DisplayUnits) -> None:
        self.shown = shown

    def unit(self, quantity: Quantity) -> str:
        return unit_text(self.shown.unit(quantity)).replace("^3", "³")

    def number(self, value: float, quantity: Quantity, digits: int = 4) -> str:
        """Spell a value (SI) without its unit."""
        return figure(value / self.shown.factor(quantity), digits)

    def amount(self, value: float | None, quantity: Quantity, digits: int = 4) -> str:
        if value is None:
            return "–"
        return f"{self.number(value, quantity, digits)} {self.unit(quantity)}".strip().replace(" deg", "°")

    def of(self, figures: Figures, value: float | None) -> str:
        """Spell one of a quantity's figures. What is only the solver's error beside its peak is 0."""
        if value is None:
            return "–"
        return "0" if abs(value) < noise_of(figures) else self.number(value, quantity_of(figures.unit))

    def title(self, words: str, quantity: Quantity) -> str:
        """Head a column, with its unit on a line of its own."""
        return f"{words}\n{self.unit(quantity)}"


def noise_of(figures: Figures) -> float:
    return max(1e-7 * (figures.peak or 0), 1e-11)


def quantity_of(unit: str) -> Quantity:
    """Return what a report's figure in an SI unit measures."""
    return next(each for each in (*_SIZED, *_MOVING) if unit_text(each.unit) == unit_text(unit))


def mark_of(each: Figures | Link, safety: float = math.inf) -> str:
    """Say what a reader must know of a figure, if anything."""
    fails = safety < 1 and not each.unbounded
    marks = {"unbounded": each.unbounded, "indeterminate": each.indeterminate, "fails": fails}
    return ", ".join(word for word, holds in marks.items() if holds)


def figure(value: float, digits: int = 4) -> str:
    """Spell a number to some digits, with an exponent only if it is very large or small."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞"
    rounded = float(f"{value:.{digits}g}") + 0.0
    text = f"{rounded:.10g}" if 1e-4 <= abs(rounded) < 1e7 else f"{rounded:.{digits}g}"
    return text.replace("e-0", "e-").replace("e+0", "e").replace("e+", "e").replace("-", "−")
