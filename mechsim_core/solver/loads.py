"""Gravity and each kind of load."""

from functools import singledispatch

from ..model.document import Effort, Force, Motor, Spring, body_of
from .rig import Rig
from .signals import Signals
from .symbolic import power
from .vector import Vector


def add_gravity(rig: Rig) -> None:
    gx, gy = rig.numbers.pair(rig.model.gravity)
    for name, body in rig.scales.bodies.items():
        drop = rig.frames[name].position.x * gx + rig.frames[name].position.y * gy
        rig.apply(rig.graph.formula(body.mass), drop, stores=True)
        rig.potentials.append(-body.mass * drop)


@singledispatch
def add_load(load: object, rig: Rig, signals: Signals, name: str) -> None:
    """Add a load's forces and channels."""
    raise NotImplementedError(type(load))


@add_load.register
def _force(load: Force, rig: Rig, signals: Signals, name: str) -> None:
    x, y = map(signals.formula, load.value)
    force = rig.frames[body_of(load.at)].direction(x, y) if load.follower else Vector(x, y)
    rig.apply(force.x, rig.point(load.at).x)
    rig.apply(force.y, rig.point(load.at).y)
    rig.outputs |= {f"{name}.fx": lambda: force.x, f"{name}.fy": lambda: force.y}


@add_load.register
def _effort(load: Effort, rig: Rig, signals: Signals, name: str) -> None:
    effort = signals.formula(load.value)
    rig.apply(effort, rig.travel[load.joint])
    rig.outputs[f"{name}.effort"] = lambda: effort


@add_load.register
def _motor(motor: Motor, rig: Rig, signals: Signals, name: str) -> None:
    travel = rig.travel[motor.joint]
    effort = signals.formula(motor.stall) * (1.0 - rig.rate(travel) / signals.formula(motor.free_speed))
    rig.apply(effort, travel)
    rig.outputs[f"{name}.effort"] = lambda: effort


@add_load.register
def _spring(spring: Spring, rig: Rig, signals: Signals, name: str) -> None:
    """Its effort counts along the joint's q, or as pushing the two points apart."""
    stiffness, rest, damping = map(signals.formula, (spring.stiffness, spring.rest, spring.damping))
    stores = stiffness.constant is not None and rest.constant is not None
    if spring.between is None:
        assert spring.joint is not None
        length = rig.travel[spring.joint]
        square = length * length
    else:
        span = rig.point(spring.between[1]) - rig.point(spring.between[0])
        square = span.dot(span)
        length = power(square + (1e-12 * rig.scales.length) ** 2, 0.5)  # finite slopes where the points meet
    elastic, viscous = -stiffness * (length - rest), -damping * rig.rate(length)
    if spring.between and rest.constant == 0:  # this one passes smoothly through zero length
        rig.apply(-0.5 * stiffness, square, stores=stores)
    else:
        rig.apply(elastic, length, stores=stores)
    rig.apply(viscous, length)
    if stores:
        rig.potentials.append(0.5 * stiffness * (length - rest) * (length - rest))
    rig.outputs[f"{name}.effort"] = lambda: elastic + viscous
