"""The way that a follower travels, against which its pressure angle is measured."""

from ...formulas.symbolic import Formula, atan2, magnitude
from ...formulas.vector import Vector
from ...model.document import GROUND, Pin, PointName, Slider, Slot, body_of
from ..equations import Rig
from ..gaps import guide


def pressure_angle(rig: Rig, point: PointName, normal: Vector) -> Formula:
    """Return the angle (0 to π/2) between a normal and a point's way of travel."""
    if way := _guided_way(rig, point, set()):
        return atan2(magnitude(normal.left().dot(way)), magnitude(normal.dot(way)))
    place = rig.point(point)
    way = Vector(rig.rate(place.x), rig.rate(place.y))
    # At rest it is taken to be about to move along the curve.
    return atan2(magnitude(normal.left().dot(way)) + 1e-12 * rig.scales.length, magnitude(normal.dot(way)))


def _guided_way(rig: Rig, point: PointName, seen: set[str]) -> Vector | None:
    """Return the way that a joint to the ground allows a point. Unlike its velocity, that holds in a dwell too."""
    body, place = body_of(point), rig.numbers.point(point)
    carriers = []
    for joint in rig.model.joints.values():
        if body not in joint.bodies or body == GROUND:
            continue
        own, other = joint.between if joint.bodies[0] == body else joint.between[::-1]
        is_here = rig.numbers.point(own) == place
        if isinstance(joint, Pin) and is_here:
            carriers.append(other)
        elif body_of(other) != GROUND:
            continue
        elif isinstance(joint, Pin):
            return (rig.point(point) - rig.point(own)).left()
        elif isinstance(joint, Slider) or (isinstance(joint, Slot) and is_here and own == joint.between[1]):
            return guide(rig, joint, rig.numbers.of(joint.axis))
    ways = (_guided_way(rig, other, seen | {body}) for other in carriers if body_of(other) not in seen)
    return next(filter(None, ways), None)
