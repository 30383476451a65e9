"""The functions that an expression may use, on formulas."""

from collections.abc import Callable
from functools import reduce

from ..kernels.operations import Op
from .symbolic import Formula, atan2, cos, magnitude, power, sin, step


def _raised(base: Formula, exponent: Formula) -> Formula:
    if exponent.constant is not None:
        return power(base, exponent.constant)
    return base.graph.call(Op.EXP, exponent * base.graph.call(Op.LOG, base))


def _choice(condition: Formula, if_not_negative: Formula, otherwise: Formula) -> Formula:
    return step(condition) * if_not_negative + (1.0 - step(condition)) * otherwise


FUNCTIONS: dict[str, Callable[..., Formula]] = {
    "+": lambda x, y: x + y,
    "-": lambda x, y: x - y,
    "*": lambda x, y: x * y,
    "/": lambda x, y: x / y,
    "^": _raised,
    "neg": lambda x: -x,
    "sin": sin,
    "cos": cos,
    "tan": lambda x: sin(x) / cos(x),
    "asin": lambda x: x.graph.call(Op.ASIN, x),
    "acos": lambda x: x.graph.call(Op.ACOS, x),
    "atan": lambda x: atan2(x, x.graph.formula(1.0)),
    "atan2": atan2,
    "sqrt": lambda x: power(x, 0.5),
    "exp": lambda x: x.graph.call(Op.EXP, x),
    "log": lambda x: x.graph.call(Op.LOG, x),
    "abs": magnitude,
    "sign": lambda x: step(x) - step(-x),
    "step": step,
    "min": lambda *values: reduce(lambda x, y: _choice(x - y, y, x), values),
    "max": lambda *values: reduce(lambda x, y: _choice(x - y, x, y), values),
}
