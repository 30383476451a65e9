"""Lets a driver or a load follow a table, with no formula to write."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from mechsim_core import Model, ModelError, edit
from mechsim_core.model.errors import Key
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.arguments import argument_of, arguments_of
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import coordinate_of, sketch_of
from mechsim_core.model.restructuring import free_name

from .cells import Cell
from .entry import Units, entered

_SPANS = {units.TIME: 2.0, units.ANGLE: math.tau, units.LENGTH: 0.1, units.SPEED: 0.1, units.ANGULAR_SPEED: math.tau}
"""How far a new table reaches from zero, in SI."""


def arguments_for(model: Model, cell: Cell) -> list[str]:
    """Return what a cell may vary with. A driver reads no speed, and its position does not follow itself."""
    found = list(arguments_of(model))
    if cell.key[0] != "drivers":
        return found
    own = f"{model.drivers[str(cell.key[1])].joint}.q" if cell.key[-1] == "position" else None
    return [name for name in found if not name.endswith(".dq") and name != own]


def tables_for(model: Model, cell: Cell) -> Iterator[tuple[str, str]]:
    """Yield each table whose values suit a cell, with its argument."""
    for name in model.tables:
        with suppress(ModelError):
            takes, gives = (unit.dimension for unit in Numbers(model).table_units(name))
            argument = argument_of(model, name) or ("t" if takes == units.TIME.dimension else "")
            if argument in arguments_for(model, cell) and gives in (None, cell.quantity and cell.quantity.dimension):
                yield name, argument


def as_table(model: Model, cell: Cell, shown: Units, argument: str = "t") -> tuple[Model, Key]:
    """Return the model with a driver or load following a new table of a channel, and that table's key."""
    name, numbers, across = free_name(model, "profile"), Numbers(model), arguments_of(model)[argument]
    x_unit, y_unit = shown.unit(across), shown.unit(cell.quantity) if cell.quantity else ""
    is_position, first = cell.key[-1] == "position", 0.0
    with suppress(ModelError):  # it begins as things are: at a constant's value, or at the joint's place
        if is_position:
            joint = model.joints[model.drivers[str(cell.key[1])].joint]
            first = coordinate_of(numbers, sketch_of(numbers, joint.bodies), joint)
        first = numbers.of(cell.value or first)
    last = first + is_position * (math.pi / 2 if cell.quantity == units.ANGLE else 0.02)

    def plain(value: float, unit: str, digits: int) -> float:
        return float(f"{value / numbers.of(f'1 {unit}'):.{digits}g}")

    points = [
        (plain(_SPANS[across] * half / 2, x_unit, 15), plain(level, y_unit, 9))
        for half, level in enumerate((first, last, first))
    ]
    table: dict[str, Any] = {"of": argument, "units": [x_unit, y_unit], "points": points, "smooth": is_position}
    if across == units.ANGLE:
        table["periodic"] = True
    return entered(edit(model, {("tables", name): table}), cell, f"{name}({argument})", shown), ("tables", name)
