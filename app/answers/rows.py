"""What the table of loads lists, and in what order."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from mechsim_core.model.channels import channels_of
from mechsim_core.model.document import Pin
from mechsim_core.model.expressions.units import Quantity

if TYPE_CHECKING:
    from mechsim_core import Report
    from mechsim_core.analysis.sizing.tally import Figures

_DRIVERS_FIRST = 3  # more would push the worst bearing out of sight
_ROUNDING, _CANCELLED = 1e-10, 1e-6  # of the greatest peak in the table; of a row's own peak


class Row(NamedTuple):
    """One load at a ``joint``. ``values`` are its peak, RMS and mean in SI: infinite if unbounded, NaN if unknown."""

    name: str
    joint: str
    figures: Figures
    quantity: Quantity
    values: tuple[float, ...]
    is_driver: bool
    is_worst: bool
    spread: tuple[float, float] | None = None
    """The least and the greatest peak of several runs, where chaos makes them differ."""

    @property
    def note(self) -> str:
        mark = "unbounded" if self.figures.unbounded else "indeterminate" if self.figures.indeterminate else ""
        mark = mark or "chaotic" * bool(self.spread)
        if self.is_worst and not self.figures.unbounded:  # of several that are unbounded, none is the worst
            return f"worst, {mark}" if mark else "worst bearing"
        return mark


def rows_of(report: Report) -> list[Row]:
    """Return the drivers, the pin with the greatest peak, and the other joints by falling peak."""
    model, bearings, channels = report.model, report.bearings, channels_of(report.model)
    peaks = {name: _peak(bearing.force) for name, bearing in bearings.items()}
    efforts = (_peak(drive.effort) for drive in report.drivers.values())
    noise = _ROUNDING * max(filter(math.isfinite, [*peaks.values(), *efforts]), default=0)
    ranked = sorted(bearings, key=lambda name: -float(f"{peaks[name]:.9g}"))  # a tie keeps the model's order
    worst = next((name for name in ranked if isinstance(model.joints[name], Pin) and peaks[name] > noise), None)
    spreads = report.chaos.scattered if report.chaos else {}

    def row(name: str, joint: str, figures: Figures) -> Row:
        least = max(noise, _CANCELLED * (figures.peak or 0))
        given = math.inf if figures.unbounded else figures.peak, figures.rms, figures.mean
        values = tuple(math.nan if value is None else value if abs(value) > least else 0.0 for value in given)
        return Row(
            name,
            joint,
            figures,
            channels[figures.channel].quantity,
            values,
            name in report.drivers,
            name == worst,
            spreads.get(figures.channel),
        )

    drivers = [row(name, drive.joint, drive.effort) for name, drive in report.drivers.items()]
    joints = []
    for name in sorted(ranked, key=lambda name: name != worst):
        joints.append(row(name, name, bearings[name].force))
        if (torque := bearings[name].torque) and _peak(torque) > noise:
            joints.append(row(f"{name} torque", name, torque))
    return [*drivers[:_DRIVERS_FIRST], *joints[:1], *drivers[_DRIVERS_FIRST:], *joints[1:]]


def _peak(figures: Figures) -> float:
    return math.inf if figures.unbounded else figures.peak or 0.0
