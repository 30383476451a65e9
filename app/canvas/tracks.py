"""The joints that have a length: guides, racks, belts and cylinders. None of this needs Qt."""

import cmath
import math
from dataclasses import dataclass

from .gears import Wheel
from .geometry import Anchor, Placements, direction, heading

Segment = tuple[complex, complex]
Range = tuple[float, float]


@dataclass(frozen=True)
class Guide:
    """The line of a slider, slot or rack: through ``origin``, along ``axis`` in that body's frame."""

    origin: Anchor
    axis: complex
    rider: Anchor
    is_slot: bool

    def line(self, placements: Placements) -> Segment:
        """Return the origin and the unit direction in world axes."""
        return self.origin.at(placements), self.axis * heading(placements[self.origin.body].angle)

    def offset(self, placements: Placements) -> complex:
        """Return how far the rider is along the line, and to its left (m)."""
        origin, along = self.line(placements)
        return (self.rider.at(placements) - origin) / along

    def coordinate(self, placements: Placements) -> float:
        """Return how far the rider is along the line (m)."""
        return self.offset(placements).real


@dataclass(frozen=True)
class ToothedRack:
    """A pitch line with its ``pinion`` on the left (``side`` 1) or the right (−1). Its teeth cover ``span``."""

    guide: Guide
    pinion: Wheel
    side: float
    span: Range

    def pitch_point(self, placements: Placements) -> complex:
        """Return where the pinion touches the pitch line, in world axes."""
        origin, along = self.guide.line(placements)
        return origin + along * self.guide.coordinate(placements)

    def gap(self, placements: Placements, phase: float) -> float:
        """Return the coordinate (m) of the gap that takes the pinion's tooth at the world angle ``phase``."""
        _, along = self.guide.line(placements)
        past_contact = phase - cmath.phase(-1j * self.side * along)
        return self.guide.coordinate(placements) + self.side * self.pinion.radius * past_contact

    def segments(self, placements: Placements) -> list[Segment]:
        """Return the pitch line."""
        origin, along = self.guide.line(placements)
        return [(origin + along * self.span[0], origin + along * self.span[1])]


@dataclass(frozen=True)
class BeltLoop:
    """A belt round two pulleys."""

    first: Wheel
    second: Wheel
    crossed: bool

    def segments(self, placements: Placements) -> list[Segment]:
        """Return the left and the right strand, each from the first pulley to the second."""
        start, end = self.first.centre.at(placements), self.second.centre.at(placements)
        near, far = self.first.radius, -self.second.radius if self.crossed else self.second.radius
        slant = math.acos(min(max((near - far) / (abs(end - start) or near), -1), 1))
        normals = (direction(end - start) * heading(angle) for angle in (slant, -slant))
        return [(start + near * normal, end + far * normal) for normal in normals]


@dataclass(frozen=True)
class Cylinder:
    """An actuator, with its barrel at the ``base`` and its rod at the ``eye``."""

    base: Anchor
    eye: Anchor

    def coordinate(self, placements: Placements) -> float:
        """Return its length (m)."""
        return abs(self.eye.at(placements) - self.base.at(placements))

    def segments(self, placements: Placements) -> list[Segment]:
        """Return its axis."""
        return [(self.base.at(placements), self.eye.at(placements))]


def distance_to(segment: Segment, place: complex) -> float:
    """Return how far a place is from the nearest point of a segment."""
    start, end = segment
    local = (place - start) / direction(end - start)
    return abs(local - min(max(local.real, 0), abs(end - start)))
