"""Tables as functions, and the curve of an expression in one variable."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..document import Model, Value
from ..errors import ModelError
from .dwells import level_pieces, through_dwells
from .functions import FUNCTIONS, POINT_FUNCTIONS, check_call
from .grammar import Expression, Name, Number, names_in
from .numbers import Numbers, expression_of

Floats = NDArray[np.float64]


class Curve(NamedTuple):
    """Piece i is the polynomial ``coefficients[:, i]``, lowest power first, in x − ``knots[i]``.

    Beyond its ends a curve holds its end values, or repeats if it is ``periodic``.
    """

    knots: Floats
    coefficients: Floats
    periodic: bool

    def __call__(self, x: Floats) -> Floats:
        first, last = self.knots[0], self.knots[-1]
        x = first + (x - first) % (last - first) if self.periodic else np.clip(x, first, last)
        piece = np.searchsorted(self.knots[1:-1], x, side="right")
        return np.asarray(
            sum(row[piece] * (x - self.knots[piece]) ** power for power, row in enumerate(self.coefficients))
        )


def curve_of(numbers: Numbers, name: str) -> Curve:
    """Return a table in SI, or raise a ModelError that says what is wrong with it."""
    table = numbers.model.tables[name]
    if len(table.points) < 2:
        raise ModelError("a table needs at least two points")
    # A unit in the heading belongs to the plain numbers; a value that is text brings its own.
    sizes = [unit.value or 1.0 for unit in numbers.table_units(name)]
    x, y = (
        np.array([numbers.of(value) * (1.0 if isinstance(value, str) else size) for value in column])
        for column, size in zip(zip(*table.points, strict=True), sizes, strict=True)
    )
    if (back := np.flatnonzero(np.diff(x) <= 0)).size:
        hint = "; for a step, put it a little beyond" if x[back[0]] == x[back[0] + 1] else ""
        raise ModelError(f"x must increase, but point {back[0] + 2} is not beyond point {back[0] + 1}{hint}")
    if not table.smooth:
        return Curve(x, np.array([y[:-1], np.diff(y) / np.diff(x)]), table.periodic)
    if table.periodic and abs(y[-1] - y[0]) > 1e-12 * np.abs(y).max():
        raise ModelError("a table that is smooth and periodic must end at the value that it starts with")

    from scipy.interpolate import CubicSpline

    if table.periodic:
        y[-1] = y[0]
    if level_pieces(y).any():
        return Curve(x, through_dwells(x, y, periodic=table.periodic), table.periodic)
    # Level ends join the values held beyond them with no jump in speed.
    return Curve(
        x, np.array(CubicSpline(x, y, bc_type="periodic" if table.periodic else "clamped").c[::-1]), table.periodic
    )


def variable_of(model: Model, value: Value) -> str | None:
    """Return the one variable that an expression reads: ``t`` if it reads none, and None if it reads several."""
    variables = set(names_in(expression_of(value))) - set(Numbers(model).parameters)
    return None if len(variables) > 1 else next(iter(variables), "t")


_ON_ARRAYS: dict[str, Any] = {
    "^": np.power,
    "/": np.divide,
    "step": lambda x: np.heaviside(x, 1.0),
    "min": lambda *values: np.minimum.reduce(values),
    "max": lambda *values: np.maximum.reduce(values),
}


def preview(model: Model, value: Value, xs: Floats) -> Floats:
    """Evaluate an expression with its one variable at each of ``xs``. Where it has no value it gives NaN."""
    numbers = Numbers(model)

    def evaluate(expression: Expression) -> Any:
        if isinstance(expression, Number):
            return np.full(len(xs), expression.value)
        if isinstance(expression, Name):
            return np.full(len(xs), numbers.of(expression.text)) if expression.text in numbers.parameters else xs
        name = expression.function
        if name in POINT_FUNCTIONS:
            raise ModelError(f"{name}() has no value until the model runs")
        arguments = [evaluate(argument) for argument in expression.arguments]
        if name in model.tables:
            return curve_of(numbers, name)(arguments[0])
        check_call(name, len(arguments))
        return (_ON_ARRAYS.get(name) or getattr(np, name, FUNCTIONS[name]))(*arguments)

    with np.errstate(all="ignore"):
        values = np.asarray(evaluate(numbers.expression(value)), float)
    return np.where(np.isfinite(values), values, np.nan)
