"""A pin: two points that coincide, and turn freely."""

import cmath
import math
from collections.abc import Sequence

from mechsim_core.model.document import GROUND
from mechsim_core.model.errors import ModelError
from mechsim_core.model.pose import Poses

from ...canvas.bodies import BLOCK
from ...canvas.geometry import Range, Segment, heading
from ...canvas.layout import JointSymbol
from ...canvas.painting.pen import STOP, Label, Pen
from ...editor.building.draft import Draft
from ...editor.building.entry import Entry
from ...editor.building.links import join_overlapping
from ...editor.snapping import Spot
from ..kind import Kind

_STOP_CIRCLE = 5.5
"""The radius, in units, at which a pin's end stops stand."""


class PinSymbol(JointSymbol):
    pinned = slice(1, 2)

    def segments(self, placements: Poses) -> list[Segment]:
        return []

    def label(self, placements: Poses, colour: str) -> Label:
        layout, place, has_arc = self.layout, self.place(placements), self.name in self.layout.worked
        on_block = any(body != GROUND and layout.bodies[body].blocks for body in self.joint.bodies)
        side = layout.free_side(placements, self.joint.between, has_arc)
        return Label(self.name, place, side, BLOCK.real if on_block or has_arc else 1.4, colour, place)

    def paint(self, pen: Pen) -> None:
        """There is nothing to it but its pin."""

    def paint_stops(self, pen: Pen, limits: Range) -> None:
        (holder, turner), (low, high) = self.joint.between, limits
        if self.layout.anchors[turner].body == GROUND:
            holder, turner, low, high = turner, holder, -high, -low
        held, turned = (pen.placements[self.layout.anchors[point].body].angle for point in (holder, turner))
        centre, radius = self.place(pen.placements), _STOP_CIRCLE * pen.unit
        arm = self.layout.arm(pen.placements, turner)
        zero = held + (cmath.phase(arm) - turned if arm else 0)
        pen.sheet.use(pen.theme.muted, width=1, dashed=True)
        pen.sheet.arc(centre, radius, zero + low, min(high - low, math.tau))
        if not arm:  # a wheel gets a dog to meet them with
            pen.solid(centre, centre + (radius + pen.unit) * heading(turned), 0.25 * pen.unit)
        for limit, outward in ((low, -1j), (high, 1j)):
            ray = heading(zero + limit)
            face = centre + ray * (radius + outward * (1 if arm else 0.25) * pen.unit)
            pen.solid(face, face + ray * outward * STOP * pen.unit, pen.unit)


def pin(draft: Draft, spots: Sequence[Spot]) -> None:
    """A pin through the bodies that overlap at a spot."""
    join_overlapping(draft, spots[-1], draft.pin)
    if not draft.added:
        raise ModelError("A pin goes where two bodies overlap and are not yet joined.")


_HINT = "Click where bodies overlap to pin them together."
KIND = Kind(
    "pin",
    PinSymbol,
    [Entry("pin", "Pin", "circle-double", "P", _HINT, pin)],
    {"radius": ("Pin radius", "The friction torque is μ times this radius times the reaction.")},
)
