"""The numbers that can be typed for a gear as it is drawn: its teeth, its module, or its pitch radius."""

import math
from functools import partial

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import Gear, Model, Value
from mechsim_core.model.edits import edit
from mechsim_core.model.errors import Key, ModelError
from mechsim_core.model.expressions.grammar import names_in
from mechsim_core.model.expressions.numbers import Numbers, expression_of
from mechsim_core.model.expressions.units import COUNT, LENGTH

from ...editor.typed.number import Made, Number, amount
from .axles import with_axles_in_mesh
from .wheels import cut_radius, module_of_cut, usual_module

_FEWEST_TEETH = 3


def gear_numbers(made: Made) -> list[Number]:
    """A new gear's sizes. One that meshes has its mate's module."""
    model, body = made.model, made.names("bodies")[0]
    numbers, meshes = Numbers(model), _meshes(model, body)
    radius = numbers.of(model.bodies[body].radius or 0)
    nearest = meshes or {name: joint for name, joint in model.joints.items() if isinstance(joint, Gear)}
    modules = [numbers.of(mesh.module) for mesh in nearest.values() if mesh.module is not None]
    module = modules[-1] if modules else usual_module(radius)
    return [
        Number("Teeth", COUNT, 2 * radius / module, partial(_with_teeth, body, module), ("Radius",)),
        *([] if meshes else [Number("Module", LENGTH, module, partial(_with_module, body, module), ("Radius",))]),
        Number("Radius", LENGTH, radius, partial(_with_radius, body), ("Teeth", "Module")),
    ]


def _meshes(model: Model, body: str) -> dict[str, Gear]:
    """Return a new gear's meshes, in each of which it is the second wheel."""
    return {name: joint for name, joint in model.joints.items() if isinstance(joint, Gear) and joint.bodies[1] == body}


def _with_teeth(body: str, module: float, model: Model, text: str) -> Model:
    count = amount(model, text, COUNT)
    if count < _FEWEST_TEETH or count != round(count):
        raise ModelError(f"it must be a whole number, {_FEWEST_TEETH} or more")
    teeth = text if any(names_in(expression_of(text))) else round(count)
    return _resized(model, body, cut_radius(module, teeth), teeth, module)


def _with_module(body: str, old: float, model: Model, text: str) -> Model:
    module, given = amount(model, text, LENGTH, positive=True), model.bodies[body].radius or 0
    if module_of_cut(given):
        return _resized(model, body, cut_radius(module, str(given).partition("*")[2].removesuffix("/2").strip()))
    return _resized(model, body, cut_radius(module, max(round(2 * Numbers(model).of(given) / old), _FEWEST_TEETH)))


def _with_radius(body: str, model: Model, text: str) -> Model:
    radius = amount(model, text, LENGTH, positive=True)
    for mesh in _meshes(model, body).values():
        if mesh.module is not None and set(names_in(expression_of(text))).isdisjoint(model.parameters):
            module = Numbers(model).of(mesh.module)
            if math.isclose(teeth := 2 * radius / module, round(teeth)):
                return _resized(model, body, text, round(teeth), module)
    return _resized(model, body, text)


def _resized(model: Model, body: str, radius: str, teeth: Value | None = None, module: float = 0) -> Model:
    """Give a gear and its meshes a size, and move it back into mesh."""
    numbers, meshes = Numbers(model), _meshes(model, body)
    changes: dict[Key, object] = {("bodies", body, "radius"): radius}
    for name, mesh in meshes.items():
        if teeth is not None and mesh.teeth and math.isclose(numbers.of(mesh.module or 0), module):
            changes["joints", name, "teeth", 1] = teeth
        else:
            sizes = {"radii": [tidy(numbers.wheel_radii(mesh)[0]), radius], "module": None, "teeth": None}
            changes |= {("joints", name, key): value for key, value in sizes.items()}
        if mesh.internal and numbers.of(radius) >= numbers.wheel_radii(mesh)[0]:
            raise ModelError("the gear must be smaller than its ring")
    model = edit(model, changes)
    return with_axles_in_mesh(model, next(iter(meshes))) if meshes else model
