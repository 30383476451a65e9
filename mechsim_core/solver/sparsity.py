"""Works out once where J and the factors of JᵀJ have entries, so that the kernels only do arithmetic."""

import heapq
from collections.abc import Iterable, Sequence
from itertools import accumulate, combinations_with_replacement

import numpy as np

from ..kernels.linear import Linear

Row = dict[int, tuple[int, float]]
"""For each column that a row of J touches, the slot and the weight of the entry."""


def elimination_order(names: Sequence[str], links: Iterable[tuple[str, str]]) -> list[str]:
    """Order the bodies by minimum degree, which keeps the factors sparse. Links to other names are ignored."""
    neighbours: dict[str, set[str]] = {name: set() for name in names}
    for first, second in links:
        if first in neighbours and second in neighbours:
            neighbours[first].add(second)
            neighbours[second].add(first)
    place = {name: index for index, name in enumerate(names)}
    queue = sorted((len(others), place[name], name) for name, others in neighbours.items())
    order = []
    while queue:
        degree, _, name = heapq.heappop(queue)
        if name in neighbours and degree == len(neighbours[name]):
            order.append(name)
            others = neighbours.pop(name)
            for other in others:
                neighbours[other] = (neighbours[other] | others) - {name, other}
                heapq.heappush(queue, (len(neighbours[other]), place[other], other))
    return order


def linear_system(rows: Sequence[Row], size: int) -> Linear:
    """Return the arrays for a J with these rows and ``size`` columns, eliminated in their own order."""
    columns = [sorted(row) for row in rows]
    row_starts = [0, *accumulate(map(len, columns))]
    entries = [row[column] for row, touched in zip(rows, columns, strict=True) for column in touched]

    under = _factor_pattern(columns, size)
    below = [(i, i) for i in range(size)] + [(row, column) for column in range(size) for row in under[column]]
    place = {entry: index for index, entry in enumerate(below)}
    products = [
        (start + i, start + j, place[touched[j], touched[i]])
        for start, touched in zip(row_starts, columns, strict=False)
        for i, j in combinations_with_replacement(range(len(touched)), 2)
    ]
    updates = [place[lower, upper] for filled in under for upper, lower in combinations_with_replacement(filled, 2)]
    return Linear(
        row_starts=np.array(row_starts, np.uint32),
        columns=np.array([column for touched in columns for column in touched], np.uint32),
        slots=np.array([slot for slot, _ in entries], np.uint32),
        weights=np.array([weight for _, weight in entries], float),
        jacobian=np.zeros(len(entries)),
        products=np.array(products, np.uint32).reshape(-1, 3),
        column_starts=np.array(list(accumulate(map(len, under), initial=size)), np.uint32),
        below=np.array(below, np.uint32).reshape(-1, 2),
        updates=np.array(updates, np.uint32),
        factor=np.zeros(len(below)),
        force=np.zeros(size),
        target=np.zeros(len(rows)),
        motion=np.zeros(size),
        multipliers=np.zeros(len(rows)),
        correction=np.zeros(size),
        slack=np.zeros(len(rows)),
    )


def _factor_pattern(rows: list[list[int]], size: int) -> list[list[int]]:
    """Return, for each column of the factor, the rows under the diagonal that fill in."""
    under: list[set[int]] = [set() for _ in range(size)]
    for touched in rows:
        if touched:
            under[touched[0]].update(touched[1:])
    for filled in under:
        if filled:
            parent = min(filled)
            under[parent] |= filled - {parent}
    return [sorted(filled) for filled in under]
