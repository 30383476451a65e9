"""Exact derivatives of formulas. Each node's is worked out once."""

from collections import defaultdict
from collections.abc import Sequence

from .symbolic import Formula, Graph


class Derivative:
    """Differentiates along a motion in which each of some inputs has a given rate, and the rest are still."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._of_node: dict[int, Formula] = {}

    def set_rate(self, variable: Formula, rate: Formula) -> None:
        self._of_node[self._graph.node_of(variable)] = rate

    def __call__(self, formula: Formula) -> Formula:
        graph, known = self._graph, self._of_node
        for node in graph.below(formula.terms, known):
            known[node] = graph.total((1.0, slope * known[operand]) for operand, slope in graph.slopes(node))
        return graph.total((weight, known[node]) for node, weight in formula.terms.items())


class Gradient:
    """Gives the partial derivatives by a list of inputs: those that are not zero, by their place in the list."""

    def __init__(self, graph: Graph, variables: Sequence[Formula]) -> None:
        self._graph = graph
        self._of_node = {
            graph.node_of(variable): {index: graph.formula(1.0)} for index, variable in enumerate(variables)
        }

    def __call__(self, formula: Formula) -> dict[int, Formula]:
        graph, known = self._graph, self._of_node
        for node in graph.below(formula.terms, known):
            known[node] = self._collected(
                [
                    (index, 1.0, slope * part)
                    for operand, slope in graph.slopes(node)
                    for index, part in known[operand].items()
                ]
            )
        terms = formula.terms.items()
        return self._collected([(index, weight, part) for node, weight in terms for index, part in known[node].items()])

    def _collected(self, parts: list[tuple[int, float, Formula]]) -> dict[int, Formula]:
        by_variable = defaultdict(list)
        for index, weight, part in parts:
            by_variable[index].append((weight, part))
        totals = {index: self._graph.total(summands) for index, summands in by_variable.items()}
        return {index: total for index, total in totals.items() if total.terms}
