"""Writes a cam's curve as formulas of u."""

from functools import reduce
from typing import Any, NamedTuple

from ..kernels.operations import Op
from ..model.curves import Pieces, curve_of
from ..model.curves.designs import Design
from ..model.curves.followers import Follower
from ..model.curves.formulas import FormulaCurve
from ..model.curves.series import Arithmetic
from ..model.curves.trees import Tree
from ..model.document import ALONG
from ..model.expressions.numbers import Numbers
from .functions import FUNCTIONS
from .scalars import computed
from .symbolic import Formula, cos, power, sin
from .vector import Vector

_FAR = 1e100


class Extent(NamedTuple):
    """A curve's first and last u, and whether it is closed."""

    first: float
    last: float
    is_closed: bool


class CurveFormulas:
    """A cam's curve at a formula ``u``, in the first body's axes, from the first point. ``numbers`` may be traced.

    A closed curve repeats, so u need not be wrapped. The pieces at the ends of an open one run on.
    """

    def __init__(self, numbers: Numbers, name: str, u: Formula) -> None:
        self._numbers, self._name, graph = numbers, name, u.graph
        self.extent, wraps, knots = computed(_outline, numbers, name)
        first, last, _ = self.extent
        if wraps:
            u = (u - (last - first) * graph.call(Op.ROUND, (u - first) / (last - first) - 0.5)).as_node()
        self._u, self._cuts = u, knots[1:-1]
        self.guards: list[Formula] = [u - first, last - u] if wraps else []
        """These change sign where one piece gives way to the next. A ``step`` in a formula is not among them."""
        if self._cuts:
            lows, highs = [first if wraps else -_FAR, *self._cuts], [*self._cuts, last if wraps else _FAR]
            self.guards = [u - self._by_piece(lows), self._by_piece(highs) - u]
        self._offset = (u - self._by_piece(knots[:-1])).as_node() if knots else None
        self._known: dict[int, Vector] = {}

    def at(self, order: int = 0) -> Vector:
        """Return the place (m), or its derivative of some order against u."""
        if order not in self._known:
            if self._offset is None:
                constants, trees = computed(_trees, self._numbers, self._name, order)
                self._known[order] = Vector(*(self._translated(tree, constants) for tree in trees))
            elif law := computed(_law, self._numbers, self._name, order):
                self._known[order] = self._designed(*law)
            else:
                self._known[order] = Vector(*map(self._polynomial, computed(_rows, self._numbers, self._name, order)))
        return self._known[order]

    def _by_piece(self, values: list[float]) -> Formula:
        graph = self._u.graph
        return graph.look_up(self._u, self._cuts, values) if self._cuts else graph.formula(values[0])

    def _polynomial(self, rows: list[list[float]]) -> Formula:
        offset, zero = self._offset, self._u.graph.formula(0.0)
        assert offset is not None
        return reduce(lambda total, row: total * offset + self._by_piece(row), reversed(rows), zero)

    def _designed(self, follower: Follower, bearing: float, tables: list[list[list[float]]]) -> Vector:
        offset, q = self._offset, []
        assert offset is not None
        rates, phases = tables[0][2:4]
        wave = (offset * self._by_piece(rates) + self._by_piece(phases)).as_node()
        for order, (_, amplitudes, _, _, *powers) in enumerate(tables):
            total = self._polynomial(powers)
            if any(amplitudes):
                total += self._by_piece(amplitudes) * (sin, cos)[order % 2](wave) * (-1.0) ** (order // 2)
            q.append(total.as_node())
        return Vector(*follower.profile(self._u * -follower.sense + bearing, q, Arithmetic(sin, cos, power)))

    def _translated(self, tree: Tree, constants: list[float]) -> Formula:
        if isinstance(tree, int):
            return self._u.graph.formula(constants[tree])
        if tree == ALONG:
            return self._u
        return FUNCTIONS[tree[0]](*(self._translated(part, constants) for part in tree[1:]))


def _outline(numbers: Numbers, name: str) -> tuple[Extent, bool, list[float]]:
    """Return a curve's extent, whether u must be wrapped, and its knots if it is of polynomials or arcs."""
    curve = curve_of(numbers, name)
    wraps = curve.is_closed and not (isinstance(curve, FormulaCurve) and curve.repeats)
    knots = curve.knots.tolist() if isinstance(curve, Pieces | Design) else []
    return Extent(curve.first, curve.last, curve.is_closed), wraps, knots


def _law(numbers: Numbers, name: str, order: int) -> tuple[Follower, float, list[list[list[float]]]] | None:
    """Return what a derivative of a designed profile is made of; None for any other curve."""
    curve = curve_of(numbers, name)
    if not isinstance(curve, Design):
        return None
    tables = [curve.motion.table(n).copy() for n in range(order + 2)]
    tables[0][4] += curve.follower.start
    return curve.follower, curve.bearing, [table.tolist() for table in tables]


def _rows(numbers: Numbers, name: str, order: int) -> list[list[list[float]]]:
    curve = curve_of(numbers, name)
    assert isinstance(curve, Pieces)
    rows = curve.rows(order)
    return [rows.real.tolist(), rows.imag.tolist()]


def _trees(numbers: Numbers, name: str, order: int) -> tuple[list[float], list[Tree]]:
    """Return a derivative's constants, and its trees with the place of each. Equal ones share their ``sin(3*u)``."""
    curve, places = curve_of(numbers, name), dict[float, int]()
    assert isinstance(curve, FormulaCurve)

    def placed(tree: Tree) -> Any:
        if isinstance(tree, float):
            return places.setdefault(tree, len(places))
        return (tree[0], *map(placed, tree[1:])) if isinstance(tree, tuple) else tree

    trees = [placed(tree) for tree in curve.trees(order)]
    return list(places), trees
