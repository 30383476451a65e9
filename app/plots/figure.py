"""What a plot shows, as plain data."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from mechsim_core.model.expressions.units import Quantity

from ..live.history import Array, Span
from .numbers.readings import Readings, amount_text

Range = tuple[float, float]
_MOST_RULES = 80


@dataclass(frozen=True)
class Curve:
    """A line, broken at each NaN. ``colour`` counts into the theme's series; ``times`` gives each point's instant."""

    label: str
    x: Array
    y: Array
    times: Array
    colour: int
    dashed: bool = False
    readings: Readings | None = None
    """With these, a chart gives its values and marks its peak."""
    across: Array | None = None
    """The x of each row of ``readings``, where the x axis is not time."""
    period: float = 0.0
    """If the x axis wraps round, its length. ``across`` is not wrapped."""
    is_ideal: bool = False
    """Whether it is of the exact and rigid mechanism, beside a real one."""

    @property
    def name(self) -> str:
        """Its label, without the marks."""
        return (self.readings and self.readings.channel) or self.label

    def place_at(self, time: float) -> tuple[float, float]:
        """Return its x and y at an instant, which need not be among those that are drawn."""
        if self.readings is None or self.across is None:
            return float(np.interp(time, self.times, self.x)), float(np.interp(time, self.times, self.y))
        x, y = (float(np.interp(time, self.readings.times, axis)) for axis in (self.across, self.readings.values))
        return x % self.period if self.period else x, y


@dataclass(frozen=True)
class Marks:
    """Symbols of one meaning. ``ruled`` adds a vertical line through each."""

    label: str
    symbol: Literal["▲", "▼", "◆", "●"]
    x: list[float]
    y: list[float]
    tone: Literal["warning", "error", "muted"] = "warning"
    ruled: bool = False

    @property
    def has_rules(self) -> bool:
        """Too many lines would hide the curves."""
        return self.ruled and len(self.x) <= _MOST_RULES


@dataclass(frozen=True)
class Shading:
    """Spans shaded in the colour of one assembly side."""

    label: str
    side: int
    spans: list[Span]


@dataclass(frozen=True)
class Pane:
    """One pair of axes. Without ``ticks`` the y axis chooses its own; ``weight`` is its share of the height."""

    label: str
    y_range: Range
    curves: list[Curve]
    marks: list[Marks] = field(default_factory=list)
    shadings: list[Shading] = field(default_factory=list)
    ticks: dict[float, str] | None = None
    weight: int = 3
    quantity: Quantity | None = None
    """What the y axis measures, if it is in SI and its label ends with that unit."""
    tiles: Array | None = None
    """A heat map, by x and y, with a tile about each pair of whole numbers."""
    subject: str = ""
    """The inner joint of the two-link group whose θ₁ and θ₂ are its last two curves."""


@dataclass(frozen=True)
class Figure:
    """Panes stacked over one x axis, which is time unless ``x_label`` names another. ``note`` follows the legend."""

    title: str
    x_range: Range
    panes: list[Pane]
    note: str = ""
    x_label: str | None = None
    x_quantity: Quantity | None = None
    x_ticks: dict[float, str] | None = None
    is_timed: bool = True
    """If not, its curves' ``times`` only count along them, and no instant is spelt."""

    @property
    def read_curves(self) -> list[Curve]:
        """The curves that have values to give."""
        return [curve for pane in self.panes for curve in pane.curves if curve.readings]

    @property
    def doubted(self) -> list[str]:
        """The channels that are unbounded or indeterminate here."""
        readings = (curve.readings for curve in self.read_curves)
        return [each.channel for each in readings if each and (each.unbounded or each.is_indeterminate)]

    def x_text_at(self, time: float) -> str:
        """Spell the x of an instant; nothing where x is time."""
        x = next((curve.place_at(time)[0] for curve in self.read_curves if curve.across is not None), np.nan)
        _, _, unit = (self.x_label or "").partition(", ")
        return amount_text(x, unit, 4) if np.isfinite(x) else ""
