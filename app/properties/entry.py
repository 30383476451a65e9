"""Turns what is typed into an edit, or into a ModelError that says what is wrong with it."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import repeat
from typing import Any, Protocol

from mechsim_core import Model, ModelError, edit
from mechsim_core.handling.proportions import pin_radius
from mechsim_core.model.checks import problems
from mechsim_core.model.document import Body, Pin, Value
from mechsim_core.model.elasticity import flexing
from mechsim_core.model.elasticity.ideal import play_keys
from mechsim_core.model.errors import Key, key_text
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.arguments import arguments_of, with_argument
from mechsim_core.model.expressions.numbers import Numbers, check_kind, expression_of
from mechsim_core.model.plain import to_plain
from mechsim_core.model.pose import coordinate_of, sketch_of

from ..widgets.display_units import is_bare, unit_in
from ..widgets.spelling import as_written, si_unit, spelt_out
from .cells import Cell
from .fields import value_at
from .parts.curves import with_curve_from, with_side_kept
from .parts.play import with_law_in_step, with_way
from .parts.retyping import retyped, with_size_kept
from .parts.strokes import STROKE_KEYS, with_stroke
from .parts.wheels import SIZES, with_wheels_in_step

_RIVALS = {
    ("drivers", "position"): ("speed",),
    ("drivers", "speed"): ("position",),
    ("loads", "joint"): ("between",),
    ("loads", "between"): ("joint",),
    ("joints", "radii"): ("module", "teeth"),
    ("joints", "module"): ("radii",),
    ("joints", "teeth"): ("radii",),
    ("joints", "roller"): ("face",),
    ("joints", "face"): ("roller",),
    ("joints", "fit"): ("clearance",),
}
"""Keys that a part cannot have beside another."""


class Units(Protocol):
    def unit(self, quantity: units.Quantity) -> str: ...

    def text(self, si_value: float, quantity: units.Quantity) -> str: ...


def spelt(value: Any, cell: Cell, shown: Units) -> str:
    """Return a cell's value as its editor shows it."""
    if isinstance(value, str) and cell.quantity and cell.key[0] != "parameters" and is_bare(value):
        with suppress(ModelError):
            value = Numbers(Model()).of(value)  # it is in SI, and must not pass for the unit that is shown
    if isinstance(value, str) and cell.kind in ("value", "grid"):
        return as_written(value, unit_of(cell, shown), cell.model)
    if value is None or isinstance(value, str):
        return value or ""
    if cell.kind == "names":
        return ", ".join(value)
    if isinstance(value, tuple):  # a row of a grid, a grid, or several grids
        depth = _depth(value)
        cells = (_column(cell, place) if depth == 1 else cell for place in range(len(value)))
        return ("; ", "\n", "\n\n")[depth - 1].join(map(spelt, value, cells, repeat(shown)))
    return shown.text(value, cell.quantity) if cell.quantity else f"{value:.12g}"


def unit_of(cell: Cell, shown: Units) -> str:
    """Return the unit of a bare number in a cell: that of the value which it shows, or else the display unit."""
    if cell.key[0] == "tables":
        return cell.heading[0] if len(cell.heading) == 1 else ""
    own = {unit_in(value) for value in _leaves(cell.default if cell.value is None else cell.value)}
    if len(own) == 1 and (unit := own.pop()):
        return unit
    return shown.unit(cell.quantity) if cell.quantity else ""


def entered(model: Model, cell: Cell, given: str | bool, shown: Units) -> Model:
    """Return the model with a cell changed. An empty text goes back to the default."""
    value = given if isinstance(given, bool) else _parsed(replace(cell, model=model), given.strip(), shown)
    if len(cell.key) == 3 and cell.key[-1] in STROKE_KEYS:
        return with_stroke(model, cell, value)
    if cell.key[::2] == ("tables", "of") and value:
        changed = with_argument(model, str(cell.key[1]), str(value), shown.unit(arguments_of(model)[str(value)]))
        _refuse_new_problems(model, changed, ())
        return changed
    if cell.key[::2] == ("joints", "contact") and len(cell.key) == 3:
        return with_way(model, str(cell.key[1]), str(value))
    if cell.key[::2] == ("joints", "curve") and len(cell.key) == 3:
        return with_curve_from(model, str(cell.key[1]), str(value))
    if cell.key[:3:2] == ("joints", "curve") and value is None:
        raise ModelError("it needs a value")
    if cell.kind == "value" and value is not None and cell.key[0] != "parameters":
        check_kind(Numbers(model).amount(expression_of(value), may_vary=True), cell.quantity)
    key = cell.key
    if key[::2] == ("bodies", "length"):
        if value is None:
            raise ModelError("it needs a value")
        return edit(model, {key: value})
    if isinstance(key[-1], int):
        key, value = key[:-1], _with_its_partner(model, cell, value)
    elif value is None and key[0] in ("parameters", "probes"):
        raise ModelError("it needs a value")

    changes: dict[Key, Any] = {key: value}
    if value is not None:
        changes |= {(*key[:-1], rival): None for rival in _RIVALS.get((str(key[0]), str(key[-1])), ())}
    if key[-1] == "type":
        changes = retyped(model, key[:-1], str(value))
    elif key[-1] == "shape" and value:
        changes |= _sizes(model, str(key[1]), str(value))
    elif key[-1] in ("module", "teeth") and value is not None:
        changes = _teeth_and_module(model, key, value) | changes
    elif key[::2] == ("bodies", "flexible") and value:
        changes |= flexing(model, str(key[1])).items()
    elif key[-1] == "friction" and value:
        changes |= _pin_radius(model, str(key[1]))
    changed = edit(model, changes)
    if key[::2] == ("joints", "contact"):
        changed = with_law_in_step(model, changed, key)
    elif key[::2] == ("joints", "type"):
        changed = with_size_kept(model, changed, str(key[1]))
    elif key[::2] == ("joints", "roller") and value:
        changed = with_side_kept(model, changed, str(key[1]))
    elif key[-1] == "shape" and value != "bar":
        changed = edit(changed, {(*key[:2], "flexible"): None})
    if key[0] == "initial" and not to_plain(changed.initial[str(key[1])]):
        changed = edit(changed, {key[:2]: None})
    _refuse_new_problems(model, changed, key)
    if key[0] == "joints" and key[-1] in SIZES:
        return with_wheels_in_step(model, changed, str(key[1]))
    return changed


def _parsed(cell: Cell, text: str, shown: Units) -> Any:
    if not text:
        return None
    if cell.kind == "names":
        return text.replace(",", " ").split()
    if cell.kind == "grid":
        blocks = [[_grid_row(line, cell, shown) for line in block.splitlines()] for block in re.split(r"\n\s*\n", text)]
        if cell.key[-1] == "radii":
            return [radius for block in blocks for row in block for radius in row]
        return blocks if cell.key[-1] == "cutouts" else [row for block in blocks for row in block]
    return _value(text, cell, shown) if cell.kind == "value" else text


def _grid_row(line: str, cell: Cell, shown: Units) -> list[Value]:
    pieces = re.split(r"[;\t]" if re.search(r"[;\t]", line) else r",?\s+|,", line.strip())
    return [_value(piece.strip(), _column(cell, place), shown) for place, piece in enumerate(pieces)]


def _column(cell: Cell, place: int) -> Cell:
    return replace(cell, heading=cell.heading[place : place + 1])


def _value(text: str, cell: Cell, shown: Units) -> Value:
    """A bare number, or a bare term of a sum, is in the unit that the field shows, and is stored with it."""
    if not is_bare(text):
        unit = unit_of(cell, shown)
        return spelt_out(text, "" if unit == si_unit(unit) else unit, cell.model)
    unit = "" if cell.key[0] == "tables" else unit_of(cell, shown)  # a table's heading has the units of its numbers
    number = Numbers(Model()).of(text)
    return f"{text} {unit}" if unit else int(number) if number.is_integer() and abs(number) < 1e15 else number


def _with_its_partner(model: Model, cell: Cell, value: Any) -> list[Any] | None:
    """Return the whole pair that a cell is half of."""
    key = cell.key[:-1]
    if value is None and cell.kind != "text":
        if "points" in key:
            raise ModelError("it needs a value")
        return None
    pair = value_at(model, key)
    if pair is None and key[-1] == "center":
        pair = Numbers(model).mass_properties(str(key[1])).center
    elif pair is None and key[-1] == "limits":
        pair = _other_stop(model, str(key[1]), Numbers(model).of(value), is_low=cell.key[-1] == 0)
    elif pair is None and cell.kind == "choice":
        pair = [next((point for point in cell.options if point.split(".")[0] != value.split(".")[0]), value)] * 2
    pair = list(pair or (["", ""] if cell.kind == "text" else [value, value]))
    pair[int(cell.key[-1])] = "" if value is None else value
    return pair


def _other_stop(model: Model, name: str, given: float, *, is_low: bool) -> tuple[float, float]:
    """Return limits that mirror the one given about the sketch's q, or that lie beyond it if that would not do."""
    joint, numbers = model.joints[name], Numbers(model)
    q = coordinate_of(numbers, sketch_of(numbers, joint.bodies), joint)
    stroke = 2 * abs(q - given) or (1.0 if joint.coordinate is units.TURNING else 0.1)
    other = float(f"{given + (stroke if is_low else -stroke):.6g}")
    return other, other


def _pin_radius(model: Model, name: str) -> dict[Key, Any]:
    """Return the radius that friction needs, for a pin that has none."""
    joint = model.joints[name]
    if not isinstance(joint, Pin) or joint.radius is not None:
        return {}
    return {("joints", name, "radius"): pin_radius(Numbers(model), joint)}


def _sizes(model: Model, name: str, shape: str) -> dict[Key, Any]:
    """Return sizes in proportion for a body that is given a shape."""
    body: Body = model.bodies[name]
    numbers = Numbers(model)
    reach = max((abs(complex(*numbers.pair(point))) for point in body.points.values()), default=0.0) or 0.1
    sizes = {"thickness": reach / 20} | ({"radius": reach} if shape == "disc" else {"width": reach / 10})
    return {("bodies", name, key): float(f"{size:.2g}") for key, size in sizes.items() if getattr(body, key) is None}


def _teeth_and_module(model: Model, key: Key, value: Any) -> dict[Key, Any]:
    """Return the other of the two for a mesh that had only radii."""
    if (radii := value_at(model, (*key[:-1], "radii"))) is None:
        return {}
    numbers = Numbers(model)
    first, second = numbers.pair(radii)
    module = (numbers.of(value) if key[-1] == "module" else 2 * first / (numbers.of(value[0]) or 1)) or first
    return {
        (*key[:-1], "module"): module,
        (*key[:-1], "teeth"): [round(2 * first / module), round(2 * second / module)],
    }


def _refuse_new_problems(before: Model, after: Model, key: Key) -> None:
    """A half-built model is normal, so only a problem of this very value, or one from a parameter, is refused."""
    known = {str(problem) for problem in problems(before)}
    for problem in problems(after):
        if str(problem) not in known:
            is_of_its_part = problem.key == key[:2] and key[-1:] in (("limits",), ("restitution",))
            is_of_its_part |= key[:1] == ("tables",) and problem.key[:2] == key[:2]
            if key[:1] == ("joints",) and problem.key[:2] == key[:2] and len(problem.key) > 2:
                of_play = (*play_keys(after.joints[str(key[1])]), "radius")
                is_of_its_part |= key[2] in of_play and problem.key[2] in of_play
            if problem.key[: len(key)] == key or is_of_its_part:
                raise ModelError(problem.cause)
            if key[0] == "parameters" and not known:
                raise ModelError(f"{key_text(problem.key)}: {problem.cause}")


def _leaves(value: Any) -> list[Any]:
    return [leaf for inner in value for leaf in _leaves(inner)] if isinstance(value, tuple) else [value]


def _depth(value: Any) -> int:
    return 1 + (_depth(value[0]) if value else 0) if isinstance(value, tuple) else 0
