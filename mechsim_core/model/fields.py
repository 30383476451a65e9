"""The numeric fields of a model: what each one measures, and which of them an edit has changed."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from .document import Element, Measures, Model, Value
from .errors import Key
from .expressions import units

_VALUE = (int, float, str)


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
            if table == "joints" and (contact := vars(element).get("contact")):
                yield (table, name, "contact"), contact
            if table == "joints" and (curve := vars(element).get("curve")):
                yield from _tables_in((table, name, "curve"), curve)


def _tables_in(key: Key, value: object) -> Iterator[tuple[Key, Element]]:
    if isinstance(value, Element):
        yield key, value
        for name, inner in vars(value).items():
            if name not in measures_of(type(value)):
                yield from _tables_in((*key, name), inner)
    elif isinstance(value, tuple):
        for index, inner in enumerate(value):
            yield from _tables_in((*key, index), inner)


def quantity_of(model: Model, key: Key, element: Element, measures: Measures) -> units.Quantity | None:
    """Return what a field of the element at ``key`` measures, which may depend on the joint that it acts on."""
    if not isinstance(measures.quantity, str):
        return measures.quantity
    name = key[1] if key[0] in ("joints", "initial") else getattr(element, "joint", None)
    joint = model.joints.get(str(name)) if name else None
    quantity: units.Quantity = getattr((joint and joint.coordinate) or units.SLIDING, measures.quantity)
    return quantity


_listed: tuple[Model, dict[Key, NumericField]] | None = None
_compared: tuple[Model, Model, dict[Key, Value] | None] | None = None


def numeric_fields(model: Model) -> Iterable[NumericField]:
    """Return every value that the model gives, parameters and defaults left out."""
    global _listed
    latest = _listed  # another thread may replace it meanwhile
    if latest and (changes := changed_numbers(latest[0], model)) is not None:
        fields = latest[1]
        if new := {key: fields[key]._replace(value=value) for key, value in changes.items() if key in fields}:
            fields = fields | new
    else:
        fields = {field.key: field for field in _walk(model)}
    _listed = model, fields
    return fields.values()


def changed_numbers(before: Model, after: Model) -> Mapping[Key, Value] | None:
    """Return the new value of each parameter and numeric field that differs; None if anything else does.

    It is quick after an edit, since the two models share every element that was not edited.
    """
    global _compared
    if before is after:
        return {}
    latest = _compared
    if latest is None or latest[0] is not before or latest[1] is not after:
        changes: dict[Key, Value] = {}
        is_alike = _compare((), before, after, changes, is_numeric=False)
        _compared = latest = before, after, changes if is_alike else None
    return latest[2]


def _compare(key: Key, old: Any, new: Any, changes: dict[Key, Value], *, is_numeric: bool) -> bool:
    """Note the numbers that differ under a key, and tell whether all else is the same, in the same order."""
    kind = type(old)
    if is_numeric and isinstance(old, _VALUE) and isinstance(new, _VALUE):
        if kind is not type(new) or old != new or (old == 0 and str(old) != str(new)):  # a zero has a sign
            changes[key] = new
        return True
    if kind is not type(new):
        return False
    numeric: Mapping[str, object] = {}
    if kind is tuple:
        old, new = dict(enumerate(old)), dict(enumerate(new))
    elif kind is not dict:
        if not isinstance(old, Element):
            return bool(old == new)
        numeric = measures_of(type(old))
        if not numeric.keys().isdisjoint(old.model_fields_set ^ new.model_fields_set):
            return False
        old, new = vars(old), vars(new)
    if list(old) != list(new):
        return False
    for step, inner in old.items():
        if inner is not (other := new[step]):
            holds_numbers = is_numeric or step in numeric or (not key and step == "parameters")
            if not _compare((*key, step), inner, other, changes, is_numeric=holds_numbers):
                return False
    return True


def _walk(model: Model) -> Iterator[NumericField]:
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
