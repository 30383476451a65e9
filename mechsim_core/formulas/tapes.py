"""Lays formulas out as tapes for the kernels."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..kernels.jit import Floats, Indices
from ..kernels.machine import ONE
from ..kernels.operations import Op
from ..kernels.tape import INSTRUCTION, TERM, Tape
from .refilling import array_of
from .symbolic import UNITY, Formula, Graph, exponent_of


class Program:
    """Gives each node a slot in the series arrays, and writes the tapes that fill those slots."""

    def __init__(self, graph: Graph, inputs: Sequence[Formula]) -> None:
        self.graph = graph
        self.inputs = frozenset([UNITY, *map(graph.node_of, inputs)])
        self._slots = {UNITY: ONE} | {graph.node_of(variable): slot for slot, variable in enumerate(inputs, ONE + 1)}

    def slot(self, node: int) -> int:
        return self._slots.setdefault(node, len(self._slots))

    def slots(self, formulas: Iterable[Formula]) -> Indices:
        return np.array([self.slot(self.graph.node_of(formula)) for formula in formulas], np.uint32)

    def new_series(self, orders: int) -> Floats:
        """Return an array with room for every slot given out so far."""
        series = np.zeros((len(self._slots), orders))
        series[ONE, 0] = 1.0
        return series

    def tape(self, outputs: Iterable[Formula], done: set[int], *, as_series: bool = True) -> Tape:
        """Return a tape for ``outputs``, leaving out the nodes in ``done`` and adding its own to that set.

        A tape that is only run at order 0 need not be ``as_series``, and then computes no slopes.
        """
        graph = self.graph
        done |= self.inputs
        nodes: list[int] = []
        slopes: dict[int, list[tuple[int, float]]] = {}
        wanted = [graph.node_of(output) for output in outputs]
        while fresh := graph.below(wanted, done):
            done.update(fresh)
            nodes += fresh
            more = {node: self._slopes(node) for node in fresh if as_series and (graph.ops[node] or 0) >= Op.SIN}
            slopes |= more
            wanted = [slope for pairs in more.values() for slope, _ in pairs]

        code, terms = [], list[tuple[int, float]]()
        for node in nodes:
            if node in graph.sums:
                first = len(terms)
                terms += [(self.slot(term), weight) for term, weight in graph.sums[node].items()]
                code.append((Op.SUM, self.slot(node), first, len(terms), ONE, ONE, 0.0))
            elif node in graph.look_ups:
                knots, values = graph.look_ups[node]
                code.append(
                    (Op.LOOK_UP, self.slot(node), self.slot(graph.operands[node][0]), len(terms), ONE, ONE, 0.0)
                )
                terms += [(len(knots), 0.0), *((0, number) for number in (*knots, *values))]
            elif graph.ops[node] == Op.LENGTH:
                rounding, *parts = map(self.slot, graph.operands[node])
                code.append((Op.LENGTH, self.slot(node), parts[0], parts[-1], rounding, ONE, 0.0))
            else:
                operands, chain = graph.operands[node], slopes.get(node, [(UNITY, 0.0)])
                places = map(self.slot, (node, operands[0], operands[-1], chain[0][0], chain[-1][0]))
                code.append((graph.ops[node], *places, chain[0][1]))  # type: ignore[arg-type]
        return Tape(array_of(code, INSTRUCTION), array_of(terms, TERM))

    def _slopes(self, node: int) -> list[tuple[int, float]]:
        graph = self.graph
        if graph.ops[node] == Op.POWER:  # in terms of itself, or each power would call for the next lower one
            return [graph.single(exponent_of(graph, node) * graph.of(node) / graph.of(graph.operands[node][0]))]
        first, *others = (slope for _, slope in graph.slopes(node))
        return [graph.single(first), *((graph.node_of(other), 1.0) for other in others)]
