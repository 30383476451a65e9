"""Each kind of joint: its constraints, its coordinate and its reaction on the second body.

A joint states only its gaps. Jacobians and all higher derivatives follow from them exactly.
"""

import cmath
import math
from collections.abc import Callable
from functools import singledispatch

from ..model.document import Actuator, Belt, Gear, Joint, Pin, Rack, Slider, Slot, Weld
from ..model.pose import pose_of, sketch_of, world_point
from .belts import add_belt
from .gaps import roll, separation, unwrapped_direction
from .resistance import add_resistance
from .rig import Caution, Rig
from .symbolic import Formula, magnitude, power
from .vector import Vector

OUT_OF_MESH = 0.1
"""The share of the smaller pitch radius by which a mesh's centres may wander before a warning."""

Force = Callable[[], Vector]
"""Gives a joint's reaction, once all the equations are written."""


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


@singledispatch
def _constrain(joint: object, rig: Rig, name: str) -> Force:
    raise NotImplementedError(type(joint))


@_constrain.register
def _pin(pin: Pin, rig: Rig, name: str) -> Force:
    """The points coincide."""
    force, guess = _coincide(rig, name, pin)
    if pin.error:
        error = rig.frames[pin.bodies[0]].direction(*rig.numbers.pair(pin.error))
        rig.set_error(error.x, error.y)
    rig.set_travel(name, _relative_angle(rig, pin))
    arm = rig.numbers.of(pin.friction) * rig.numbers.of(pin.radius or 0)
    _resist(rig, name, pin, arm * rig.magnitude(guess.x, guess.y) if arm else rig.zero)
    return lambda: force


@_constrain.register
def _weld(weld: Weld, rig: Rig, name: str) -> Force:
    force, _ = _coincide(rig, name, weld)
    _keep_angle(rig, name, weld)
    return lambda: force


@_constrain.register
def _slot(slot: Slot | Slider, rig: Rig, name: str) -> Force:
    """The second point stays on the guide, which turns with the first body. A slider keeps its angle too."""
    along, gap = _guide(rig, slot), separation(rig, slot)
    pressure = rig.constrain(name, "joint", along.left().dot(gap))
    rig.set_error(rig.numbers.of(slot.error or 0))
    rig.set_travel(name, along.dot(gap))
    if isinstance(slot, Slider):
        _keep_angle(rig, name, slot)
    friction = rig.numbers.of(slot.friction)
    _resist(rig, name, slot, friction * rig.magnitude(pressure.guess) if friction else rig.zero)
    return lambda: along.left() * pressure.value


@_constrain.register
def _actuator(actuator: Actuator, rig: Rig, name: str) -> Force:
    """It constrains nothing. What its eyes carry is all that acts along it, drivers and loads included."""
    span = separation(rig, actuator)
    rig.set_travel(name, span.length())
    _resist(rig, name, actuator, rig.graph.formula(rig.numbers.of(actuator.friction)))
    return lambda: span * (sum(rig.efforts[name], rig.zero) / span.length())


@_constrain.register
def _gear(gear: Gear, rig: Rig, name: str) -> Force:
    """The wheels do not slip at the pitch point, which lies on the line of centres and turns with it."""
    first_radius, second_radius = rig.numbers.pitch_radii(gear)
    first, second = (rig.frames[body].angle for body in gear.bodies)
    outward = -1.0 if gear.internal else 1.0
    nominal, centers = rig.numbers.center_distance(gear), separation(rig, gear)
    slip = nominal * unwrapped_direction(rig, centers) - first_radius * first - outward * second_radius * second
    distance = centers.length()
    # Involute wheels set further apart roll on larger circles, so the same torque needs less force.
    rolling = roll(rig, name, slip)
    tangential, pressing = (force * nominal / distance for force in (rolling, rig.magnitude(rolling)))
    rig.set_error(rig.numbers.of(gear.error or 0))
    separating = _teeth(
        rig, name, gear, (tangential, pressing), distance, outward, nominal, min(first_radius, second_radius)
    )
    return lambda: (centers.left() * tangential + centers * (separating * outward)) * power(distance, -1)


@_constrain.register
def _rack(rack: Rack, rig: Rig, name: str) -> Force:
    """The pinion does not slip on the pitch line. It is on the side where the sketch has it."""
    numbers, along, gap = rig.numbers, _guide(rig, rack), separation(rig, rack)
    sketch, radius = sketch_of(numbers, rack.bodies), numbers.of(rack.radius)
    line, center = (world_point(numbers, sketch, point) for point in rack.between)
    side = math.copysign(
        1.0, ((center - line) / cmath.rect(1, pose_of(sketch, rack.bodies[0]).angle + numbers.of(rack.axis))).imag
    )
    tangential = roll(rig, name, along.dot(gap) + side * radius * _relative_angle(rig, rack))
    separating = _teeth(
        rig, name, rack, (tangential, rig.magnitude(tangential)), side * along.left().dot(gap), 1.0, radius, radius
    )
    return lambda: along * tangential + along.left() * (side * separating)


@_constrain.register
def _belt(belt: Belt, rig: Rig, name: str) -> Force:
    return add_belt(rig, name, belt)


def _relative_angle(rig: Rig, joint: Joint) -> Formula:
    return rig.frames[joint.bodies[1]].angle - rig.frames[joint.bodies[0]].angle


def _guide(rig: Rig, joint: Slot | Slider | Rack) -> Vector:
    axis = rig.numbers.of(joint.axis)
    # The rounding in cos 90° would fill the matrix with entries of 1e-17.
    x, y = (part if abs(part) > 1e-15 else 0.0 for part in (math.cos(axis), math.sin(axis)))
    return rig.frames[joint.bodies[0]].direction(x, y)


def _coincide(rig: Rig, name: str, joint: Joint) -> tuple[Vector, Vector]:
    """Hold the two points together. Return the reaction, and its guess."""
    gap = separation(rig, joint)
    x, y = rig.constrain(name, "joint", gap.x), rig.constrain(name, "joint", gap.y)
    return Vector(x.value, y.value), Vector(x.guess, y.guess)


def _keep_angle(rig: Rig, name: str, joint: Slider | Weld) -> None:
    sketch, angle = sketch_of(rig.numbers, joint.bodies), rig.numbers.of(joint.angle)
    first, second = (pose_of(sketch, body).angle for body in joint.bodies)
    # A sketch may be whole turns away from `angle`, and is no further from assembled for that.
    angle += math.tau * round((second - first - angle) / math.tau)
    torque = rig.constrain(name, "joint", _relative_angle(rig, joint) - angle, rig.arm(name)).value
    rig.outputs[f"{name}.torque"] = lambda: torque


def _resist(rig: Rig, name: str, joint: Pin | Slider | Slot | Actuator, grip: Formula) -> None:
    if grip.terms or joint.limits:
        limits = rig.numbers.pair(joint.limits) if joint.limits else (-math.inf, math.inf)
        add_resistance(rig, name, grip, limits, rig.numbers.of(joint.restitution))
    else:
        rig.outputs[f"{name}.resistance"] = lambda: rig.zero


def _teeth(
    rig: Rig,
    name: str,
    mesh: Gear | Rack,
    force: tuple[Formula, Formula],
    distance: Formula,
    outward: float,
    nominal: float,
    radius: float,
) -> Formula:
    """Add the force that parts the teeth, which is ``outward`` along ``distance``, and return it.

    ``force`` is the tangential one, and its magnitude.
    """
    tangential, pressing = force
    separating = pressing * math.tan(rig.numbers.of(mesh.pressure_angle))
    rig.apply(separating * outward, distance, feedback=True)
    rig.outputs |= {f"{name}.ft": lambda: tangential, f"{name}.fr": lambda: separating}
    rig.meshes[name] = distance, nominal
    message = f"The teeth of {name} have moved out of mesh; its forces are not real."
    rig.cautions.append(Caution(name, magnitude(distance - nominal) - OUT_OF_MESH * radius, message))
    return separating
