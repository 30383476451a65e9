"""Edits. Each returns a new model and leaves the old one as it was."""

from collections.abc import Mapping
from typing import Any, TypeVar

from .document import Model, Value
from .errors import Key, ModelError, suggestion
from .plain import from_plain, opened, to_plain

Place = TypeVar("Place", bound=str | Key)


def edit(model: Model, changes: Mapping[Place, object]) -> Model:
    """Return the model with the values at the given keys set, or removed where the value is None.

    A key is spelt as in the file (``"bodies.crank.mass"``) or is a tuple. A value is a number, an expression, a list
    or a whole table. Only the result's shape is checked, so a model may pass through states that cannot run.
    """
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
