"""The transmission angles of a mechanism: of its two-link groups, and between each cylinder and what it moves."""

from collections import deque
from collections.abc import Callable, Collection, Iterable
from functools import partial

from ...elements.gaps import guide, separation
from ...formulas.symbolic import Formula
from ...model.document import GROUND, Actuator, Model, Pin, Slider
from ...model.dyads import driven_dyads
from ...model.expressions.numbers import Numbers
from ...model.pose import Pose, world_point
from ...solver.equations.system import System

Angle = Callable[[System], Formula]
"""Writes a signed angle, which is ±90° where the force acts along the motion."""


def transmission_angles(model: Model, still: Collection[str]) -> dict[str, Angle]:
    """Return each angle by the group's inner joint, or by the cylinder unless that is held ``still``."""
    angles: dict[str, Angle] = {dyad.joints[1]: partial(_channel, dyad.channels[1]) for dyad in driven_dyads(model)}
    for name, joint in model.joints.items():
        if isinstance(joint, Actuator) and name not in still and (angle := _of_cylinder(model, joint)):
            angles[name] = angle
    return angles


def distances(links: Iterable[tuple[str, str]], starts: Iterable[str]) -> dict[str, int]:
    """Count the links, which are pairs of bodies, from the nearest of the ``starts`` to each body that they reach."""
    neighbours: dict[str, list[str]] = {}
    for first, second in links:
        neighbours.setdefault(first, []).append(second)
        neighbours.setdefault(second, []).append(first)
    found = dict.fromkeys(starts, 0)
    waiting = deque(found)
    while waiting:
        body = waiting.popleft()
        fresh = {other: found[body] + 1 for other in neighbours.get(body, ()) if other not in found}
        found |= fresh
        waiting.extend(fresh)
    return found


def _of_cylinder(model: Model, cylinder: Actuator) -> Angle | None:
    """Find the pin or slider between a cylinder's two bodies. The lever is the body further from the ground."""
    for joint in model.joints.values():
        if set(joint.bodies) != set(cylinder.bodies):
            continue
        if isinstance(joint, Slider):
            return partial(_to_guide, cylinder, joint)
        if isinstance(joint, Pin):
            depth = distances((each.bodies for each in model.joints.values() if each.constraints), [GROUND])
            lever = max(reversed(cylinder.bodies), key=lambda body: depth.get(body, 0))
            eye, pivot = (each.between[each.bodies.index(lever)] for each in (cylinder, joint))
            numbers, unmoved = Numbers(model), {lever: Pose(0.0, 0.0, 0.0)}
            if world_point(numbers, unmoved, eye) != world_point(numbers, unmoved, pivot):
                return partial(_to_lever, cylinder, eye, pivot)
    return None


def _channel(name: str, system: System) -> Formula:
    return system.signals.channel(name)


def _to_lever(cylinder: Actuator, eye: str, pivot: str, system: System) -> Formula:
    point, (foot,) = system.rig.point, set(cylinder.between) - {eye}
    return (point(foot) - point(eye)).angle_to(point(pivot) - point(eye))


def _to_guide(cylinder: Actuator, slider: Slider, system: System) -> Formula:
    rig = system.rig
    return separation(rig, cylinder).angle_to(guide(rig, slider, rig.numbers.of(slider.axis)).left())
