"""Finds the paths in a DXF drawing, open or closed, and gives points along one for a cam's curve."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model.curves.splines import spline_through
from ...model.curves.thinning import thinned
from ...model.errors import ModelError
from .contours import Points, circle_of, joined
from .dxf_reading import DxfDrawing

_SHARPEST_FACET = math.radians(20)
_LONGEST_FACET = 4.0
"""A line that turns further from the one before it, or is this many times as long, is no facet of the same curve."""
_FEWEST_FACETS = 4
_LEAST_CORNER = math.radians(3)
_EXACT = 1e-7  # of a stretch's length
_STEPS = 3000


class Path(NamedTuple):
    """Edges that follow on from each other, in the drawing's own units."""

    layer: str
    edges: list[Points]

    @property
    def points(self) -> Points:
        return _in_one(self.edges)

    @property
    def is_closed(self) -> bool:
        return bool(self.edges[0][0] == self.edges[-1][-1])

    @property
    def length(self) -> float:
        return _length(self.points)

    @property
    def circle(self) -> tuple[complex, float] | None:
        """Its centre and radius, if it is a circle."""
        return circle_of(self.points) if self.is_closed else None


def paths_of(drawing: DxfDrawing) -> list[Path]:
    """Return the paths within each layer and those that run across layers: the longest first, but circles last."""
    layers = [layer for layer, edges in drawing.layers.items() for _ in edges]
    if not layers:
        raise ModelError("there are no lines, arcs or curves in it")
    edges = [edge for each in drawing.layers.values() for edge in each]
    everything = np.concatenate(edges)
    edges = joined(edges, math.hypot(np.ptp(everything.real), np.ptp(everything.imag)))
    groups = [[at for at, layer in enumerate(layers) if layer == name] for name in drawing.layers]
    found: dict[frozenset[int], Path] = {}
    for group in (*groups, *[range(len(edges))] * (len(groups) > 1)):
        for chain in _chains(edges, group):
            name = ", ".join(dict.fromkeys(layers[at] for at in chain))
            found.setdefault(frozenset(chain), Path(name, list(chain.values())))
    return sorted(found.values(), key=lambda path: (path.circle is not None, -path.length))


def points_along(path: Path) -> Points:
    """Return close points along a path, or refuse a corner in it. Short lines count as the facets of a curve."""
    stretches = _stretches(path)
    if len(stretches) == 1:
        if path.is_closed:
            _refuse_corner(_corner_at_seam(stretches[0]), stretches[0][0])
        return stretches[0]
    curves = [spline_through(thinned(stretch, _EXACT * _length(stretch))[0]) for stretch in stretches]
    for before, after in pairwise([*curves, *curves[:1] * path.is_closed]):
        _refuse_corner(abs(np.angle(after.at(0.0, 1) / before.at(before.last, 1)).item()), after.at(0.0).item())
    starts = np.cumsum([0.0, *(curve.last for curve in curves)])
    along = np.linspace(0.0, starts[-1], _STEPS + 1)
    parts = np.split(along, np.searchsorted(along, starts[1:-1]))
    return np.concatenate([curve.at(u - start) for curve, u, start in zip(curves, parts, starts, strict=False)])


def _refuse_corner(turn: float, place: complex) -> None:
    if turn > _LEAST_CORNER:
        x, y = (round(part, 6) + 0.0 for part in (place.real, place.imag))
        raise ModelError(f"the path has a corner of {math.degrees(turn):.3g}° at ({x:.6g}, {y:.6g}); give it a fillet")


def _corner_at_seam(ring: Points) -> float:
    """Return how much further a ring turns at its first point than at those beside it (rad)."""
    turns = np.abs(np.angle(np.diff(ring) / np.roll(np.diff(ring), 1)))
    return float(turns[0] - max(turns[1], turns[-1]))


def _chains(edges: list[Points], group: Sequence[int]) -> Iterator[dict[int, Points]]:
    """Yield edges in order, each turned to follow the last. A chain ends where three meet."""
    meeting, left, seen = defaultdict[complex, list[int]](list), dict[int, None](), set[object]()
    for at in group:
        edge = edges[at]
        mark = frozenset(edge[[0, -1]].tolist()), len(edge), complex(edge.mean().round(9))
        if mark in seen or not _length(edge):  # drawn twice, or lost in a gap that was closed
            continue
        seen.add(mark)
        if edge[0] == edge[-1]:
            yield {at: edge}
            continue
        left[at] = None
        for end in edge[[0, -1]].tolist():
            meeting[end].append(at)

    def onward(end: complex) -> Iterator[tuple[int, Points]]:
        while len(meeting[end]) == 2 and (following := [at for at in meeting[end] if at in left]):
            del left[at := following[0]]
            edge = edges[at] if edges[at][0] == end else edges[at][::-1]
            yield at, edge
            end = edge[-1]

    for first in list(left):
        if first in left:
            del left[first]
            ahead, behind = list(onward(edges[first][-1])), list(onward(edges[first][0]))
            yield {at: edge[::-1] for at, edge in reversed(behind)} | {first: edges[first]} | dict(ahead)


def _stretches(path: Path) -> list[Points]:
    """Return the parts that are each one smooth curve: an arc, a spline, a line, or a run of facets."""
    runs = [[path.edges[0]]]
    for before, edge in pairwise(path.edges):
        if _are_facets(before, edge):
            runs[-1].append(edge)
        else:
            runs.append([edge])
    if path.is_closed and len(runs) > 1 and _are_facets(path.edges[-1], path.edges[0]):
        runs[0] = runs.pop() + runs[0]
    # A few long lines are meant as lines.
    return [part for run in runs for part in ([_in_one(run)] if len(run) >= _FEWEST_FACETS else run)]


def _are_facets(before: Points, after: Points) -> bool:
    if len(before) > 2 or len(after) > 2:
        return False
    ratio = (after[1] - after[0]) / (before[1] - before[0])
    return bool(abs(np.angle(ratio)) < _SHARPEST_FACET and 1 / _LONGEST_FACET < abs(ratio) < _LONGEST_FACET)


def _in_one(edges: list[Points]) -> Points:
    return np.concatenate([edges[0][:1], *(edge[1:] for edge in edges)])


def _length(points: Points) -> float:
    return float(np.abs(np.diff(points)).sum())
