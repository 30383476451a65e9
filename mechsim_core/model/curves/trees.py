"""A formula of u alone, as a tree that can be differentiated exactly."""

from collections.abc import Callable, Iterator
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from ..document import ALONG
from ..errors import ModelError
from ..expressions.functions import apply
from ..expressions.grammar import Expression, Name, Number
from ..expressions.numbers import Numbers

Tree = Any
"""A float, ``ALONG``, or a tuple of a function's name and its arguments. Only ``step`` is not smooth."""

_MOST_NODES = 20_000


def tree_of(expression: Expression, numbers: Numbers) -> Tree:
    """Return a checked expression with its parameters at their values, and what is constant worked out."""
    return _sized_tree(expression, numbers)[0]


def _sized_tree(expression: Expression, numbers: Numbers) -> tuple[Tree, int]:
    if isinstance(expression, Number):
        return float(expression.value), 1
    if isinstance(expression, Name):
        return (ALONG if expression.text == ALONG else float(numbers.of(expression.text))), 1
    name = expression.function
    arguments, sizes = zip(*(_sized_tree(argument, numbers) for argument in expression.arguments), strict=True)
    if all(isinstance(argument, float) for argument in arguments):
        return float(apply(name, arguments)), 1
    if name not in _SPELLED_OUT:
        return _call(name, *arguments), 1 + sum(sizes)
    if (size := reduce(lambda total, size: 3 * (total + size), sizes, 1)) > _MOST_NODES:
        raise ModelError("too many of abs, min and max lie within each other; give the curve as points")
    return _SPELLED_OUT[name](*arguments), size


def _call(name: str, *arguments: Tree) -> Tree:
    if all(isinstance(argument, float) for argument in arguments):
        return float(apply(name, arguments))
    x, y = arguments[0], arguments[-1]
    if (name == "*" and 0.0 in (x, y)) or (name == "/" and x == 0.0):
        return 0.0
    if (name in ("+", "-") and y == 0.0) or (name in ("*", "/", "^") and y == 1.0):
        return x
    if (name == "+" and x == 0.0) or (name == "*" and x == 1.0):
        return y
    if name == "^" and not isinstance(y, float):
        return _call("exp", _times(y, _call("log", x)))
    return 1.0 if name == "^" and y == 0.0 else (name, *arguments)


def _times(x: Tree, y: Tree) -> Tree:
    return _call("*", x, y)


def _minus(x: Tree, y: Tree) -> Tree:
    return _call("-", x, y)


def _larger(x: Tree, y: Tree) -> Tree:
    return _call("+", y, _times(_call("step", _minus(x, y)), _minus(x, y)))


def _smaller(x: Tree, y: Tree) -> Tree:
    return _minus(x, _times(_call("step", _minus(x, y)), _minus(x, y)))


def _sign(x: Tree) -> Tree:
    return _minus(_times(2.0, _call("step", x)), 1.0)


def _magnitude(x: Tree) -> Tree:
    return _times(_sign(x), x)


def _squares(x: Tree, y: Tree) -> Tree:
    return _call("+", _times(x, x), _times(y, y))


_SPELLED_OUT: dict[str, Callable[..., Tree]] = {
    "abs": _magnitude,
    "sign": _sign,
    "min": lambda *values: reduce(_smaller, values),
    "max": lambda *values: reduce(_larger, values),
}
_PARTIALS: dict[str, Callable[..., list[Tree]]] = {
    "+": lambda x, y: [1.0, 1.0],
    "-": lambda x, y: [1.0, -1.0],
    "*": lambda x, y: [y, x],
    "/": lambda x, y: [_call("/", 1.0, y), _call("/", _call("neg", x), _times(y, y))],
    "^": lambda x, y: [_times(y, _call("^", x, y - 1)), 0.0],
    "neg": lambda x: [-1.0],
    "sin": lambda x: [("cos", x)],
    "cos": lambda x: [("neg", ("sin", x))],
    "tan": lambda x: [("^", ("cos", x), -2.0)],
    "asin": lambda x: [("^", _minus(1.0, _times(x, x)), -0.5)],
    "acos": lambda x: [("neg", ("^", _minus(1.0, _times(x, x)), -0.5))],
    "atan": lambda x: [("/", 1.0, _squares(1.0, x))],
    "atan2": lambda y, x: [_call("/", x, _squares(x, y)), _call("/", _call("neg", y), _squares(x, y))],
    "sqrt": lambda x: [("/", 0.5, ("sqrt", x))],
    "exp": lambda x: [("exp", x)],
    "log": lambda x: [("/", 1.0, x)],
    "step": lambda x: [0.0],
}


@lru_cache(maxsize=4096)
def slope(tree: Tree) -> Tree:
    """Return the derivative against u."""
    if not isinstance(tree, tuple):
        return float(tree == ALONG)
    name, *arguments = tree
    terms = map(_times, _PARTIALS[name](*arguments), map(slope, arguments))
    return reduce(lambda x, y: _call("+", x, y), terms)


_ON_ARRAYS: dict[str, Any] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
_ON_ARRAYS |= {"neg": np.negative, "step": lambda x: np.heaviside(x, 1.0)}


def evaluate(tree: Tree, u: Any) -> Any:
    """Return the values at an array of u. Where there is none it gives NaN or infinity."""
    known: dict[int, Any] = {}

    def value(part: Tree) -> Any:
        if not isinstance(part, tuple):
            return u if part == ALONG else part
        if id(part) not in known:
            known[id(part)] = (_ON_ARRAYS.get(part[0]) or getattr(np, part[0]))(*map(value, part[1:]))
        return known[id(part)]

    with np.errstate(all="ignore"):
        return value(tree) + np.zeros_like(u)


def switches(tree: Tree) -> Iterator[Tree]:
    """Yield what changes sign where one piece of a formula gives way to another."""
    if isinstance(tree, tuple):
        if tree[0] in ("step", "atan2"):
            yield tree[1]
        for argument in tree[1:]:
            yield from switches(argument)
