"""Works out what became of each row of a list and each name of a table, from their states before and after."""

from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from heapq import nlargest
from typing import Any

_Pairing = Callable[[list[Any], list[Any]], list[tuple[int, int]]]
_MOST_COMPARISONS = 40_000


def successors(old: Sequence[str], new: Sequence[str], before: Sequence[Any], after: Sequence[Any]) -> dict[int, int]:
    """Map old places to new ones. ``old`` and ``new`` identify the values ``before`` and ``after``.

    What has kept its identity, or most of its value, is found wherever it went. Each of the rest has been edited
    into the likest newcomer between the same neighbours, or to be deleted if there is none.
    """
    steps = SequenceMatcher(None, old, new).get_opcodes()
    found = {a + step: c + step for kind, a, b, c, _ in steps if kind == "equal" for step in range(b - a)}

    def pair_off(pairing: _Pairing, among: tuple[Sequence[Any], Sequence[Any]], olds: range, news: range) -> None:
        gone, come = [i for i in olds if i not in found], [j for j in news if j not in taken]
        for i, j in pairing([among[0][i] for i in gone], [among[1][j] for j in come]):
            found[gone[i]] = come[j]
            taken.add(come[j])

    taken, everywhere = set(found.values()), (range(len(old)), range(len(new)))
    pair_off(_equal, (old, new), *everywhere)
    pair_off(_unmistakable, (before, after), *everywhere)
    for _, a, b, c, d in steps:
        pair_off(_aligned, (before, after), range(a, b), range(c, d))
    return found


def _equal(old: list[str], new: list[str]) -> list[tuple[int, int]]:
    free: dict[str, deque[int]] = defaultdict(deque)
    for place, identity in enumerate(new):
        free[identity].append(place)
    return [(place, free[identity].popleft()) for place, identity in enumerate(old) if free[identity]]


def _unmistakable(before: list[Any], after: list[Any]) -> list[tuple[int, int]]:
    """Pair values that are mostly the same, and more like each other than either is like any other."""
    likeness = _likenesses(before, after)
    rows = [nlargest(2, [*row, 0]) for row in likeness]
    columns = [nlargest(2, [*column, 0]) for column in zip(*likeness, strict=True)]
    return [
        (i, j)
        for i, row in enumerate(likeness)
        for j, share in enumerate(row)
        if share > max(0.5, rows[i][1], columns[j][1])
    ]


def _aligned(before: list[Any], after: list[Any]) -> list[tuple[int, int]]:
    """Pair as many values as can be without changing their order, so that the pairs have the most in common."""
    if not (likeness := _likenesses(before, after)):
        return [(place, place) for place in range(min(len(before), len(after)))]
    best = [[0.0] * (len(after) + 1) for _ in range(len(before) + 1)]

    def if_paired(i: int, j: int) -> float:
        return best[i + 1][j + 1] + 1 + likeness[i][j]

    for i in reversed(range(len(before))):
        for j in reversed(range(len(after))):
            best[i][j] = max(if_paired(i, j), best[i + 1][j], best[i][j + 1])
    pairs, i, j = [], 0, 0
    while i < len(before) and j < len(after):
        if best[i][j] == if_paired(i, j):
            pairs.append((i, j))
            i, j = i + 1, j + 1
        elif best[i][j] == best[i + 1][j]:
            i += 1
        else:
            j += 1
    return pairs


def _likenesses(before: list[Any], after: list[Any]) -> list[list[float]]:
    """Return the share that each pair has in common, from 0 to 1; nothing if there are too many to compare."""
    if not 0 < len(before) * len(after) <= _MOST_COMPARISONS:
        return []
    old, new = [_leaves(value) for value in before], [_leaves(value) for value in after]
    return [[len(one & other) / max(len(one), len(other), 1) for other in new] for one in old]


def _leaves(value: Any, path: tuple[object, ...] = ()) -> set[object]:
    if not isinstance(value, dict | list):
        return {(path, value)}
    inner = value.items() if isinstance(value, dict) else enumerate(value)
    return {leaf for key, part in inner for leaf in _leaves(part, (*path, key))}
