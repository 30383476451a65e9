"""Walks over the numeric fields of a model, telling what each one measures."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from .document import Element, Measures, Model, Value
from .errors import Key
from .expressions import units


class NumericField(NamedTuple):
    """One value of a model, with its place and its rules."""

    key: Key
    value: Value
    quantity: units.Quantity | None
    measures: Measures


@cache
def measures_of(kind: type[Element]) -> dict[str, Measures]:
    """Return what each numeric field of a kind of element measures."""
    fields = kind.model_fields.items()
    return {name: note for name, field in fields for note in field.metadata if isinstance(note, Measures)}


def elements_of(model: Model) -> Iterator[tuple[Key, Element]]:
    """Yield every table of a model with its key, the model itself first."""
    yield (), model
    for table in ("ground", "run", "view"):
        yield (table,), getattr(model, table)
    for table in ("bodies", "joints", "drivers", "loads", "tables", "initial", "distances"):
        for name, element in getattr(model, table).items():
            yield (table, name), element


def quantity_of(model: Model, key: Key, element: Element, measures: Measures) -> units.Quantity | None:
    """Return what a field of the element at ``key`` measures, which may depend on the joint that it acts on."""
    if not isinstance(measures.quantity, str):
        return measures.quantity
    name = key[1] if key[0] in ("joints", "initial") else getattr(element, "joint", None)
    joint = model.joints.get(str(name)) if name else None
    quantity: units.Quantity = getattr((joint and joint.coordinate) or units.SLIDING, measures.quantity)
    return quantity


def numeric_fields(model: Model) -> Iterator[NumericField]:
    """Yield every value that the model gives, parameters and defaults left out."""
    for key, element in elements_of(model):
        for name, measures in measures_of(type(element)).items():
            if name in element.model_fields_set:
                quantity = quantity_of(model, key, element, measures)
                for place, value in _leaves((*key, name), getattr(element, name)):
                    yield NumericField(place, value, quantity, measures)


def _leaves(key: Key, value: object) -> Iterator[tuple[Key, Value]]:
    if isinstance(value, dict | tuple):
        for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves((*key, step), inner)
    elif isinstance(value, int | float | str):
        yield key, value
