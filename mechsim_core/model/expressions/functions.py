"""The operators and functions that an expression may use: their values and what they do to units."""

import math
import operator
from collections.abc import Callable, Sequence

from ..errors import ModelError, suggestion
from .units import Dimension, describe

CONSTANTS = {"pi": math.pi, "π": math.pi}

FUNCTIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "neg": operator.neg,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "asin": math.asin,
    "acos": math.acos,
    "atan": math.atan,
    "atan2": math.atan2,
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": math.log,
    "abs": abs,
    "sign": lambda x: float((x > 0) - (x < 0)),
    "step": lambda x: float(x >= 0),
    "min": min,
    "max": max,
}
POINT_FUNCTIONS = {"angle": 3, "distance": 2}
"""Functions of points, with the number of points that each takes."""

_TWO_ARGUMENTS = {"+", "-", "*", "/", "^", "atan2"}
_OF_PLAIN_NUMBERS = {"sin", "cos", "tan", "asin", "acos", "atan", "exp", "log"}
_OF_LIKE_QUANTITIES = {"+", "-", "neg", "abs", "min", "max"}
RATIO_FUNCTIONS = _OF_PLAIN_NUMBERS | {"atan2", "sign", "step"}
"""Functions whose result has no unit, so that multiplying by it keeps the other factor's."""


def check_call(function: str, count: int) -> None:
    """Refuse an unknown function, or a wrong number of arguments."""
    if function not in FUNCTIONS:
        raise ModelError(f"'{function}' is not a function{suggestion(function, FUNCTIONS)}")
    if function in ("min", "max"):
        if count < 2:
            raise ModelError(f"{function} takes two or more arguments")
    elif count != (wanted := 2 if function in _TWO_ARGUMENTS else 1):
        raise ModelError(f"{function} takes {'two arguments' if wanted == 2 else 'one argument'}, not {count}")


def apply(function: str, arguments: Sequence[float]) -> float:
    """Return a function's value, which is always finite."""
    try:
        value = FUNCTIONS[function](*arguments)
    except ZeroDivisionError:
        raise ModelError("division by zero") from None
    except OverflowError:
        value = math.inf
    except ValueError:
        raise ModelError(f"{function} is not defined for {', '.join(f'{x:g}' for x in arguments)}") from None
    if not math.isfinite(value):
        raise ModelError("the value is too large")
    return value


def result_dimension(function: str, given: Sequence[Dimension | None], exponent: float | None) -> Dimension | None:
    """Return the dimension of a call's result. None is a bare number, which fits anything and tells nothing."""
    known = [dimension for dimension in given if dimension is not None]
    if function in _OF_PLAIN_NUMBERS and known and any(known[0]._replace(cycles=0)):
        raise ModelError(f"{function} needs an angle or a plain number, not {describe(known[0])}")
    if function in _OF_LIKE_QUANTITIES or function == "atan2":
        for other in known[1:]:
            if other != known[0]:
                raise ModelError(f"'{function}' cannot combine {describe(known[0])} with {describe(other)}")
        return known[0] if known and function != "atan2" else None
    if function in ("*", "/") and len(known) == 2:
        return known[0].times(known[1], 1 if function == "*" else -1)
    power = {"sqrt": 0.5, "^": exponent}.get(function)
    return None if given[0] is None or power is None else Dimension().times(given[0], power)
