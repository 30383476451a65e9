"""Plane geometry. A point or vector is a complex number, so that turning it is a multiplication."""

import cmath
import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mechsim_core.model.pose import Pose, Poses

Segment = tuple[complex, complex]
Range = tuple[float, float]
Row = Mapping[str, float]
Columns = Mapping[str, NDArray[np.float64]]


class Anchor(NamedTuple):
    """A point fixed in a body, or in the ground."""

    body: str
    local: complex

    def at(self, placements: Poses) -> complex:
        """Return the point in world axes."""
        return placements[self.body].to_world(self.local)


class Box(NamedTuple):
    """An upright rectangle, by its corners of least and greatest x and y."""

    low: complex
    high: complex

    @classmethod
    def around(cls, points: Iterable[complex]) -> "Box":
        """Return the least box that holds the points; with none, the origin."""
        given = list(points) or [0j]
        xs, ys = [point.real for point in given], [point.imag for point in given]
        return cls(complex(min(xs), min(ys)), complex(max(xs), max(ys)))

    @property
    def centre(self) -> complex:
        return (self.low + self.high) / 2

    @property
    def size(self) -> complex:
        return self.high - self.low

    def grown(self, margin: float) -> "Box":
        """Return the box with a margin on each side."""
        return Box(self.low - margin * (1 + 1j), self.high + margin * (1 + 1j))


def pose_at(origin: complex, angle: float) -> Pose:
    """Return the pose of a frame at an origin (m) and an angle (rad)."""
    return Pose(origin.real, origin.imag, angle)


def heading(angle: float) -> complex:
    """Return the unit vector at an angle."""
    return cmath.rect(1, angle)


def direction(vector: complex) -> complex:
    """Return a vector's unit vector, or +x if it has no length."""
    return vector / abs(vector) if vector else 1


def distance_to(segment: Segment, place: complex) -> float:
    """Return how far a place is from the nearest point of a segment."""
    start, end = segment
    local = (place - start) / direction(end - start)
    return abs(local - min(max(local.real, 0), abs(end - start)))


def chained(segments: Iterable[Segment]) -> list[list[complex]]:
    """Return segments as polylines: one goes on for as long as each starts where the last ended."""
    lines: list[list[complex]] = []
    for start, end in segments:
        if not lines or lines[-1][-1] != start:
            lines.append([start])
        lines[-1].append(end)
    return lines


def vector_of(row: Row, prefix: str) -> complex | None:
    """Return the channels ``prefix`` + x and y as a vector, or None if the row lacks them."""
    return complex(row[f"{prefix}x"], row[f"{prefix}y"]) if f"{prefix}x" in row and f"{prefix}y" in row else None


def round_down(value: float) -> float:
    """Return the greatest 1, 2 or 5 times a power of ten that does not exceed a positive value."""
    decade = 10.0 ** math.floor(math.log10(value) + 1e-12)
    return decade * max(digit for digit in (1, 2, 5) if digit * decade <= value * (1 + 1e-9))
