"""What a plot shows, as plain data."""

from dataclasses import dataclass, field, replace
from typing import Literal

from mechsim_core.model.expressions.units import Quantity

from ..live.history import Array, Span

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


def with_pinned(figure: Figure, pinned: Figure) -> Figure:
    """Return a figure with the curves of another run added, in grey."""
    panes = list(figure.panes)
    for index, (pane, old) in enumerate(zip(figure.panes, pinned.panes, strict=False)):
        if pane.label == old.label:
            curves = [replace(curve, label="pinned run", colour=-1) for curve in old.curves]
            both = min(pane.y_range[0], old.y_range[0]), max(pane.y_range[1], old.y_range[1])
            panes[index] = replace(pane, curves=[*curves, *pane.curves], y_range=both)
    return replace(figure, panes=panes)
