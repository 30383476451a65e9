"""The measures and rows that several kinds of joint are written with."""

import math

from ..formulas.scalars import computed
from ..formulas.symbolic import Formula, atan2
from ..formulas.vector import Vector
from ..kernels.operations import Op
from ..model.document import Joint, MovingJoint
from ..model.expressions.numbers import Numbers
from ..model.pose import pose_of, sketch_of
from .equations import Rig
from .resistance import add_resistance


def separation(rig: Rig, joint: Joint) -> Vector:
    return rig.point(joint.between[1]) - rig.point(joint.between[0])


def relative_angle(rig: Rig, joint: Joint) -> Formula:
    return rig.frame_at(joint.between[1]).angle - rig.frame_at(joint.between[0]).angle


def guide(rig: Rig, joint: Joint, axis: float) -> Vector:
    """Return the unit vector at an angle (rad) in the first body."""
    return rig.frame_at(joint.between[0]).direction(*computed(_unit_vector, axis))


def _unit_vector(angle: float) -> list[float]:
    # The rounding in cos 90° would fill the matrix with entries of 1e-17.
    return [part if abs(part) > 1e-15 else 0.0 for part in (math.cos(angle), math.sin(angle))]


def coincide(rig: Rig, name: str, joint: Joint) -> tuple[Vector, Vector]:
    """Hold the two points together. Return the reaction, and its guess."""
    gap = separation(rig, joint)
    x, y = rig.constrain(name, "joint", gap.x), rig.constrain(name, "joint", gap.y)
    return Vector(x.value, y.value), Vector(x.guess, y.guess)


def centred(rig: Rig, name: str, joint: Joint) -> Vector:
    """Start with the two points together, and return their separation."""
    gap = separation(rig, joint)
    rig.seat(name, "joint", gap.x)
    rig.seat(name, "joint", gap.y)
    return gap


def push_apart(rig: Rig, force: Vector, gap: Vector, *, stores: bool = False) -> None:
    """Apply a force (N, world axes) along the growth of a vector; see ``Rig.apply``."""
    rig.apply(force.x, gap.x, stores=stores)
    rig.apply(force.y, gap.y, stores=stores)


def tilt(rig: Rig, joint: Joint, angle: float) -> Formula:
    """Return how far the bodies have turned from a relative angle (rad)."""
    return relative_angle(rig, joint) - (angle + math.tau * computed(_whole_turns, rig.numbers, joint.bodies, angle))


def hold_angle(rig: Rig, name: str, joint: Joint, angle: float) -> None:
    """Hold the bodies at a relative angle (rad), and add the ``torque`` channel."""
    torque = rig.constrain(name, "joint", tilt(rig, joint, angle), rig.arm(name)).value
    rig.outputs[f"{name}.torque"] = lambda: torque


def _whole_turns(numbers: Numbers, bodies: tuple[str, str], angle: float) -> int:
    """A sketch may be whole turns away from ``angle``, and is no further from assembled for that."""
    sketch = sketch_of(numbers, bodies)
    first, second = (pose_of(sketch, body).angle for body in bodies)
    return round((second - first - angle) / math.tau)


def resist(rig: Rig, name: str, joint: MovingJoint, grip: Formula) -> None:
    """Add the end stops, and dry friction of up to ``grip`` (N or N·m)."""
    if grip.terms or joint.limits:
        limits = rig.numbers.pair(joint.limits) if joint.limits else (-math.inf, math.inf)
        add_resistance(rig, name, grip, limits, rig.numbers.of(joint.restitution))
    else:
        rig.outputs[f"{name}.resistance"] = lambda: rig.zero


def resist_with_play(rig: Rig, name: str, joint: MovingJoint, friction: Formula) -> None:
    """Add the end stops, and apply a ``friction`` (N or N·m) that is known."""
    resist(rig, name, joint, rig.zero)
    stops = rig.outputs[f"{name}.resistance"]
    rig.apply(friction, rig.travel[name])
    rig.outputs[f"{name}.resistance"] = lambda: stops() + friction


def slipped(rig: Rig, name: str, slip: Formula) -> Formula:
    """Start as if a slip (m) were held, and return its change since then."""
    change = slip - rig.extra(rig.zero, start=slip)
    rig.seat(name, "rolling", change)
    return change


def roll(rig: Rig, name: str, slip: Formula) -> Formula:
    """Hold a slip (m) at its value in the start pose, and return the force that does so."""
    return rig.constrain(name, "rolling", slip - rig.extra(rig.zero, start=slip)).guess


def unwrapped_direction(rig: Rig, vector: Vector) -> Formula:
    """Return a vector's angle with its whole turns, which an integrated copy keeps count of."""
    wrapped = atan2(vector.y, vector.x)
    counted = rig.extra(rig.rate(wrapped), start=wrapped)
    return wrapped + math.tau * rig.graph.call(Op.ROUND, (counted - wrapped) / math.tau)
