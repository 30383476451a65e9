"""Where a body is."""

import cmath
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from .document import GROUND, Joint, PointName, Rope, body_of
from .document.rope_path import bends_of, path_length, strands_of
from .expressions.numbers import Numbers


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


Poses = Mapping[str, Pose]


def sketch_of(numbers: Numbers, bodies: Iterable[str]) -> dict[str, Pose]:
    """Return some bodies' poses as they are sketched."""
    given = {name: numbers.model.bodies[name] for name in bodies if name != GROUND}
    return {name: Pose(*numbers.pair(body.position), numbers.of(body.angle)) for name, body in given.items()}


def pose_of(poses: Poses, body: str) -> Pose:
    return Pose(0.0, 0.0, 0.0) if body == GROUND else poses[body]


def world_point(numbers: Numbers, poses: Poses, point: PointName) -> complex:
    """Return a point's place in world axes, as x + iy (m)."""
    return pose_of(poses, body_of(point)).to_world(complex(*numbers.point(point)))


def rope_bends(numbers: Numbers, rope: Rope) -> list[float]:
    """Return the radius (m) at each point of a rope's route, positive where the sketch wraps it anticlockwise."""
    sketch, radii = sketch_of(numbers, rope.all_bodies), [*map(numbers.of, rope.radii)] or [0.0] * len(rope.via)
    return bends_of([world_point(numbers, sketch, point) for point in rope.route], radii)


def coordinate_of(numbers: Numbers, poses: Poses, joint: Joint) -> float:
    """Return a joint's ``q`` (m or rad); for one that has none, the second body's angle less the first's."""
    if isinstance(joint, Rope):
        bends = rope_bends(numbers, joint)
        return path_length(strands_of([world_point(numbers, poses, point) for point in joint.route], bends), bends)
    first, second = (pose_of(poses, body) for body in joint.bodies)
    start, end = (world_point(numbers, poses, point) for point in joint.between)
    return joint.q_at(numbers.of, (end - start) * cmath.rect(1.0, -first.angle), second.angle - first.angle)
