"""Where a body is."""

import cmath
from typing import NamedTuple


class Pose(NamedTuple):
    """The origin (m) and the angle (rad) of a body's frame, in world axes."""

    x: float
    y: float
    angle: float

    def to_world(self, local: complex) -> complex:
        """Return where a point of the body is, both as x + iy."""
        return complex(self.x, self.y) + local * cmath.rect(1.0, self.angle)

    def to_local(self, world: complex) -> complex:
        return (world - complex(self.x, self.y)) * cmath.rect(1.0, -self.angle)


AT_ORIGIN = Pose(0.0, 0.0, 0.0)
"""The ground's pose."""
