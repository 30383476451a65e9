"""Edits. Each returns a new model and leaves the old one as it was."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from .document import Element, Model, Value
from .errors import Key, ModelError, suggestion
from .fields import measures_of
from .plain import from_plain, opened, to_plain

Place = TypeVar("Place", bound=str | Key)
_VALUES = (int, float, str)


def edit(model: Model, changes: Mapping[Place, object]) -> Model:
    """Return the model with the values at the given keys set, or removed where the value is None.

    A key is spelt as in the file (``"bodies.crank.mass"``) or is a tuple. A value is a number, an expression, a list
    or a whole table. Only the result's shape is checked, so a model may pass through states that cannot run.
    """
    with suppress(LookupError):  # a number in the place of a number leaves the shape as it was
        edited = model if changes else model.model_copy()
        for key, value in changes.items():
            edited = _with_number(edited, key.split(".") if isinstance(key, str) else key, value)
        return edited
    tables = opened(model)  # what no key leads through is shared with the old model, and known by that to be the same
    own = {id(tables): tables}
    for key, value in changes.items():
        *path, last = key.split(".") if isinstance(key, str) else key
        try:
            table = tables
            for step in path:
                inner = table[int(step)] if isinstance(table, list) else table.setdefault(step, {})
                if id(inner) not in own:
                    inner = table[int(step) if isinstance(table, list) else step] = opened(inner)
                    own[id(inner)] = inner
                table = inner
            if value is None:
                table.pop(last, None)
            else:
                table[int(last) if isinstance(table, list) else last] = to_plain(value)
        except (AttributeError, LookupError, TypeError, ValueError):
            raise ModelError("the model has no such place", key=(*path, last)) from None
    return from_plain(tables)


def _with_number(part: Any, path: Sequence[Any], value: object, *, is_numeric: bool = False) -> Any:
    """Return a part of a model with one of its numbers replaced, or raise a LookupError if that is not the case."""
    if not path:
        if is_numeric and type(part) in _VALUES and type(value) in _VALUES:
            return value
        raise LookupError
    step, *rest = path
    if isinstance(part, Element) and step in part.model_fields_set:
        is_numeric = step == "parameters" or step in measures_of(type(part))
        return part.model_copy(update={step: _with_number(getattr(part, step), rest, value, is_numeric=is_numeric)})
    if isinstance(part, dict):
        return part | {step: _with_number(part[step], rest, value, is_numeric=is_numeric)}
    if isinstance(part, tuple) and str(step).isdecimal():
        at = int(step)
        return (*part[:at], _with_number(part[at], rest, value, is_numeric=is_numeric), *part[at + 1 :])
    raise LookupError


def with_parameters(model: Model, values: Mapping[str, Value]) -> Model:
    """Return the model with new values for parameters that it already has."""
    for name in values:
        if name not in model.parameters:
            known = ", ".join(model.parameters) or "none. Add one, and write its name in place of the value"
            hint = suggestion(name, model.parameters) or f"; the model has {known}"
            raise ModelError(f"there is no parameter '{name}'{hint}")
    return edit(model, {("parameters", name): value for name, value in values.items()})


def with_table(model: Model, name: str, given: Mapping[str, Any]) -> Model:
    """Return the model with other ``points`` and ``units`` in a table. A column with no unit keeps the table's."""
    if name not in model.tables:
        raise ModelError(f"there is no table '{name}'{suggestion(name, model.tables)}")
    units = [new or old for new, old in zip(given["units"], model.tables[name].units or ("", ""), strict=True)]
    return edit(
        model, {("tables", name, "points"): given["points"], ("tables", name, "units"): units if any(units) else None}
    )
