"""What a symbol is painted with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from mechsim_core.model.pose import Poses

from ..gears import Wheel
from ..geometry import Range, Row
from . import symbols
from .sheet import LINE, Colour, Sheet, translucent

LOAD_ARROW = 7
"""The length of a load's arrow, in units."""
STOP = 1.1
"""The thickness of an end stop, in units."""
_SMALLEST_DETAIL = 1.2
"""Pixels in a unit, below which hatching and pins would only blot the drawing."""


class Label(NamedTuple):
    """A text for a world point ``at``, best put ``clearance`` units from it towards the unit vector ``outward``.

    ``axle`` is where the pin is that it names, or that its motor or torque turns.
    """

    text: str
    at: complex
    outward: complex
    clearance: float
    colour: str
    axle: complex | None = None


@dataclass
class Pen:
    """A sheet, and the instant that is painted on it."""

    sheet: Sheet
    unit: float
    placements: Poses
    row: Row
    travel: Mapping[str, Range]
    """The least and the greatest coordinate (m) that each sliding joint has been seen at."""
    phases: Mapping[Wheel, float]
    fills: Mapping[str, tuple[Colour, float]]
    """Each body's colour, and a factor on its opacity."""
    shows_forces: bool
    """False where applied forces are drawn to scale instead."""
    labels: list[Label] = field(default_factory=list)
    """Of the drivers and loads painted so far."""
    arcs_at: dict[complex, int] = field(default_factory=dict)
    """How many arrows go round each axle so far."""

    def __post_init__(self) -> None:
        self.theme = self.sheet.theme
        self.is_detailed = self.unit * self.sheet.view.scale >= _SMALLEST_DETAIL
        self.line = LINE if self.is_detailed else 1

    def use_body(self, body: str, opacity: float = 0.92, line: float | None = None) -> None:
        """Choose a body's colours."""
        fill, share = self.fills[body]
        self.sheet.use(self.theme.ink, translucent(fill, share * opacity), line or self.line)

    def solid(self, start: complex, end: complex, half_width: float) -> None:
        """Paint a strip in ink."""
        self.sheet.use(None, self.theme.ink)
        self.sheet.polygon(symbols.strip(start, end, half_width))

    def arrow(self, points: list[complex], colour: str) -> None:
        self.sheet.pixel_arrow([self.sheet.view.to_screen(point) for point in points], colour)

    def fixed_surface(self, start: complex, end: complex, outward: complex) -> None:
        surface, *strokes = symbols.hatching(start, end, outward * self.unit)
        self.sheet.use(self.theme.ink, width=self.line)
        self.sheet.lines([surface])
        if self.is_detailed:
            self.sheet.use(self.theme.ink, width=0.9)
            self.sheet.lines(strokes)
