"""The fields of a part, worked out from the document's own classes: a new kind of element needs no code here."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from mechsim_core import MechsimError, Model
from mechsim_core.handling.lengths import length_of
from mechsim_core.model.document import Actuator, Body, Cam, Driver, Element, Initial, Joint, Pin
from mechsim_core.model.elasticity import is_ideal
from mechsim_core.model.elasticity.ideal import play_keys
from mechsim_core.model.errors import Key
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.arguments import argument_of, arguments_of
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.units import Dimension
from mechsim_core.model.fields import measures_of, numeric_fields, quantity_of
from mechsim_core.model.plain import element_types
from mechsim_core.solver.settings import resolve

from ..widgets.display_units import CHOICES, NUMBER_AND_UNIT
from .cells import Cell, Row
from .parts.curves import curve_rows
from .parts.play import play_rows
from .parts.strokes import stroke_rows
from .words import argument_words, words_for

_NEEDED_BY_SHAPE = {
    None: {"radius"},
    "bar": {"material", "density", "yield_strength", "modulus", "thickness", "width", "holes", "cutouts", "in_line"},
    "plate": {"material", "density", "thickness", "width", "outline", "holes", "cutouts"},
    "disc": {"material", "density", "thickness", "radius", "holes", "cutouts"},
}
_BENDING = ("flexible", "segments", "damping")


def value_at(model: Model, key: Key) -> Any:
    """Return what a model holds at a key, or None."""
    node: Any = model
    for step in key:
        if isinstance(node, dict):
            node = node.get(step)
        elif node is not None:
            node = node[step] if isinstance(step, int) else getattr(node, step, None)
    return node


def sheet(model: Model, key: Key) -> list[Row]:
    """Return the rows for the part at ``key``, or for the model itself."""
    if not key:
        rows = [*_rows(model, (), ("name", "description", "gravity")), Row("Run")]
        in_force: dict[str, Any] = {}
        with suppress(MechsimError):
            settings = resolve(model)
            in_force = {"time": settings.time, "dt": settings.dt, "tolerance": settings.tolerance}
        is_plain = is_ideal(model) and model.run.check_chaos
        keys = tuple(name for name in type(model.run).model_fields if name != "check_chaos" or not is_plain)
        rows += _with_defaults(_rows(model, ("run",), keys), in_force | {"check_chaos": True})
        hidden = {"backdrop"} if model.view.gravity else {"backdrop", "gravity"}  # they have their own commands
        overruled = {"reactions": "reactions", "channels": "plot"}  # by a choice that was made on the plot itself
        hidden |= {"plots", "curves", *(overruled.get(plot, "") for plot in model.view.curves)}
        typed = tuple(name for name in type(model.view).model_fields if name not in hidden)
        return [*rows, Row("View"), *_rows(model, ("view",), typed)]
    value = value_at(model, key)
    if not isinstance(value, Element):
        if isinstance(value, tuple):
            return [_point(model, key, "Place")]
        return [Row("Value", (Cell(key, "value", parameter_quantity(model, key), value=value),))]
    if isinstance(value, Body):
        return list(_body(model, key, value))
    if key[0] == "joints":
        return list(_joint(model, key, model.joints[str(key[1])]))
    if key[0] == "tables":
        rows = list(_rows(model, key, ("of", "units", "points", "smooth", "periodic")))
        return [*_with_defaults(rows[:1], {"of": argument_of(model, str(key[1]))}), *rows[1:]]
    if isinstance(value, Driver):
        return list(_driver(model, key, value))
    return list(_rows(model, key))


def parameter_quantity(model: Model, key: Key) -> units.Quantity | None:
    """Return what a parameter that is a formula measures, if its units or a field that holds it tell."""
    if key[0] != "parameters" or NUMBER_AND_UNIT.fullmatch(str(value_at(model, key))):
        return None
    with suppress(MechsimError):
        dimension = Numbers(model).parameters[str(key[1])].dimension
        used_as = [field.quantity for field in numeric_fields(model) if field.value == key[1]]
        return next(iter(used_as or [kind for kind in CHOICES if kind.dimension == dimension != Dimension()]), None)
    return None


def _driver(model: Model, key: Key, driver: Driver) -> Iterator[Row]:
    yield from _rows(model, key, ("joint",))
    if driver.joint in model.joints and model.joints[driver.joint].coordinate is units.SLIDING:
        yield from stroke_rows(model, key)
        yield Row("Or as a formula")
    yield from _rows(model, key, ("position", "speed"))


def _joint(model: Model, key: Key, joint: Joint) -> Iterator[Row]:
    """What the joint is comes first, and then its sections."""
    names = sorted(type(joint).model_fields, key=lambda name: name != "type")
    if (joint.coordinate is None or joint.type == "rope") and "viscous" not in joint.model_fields_set:
        names.remove("viscous")  # it has nothing to act on
    if not joint.constraints and "stiffness" not in joint.model_fields_set:
        names.remove("stiffness")
    of_play = play_keys(joint) + ["radius"] * (isinstance(joint, Pin) and joint.width is not None)
    names = [name for name in names if name not in (*of_play, "curve")]
    sections = {
        "Friction": ("friction", *["radius"] * (joint.coordinate is units.TURNING), "viscous"),
        {"cam": "Landing and end stops", "rope": "Snapping taut"}.get(joint.type, "End stops"): (
            "limits",
            "restitution",
        ),
        "Structure and load sharing": ("spatial", "stiffness", "error"),
    }
    yield from _rows(model, key, tuple(name for name in names if all(name not in own for own in sections.values())))
    if isinstance(joint, Actuator):
        yield from stroke_rows(model, key)
    if isinstance(joint, Cam):
        yield from curve_rows(str(key[1]), joint)
    if joint.coordinate and joint.type != "rope":
        yield from _rows(model, ("initial", key[1]), element=model.initial.get(str(key[1]), Initial()))
    cells = {name: next(_cells(model, key, joint, name)) for name in of_play if name != "contact"}
    yield from play_rows(model, str(key[1]), cells)
    for title, own in sections.items():
        if present := tuple(name for name in own if name in names):
            yield Row(title)
            yield from _rows(model, key, present)


def _with_defaults(rows: Iterable[Row], in_force: Mapping[str, Any]) -> Iterator[Row]:
    """Give rows the values that hold while their fields are empty."""
    for row in rows:
        defaults = in_force.get(next(step for step in reversed(row.cells[0].key) if isinstance(step, str)))
        defaults = defaults if isinstance(defaults, tuple) else (defaults,) * len(row.cells)
        cells = (replace(cell, default=each) for cell, each in zip(row.cells, defaults, strict=True))
        yield replace(row, cells=tuple(cells))


def _body(model: Model, key: Key, body: Body) -> Iterator[Row]:
    if length := _length(model, key, body):
        yield Row("Length", (length,), "A length that you type holds when the mechanism is reshaped.")
    optional = set().union(*_NEEDED_BY_SHAPE.values())
    shown = (_NEEDED_BY_SHAPE[body.shape] - ({"in_line"} if len(body.points) < 3 else set())) | body.model_fields_set
    yield from _rows(model, key, ("shape", *(name for name in Body.model_fields if name in optional & shown)))
    yield from _bending(model, key, body)
    yield Row("Mass")
    in_force: dict[str, Any] = {}
    with suppress(MechsimError):
        in_force = Numbers(model).mass_properties(str(key[1]))._asdict()
    yield from _with_defaults(_rows(model, key, ("mass", "center", "inertia")), in_force)
    yield Row("Points, in the body's frame")
    yield from (_point(model, (*key, "points", name), name) for name in body.points)
    yield Row("Sketch of that frame")
    listed = {"shape", "mass", "center", "inertia", "points", *optional, *_BENDING}
    yield from _rows(model, key, tuple(name for name in Body.model_fields if name not in listed))


def _bending(model: Model, key: Key, body: Body) -> Iterator[Row]:
    """A rigid bar has only the switch, and a link with no shape is told how to get it."""
    if body.flexible or body.shape == "bar":
        flexible, segments, damping = _rows(model, key, _BENDING)
        yield flexible
        if body.flexible:
            yield from _with_defaults([segments], {"segments": "automatic"})
            yield replace(damping, label="Damping ratio", tip="A share of the critical damping: 0.01 is 1 %.")
    elif body.shape is None and len(body.points) > 1:
        yield Row("", (Cell((*key, "bending"), "note", value="To make it flexible, give it the shape “bar”."),))


def _length(model: Model, key: Key, body: Body) -> Cell | None:
    """A straight link's is the one that its dimension and a study change. Any other is its second point's x."""
    if len(body.points) > 1:
        with suppress(MechsimError):
            return Cell((*key, "length"), "value", units.LENGTH, value=length_of(Numbers(model), str(key[1])))
    ends = list(body.points.items())[:2]
    if len(ends) == 2 and ends[0][1] == (0, 0) and ends[1][1][1] == 0 and body.shape != "plate":
        return Cell((*key, "points", ends[1][0], 0), "value", units.LENGTH, value=ends[1][1][0])
    return None


def _point(model: Model, key: Key, label: str) -> Row:
    cells = (Cell((*key, axis), "value", units.LENGTH, value=value_at(model, (*key, axis))) for axis in (0, 1))
    return Row(label, tuple(cells), "x and y")


def _rows(model: Model, key: Key, names: tuple[str, ...] = (), element: Element | None = None) -> Iterator[Row]:
    element = element or value_at(model, key)
    assert element is not None
    for name in names or type(element).model_fields:
        label, tip = words_for(name, getattr(element, "type", None))
        if (*key, name) == ("view", "gravity"):
            label, tip = "Gravity when on", "What the Gravity switch brings back."
        yield Row(label, tuple(_cells(model, key, element, name)), tip)


def _cells(model: Model, owner: Key, element: Element, name: str) -> Iterator[Cell]:
    info, key = type(element).model_fields[name], (*owner, name)
    kind, is_optional = _without_none(info.annotation)
    given = getattr(element, name) if name in element.model_fields_set else None
    default = None if info.is_required() else info.default
    cell = Cell(key, "text", value=given, default=default)
    parts = get_args(kind) if get_origin(kind) is tuple else ()

    if measures := measures_of(type(element)).get(name):
        quantity = quantity_of(model, owner, element, measures)
        varies = measures.reads != "parameters" and name in ("value", "position", "speed")
        cell = replace(cell, kind="grid" if ... in parts else "value", quantity=quantity, varies=varies)
        if owner[:1] == ("tables",):
            cell = replace(cell, heading=model.tables[str(owner[1])].units or ())
    elif name == "type":
        cell = replace(cell, kind="choice", options=tuple(element_types(str(owner[0]))), value=getattr(element, name))
    elif options := _options(model, name, kind):
        cell = replace(cell, kind="choice", options=("",) * (is_optional and not parts) + options)
        if name == "of":
            cell = replace(cell, captions=tuple(argument_words(model, option) for option in cell.options))
    elif kind is bool:
        cell = replace(cell, kind="flag")
    elif parts and ... in parts:
        cell = replace(cell, kind="names")
    elif name == "description":
        cell = replace(cell, kind="paragraph")

    if not parts or ... in parts:
        yield cell
    else:
        for index in range(len(parts)):
            yield replace(cell, key=(*key, index), value=given and given[index], default=default and default[index])


def _options(model: Model, name: str, kind: Any) -> tuple[str, ...]:
    if name in ("between", "at"):
        return tuple(model.point_names())
    if name == "of":
        return tuple(arguments_of(model))
    if name == "joint":
        return tuple(name for name, joint in model.joints.items() if joint.coordinate)
    return get_args(kind) if get_origin(kind) is Literal else ()


def _without_none(annotation: Any) -> tuple[Any, bool]:
    choices = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else ()
    if NoneType not in choices:
        return annotation, False
    return next(choice for choice in choices if choice is not NoneType), True
