"""All that acts on one body at an instant. With the inertia force and torque, it sums to zero."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from mechsim_core.model.document import Actuator, Belt, Force, Rope, Spring, body_of
from mechsim_core.model.document.rope_path import strands_of
from mechsim_core.model.pose import rope_bends

from .frame import Frame
from .geometry import direction, heading, vector_of

Source = Literal["joint", "applied", "inertia"]


class Action(NamedTuple):
    """A ``force`` (N, world axes) ``at`` a world point, and an anticlockwise ``torque`` (N·m).

    ``channel`` is the one whose marks it has, if any. An unbounded value is not finite.
    """

    name: str
    source: Source
    at: complex
    force: complex = 0j
    torque: float = 0.0
    channel: str = ""

    @property
    def is_finite(self) -> bool:
        return cmath.isfinite(self.force) and math.isfinite(self.torque)


def actions_on(body: str, frame: Frame) -> list[Action]:
    """Return the free-body diagram of a body, from a frame whose row has every channel."""
    actions = [*_of_joints(body, frame), *_of_loads(body, frame), *_of_mass(body, frame)]
    if body in frame.scene.strips:
        actions[-1] = _balance(actions[:-1], frame.centre_of_mass(body))
    return actions


def _balance(actions: list[Action], centre: complex) -> Action:
    """Return the inertia of a bar that bends. No one acceleration gives it, so it is what balances the rest."""
    moment = sum(each.torque + ((each.at - centre).conjugate() * each.force).imag for each in actions)
    return Action("inertia", "inertia", centre, -sum(each.force for each in actions), -moment)


def _of_joints(body: str, frame: Frame) -> Iterator[Action]:
    row = frame.row
    for name, joint in frame.scene.model.joints.items():
        if isinstance(joint, Rope):
            yield from _of_rope(name, joint, body, frame)
            continue
        if body not in joint.bodies:
            continue
        end = joint.bodies.index(body)
        sign = 1 if end else -1  # channels give what acts on the second body
        at = frame.point(joint.between[end]) if isinstance(joint, Actuator | Belt) else frame.joint(name)
        torque = row.get(f"{name}.torque", 0.0)
        if isinstance(joint, Belt):  # the two strands' pulls, moved to the pulley's centre
            radius = frame.scene.numbers.pair(joint.radii)[end]
            torque = row[f"{name}.ft"] * (-radius if end and joint.crossed else radius)
        yield Action(
            name, "joint", at, sign * complex(row[f"{name}.fx"], row[f"{name}.fy"]), sign * torque, f"{name}.f"
        )
        if (channel := f"{name}.resistance") in row and (line := frame.scene.joints[name].rubbing(frame.placements)):
            label = f"{name} {'friction' if getattr(joint, 'friction', 0) else 'stop'}"
            yield Action(label, "applied", line[0], sign * row[channel] * line[1], channel=channel)
        if joint.coordinate and not isinstance(joint, Actuator):  # whose force has all its efforts in it
            along = frame.scene.joints[name].along(frame.placements)
            for label, on_second, channel in _efforts(name, frame):
                effort = sign * on_second
                yield Action(label, "applied", at, effort * along if along else 0j, 0.0 if along else effort, channel)


def _of_rope(name: str, rope: Rope, body: str, frame: Frame) -> Iterator[Action]:
    """Yield its pull at each of the body's points on its way. A pulley passes both strands' on through its centre."""
    centres = [frame.point(point) for point in rope.route]
    ways = [0j, *(heading(each.angle) for each in strands_of(centres, rope_bends(frame.scene.numbers, rope))), 0j]
    for point, at, (into, out) in zip(rope.route, centres, pairwise(ways), strict=True):
        if body_of(point) == body:
            yield Action(name, "joint", at, frame.row[f"{name}.f"] * (out - into), 0.0, f"{name}.f")


def _efforts(joint: str, frame: Frame) -> Iterator[tuple[str, float, str]]:
    """Yield the name, the value and the channel of all that acts along a joint's q."""
    model = frame.scene.model
    for name, part in (*model.drivers.items(), *model.loads.items()):
        if getattr(part, "joint", None) == joint:
            yield name, frame.row[f"{name}.effort"], f"{name}.effort"
    if f"{joint}.resistance" in frame.row:
        has = {"friction": "friction", "limits": "stop"}
        words = " and ".join(word for key, word in has.items() if getattr(model.joints[joint], key, None))
        yield f"{joint} {words}", frame.row[f"{joint}.resistance"], f"{joint}.resistance"
    if viscous := getattr(model.joints[joint], "viscous", 0):
        yield f"{joint} drag", -frame.scene.numbers.of(viscous) * frame.row[f"{joint}.dq"], ""


def _of_loads(body: str, frame: Frame) -> Iterator[Action]:
    for name, load in frame.scene.model.loads.items():
        if isinstance(load, Force) and body_of(load.at) == body:
            yield Action(name, "applied", frame.point(load.at), vector_of(frame.row, f"{name}.f") or 0j)
        elif isinstance(load, Spring) and load.between:
            for own, other in (load.between, load.between[::-1]):
                if body_of(own) == body:
                    away = direction(frame.point(own) - frame.point(other))
                    yield Action(name, "applied", frame.point(own), frame.row[f"{name}.effort"] * away)


def _of_mass(body: str, frame: Frame) -> Iterator[Action]:
    scene, row = frame.scene, frame.row
    mass, centre, inertia = scene.masses[body]
    point = f"{body}.{next(iter(scene.model.bodies[body].points))}"
    arm = (complex(*centre) - scene.anchors[point].local) * heading(frame.placements[body].angle)
    omega, alpha = row[f"{body}.omega"], row[f"{body}.alpha"]
    acceleration = complex(row[f"{point}.ax"], row[f"{point}.ay"]) + complex(-(omega**2), alpha) * arm
    at = frame.centre_of_mass(body)
    if mass and scene.gravity:
        yield Action("weight", "applied", at, mass * scene.gravity)
    yield Action("inertia", "inertia", at, -mass * acceleration, -inertia * alpha)
