"""Turns what is typed at a dimension into an edit, or into a ModelError that says why it cannot be."""

import math
import re
from itertools import count

from mechsim_core.handling.distances import broken_distances
from mechsim_core.handling.resizing import assembled, turned, with_lengths, with_value
from mechsim_core.handling.sketch import sketch_poses
from mechsim_core.model.checks import problems
from mechsim_core.model.document import GROUND, Model, Value
from mechsim_core.model.edits import edit
from mechsim_core.model.errors import MechsimError, ModelError
from mechsim_core.model.expressions.grammar import WORD
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.units import LENGTH
from mechsim_core.model.restructuring import free_name

from ...canvas.frame import Frame
from ...canvas.scene import Scene
from ...elements import scene_of
from ...widgets.display_units import DisplayUnits, unit_in
from ...widgets.spelling import as_written, spelt_out
from ..building.draft import Draft, poses_of
from ..moving import spaced
from .measuring import Dimension

_NAMING = re.compile(rf"\s*({WORD})\s*=(?!=)(.*)")


def as_typed(model: Model, dimension: Dimension, shown: DisplayUnits) -> str:
    """Return the text with which a dimension's field opens."""
    value, name = _source(model, dimension), f"{dimension.written} = " * (dimension.written in model.parameters)
    if isinstance(value, str):
        return name + as_written(value, unit_of(model, dimension, shown), model)
    return name + shown.text(dimension.value if value is None or not name else value, dimension.quantity)


def unit_of(model: Model, dimension: Dimension, shown: DisplayUnits) -> str:
    """Return the unit of a bare number: that with which the field opens, or else the display unit."""
    return unit_in(_source(model, dimension)) or shown.unit(dimension.quantity)


def _source(model: Model, dimension: Dimension) -> Value | None:
    return model.parameters.get(str(dimension.written), dimension.written)


def changed(scene: Scene, dimension: Dimension, text: str, shown: DisplayUnits) -> Model:
    """Return the model with a dimension set. ``NAME = VALUE`` makes it a parameter, or changes its parameter."""
    naming = _NAMING.fullmatch(text)
    if not (text := (naming.groups()[-1] if naming else text).strip()):
        raise ModelError("Type a number or an expression.")
    value = spelt_out(text, unit_of(scene.model, dimension, shown), scene.model)
    if scene.numbers.of(value, dimension.quantity) <= 0 and dimension.kind in ("length", "distance"):
        raise ModelError(f"A {dimension.kind} must be greater than zero.")
    model = Draft(scene, scene.unit).result()  # sketched as it is shown
    if naming:
        model, value = _with_parameter(model, dimension, naming[1], value, scene), naming[1]
    if value != dimension.written or dimension.is_broken or dimension.kind == "distance":
        model = _set(scene_of(model), dimension, value)
    _refuse_harm(scene, model, dimension, may_break=bool(naming))
    return model


def as_parameter(scene: Scene, dimension: Dimension, shown: DisplayUnits) -> str:
    """Return what to type to make a dimension a parameter, with no change in its value."""
    stem = f"{dimension.name}_{dimension.kind}" if dimension.name else "distance"
    return f"{free_name(scene.model, stem if stem[0].isalpha() else dimension.kind)} = {exactly(dimension, shown)}"


def exactly(dimension: Dimension, shown: DisplayUnits) -> str:
    """Spell a length with all its digits."""
    if isinstance(dimension.written, str):
        return as_written(dimension.written, shown.unit(LENGTH))
    return f"{dimension.value / shown.factor(LENGTH):.12g} {shown.unit(LENGTH)}"


def kept(model: Model, dimension: Dimension) -> Model:
    """Return the model with a distance saved, and not fixed."""
    return edit(model, {("distances", _name(model, dimension)): {"between": dimension.points}})


def _name(model: Model, dimension: Dimension) -> str:
    return dimension.name or next(name for number in count(1) if (name := f"d{number}") not in model.distances)


def _with_parameter(model: Model, dimension: Dimension, name: str, value: Value, scene: Scene) -> Model:
    if name == dimension.written:
        old = scene.numbers.of(name)
        return with_value(model, ("parameters", name), old, value, abs(old) or abs(scene.box.size) or 1.0)
    if free_name(model, name) != name:
        raise ModelError(f"The name '{name}' is in use. Type another, or a parameter's name alone to follow it.")
    return edit(model, {("parameters", name): value})


def _set(scene: Scene, dimension: Dimension, value: Value) -> Model:
    model, name = scene.model, dimension.name
    if dimension.kind == "length":
        return with_lengths(model, {name: value})
    if dimension.kind == "angle":
        turn = math.remainder(scene.numbers.of(value) - dimension.value, math.tau)
        return turned(model, poses_of(scene), name, dimension.points[0].partition(".")[2], turn)
    if dimension.kind != "distance":
        key = GROUND, "points", name, "xy".index(dimension.kind)
        return with_value(model, key, dimension.value, value, abs(scene.box.size) / 2 or 1.0)
    name = _name(model, dimension)
    result = spaced(Frame(scene, scene.start), name, dimension.points, value)
    if name in broken_distances(Numbers(result), sketch_poses(result)):
        raise ModelError("Typed lengths or places, guides, meshes or other fixed distances hold these points.")
    return result


def _refuse_harm(before: Scene, model: Model, dimension: Dimension, *, may_break: bool) -> None:
    """A half-built model is normal, so only what this edit spoils is refused."""
    try:
        assembled(before.model)
    except MechsimError:
        if (found := problems(model)) and not problems(before.model):
            raise found[0] from None
        return
    broken = set(broken_distances(Numbers(model), assembled(model)))
    broken -= set(broken_distances(before.numbers, before.start))
    if dimension.kind == "distance" and _name(before.model, dimension) in broken:
        raise ModelError("A driver's position or a joint's start holds these points apart.")
    if broken and not may_break:
        first, second = model.distances[min(broken)].between
        raise ModelError(f"That would break the fixed distance from {first} to {second}. Release it first.")
