"""Keeps a wheel in one piece. Its size stands in each of its joints, and again in the disc that has its mass."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import permutations
from typing import Any

from mechsim_core import Model, ModelError, edit
from mechsim_core.handling.sketch import tidy
from mechsim_core.model.checks import problems
from mechsim_core.model.document import GROUND, Gear, PointName, Value
from mechsim_core.model.errors import Key
from mechsim_core.model.expressions.grammar import names_in
from mechsim_core.model.expressions.numbers import Numbers, expression_of

from ...canvas.layout import JointSymbol, Rim
from ...editor.picking import pinned_to
from ...elements import KINDS
from ...elements.joints.axles import with_axles_in_mesh

_rounded = partial(tidy, size=0, digits=12)  # coarse enough that radii worked out in two ways compare equal

SIZES = ("module", "teeth", "radii", "radius")
"""The keys of a joint that size its wheels."""

_Wheel = tuple[PointName, float]
"""A centre and a pitch radius (m)."""


def with_wheels_in_step(before: Model, after: Model, mesh: str) -> Model:
    """Carry a change of one joint's sizes to the joints that share its wheels, to their discs, and to the axles."""
    with suppress(ModelError):  # a half-built mesh has no sizes to carry, and `why_out_of_mesh` tells of held axles
        if isinstance(before.joints[mesh], Gear):
            after = _with_gears_in_step(before, after, mesh)
            after = _with_stages_closed(before, after, mesh)
        else:
            after = _with_rims_in_step(Numbers(before), after, mesh)
        after = with_axles_in_mesh(after, mesh)
    return after


def why_out_of_mesh(model: Model, key: Key) -> str:
    """Say why the axles could not follow the size at a key, or nothing.

    The size is taken all the same: between given axles, two tooth counts can only be changed one after the other.
    """
    if key[0] == "joints" and len(key) > 2 and key[2] in SIZES and not problems(model):
        try:
            with_axles_in_mesh(model, str(key[1]))
        except ModelError as error:
            return error.cause
    return ""


def _with_gears_in_step(before: Model, after: Model, mesh: str) -> Model:
    numbers = Numbers(before)
    train = _train(numbers, mesh)
    after = edit(after, _mesh_changes(numbers, train, _gear(after, mesh), mesh))
    for name, wheels in train.items():
        for side, wheel in enumerate(wheels):
            size = _size(numbers, _gear(after, name), side)
            if size != _size(numbers, _gear(before, name), side):
                after = edit(after, _disc_changes(numbers, wheel, size) | _rim_changes(numbers, wheel, size))
    return after


def _with_stages_closed(before: Model, after: Model, mesh: str) -> Model:
    """Fit a ring to its sun and planets, or the sun to a ring that was typed: no move of an axle could do that."""
    old = Numbers(before)
    for outer, inner, sun in _stages(after):
        numbers, ring_mesh, sun_mesh = Numbers(after), _gear(after, outer), _gear(after, inner)
        gap = ring_mesh.center_distance(numbers.of) - sun_mesh.center_distance(numbers.of)
        was = _gear(before, outer).center_distance(old.of) - _gear(before, inner).center_distance(old.of)
        if not _rounded(gap, size=0.1) or _rounded(was, size=0.1):
            continue
        is_ring_typed = outer == mesh and numbers.wheel_radii(ring_mesh)[0] != old.wheel_radii(before.joints[mesh])[0]
        name, side, growth = (inner, sun, gap) if is_ring_typed else (outer, 0, -gap)
        gear = _gear(after, name)
        key, radius = "radii" if gear.radii else "teeth", numbers.wheel_radii(gear)[side]
        given = dict(gear)[key][side]
        size = _rounded(numbers.of(given) * (1 + growth / radius))
        if size > 0 and not _is_formula(given) and (gear.radii or size.is_integer()):
            changed = edit(after, {("joints", name, key, side): size if gear.radii else int(size)})
            after = _with_gears_in_step(after, changed, name)
    return after


def _stages(model: Model) -> Iterator[tuple[str, str, int]]:
    """Yield each planet's mesh with a ring, its mesh with a sun on the ring's axle, and the sun's side in that."""
    gears = {name: joint for name, joint in model.joints.items() if isinstance(joint, Gear)}
    for (outer, ring), (inner, sun) in permutations(gears.items(), 2):
        if ring.internal and not sun.internal:
            centre, planet = (pinned_to(model, [point]) for point in ring.between)
            for side in (0, 1):
                if sun.between[side] in centre and sun.between[1 - side] in planet:
                    yield outer, inner, side


def _with_rims_in_step(numbers: Numbers, after: Model, name: str) -> Model:
    """Resize a joint's pulleys, or its pinion. A wheel that is also a gear keeps its disc."""
    joints = numbers.model.joints.values()
    geared = {point for joint in joints if isinstance(joint, Gear) for point in joint.between}
    for (point, _, old), (_, _, new) in zip(_rims(numbers.model, name), _rims(after, name), strict=True):
        if new != old and point not in geared:
            wheel = point, _rounded(numbers.of(old))
            after = edit(after, _disc_changes(numbers, wheel, new) | _rim_changes(numbers, wheel, new))
    return after


def _rims(model: Model, name: str) -> list[Rim]:
    symbol = KINDS[model.joints[name].type].symbol
    return symbol.rims(model.joints[name]) if issubclass(symbol, JointSymbol) else []


def _rim_changes(numbers: Numbers, wheel: _Wheel, size: Value) -> dict[Key, Any]:
    """Give a wheel its new size in each joint that holds its radius."""
    return {
        ("joints", name, *key): size
        for name in numbers.model.joints
        for point, key, radius in _rims(numbers.model, name)
        if (point, _rounded(numbers.of(radius))) == wheel
    }


def _gear(model: Model, name: str) -> Gear:
    joint = model.joints[name]
    assert isinstance(joint, Gear)
    if joint.radii is None and (joint.module is None or joint.teeth is None):
        raise ModelError("the mesh has no size")
    return joint


def _train(numbers: Numbers, mesh: str) -> dict[str, list[_Wheel]]:
    """Return the wheels of a mesh, and of all that are linked to it by shared wheels."""
    model, wheels = numbers.model, {}
    for name, joint in model.joints.items():
        if joint.type == "gear":
            radii = map(_rounded, numbers.wheel_radii(_gear(model, name)))
            wheels[name] = list(zip(joint.between, radii, strict=True))
    train = [mesh]
    for name in train:
        train += [other for other in wheels if other not in train and set(wheels[other]) & set(wheels[name])]
    return {name: wheels[name] for name in train}


def _mesh_changes(numbers: Numbers, train: dict[str, list[_Wheel]], new: Gear, mesh: str) -> dict[Key, Any]:
    old, changes = _gear(numbers.model, mesh), dict[Key, Any]()
    for name in train.keys() - {mesh}:
        other = _gear(numbers.model, name)
        sizes = list(other.radii or other.teeth or ())
        has_same_module = old.module and other.module and numbers.of(other.module) == numbers.of(old.module)
        for side, wheel in enumerate(train[name]):
            if wheel in train[mesh]:
                same = train[mesh].index(wheel)
                if other.radii:
                    sizes[side] = _size(numbers, new, same)
                elif has_same_module and new.teeth:
                    sizes[side] = new.teeth[same]
        changes["joints", name, "radii" if other.radii else "teeth"] = sizes
        if has_same_module and new.module and new.module != old.module:
            changes["joints", name, "module"] = new.module
    return changes


def _size(numbers: Numbers, gear: Gear, side: int) -> Value:
    """Return a pitch radius, as a formula if it reads a parameter."""
    if gear.radii is not None:
        return gear.radii[side]
    assert gear.module is not None and gear.teeth is not None
    module, teeth = gear.module, gear.teeth[side]
    if not (_is_formula(module) or _is_formula(teeth)):
        return _rounded(numbers.wheel_radii(gear)[side])
    first = f"({module})" if _is_formula(module) else f"{numbers.of(module):.12g} m"
    return f"{first}*({teeth if _is_formula(teeth) else f'{numbers.of(teeth):.12g}'})/2"


def _disc_changes(numbers: Numbers, wheel: _Wheel, size: Value) -> dict[Key, Any]:
    """Resize a disc whose rim, or whose bore, was the pitch circle. Any other disc is the user's own."""
    (name, _, point), pitch = wheel[0].partition("."), wheel[1]
    body = None if name == GROUND else numbers.model.bodies.get(name)
    if body is None or body.radius is None or point not in body.points or numbers.pair(body.points[point]) != (0, 0):
        return {}
    if _rounded(numbers.of(body.radius)) == pitch:
        return {("bodies", name, "radius"): size}
    holes = [[x, y, size if _rounded(numbers.of(bore)) == pitch else bore] for x, y, bore in body.holes]
    if holes == [list(hole) for hole in body.holes]:
        return {}
    rim = numbers.of(body.radius) / pitch
    radius = f"{rim:.12g}*({size})" if _is_formula(size) else _rounded(rim * numbers.of(size))
    return {("bodies", name, "radius"): radius, ("bodies", name, "holes"): holes}


def _is_formula(value: Value) -> bool:
    return any(names_in(expression_of(value)))
