"""The numbers that say where a point is: a link's length and angle, and a pivot's place."""

import cmath
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from mechsim_core.handling.sketch import sketch_poses
from mechsim_core.model.document import GROUND, Model, PointName, Value, body_of
from mechsim_core.model.edits import edit
from mechsim_core.model.errors import Key, ModelError
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.units import ANGLE, LENGTH
from mechsim_core.model.pose import world_point

from ...canvas.frame import Frame
from ...elements import scene_of
from ..moving import given_way, moved
from ..picking import pinned_to
from .number import Number, amount
from .seats import link_ends
from .vectors import polar_numbers, spelt

_HELD = "a typed length, a pivot, a guide or a mesh does not let it"


def place_of(model: Model, point: PointName) -> complex:
    """Return where a point is sketched (m, world axes)."""
    return world_point(Numbers(model), sketch_poses(model), point)


def arm_numbers(model: Model, base: PointName, tip: PointName) -> list[Number]:
    """Return the length and the angle from one end of a link to the other."""
    arm = place_of(model, tip) - place_of(model, base)
    return [
        Number("Length", LENGTH, abs(arm), partial(_put_length, base, tip)),
        Number("Angle", ANGLE, cmath.phase(arm), partial(_put_angle, base, tip)),
    ]


def pivot_numbers(model: Model, pivot: PointName) -> list[Number]:
    """Return a ground point's x and y; and before them its place from the nearest other, polar and along the axes."""
    at, name = place_of(model, pivot), pivot.partition(".")[2]
    others = {other: at - place_of(model, f"{GROUND}.{other}") for other in model.ground.points}
    other = min((each for each in others if abs(others[each]) > 1e-9), key=lambda each: abs(others[each]), default=None)
    absolute = _coordinates(at, "", partial(_put_coordinate, name))
    if other is None:
        return absolute
    ways = [
        polar_numbers(model, others[other], f"From {other}", LENGTH, partial(_put_beside, name, other)),
        _coordinates(others[other], f" from {other}", partial(_put_offset, name, other)),
        absolute,
    ]
    return [
        replace(number, rivals=tuple(rival.label for rest in ways if rest is not way for rival in rest))
        for way in ways
        for number in way
    ]


def point_numbers(model: Model, points: list[PointName]) -> list[Number]:
    """Return the numbers of a dragged point, which is given with those that are pinned to it."""
    for point in points:
        if body_of(point) == GROUND:
            return pivot_numbers(model, point)
    for point in points:
        ends = link_ends(model, body_of(point))
        if point in ends:
            return arm_numbers(model, ends[1 - ends.index(point)], point)
    at = place_of(model, points[0])
    return [
        Number("x", LENGTH, at.real, partial(_put_along, points[0], 1)),
        Number("y", LENGTH, at.imag, partial(_put_along, points[0], 1j)),
    ]


def _put_length(base: PointName, tip: PointName, model: Model, text: str) -> Model:
    length, body = amount(model, text, LENGTH, positive=True), body_of(tip)
    key = ("bodies", body, "points", link_ends(model, body)[1].partition(".")[2])
    drawn = edit(model, {key: list(Numbers(model).point(link_ends(model, body)[1]))})
    start, end = place_of(model, base), place_of(model, tip)
    if _is_joined(model, tip) and not _is_joined(model, base):
        tip, start, end = base, end, start
    if not _is_grounded(model, tip):
        drawn = _moved(drawn, tip, start + (end - start) * length / abs(end - start))
    return given_way(_start(drawn), edit(drawn, {key: [text, 0.0]}))


def _put_angle(base: PointName, tip: PointName, model: Model, text: str) -> Model:
    angle = amount(model, text, ANGLE)
    if _is_joined(model, tip) and not _is_joined(model, base):
        base, tip, angle = tip, base, angle + math.pi
    start = place_of(model, base)
    arm = place_of(model, tip) - start
    turn = math.remainder(angle - cmath.phase(arm), math.tau)
    if abs(turn) > 1e-9 and _is_grounded(model, tip):
        raise ModelError("its end is on a ground pivot")
    stages = math.ceil(abs(turn) / (math.pi / 4))  # round the base, and never through it
    for stage in range(1, stages + 1):
        model = _moved(model, tip, start + arm * cmath.rect(1, turn * stage / stages))
    if abs(place_of(model, tip) - place_of(model, base) - cmath.rect(abs(arm), angle)) > 1e-7 * abs(arm):
        raise ModelError(_HELD)
    return model


def _put_along(point: PointName, axis: complex, model: Model, text: str) -> Model:
    at = place_of(model, point)
    wanted = at + axis * (amount(model, text, LENGTH) - (at / axis).real)
    model = _moved(model, point, wanted)
    if abs(place_of(model, point) - wanted) > 1e-7 * (abs(wanted) + abs(at)):
        raise ModelError(_HELD)
    return model


def _coordinates(at: complex, suffix: str, put: Callable[[int, Model, str], Model]) -> list[Number]:
    return [
        Number(label + suffix, LENGTH, value, partial(put, axis))
        for axis, (label, value) in enumerate({"x": at.real, "y": at.imag}.items())
    ]


def _put_coordinate(name: str, axis: int, model: Model, text: str) -> Model:
    amount(model, text, LENGTH)
    return given_way(_start(model), edit(model, {(GROUND, "points", name, axis): text}))


def _put_offset(name: str, other: str, axis: int, model: Model, text: str) -> Model:
    """Put one coordinate of a pivot at an offset from another's. Both become typed."""
    amount(model, text, LENGTH)
    start = _as_typed(model.ground.points[other][axis])
    changes: dict[Key, object] = {
        (GROUND, "points", other, axis): start,
        (GROUND, "points", name, axis): _sum(start, text),
    }
    return given_way(_start(model), edit(model, changes))


def _put_beside(name: str, other: str, model: Model, offset: list[Value]) -> Model:
    """Put a pivot at an offset from another. Both become typed, or the distance would not hold."""
    origin = [_as_typed(value) for value in model.ground.points[other]]
    place = [_sum(start, step) for start, step in zip(origin, offset, strict=True)]
    return given_way(_start(model), edit(model, {(GROUND, "points", other): origin, (GROUND, "points", name): place}))


def _as_typed(length: Value) -> str:
    return length if isinstance(length, str) else spelt(length, LENGTH)


def _sum(start: str, step: Value) -> Value:
    return start if step == 0 else step if start == spelt(0, LENGTH) else f"{start} + {step}"


def _is_joined(model: Model, point: PointName) -> bool:
    return any(point in joint.route for joint in model.joints.values())


def _is_grounded(model: Model, point: PointName) -> bool:
    return GROUND in map(body_of, pinned_to(model, [point]))


def _moved(model: Model, point: PointName, to: complex) -> Model:
    return moved(_start(model), {point: to})


def _start(model: Model) -> Frame:
    scene = scene_of(model)
    return Frame(scene, scene.start)
