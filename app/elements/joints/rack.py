"""A rack and its pinion."""

import cmath
import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from PySide6.QtGui import QPainterPath
from shapely import Polygon

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, Joint, Rack
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import Poses

from ...canvas.gears import FEWEST_TEETH, MOST_TEETH, RIM, Wheel
from ...canvas.geometry import Range, Segment, direction, heading, pose_at
from ...canvas.layout import Depth, Layout, Rim
from ...canvas.painting import symbols
from ...canvas.painting.pen import Label, Pen
from ...canvas.painting.sheet import path_of
from ...editor.building.draft import Draft, pair
from ...editor.building.entry import Entry
from ...editor.building.links import radius_of
from ...editor.snapping import ANGLE_STEP, Spot, rounded
from ..kind import USUAL_RADIUS, Kind
from .guide import GuideSymbol
from .wheels import new_wheel, wheel_at


class RackSymbol(GuideSymbol):
    """A pitch line with its ``pinion`` on the left (``side`` 1) or the right (−1)."""

    joint: Rack
    depth = Depth.UNDER_WHEELS
    rolls = True
    pivoted = slice(0)

    def __init__(self, layout: Layout, name: str) -> None:
        super().__init__(layout, name)
        self.pinion = Wheel.about(layout.numbers, self.joint.between[1], layout.numbers.of(self.joint.radius))
        self.side = math.copysign(1, self.offset(layout.start).imag)
        layout.gearing.add(self.pinion, layout.numbers.of(self.joint.pressure_angle))
        layout.pinions.setdefault(self.first.body, self.pinion.centre)

    @staticmethod
    def rims(joint: Rack) -> list[Rim]:
        return [(joint.between[1], ("radius",), joint.radius)]

    def shape_bodies(self) -> None:
        """A link that reached the pitch line would hide the teeth, so it hangs on their back."""
        super().shape_bodies()
        body, local = self.first
        if body != GROUND and (facts := self.layout.bodies[body]).outline is None:
            back = local - 1j * self.side * self.axis * (RIM * self.layout.gearing.module(self.pinion))
            facts.points = [back if point == local else point for point in facts.points]
            facts.centre_of_mass = back if facts.centre_of_mass == local else facts.centre_of_mass

    @cached_property
    def span(self) -> Range:
        """Its teeth run the length of its body's outline, or else a little way past the pinion."""
        at, past = self.coordinate(self.layout.start), 2 * self.pinion.radius
        return self.layout.length(self.first, self.axis) or (min(at - past, 0), max(at + past, 0))

    def ends(self, travel: Range) -> Range:
        """The pinion never runs off the teeth."""
        spare = self.pinion.radius / 2
        return min(self.span[0], travel[0] - spare), max(self.span[1], travel[1] + spare)

    def place(self, placements: Poses) -> complex:
        origin, along = self.line(placements)
        return origin + along * self.coordinate(placements)

    handle = place

    def segments(self, placements: Poses) -> list[Segment]:
        origin, along = self.line(placements)
        return [(origin + along * self.span[0], origin + along * self.span[1])]

    def gap(self, placements: Poses, phase: float) -> float:
        """Return the coordinate (m) of the gap that takes the pinion's tooth at the world angle ``phase``."""
        _, along = self.line(placements)
        past_contact = phase - cmath.phase(-1j * self.side * along)
        return self.coordinate(placements) + self.side * self.pinion.radius * past_contact

    def label(self, placements: Poses, colour: str) -> Label:
        place = self.place(placements)
        return Label(self.name, place, direction(self.second.at(placements) - place), 1.5, colour)

    def paint(self, pen: Pen) -> None:
        """Paint it with a gap for the tooth that its pinion, drawn at its phase, turns to it."""
        gearing, (origin, along) = self.layout.gearing, self.line(pen.placements)
        module, (low, high) = gearing.module(self.pinion), self.ends(pen.travel[self.name])
        pitch, gap = math.pi * module, self.gap(pen.placements, pen.phases[self.pinion])
        first, last = (round((end - gap) / pitch + 1e-3) for end in (low, high))  # a tie would flicker
        path = _rack_path(module, max(last - first, 1), gearing.pressure_angle(self.pinion), self.side)
        pen.use_body(self.first.body, line=1)
        pen.sheet.path(path, pose_at(origin + along * (gap + first * pitch), cmath.phase(along)))
        if self.first.body == GROUND:
            down = -1j * self.side * along
            back = origin + down * (RIM * module)
            pen.sheet.use(pen.theme.ink, width=0.9)
            pen.sheet.lines(symbols.hatching(back + low * along, back + high * along, down * pen.unit))


@lru_cache(maxsize=64)
def _rack_path(module: float, teeth: int, pressure_angle: float, side: float) -> QPainterPath:
    return path_of(rack_outline(module, teeth, pressure_angle, side))


def rack_outline(module: float, teeth: int, pressure_angle: float, side: float) -> Polygon:
    """Return a rack along +x that starts in the middle of a gap, with its teeth towards ``side`` times +y."""
    heights = np.array([-1.25, 1, 1, -1.25])
    half_widths = 0.98 * math.pi / 4 - heights * math.tan(pressure_angle)
    tooth = math.pi / 2 + half_widths * [-1, -1, 1, 1] + 1j * heights
    flanks = (math.pi * np.arange(teeth if teeth <= MOST_TEETH else 0)[:, None] + tooth).ravel()
    length = math.pi * teeth
    points = module * np.append(flanks, [length - 1.25j, length - RIM * 1j, -RIM * 1j, -1.25j])
    return Polygon(np.column_stack([points.real, side * points.imag]))


def rack(draft: Draft, spots: Sequence[Spot]) -> None:
    """A rack on a fixed guide, on the side of a wheel that the last spot is on. On no wheel it brings its pinion."""
    pinion = wheel_at(draft, spots[0]) or new_wheel(draft, "pinion", spots[0], radius_of(draft, spots, 4))
    centre, radius = draft.place(pinion.centre), pinion.radius
    arm = spots[-1].at - centre
    out = (
        heading(rounded(cmath.phase(arm), ANGLE_STEP if len(spots) > 1 else math.pi / 2))
        if abs(arm) > radius / 4
        else -1j
    )
    # The frame is on the pitch line with the pinion to its left. The outline is the bar behind the teeth.
    module = pinion.module or 2 * radius / FEWEST_TEETH
    root, back = -1.25 * module, -max(RIM * module, 1.25 * module + 1.8 * draft.width)
    corners = [pair(complex(x * 4 * radius, y)) for x, y in ((1, root), (-1, root), (-1, back), (1, back))]
    angle = cmath.phase(1j * out)
    body = draft.body("rack", centre + radius * out, angle, shape="plate", outline=corners)
    seat = centre + (radius - back - 0.9 * draft.width) * out
    between = [draft.point(GROUND, seat), draft.point(body, seat)]
    draft.add("joints", "slider", {"type": "slider", "between": between, "axis": tidy(angle), "angle": tidy(angle)})
    between = [draft.point(body, centre + radius * out), pinion.centre]
    draft.add("joints", "mesh", {"type": "rack", "between": between, "radius": tidy(radius)}, numbered=True)


def _fitted(numbers: Numbers, old: Joint, offset: complex) -> dict[str, Any]:
    across = abs((offset / heading(numbers.of(getattr(old, "axis", 0)))).imag)
    return {"radius": round(across, 12) or USUAL_RADIUS}


_WORDS = {
    "radius": ("Pinion radius", "Of the pinion's pitch circle."),
    "axis": ("Axis", "The pitch line's direction in the rack's frame."),
    "between": ("Rack and pinion", "A point of the rack's pitch line, and the pinion's centre."),
}

_HINT = "Click a gear on the side where its rack is to run, or drag from its centre to there."
KIND = Kind(
    "rack",
    RackSymbol,
    [Entry("rack", "Rack", "sawtooth-wave", "R", _HINT, rack)],
    _WORDS,
    {"radius": USUAL_RADIUS},
    _fitted,
)
