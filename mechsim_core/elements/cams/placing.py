"""Where a follower is on its curve, and on which side. Places are x + iy in the curve's own axes."""

import cmath
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from ...model.curves import Profile, curve_of
from ...model.curves.profile import Floats, Places
from ...model.document import GROUND, Cam, Model
from ...model.errors import ModelError
from ...model.expressions.numbers import Numbers
from ...model.pose import Poses, pose_of, sketch_of, world_point
from ..scales import scales_of
from .carriage import cams_of, measured

TOUCHING = 0.025
"""A follower that is sketched within this share of the size is meant to touch."""
ON_THE_CURVE = 1e-3
"""A point that is sketched within this share of the size is on neither side."""


class Touch(NamedTuple):
    """The ``u`` of the curve's nearest ``place``, its unit ``tangent`` there, and how far (m) to the left of that the
    second point is.
    """

    u: float
    place: complex
    tangent: complex
    left: float


class Layout(NamedTuple):
    """What the sketch decides. ``side`` is 1 to the left of growing u, and ``sense`` 1 if a face points that way."""

    side: int
    sense: int
    touches: bool


def touch_in(numbers: Numbers, name: str, poses: Poses) -> Touch:
    """Return where a cam's follower is nearest to its curve in some poses."""
    return touch_at(numbers, name, *_follower(numbers, name, poses))


def touch_at(numbers: Numbers, name: str, point: complex, face: complex | None) -> Touch:
    """Return the same for a second point, and the direction of its face if it has one."""
    curve = curve_of(numbers, name)
    if face is None:
        return nearest(curve, point)
    if touch := _under_face(curve, point, face):
        return touch
    raise ModelError("the curve is nowhere parallel to the flat face", key=("joints", name, "face"), parts=[name])


def layout_of(numbers: Numbers, name: str) -> Layout:
    cam, curve = cast(Cam, numbers.model.joints[name]), curve_of(numbers, name)
    sketch = sketch_of(numbers, cam.bodies)
    touch, (_, face) = touch_in(numbers, name, sketch), _follower(numbers, name, sketch)
    size = min(measured(curve).radius, scales_of(numbers).length)
    if face is not None:  # it can only lie outside the bend
        side, sense = -_sign(float(curve.curvature(touch.u))), _sign((touch.tangent / face).real)
    elif abs(touch.left) > ON_THE_CURVE * size:
        side, sense = _sign(touch.left), 1
    else:
        side, sense = _usual_side(numbers, cam, curve, touch, pose_of(sketch, cam.bodies[0]).angle), 1
    return Layout(side, sense, side * touch.left - numbers.of(cam.roller or 0) <= TOUCHING * size)


def push_in(numbers: Numbers, name: str, poses: Poses, force: complex) -> float:
    """Return the part of a cam's force on its follower (N, world axes) that is to the left of the curve."""
    angle = pose_of(poses, numbers.model.joints[name].bodies[0]).angle
    normal = 1j * touch_in(numbers, name, poses).tangent * cmath.rect(1.0, angle)
    return (force / normal).real


def lifting_cams(model: Model) -> list[str]:
    """Return the cams whose followers start on their curves, and may leave them."""
    cams = (name for name in cams_of(model) if cast(Cam, model.joints[name]).lift_off)
    return [name for name in cams if layout_of(Numbers(model), name).touches]


def with_cams_held(model: Model, *, with_friction: bool = False) -> Model:
    """Return the model as a mechanism: each follower that starts on its curve stays there."""
    lifting, held = lifting_cams(model), {}
    for name in cams_of(model):
        changes = {"lift_off": False} if name in lifting else {}
        held[name] = model.joints[name].model_copy(update=changes if with_friction else changes | {"friction": 0})
    return model.model_copy(update={"joints": model.joints | held}) if held else model


def nearest(curve: Profile, point: complex) -> Touch:
    """Return the place of a curve that is nearest to a point. It may be an end."""
    u, places, _ = sampled(curve)
    best = 1 + int(np.abs(places[1:-1] - point).argmin())
    found = _root(lambda at: (curve.at(at, 1).conj() * (curve.at(at) - point)).real, u[best - 1], u[best + 1])
    return _touch(curve, float(u[best]) if found is None else found, point)


@lru_cache(maxsize=64)
def sampled(curve: Profile) -> tuple[Floats, Places, Places]:
    """Return values of u with their places and tangents. The first and last are repeats, or lie over the seam."""
    u = curve.samples(1024, each=1)
    span = curve.last - curve.first
    u = np.r_[u[-2] - span, u, u[1] + span] if curve.is_closed else np.r_[u[0], u, u[-1]]
    return u, curve.at(u), curve.at(u, 1)


def _follower(numbers: Numbers, name: str, poses: Poses) -> tuple[complex, complex | None]:
    """Return the second point, and the direction of its face if it has one."""
    cam = cast(Cam, numbers.model.joints[name])
    first, second = (pose_of(poses, body) for body in cam.bodies)
    point = first.to_local(world_point(numbers, poses, cam.between[1])) - complex(*numbers.point(cam.between[0]))
    return point, None if cam.face is None else cmath.rect(1.0, second.angle - first.angle + numbers.of(cam.face))


def _under_face(curve: Profile, point: complex, face: complex) -> Touch | None:
    u, places, tangents = sampled(curve)
    rises = (tangents / face).imag >= 0
    if not len(turning := np.flatnonzero(rises[1:] != rises[:-1])):
        return None
    best = turning[np.abs(((places[turning] - point) / face).imag).argmin()]
    found = _root(lambda at: (curve.at(at, 1) / face).imag, u[best], u[best + 1])
    return _touch(curve, float(u[best]) if found is None else found, point)


def _root(function: Callable[[Floats], Floats], low: float, high: float) -> float | None:
    for _ in range(3):
        u = np.linspace(low, high, 65)
        values = function(u)
        if not len(changes := np.flatnonzero((values[1:] >= 0) != (values[:-1] >= 0))):
            return None
        at = changes[0]
        low, high = u[at], u[at + 1]
    return float(low + (high - low) * values[at] / (values[at] - values[at + 1]))


def _touch(curve: Profile, u: float, point: complex) -> Touch:
    place, tangent = complex(curve.at(u)), cmath.rect(1.0, cmath.phase(complex(curve.at(u, 1))))
    return Touch(u, place, tangent, ((point - place) / tangent).imag)


def _usual_side(numbers: Numbers, cam: Cam, curve: Profile, touch: Touch, angle: float) -> int:
    """A follower rests on top of a rail, and on the outside of a cam."""
    gravity = complex(*numbers.pair(numbers.model.gravity))
    up = (-gravity / (touch.tangent * cmath.rect(1.0, angle))).imag
    if abs(up) > ON_THE_CURVE * abs(gravity) and (cam.bodies[0] == GROUND or not curve.is_closed):
        return _sign(up)
    places = sampled(curve)[1][1:-1]
    return -_sign(float((places[:-1].conj() * places[1:]).imag.sum())) if curve.is_closed else 1


def _sign(number: float) -> int:
    return 1 if number >= 0 else -1
