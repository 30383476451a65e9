"""What the joints that run along a line share."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from mechsim_core.model.document import GROUND
from mechsim_core.model.pose import Poses

from ...canvas.bodies import BLOCK, PIN
from ...canvas.geometry import Range, Segment, direction, heading
from ...canvas.layout import JointSymbol
from ...canvas.painting import symbols
from ...canvas.painting.pen import STOP, Label, Pen
from ...editor.building.draft import Draft
from ...editor.picking import carriers_at
from ...editor.snapping import Spot

_SPRING = 11
"""The length, in units, of a spring along a guide when it is shortest."""


class GuideSymbol(JointSymbol):
    """A line through the first point, along ``axis`` in that body's frame, which the second point follows."""

    joint: Any
    is_guide = True
    pinned, pivoted = slice(0), slice(1, 2)
    rider = 0.0
    """Half the length, in units, of a block that rides on it."""

    @cached_property
    def axis(self) -> complex:
        return heading(self.layout.numbers.of(self.joint.axis))

    def shape_bodies(self) -> None:
        if self.first.body != GROUND:
            self.layout.bodies[self.first.body].has_guide = True

    def line(self, placements: Poses) -> Segment:
        """Return the origin and the unit direction in world axes."""
        return self.first.at(placements), self.axis * heading(placements[self.first.body].angle)

    def offset(self, placements: Poses) -> complex:
        """Return how far the rider is along the line, and to its left (m)."""
        origin, along = self.line(placements)
        return (self.second.at(placements) - origin) / along

    def coordinate(self, placements: Poses) -> float:
        return self.offset(placements).real

    def along(self, placements: Poses) -> complex:
        return self.line(placements)[1]

    def segments(self, placements: Poses) -> list[Segment]:
        return []

    def reach(self, placements: Poses, travel: Range) -> Segment:
        (origin, along), (low, high) = self.line(placements), self.ends(travel)
        return origin + low * along, origin + high * along

    def label(self, placements: Poses, colour: str) -> Label:
        return Label(self.name, self.place(placements), self.support_side(placements), BLOCK.imag + 1.2, colour)

    def support_side(self, placements: Poses) -> complex:
        """Return the side that carries the rider: away from its teeth, or else the underside."""
        origin, along = self.line(placements)
        if pinion := self.layout.pinions.get(self.second.body):
            return -1j * along * math.copysign(1, ((pinion.at(placements) - origin) / along).imag)
        return symbols.underside(along)

    @cached_property
    def rider_span(self) -> Range:
        """How far the rider reaches back and ahead (m), to meet the stops."""
        return -PIN * self.layout.unit, PIN * self.layout.unit

    def faces(self, limits: Range) -> Range:
        """Return the coordinates (m) at which the rider meets the stops."""
        return limits[0] + self.rider_span[0], limits[1] + self.rider_span[1]

    def ends(self, travel: Range) -> Range:
        """Return the coordinates (m) between which it is drawn."""
        unit = self.layout.unit
        (low, high), overrun = (self.faces(self.limits), STOP) if self.limits else (travel, self.rider + 2)
        ends = [low - overrun * unit, high + overrun * unit]
        if self.first.body != GROUND:
            ends.append(0)  # the guide must reach the body that carries it
        if self.name in self.layout.sprung:
            ends.append(self.spring_seat(travel))
        return min(ends), max(ends)

    def spring_seat(self, travel: Range) -> float:
        """Return the coordinate (m) of the wall that a spring along it stands on."""
        layout, (low, high) = self.layout, self.limits or travel
        room = (_SPRING + BLOCK.real) * layout.unit
        if self.first.body != GROUND and abs(start := self.coordinate(layout.start)) > room:
            return low - room if start > 0 else high + room
        outward = ((self.second.at(layout.start) - layout.box.centre) / self.along(layout.start)).real
        return high + room if outward > layout.unit else low - room

    def paint_stops(self, pen: Pen, limits: Range) -> None:
        origin, along = self.line(pen.placements)
        for face, outward in zip(self.faces(limits), (-along, along), strict=True):
            at = origin + along * face
            pen.solid(at, at + outward * STOP * pen.unit, 1.8 * pen.unit)


def guide_at(draft: Draft, spots: Sequence[Spot]) -> tuple[str, complex]:
    """Return the body that is to carry a guide (one that lies under the rider, or else the ground), and its line."""
    spot = spots[0]
    carrier = spot.choice or carriers_at(draft.frame, spot.at, spot.point)[0]
    if len(spots) > 1:
        return carrier, direction(spots[1].at - spot.at)
    if carrier != GROUND and (line := draft.scene.bodies[carrier].line):
        start, end = map(draft.placements[carrier].to_world, line)
        return carrier, direction(end - start)
    return carrier, 1
