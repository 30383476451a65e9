"""What a table is a function of: the time, or a joint's coordinate or speed."""

import math
import re
from typing import Any

from ..document import Model
from ..edits import edit
from ..errors import Key, ModelError
from ..plain import to_plain
from ..references import references
from . import units
from .numbers import Numbers


def arguments_of(model: Model) -> dict[str, units.Quantity]:
    """Return the channels that a table may be a function of, with what each measures."""
    found = {"t": units.TIME}
    for name, joint in model.joints.items():
        if joint.coordinate:
            found |= {f"{name}.q": joint.coordinate.position, f"{name}.dq": joint.coordinate.speed}
    return found


def argument_of(model: Model, table: str) -> str | None:
    """Return what a table says that it is a function of, or else the one channel that it is called with."""
    called = {found for text in _callers(model, table).values() for found in re.findall(_call(table, r"[\w.]+"), text)}
    return model.tables[table].of or (
        next(iter(called & arguments_of(model).keys()), None) if len(called) == 1 else None
    )


def with_argument(model: Model, table: str, argument: str, unit: str) -> Model:
    """Return the model with a table, and the values that follow it, a function of another channel.

    Its numbers stay. They take ``unit`` if their own does not suit, and they repeat if they span whole turns.
    """
    quantity, key = arguments_of(model)[argument], ("tables", table)
    changes: dict[Key, Any] = {(*key, "of"): argument}
    if Numbers(model).table_units(table)[0].dimension != quantity.dimension:
        changes[*key, "units"] = [unit, (model.tables[table].units or ("", ""))[1]]
    if (old := argument_of(model, table)) not in (None, argument):
        for at, text in _callers(model, table).items():
            changes[at], count = re.subn(_call(table, re.escape(str(old))), f"{table}({argument})", text)
            if count < len(re.findall(rf"(?<![\w.]){table}\s*\(", text)):
                raise ModelError(f"'{at[1]}' gives the table an argument of its own, in {text}; change that first")
    if arguments_of(model).get(old or "") == units.ANGLE != quantity:
        changes[*key, "periodic"] = None  # it was the turns that repeated
    changed = edit(model, changes)
    if quantity == units.ANGLE and "periodic" not in model.tables[table].model_fields_set and _repeats(changed, table):
        return edit(changed, {(*key, "periodic"): True})
    return changed


def _repeats(model: Model, name: str) -> bool:
    """Tell whether a table against an angle spans whole turns, and may be joined end to start."""
    table, numbers = model.tables[name], Numbers(model)
    if len(table.points) < 2:
        return False
    size = numbers.table_units(name)[0].value or 1.0
    first, last = table.points[0], table.points[-1]
    start, end = (numbers.of(x) * (1.0 if isinstance(x, str) else size) for x in (first[0], last[0]))
    turns = (end - start) / math.tau
    return turns > 0.5 and abs(turns - round(turns)) < 1e-6 and (first[1] == last[1] or not table.smooth)


def _call(table: str, argument: str) -> str:
    return rf"(?<![\w.]){table}\s*\(\s*({argument})\s*\)"


def _callers(model: Model, table: str) -> dict[Key, str]:
    """Return the formulas that use a table, by their keys."""
    found, tables = {}, to_plain(model)
    for key in (key for key, name in references(model) if name == table and key[0] in ("drivers", "loads", "probes")):
        text: Any = tables
        for step in key:
            text = text[step]
        found[key] = text
    return found
