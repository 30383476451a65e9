"""Works out once where J and the factors of JᵀJ have entries, so that the kernels only do arithmetic."""

import heapq
from collections.abc import Iterable, Sequence
from itertools import accumulate, combinations_with_replacement

import numpy as np
from numpy.typing import NDArray

from ...formulas.refilling import array_of
from ...kernels.algebra.linear import Linear
from ...kernels.algebra.varying import Varying
from ...kernels.machine import ONE

Row = dict[int, tuple[int, float]]
"""For each column that a row of J touches, the slot and the weight of the entry."""
_ZERO = ONE, 0.0


def elimination_order(names: Sequence[str], links: Iterable[tuple[str, str]]) -> list[str]:
    """Order the bodies by minimum degree, which keeps the factors sparse. Links to other names are ignored.

    Among equals the one that has waited longest goes first. So neighbours in the order seldom depend on each other,
    and the processor works on several at once.
    """
    neighbours: dict[str, set[str]] = {name: set() for name in names}
    for first, second in links:
        if first in neighbours and second in neighbours:
            neighbours[first].add(second)
            neighbours[second].add(first)
    place = {name: index for index, name in enumerate(names)}
    queue = sorted((len(others), 0, place[name], name) for name, others in neighbours.items())
    order = []
    while queue:
        degree, _, _, name = heapq.heappop(queue)
        if name in neighbours and degree == len(neighbours[name]):
            order.append(name)
            others = neighbours.pop(name)
            for other in others:
                neighbours[other] = (neighbours[other] | others) - {name, other}
                heapq.heappush(queue, (len(neighbours[other]), len(order), place[other], other))
    return order


def linear_system(rows: Sequence[Row], size: int) -> Linear:
    """Return the arrays for a J with these rows and ``size`` columns, eliminated in their own order."""
    touched, count = [sorted({column // 3 for column in row}) or [0] for row in rows], size // 3
    entries = []
    for row, bodies in zip(rows, touched, strict=True):
        assert len(bodies) <= 2, "a constraint joins two bodies"
        entries += [row.get(3 * body + axis, _ZERO) for body in bodies for axis in range(3)]
        entries += [_ZERO] * 3 * (2 - len(bodies))

    under = _factor_pattern(touched, count)
    blocks = [(i, i) for i in range(count)] + [(row, column) for column in range(count) for row in under[column]]
    place = {block: index for index, block in enumerate(blocks)}
    updates = [place[lower, upper] for filled in under for upper, lower in combinations_with_replacement(filled, 2)]
    halves: list[list[int]] = [[] for _ in range(count)]
    for index, bodies in enumerate(touched):
        for side, body in enumerate(bodies):
            halves[body].append(2 * index + side)
    return Linear(
        bodies=np.array([(bodies[0], bodies[-1]) for bodies in touched], np.uint32).ravel(),
        slots=np.array([slot for slot, _ in entries], np.uint32),
        weights=array_of([weight for _, weight in entries]),
        jacobian=np.zeros(len(entries)),
        halves=np.array([half for own in halves for half in own], np.uint32),
        half_starts=np.array(list(accumulate(map(len, halves), initial=0)), np.uint32),
        couplings=np.array([place[bodies[-1], bodies[0]] for bodies in touched], np.uint32),
        column_starts=np.array(list(accumulate(map(len, under), initial=count)), np.uint32),
        below=np.array([row for row, _ in blocks], np.uint32),
        updates=np.array(updates, np.uint32),
        factor=np.zeros(9 * len(blocks)),
        force=np.zeros(size),
        target=np.zeros(len(rows)),
        motion=np.zeros(size),
        multipliers=np.zeros(len(rows)),
        correction=np.zeros(size),
        slack=np.zeros(len(rows)),
    )


def places_of_entries(linear: Linear) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return the row and the column of each entry of J."""
    return np.arange(len(linear.slots)) // 6, (3 * linear.bodies.astype(np.intp)[:, None] + np.arange(3)).ravel()


def varying_entries(linear: Linear, orders: int) -> Varying:
    """Group the entries that are not constant, with room for series of so many ``orders``."""
    rows, columns = places_of_entries(linear)
    entries = np.flatnonzero(linear.slots != ONE)
    entries = entries[np.lexsort((linear.slots[entries], columns[entries]))]
    slots, columns = linear.slots[entries].astype(np.intp), columns[entries]
    starts = np.flatnonzero(np.diff(slots, prepend=-1) | np.diff(columns, prepend=-1))
    return Varying(
        slots=slots[starts].astype(np.uint32),
        columns=columns[starts].astype(np.uint32),
        starts=np.append(starts, len(entries)).astype(np.uint32),
        pulls=np.zeros((len(starts), orders)),
        rows=rows[entries].astype(np.uint32),
        weights=linear.weights[entries],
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
