"""Takes a cam's curve from a DXF drawing or from a table, and puts it on a cam or makes a rail of it."""

import math
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from ..model.curves.profile import MEETING, Places
from ..model.curves.splines import spline_through
from ..model.curves.thinning import thinned
from ..model.document import GROUND, Cam, Model
from ..model.edits import edit
from ..model.errors import ModelError
from ..model.expressions.numbers import Numbers
from ..model.expressions.units import ANGLE, LENGTH, Quantity
from ..model.restructuring import free_name
from .drawings.dxf_paths import Path, paths_of, points_along
from .drawings.dxf_reading import UNITS, read_dxf
from .tables.spreadsheets import Column, read_columns

_FINEST, _COARSEST = 1e-6, 5e-4
"""The shares of a curve's size between which its tolerance follows the rounding of its numbers."""
_DECIMALS = 12  # of a metre
_ANGLE_NAMES = ("angle", "theta", "phi", "θ", "φ", "winkel", "угол")


class Samples(NamedTuple):
    """Points along a curve (m), and the step (m) to which they seem to have been rounded."""

    points: Places
    rounding: float

    @property
    def tolerance(self) -> float:
        """How far a curve may pass from them without losing anything that they tell (m)."""
        size = float(np.abs(self.points - self.points[0]).max())
        return min(max(2 * self.rounding, _FINEST * size), _COARSEST * size)

    @property
    def seems_closed(self) -> bool:
        """Whether the way from the last point to the first is just one more step."""
        steps, back = np.diff(self.points), self.points[0] - self.points[-1]
        if abs(back) <= MEETING * np.abs(self.points - self.points[0]).max():
            return True
        is_near = len(steps) > 2 and abs(back) < 1.5 * np.abs(steps[[0, -1]]).max()
        return bool(is_near and (back * steps[-1].conj()).real > 0)

    def curve(self, *, closed: bool, tolerance: float | None = None) -> tuple[dict[str, Any], float]:
        """Return the keys of a curve, and how far it misses any of the points (m)."""
        points = np.append(self.points, self.points[0]) if closed else self.points
        kept, miss = thinned(points, self.tolerance if tolerance is None else tolerance)
        is_closed = spline_through(kept).is_closed
        pairs = np.column_stack([kept.real, kept.imag]).round(_DECIMALS) + 0.0
        return ({"points": pairs[:-1].tolist(), "closed": True} if is_closed else {"points": pairs.tolist()}), miss


def read_curve(path: str | PathLike[str], unit: str | None = None) -> dict[str, Any]:
    """Return a cam's ``curve`` from a DXF drawing's longest path, or from a table of x and y or of angle and radius.

    ``unit`` is that of its lengths, for a file that does not say.
    """
    try:
        if is_drawing(path):
            drawing = read_dxf(path)
            longest = paths_of(drawing)[0]
            return samples_of_path(longest, drawing.unit or unit).curve(closed=longest.is_closed)[0]
        columns = read_columns(path)
        is_polar, chosen = likely_columns(columns)
        first, second = (columns[at] for at in chosen)
        if len(columns) > 2 and (first.name.lower(), second.name.lower()) != ("x", "y"):
            raise ModelError(f"there are {len(columns)} columns of numbers; keep just x and y, or angle and radius")
        first = first if is_polar else first._replace(unit=first.unit or unit or "")
        samples = samples_of_columns(first, second._replace(unit=second.unit or unit or ""), is_polar=is_polar)
        return samples.curve(closed=samples.seems_closed)[0]
    except ModelError as error:
        error.file = str(path)
        raise


def is_drawing(path: str | PathLike[str]) -> bool:
    return str(path).lower().endswith((".dxf", ".dwg"))


def likely_columns(columns: list[Column]) -> tuple[bool, tuple[int, int]]:
    """Return whether a table seems to give angle and radius and not x and y, and the places of those two columns."""
    names = [column.name.lower() for column in columns]
    if "x" in names and "y" in names:
        return False, (names.index("x"), names.index("y"))
    angles = [_is_angle(column) for column in columns]
    if not any(angles) or all(angles):
        return False, (0, 1)
    radius = next((names.index(name) for name in ("radius", "r") if name in names), angles.index(False))
    return True, (angles.index(True), radius)


def _is_angle(column: Column) -> bool:
    """Tell whether a column holds angles, by its unit or else by its name."""
    try:
        return bool(_size(column, ANGLE))
    except ModelError:
        return not column.unit and any(word in column.name.lower() for word in _ANGLE_NAMES)


def samples_of_path(path: Path, unit: str | None, origin: complex = 0j) -> Samples:
    """Return points along a path, measured from an ``origin`` that is in the drawing's own units."""
    if unit not in UNITS:
        raise ModelError(f"the drawing does not give its unit as one of {', '.join(UNITS)}; choose the unit")
    drawn = path.points
    rounding = _rounding(np.append(drawn.real, drawn.imag)) if len(drawn) > 2 else 0.0
    return Samples((points_along(path) - origin) * UNITS[unit], rounding * UNITS[unit])


def samples_of_columns(first: Column, second: Column, *, is_polar: bool) -> Samples:
    """Return the points of two columns: x and y, or the angle anticlockwise from +x and the radius."""
    sizes = _size(first, ANGLE if is_polar else LENGTH), _size(second, LENGTH)
    one, other = np.array(first.values) * sizes[0], np.array(second.values) * sizes[1]
    points = other * np.exp(1j * one) if is_polar else one + 1j * other
    if (points == points[0]).all():
        raise ModelError("a curve needs at least two points that differ")
    rounding = _rounding(second.values) * sizes[1]
    if is_polar and abs(np.ptp(one) - math.tau) < 1e-4 and abs(other[-1] - other[0]) <= MEETING * other.max():
        points[-1] = points[0]  # a whole turn, though 2π was rounded
    return Samples(points, rounding if is_polar else min(rounding, _rounding(first.values) * sizes[0]))


def with_curve(model: Model, name: str, curve: dict[str, Any]) -> Model:
    """Return the model with another curve on one of its cams."""
    if not isinstance(model.joints.get(name), Cam):
        raise ModelError(f"there is no cam '{name}'")
    return edit(model, {("joints", name, "curve"): curve})


def with_rail(model: Model, curve: dict[str, Any]) -> tuple[Model, str]:
    """Return the model with a curve through points as a rail from the world's origin, with a bead, and its name."""
    name, bead = free_name(model, "rail"), free_name(model, "bead")
    origin = next(each for each in (name + "_" * count for count in range(99)) if each not in model.ground.points)
    points = np.array(curve["points"]) @ [1, 1j]
    size = float(np.abs(points - points[0]).max())
    body = {"position": curve["points"][len(points) // 4], "points": {"P": [0, 0]}, "shape": "disc"}
    body |= {"radius": float(f"{size / 40:.1g}"), "thickness": float(f"{size / 40:.1g}"), "material": "steel"}
    joint = {"type": "cam", "between": [f"{GROUND}.{origin}", f"{bead}.P"], "curve": curve}
    return edit(model, {(GROUND, "points", origin): [0, 0], ("bodies", bead): body, ("joints", name): joint}), name


def _size(column: Column, quantity: Quantity) -> float:
    """Return the size of a column's unit in SI. It must be given: millimetres are likelier than metres."""
    try:
        if not column.unit:
            raise ModelError(f"{column.doubt or 'it has no unit'}; give that of {quantity.name}")
        amount = Numbers(Model()).amount_of(f"1 {column.unit}")
        if amount.dimension != quantity.dimension or not amount.value:
            raise ModelError(f"'{column.unit}' is not the unit of {quantity.name}")
    except ModelError as error:
        raise ModelError(error.cause, key=(column.name,)) from None
    return amount.value


def _rounding(values: Any) -> float:
    """Return the last decimal place that any of some numbers uses."""
    given = np.asarray(values)
    steps = (10.0**-places for places in range(9))
    return next((step for step in steps if np.abs(given / step - (given / step).round()).max() < 1e-5), 0.0)
