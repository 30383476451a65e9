"""Builds the mechanism of a designed cam, and fits it to another law."""

import cmath
import math
from collections.abc import Container
from typing import Any, NamedTuple

import numpy as np

from ..document import GROUND, Body, Cam, CamLaw, Curve, Model, Pin, Slider, Spring, Value, body_of
from ..edits import edit
from ..errors import Key, ModelError
from ..expressions import units
from ..expressions.numbers import Numbers
from ..shapes import DENSITIES
from .designs import Design, design_of

_MARGIN = 1.5
"""A new spring holds the follower on up to at least this many times the motor's speed."""
_LEAST_HOLD = 20.0
"""It also presses with at least this acceleration (m/s²) of the follower: twice its weight."""


class _Parts(NamedTuple):
    """The names of a cam's joint, its follower's body and point, and the joint that guides it with its two points."""

    joint: str
    follower: str
    tip: str
    guide: str
    anchor: str
    tail: str


def cam_joint(law: CamLaw, *, roller: Value | None = None, flat: bool = False) -> Cam:
    """Return a cam that is in no model yet, for ``design_of``."""
    face = ("90 deg" if law.follower == "sliding" else 0) if flat else None
    return Cam(between=("cam.O", "follower.F"), curve=Curve(law=law), roller=None if flat else roller, face=face)


def with_cam(
    model: Model,
    law: CamLaw,
    *,
    roller: Value | None = None,
    flat: bool = False,
    at: complex = 0j,
    speed: Value = "60 rpm",
) -> tuple[Model, str]:
    """Add a steel cam about a place (m), its motor, and a follower on a spring. Return the model and the cam's joint.

    The follower is a ``roller`` of that radius, a ``flat`` face, or else a point. It is free to lift off.
    """
    numbers, joint = Numbers(model), cam_joint(law, roller=roller, flat=flat)
    design, omega = design_of(joint, numbers), numbers.of(speed, units.ANGULAR_SPEED)
    if omega <= 0:
        raise ModelError("the cam's speed must be greater than zero; 'clockwise' gives its direction")
    taken = {*model.bodies, *model.joints, *model.drivers, *model.loads, *model.parameters, *model.probes}
    taken |= {*model.ground.points, *model.tables}
    cam, follower, centre, guide, name, motor, spring = (
        _unused(stem, taken) for stem in ("cam", "follower", "O", "G", "K", "motor", "spring")
    )
    parts = _Parts(name, follower, "F", guide, guide, "G")
    keys = {"type": "cam", "between": [f"{cam}.O", f"{follower}.F"], "curve": joint.curve, "lift_off": True}
    model = edit(
        model,
        {
            ("ground", "points", centre): _pair(at),
            ("bodies", cam): {"points": {"O": [0, 0]}, "position": _pair(at), **_mass_of(design)},
            ("bodies", follower): _bar(design),
            ("joints", centre): {"type": "pin", "between": [f"{GROUND}.{centre}", f"{cam}.O"]},
            ("joints", guide): _guide(parts, design),
            ("joints", name): keys,
            ("joints", name, "roller"): joint.roller,
            ("joints", name, "face"): joint.face,
            ("drivers", motor): {"joint": centre, "speed": _negated(speed) if law.clockwise else speed},
            **_placed(parts, design, at, 0.0),
        },
    )
    return edit(model, {("loads", spring): _spring(model, parts, design, omega)}), name


def with_law(model: Model, name: str, law: CamLaw, *, roller: Value | None = None, flat: bool = False) -> Model:
    """Give a cam another law and follower.

    A mechanism that is still as ``with_cam`` lays it out is fitted to them: the guide or arm, the motor's direction
    and the cam's mass. Its spring keeps its rate and preload, unless sliding changes to swinging or back. In any
    other mechanism only the joint changes.
    """
    numbers, old, joint = Numbers(model), model.joints[name], cam_joint(law, roller=roller, flat=flat)
    assert isinstance(old, Cam)
    design, parts, key = design_of(joint, numbers), _parts_of(model, name), ("joints", name)
    face = old.face if flat and old.face is not None and not parts else joint.face
    changes: dict[Key, Any] = {(*key, "curve"): joint.curve, (*key, "roller"): joint.roller, (*key, "face"): face}
    if parts is None:
        return edit(model, changes)
    cam, guide = model.bodies[old.bodies[0]], model.joints[parts.guide]
    turn = numbers.of(cam.angle)
    centre = complex(*numbers.pair(cam.position)) + complex(*numbers.point(old.between[0])) * cmath.rect(1, turn)
    is_alike = isinstance(guide, Pin) == bool(design.follower.arm)
    if not is_alike:
        changes |= {("joints", parts.guide): _guide(parts, design), ("initial", parts.guide): None}
    changes |= _placed(parts, design, centre, turn)
    try:
        before = design_of(old, numbers)
    except ModelError:
        before = None
    if before and all(getattr(cam, field) == value for field, value in _mass_of(before).items()):
        changes |= {("bodies", old.bodies[0], field): value for field, value in _mass_of(design).items()}
    omega = math.tau
    for motor, driver in model.drivers.items():
        if old.between[0] in model.joints[driver.joint].between and driver.speed is not None:
            omega = abs(numbers.amount_of(driver.speed, may_vary=True).value or omega)
            if old.curve.law and old.curve.law.clockwise != law.clockwise:
                changes["drivers", motor, "speed"] = _negated(driver.speed)
    fitted, springs = edit(model, changes), dict[Key, Any]()
    for spring, load in model.loads.items():
        if not isinstance(load, Spring) or load.joint != parts.guide:
            continue
        if not is_alike:
            springs["loads", spring] = _spring(fitted, parts, design, omega)
        elif before and design.follower.arm and _arm_angle(before, turn) != _arm_angle(design, turn):
            rest = numbers.amount_of(load.rest, may_vary=True).value
            if rest is not None:
                wound = (rest - _arm_angle(before, turn)) * before.follower.side * design.follower.side
                springs["loads", spring, "rest"] = _degrees(_arm_angle(design, turn) + wound)
    return edit(fitted, springs)


def _parts_of(model: Model, name: str) -> _Parts | None:
    """Return a cam's parts if its follower has two points and only one other joint: to a point of its own."""
    follower, _, tip = model.joints[name].between[1].partition(".")
    others = [key for key, joint in model.joints.items() if key != name and follower in joint.bodies]
    if GROUND in model.joints[name].bodies or len(others) != 1 or len(model.bodies[follower].points) != 2:
        return None
    guide = model.joints[others[0]]
    anchor, tail = guide.between
    users = sum(anchor in joint.between for joint in model.joints.values())
    if not isinstance(guide, Pin | Slider) or body_of(anchor) != GROUND or users > 1 or tail == f"{follower}.{tip}":
        return None
    return _Parts(name, follower, tip, others[0], anchor.partition(".")[2], tail.partition(".")[2])


def _guide(parts: _Parts, design: Design) -> dict[str, Any]:
    between = [f"{GROUND}.{parts.anchor}", f"{parts.follower}.{parts.tail}"]
    return {"type": "pin" if design.follower.arm else "slider", "between": between}


def _placed(parts: _Parts, design: Design, centre: complex, turn: float) -> dict[Key, Any]:
    """Lay the follower out for a cam that is sketched at an angle. A slider's q is then the displacement."""
    follower, bearing = design.follower, design.bearing + turn
    axes, s = cmath.rect(1, bearing), float(design.motion.at(np.zeros(())))
    changes: dict[Key, Any] = {}
    if follower.arm:
        tip, tail = complex(follower.arm, follower.side * follower.offset), 0j
        origin = anchor = centre + axes * follower.pivot
        angle = _arm_angle(design, turn) - follower.side * s
    else:
        tip, tail, angle = 0j, complex(_rounded(follower.base + follower.roller + design.stroke)), bearing
        origin, anchor = (centre + axes * complex(follower.point(lift)) for lift in (s, tail.real))
        changes = {("joints", parts.guide, key): _degrees(bearing) for key in ("axis", "angle")}
    body = "bodies", parts.follower
    return changes | {
        ("ground", "points", parts.anchor): _pair(anchor),
        (*body, "points"): {parts.tail: _pair(tail), parts.tip: _pair(tip)},
        (*body, "position"): _pair(origin),
        (*body, "angle"): _degrees(angle),
    }


def _arm_angle(design: Design, turn: float) -> float:
    """Return an arm's angle on the base circle, in world axes."""
    return math.remainder(design.bearing + turn + math.pi - design.follower.side * design.follower.start, math.tau)


def _bar(design: Design) -> Body:
    size = _length(_rounded(design.follower.base / 4))
    return Body(shape="bar", width=size, thickness=size)


def _mass_of(design: Design) -> dict[str, Any]:
    """Return the mass of a steel plate of the cam's profile, a quarter of its base radius thick."""
    corners = design.at(design.samples(360))
    a, b = corners[:-1], corners[1:]
    masses = (a.conj() * b).imag / 2 * -design.follower.sense * _rounded(design.follower.base / 4) * DENSITIES["steel"]
    mass = float(masses.sum())
    centre = complex(masses @ (a + b)) / 3 / mass
    inertia = float(masses @ (abs(a) ** 2 + (a.conj() * b).real + abs(b) ** 2)) / 6 - mass * abs(centre) ** 2
    return {"mass": f"{abs(mass):.3g} kg", "center": _pair(centre, 3), "inertia": f"{abs(inertia):.3g} kg*m^2"}


def _spring(model: Model, parts: _Parts, design: Design, omega: float) -> dict[str, Any]:
    """Return a spring whose preload alone keeps the follower on, and which doubles it at the top."""
    follower = design.follower
    mass, centre, inertia = Numbers(model).mass_properties(parts.follower)
    u, index = design.motion.samples(33)
    braking = -float(design.motion.at(u, 2, index).min()) * (_MARGIN * omega) ** 2
    stroke = _rounded(design.stroke or (0.1 if follower.arm else follower.base / 4))
    if follower.arm:
        lever = math.hypot(*centre)
        torque = (inertia + mass * lever**2) * braking + mass * lever * _LEAST_HOLD
        stiffness, rest = f"{_rounded(torque / stroke):g} N*m/rad", _arm_angle(design, _turn_of(model, parts))
        return {
            "type": "spring",
            "joint": parts.guide,
            "stiffness": stiffness,
            "rest": _degrees(rest + follower.side * stroke),
        }
    stiffness = f"{_rounded(mass * (braking + _LEAST_HOLD) / stroke):g} N/m"
    return {"type": "spring", "joint": parts.guide, "stiffness": stiffness, "rest": _length(-stroke)}


def _turn_of(model: Model, parts: _Parts) -> float:
    return Numbers(model).of(model.bodies[model.joints[parts.joint].bodies[0]].angle)


def _unused(stem: str, taken: Container[str]) -> str:
    name, number = stem, 1
    while name in taken:
        number += 1
        name = f"{stem}{number}"
    return name


def _negated(value: Value) -> Value:
    if not isinstance(value, str):
        return -value
    if any(sign in value[1:] for sign in "+-"):
        return f"-({value})"
    return value[1:] if value.startswith("-") else f"-{value}"


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")


def _length(metres: float, figures: int = 12) -> Value:
    return f"{metres * 1e3:.{figures}g} mm" if abs(metres) > 1e-14 else 0


def _pair(place: complex, figures: int = 12) -> tuple[Value, Value]:
    return _length(place.real, figures), _length(place.imag, figures)


def _degrees(angle: float) -> str:
    return f"{math.degrees(angle):.12g} deg"
