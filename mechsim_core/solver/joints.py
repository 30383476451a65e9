"""Each kind of joint: its constraints, its coordinate and its reaction on the second body.

A joint states only its gaps. Jacobians and all higher derivatives follow from them exactly.
"""

import math
from collections.abc import Callable
from functools import singledispatch

from ..kernels.tape import Op
from ..model.document import Gear, Joint, Pin, Slider, Slot
from .rig import Caution, Rig
from .symbolic import Formula, atan2, magnitude
from .vector import Vector

OUT_OF_MESH = 0.1
"""The share of the smaller pitch radius by which a mesh's centres may wander before a warning."""


def add_joint(rig: Rig, name: str, joint: Joint) -> None:
    """Add a joint's equations and channels."""
    force = _constrain(joint, rig, name)
    rig.outputs |= {
        f"{name}.fx": lambda: force().x,
        f"{name}.fy": lambda: force().y,
        f"{name}.f": lambda: force().length(),
    }
    if viscous := rig.numbers.of(joint.viscous):
        rig.apply(-viscous * rig.rate(rig.travel[name]), rig.travel[name])


def separation(rig: Rig, joint: Joint) -> Vector:
    """Return the vector from a joint's first point to its second."""
    return rig.point(joint.between[1]) - rig.point(joint.between[0])


@singledispatch
def _constrain(joint: object, rig: Rig, name: str) -> Callable[[], Vector]:
    raise NotImplementedError(type(joint))


@_constrain.register
def _pin(pin: Pin, rig: Rig, name: str) -> Callable[[], Vector]:
    """The points coincide."""
    gap = separation(rig, pin)
    force = Vector(rig.constrain(name, "joint", gap.x).value, rig.constrain(name, "joint", gap.y).value)
    if pin.error:
        error = rig.frames[pin.bodies[0]].direction(*rig.numbers.pair(pin.error))
        rig.set_error(error.x, error.y)
    rig.travel[name] = _relative_angle(rig, pin)
    return lambda: force


@_constrain.register
def _slot(slot: Slot | Slider, rig: Rig, name: str) -> Callable[[], Vector]:
    """The second point has no offset across the guide, which turns with the first body."""
    axis = rig.numbers.of(slot.axis)
    along, gap = (
        rig.frames[slot.bodies[0]].direction(_tidy(math.cos(axis)), _tidy(math.sin(axis))),
        separation(rig, slot),
    )
    pressure = rig.constrain(name, "joint", along.left().dot(gap)).value
    rig.set_error(rig.numbers.of(slot.error or 0))
    rig.travel[name] = along.dot(gap)
    return lambda: along.left() * pressure


@_constrain.register
def _slider(slider: Slider, rig: Rig, name: str) -> Callable[[], Vector]:
    """A slot that also holds the angle between the bodies."""
    force = _slot(slider, rig, name)
    angle = rig.numbers.of(slider.angle)
    # A sketch may be whole turns away from `angle`, and is no further from assembled for that.
    first, second = (
        rig.numbers.of(rig.model.bodies[body].angle) if body in rig.model.bodies else 0.0 for body in slider.bodies
    )
    angle += math.tau * round((second - first - angle) / math.tau)
    torque = rig.constrain(name, "joint", _relative_angle(rig, slider) - angle, rig.arm(name)).value
    rig.outputs[f"{name}.torque"] = lambda: torque
    return force


@_constrain.register
def _gear(gear: Gear, rig: Rig, name: str) -> Callable[[], Vector]:
    """The wheels do not slip at the pitch point, which lies on the line of centres and turns with it."""
    first_radius, second_radius = rig.numbers.pitch_radii(gear)
    first, second = (rig.frames[body].angle for body in gear.bodies)
    outward = -1.0 if gear.internal else 1.0
    nominal, centers = rig.numbers.center_distance(gear), separation(rig, gear)
    slip = nominal * _unwrapped_direction(rig, centers) - first_radius * first - outward * second_radius * second
    reaction = rig.constrain(name, "rolling", slip - rig.extra(rig.zero, start=slip))
    rig.set_error(rig.numbers.of(gear.error or 0))

    # Involute wheels set further apart roll on larger circles, so the same torque needs less force.
    distance = centers.length()
    tangential = reaction.guess * nominal / distance
    separating = magnitude(reaction.guess) * nominal / distance * math.tan(rig.numbers.of(gear.pressure_angle))
    if separating.terms:
        rig.apply(separating * outward, distance, feedback=True)
    rig.outputs |= {f"{name}.ft": lambda: tangential, f"{name}.fr": lambda: separating}
    excess = magnitude(distance - nominal) - OUT_OF_MESH * min(first_radius, second_radius)
    rig.cautions.append(Caution(name, excess, f"The wheels of {name} have moved out of mesh; its forces are not real."))
    return lambda: (
        (centers.left() * tangential + centers * (separating * outward)) * (rig.graph.formula(1.0) / distance)
    )


def _relative_angle(rig: Rig, joint: Joint) -> Formula:
    return rig.frames[joint.bodies[1]].angle - rig.frames[joint.bodies[0]].angle


def _unwrapped_direction(rig: Rig, vector: Vector) -> Formula:
    """Return a vector's angle with its whole turns, which an integrated copy keeps count of."""
    wrapped = atan2(vector.y, vector.x)
    counted = rig.extra(rig.rate(wrapped), start=wrapped)
    return wrapped + math.tau * rig.graph.call(Op.ROUND, (counted - wrapped) / math.tau)


def _tidy(value: float) -> float:
    """Drop the rounding in cos 90°, which would fill the matrix with entries of 1e-17."""
    return 0.0 if abs(value) < 1e-15 else value
