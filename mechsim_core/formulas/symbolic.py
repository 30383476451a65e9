"""Formulas that can be differentiated exactly. Joints, loads and users' expressions are all written in these.

A formula is a weighted sum of nodes. Equal nodes are stored once, so a body's sine serves all its joints.
A weight may be a traced ``Scalar``, which passes for a float.
"""

import math
from collections.abc import Callable, Container, Iterable, Sequence

from ..kernels.operations import Op
from .scalars import Scalar, computed

Terms = dict[int, float]
UNITY = 0
"""The node whose value is 1."""


class Formula:
    """A weighted sum of a graph's nodes, with ordinary arithmetic."""

    __slots__ = ("graph", "terms")

    def __init__(self, graph: "Graph", terms: Terms) -> None:
        self.graph = graph
        self.terms = terms

    @property
    def constant(self) -> float | None:
        """The value, if it is always the same."""
        if len(self.terms) > 1:
            return None
        return self.terms.get(UNITY) if self.terms else 0.0

    def as_node(self) -> "Formula":
        """Return the formula as one term, so that it is computed once however often it is used."""
        return self.graph.of(self.graph.node_of(self)) if len(self.terms) > 1 else self

    def __add__(self, other: "Formula | float") -> "Formula":
        return self.graph.total(((1.0, self), (1.0, self.graph.formula(other))))

    def __sub__(self, other: "Formula | float") -> "Formula":
        return self.graph.total(((1.0, self), (-1.0, self.graph.formula(other))))

    def __rsub__(self, other: float) -> "Formula":
        return -self + other

    def __neg__(self) -> "Formula":
        return self * -1.0

    def __mul__(self, other: "Formula | float") -> "Formula":
        graph = self.graph
        if not isinstance(other, Formula):
            return Formula(graph, {node: weight * other for node, weight in self.terms.items()} if other else {})
        if (factor := other.constant) is not None:
            return self * factor
        if (factor := self.constant) is not None:
            return other * factor
        (first, weight), (second, other_weight) = graph.single(self), graph.single(other)
        return Formula(graph, {graph.product(first, second): weight * other_weight})

    def __truediv__(self, other: "Formula | float") -> "Formula":
        graph = self.graph
        divisor = graph.formula(other)
        if divisor.constant:
            return self * (1.0 / divisor.constant)
        if not self.terms:
            return self
        (top, weight), (bottom, other_weight) = graph.single(self), graph.single(divisor)
        return Formula(graph, {graph.node(Op.DIVIDE, top, bottom): weight / other_weight})

    __radd__ = __add__
    __rmul__ = __mul__


class Graph:
    """The nodes that formulas share. A node's operands always have smaller numbers than it has."""

    def __init__(self) -> None:
        self.ops: list[Op | None] = [None]  # None for an input
        self.operands: list[tuple[int, ...]] = [()]
        self.sums: dict[int, Terms] = {}
        self.look_ups: dict[int, tuple[Sequence[float], Sequence[float]]] = {}
        self._known: dict[object, int] = {}
        self._slopes: dict[int, list[tuple[int, Formula]]] = {}

    def input(self) -> Formula:
        """Return a new independent variable."""
        self.ops.append(None)
        self.operands.append(())
        return self.of(len(self.ops) - 1)

    def of(self, node: int) -> Formula:
        return Formula(self, {node: 1.0})

    def formula(self, value: Formula | float) -> Formula:
        if isinstance(value, Formula):
            return value
        return Formula(self, {UNITY: value * 1.0} if value else {})

    def total(self, parts: Iterable[tuple[float, Formula]]) -> Formula:
        """Return a weighted sum of formulas."""
        terms: Terms = {}
        for factor, part in parts:
            for node, weight in part.terms.items():
                terms[node] = terms.get(node, 0.0) + factor * weight
        return Formula(self, terms if all(terms.values()) else {node: w for node, w in terms.items() if w})

    def call(self, op: Op, *arguments: Formula) -> Formula:
        """Return a function of one or two formulas."""
        return self.of(self.node(op, *map(self.node_of, arguments)))

    def look_up(self, x: Formula, knots: Sequence[float], values: Sequence[float]) -> Formula:
        """Return the value for the interval that x is in. There is one more value than there are knots."""
        node = self._intern(object(), Op.LOOK_UP, (self.node_of(x),))
        self.look_ups[node] = knots, values
        return self.of(node)

    def node(self, op: Op, *operands: int) -> int:
        return self._intern((op, operands), op, operands)

    def product(self, first: int, second: int) -> int:
        for inner, other in ((first, second), (second, first)):
            operands = self.operands[inner]
            if self.ops[inner] == Op.MULTIPLY and operands.count(other) == 1 and self.ops[other] is None:
                # (sin θ · ω) · ω as sin θ · ω², so that the sine and the cosine share one square.
                first, second = operands[operands[0] == other], self.node(Op.MULTIPLY, other, other)
                break
        return self.node(Op.MULTIPLY, min(first, second), max(first, second))

    def node_of(self, formula: Formula) -> int:
        """Return one node that has the formula's value."""
        terms = formula.terms
        if len(terms) == 1:
            ((node, weight),) = terms.items()
            if not isinstance(weight, Scalar) and weight == 1.0:  # a traced one is 1 only by a chance of rounding
                return node
        node = self._intern(frozenset(terms.items()), Op.SUM, tuple(terms))
        self.sums.setdefault(node, terms)
        return node

    def single(self, formula: Formula) -> tuple[int, float]:
        """Return the formula as one node and a weight."""
        return next(iter(formula.terms.items())) if len(formula.terms) == 1 else (self.node_of(formula), 1.0)

    def slopes(self, node: int) -> list[tuple[int, Formula]]:
        """Return each operand that a node varies smoothly with, and the partial derivative."""
        if node not in self._slopes:
            op, operands = self.ops[node], self.operands[node]
            if op == Op.SUM:
                slopes = [self.formula(weight) for weight in self.sums[node].values()]
            else:
                slopes = _SLOPES[op](self, self.of(node), *map(self.of, operands)) if op in _SLOPES else []
            self._slopes[node] = list(zip(operands, slopes, strict=False))
        return self._slopes[node]

    def below(self, nodes: Iterable[int], known: Container[int] = ()) -> list[int]:
        """Return the nodes and all that they are made of, operands first, stopping at the ``known`` ones."""
        found: set[int] = set()
        waiting = list(nodes)
        while waiting:
            node = waiting.pop()
            if node not in found and node not in known:
                found.add(node)
                waiting += self.operands[node]
        return sorted(found)

    def _intern(self, key: object, op: Op, operands: tuple[int, ...]) -> int:
        node = self._known.setdefault(key, len(self.ops))
        if node == len(self.ops):
            self.ops.append(op)
            self.operands.append(operands)
        return node


def power(base: Formula, exponent: float) -> Formula:
    """Return a constant power. A small whole one becomes products, which stay smooth at zero."""
    exponent = float(exponent)
    if exponent != round(exponent) or abs(exponent) > 1024:
        return base.graph.call(Op.POWER, base, base.graph.formula(exponent))
    if exponent <= 0:
        return base.graph.formula(1.0) / power(base, -exponent) if exponent else base.graph.formula(1.0)
    half = power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def sin(angle: Formula) -> Formula:
    known = angle.constant
    return angle.graph.call(Op.SIN, angle) if known is None else angle.graph.formula(computed(math.sin, known))


def cos(angle: Formula) -> Formula:
    known = angle.constant
    return angle.graph.call(Op.COS, angle) if known is None else angle.graph.formula(computed(math.cos, known))


def atan2(y: Formula, x: Formula) -> Formula:
    return y.graph.call(Op.ATAN2, y, x)


def step(x: Formula) -> Formula:
    """Return 1 where x ≥ 0, else 0. The solver ends a step wherever this switches."""
    return x.graph.call(Op.STEP, x)


def magnitude(x: Formula) -> Formula:
    return x * (2.0 * step(x) - 1.0)


def exponent_of(graph: Graph, node: int) -> float:
    """Return the exponent of a POWER node."""
    return graph.sums[graph.operands[node][1]][UNITY]


def _power_slope(graph: Graph, result: Formula, base: Formula, _: Formula) -> list[Formula]:
    exponent = exponent_of(graph, graph.node_of(result))
    return [exponent * (result / base if exponent < 1 else power(base, exponent - 1))]


_SLOPES: dict[Op | None, Callable[..., list[Formula]]] = {
    Op.MULTIPLY: lambda graph, result, x, y: [y, x],
    Op.DIVIDE: lambda graph, result, x, y: [power(y, -1), -result / y],
    Op.LENGTH: lambda graph, result, _, *parts: [graph.formula(0.0), *(part / (result + 1e-300) for part in parts)],
    Op.SIN: lambda graph, result, x: [cos(x)],
    Op.COS: lambda graph, result, x: [-sin(x)],
    Op.ASIN: lambda graph, result, x: [power(1.0 - x * x, -0.5)],
    Op.ACOS: lambda graph, result, x: [-power(1.0 - x * x, -0.5)],
    Op.ATAN2: lambda graph, result, y, x: [x / (x * x + y * y), -y / (x * x + y * y)],
    Op.EXP: lambda graph, result, x: [result],
    Op.LOG: lambda graph, result, x: [power(x, -1)],
    Op.POWER: _power_slope,
}
