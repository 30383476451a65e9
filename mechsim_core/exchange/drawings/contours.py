"""Joins loose curves into one outline and its holes. Lengths are in the drawing's own units."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ...model.errors import ModelError

Points = NDArray[np.complex128]

WIDEST_GAP = 1e-4
"""Loose ends are joined if they are nearer than this share of the drawing's size."""
_SAME_PLACE = 1e-8
_ROUNDNESS = 1e-3
_ADVICE = "leave out its layer, or delete it from the drawing"


class Contours(NamedTuple):
    """Closed rings as x + iy, each ending where it starts."""

    outline: Points
    holes: list[Points]


def contours_of(curves: Sequence[Points]) -> Contours:
    """Return the one outline that the curves make, in any order and direction, and the holes in it."""
    everything = np.concatenate([*curves, []])
    size = math.hypot(np.ptp(everything.real), np.ptp(everything.imag)) if len(everything) else 0
    if not size:
        raise ModelError("there are no lines, arcs or curves to make an outline of")
    lines = [shapely.LineString(_pairs(curve)) for curve in joined(curves, size)]
    network = shapely.union_all(lines, grid_size=10 ** math.floor(math.log10(size * _SAME_PLACE / 100)))
    faces, bridges, dangles, _ = shapely.polygonize_full(list(shapely.get_parts(network)))
    if not dangles.is_empty:
        raise ModelError(_open_contour(network, dangles))
    if not bridges.is_empty:
        raise ModelError(f"a stray line joins two contours at {_place(bridges)}; {_ADVICE}")
    return _nested(shapely.get_exterior_ring(shapely.get_parts(faces)))


def circle_of(ring: Points) -> tuple[complex, float] | None:
    """Return the centre and radius of a closed ring that is a circle, and otherwise None."""
    if len(ring) < 16:
        return None
    near = ring - ring.mean()
    terms = np.column_stack([2 * near.real, 2 * near.imag, np.ones(len(near))])
    x, y, _ = np.linalg.lstsq(terms, np.abs(near) ** 2, rcond=None)[0]
    spokes = near - complex(x, y)
    radius = float(np.abs(spokes).mean())
    reaches = np.abs(np.concatenate([spokes, (spokes[1:] + spokes[:-1]) / 2]))  # the middles give away a flat
    return (complex(ring.mean()) + complex(x, y), radius) if np.abs(reaches / radius - 1).max() < _ROUNDNESS else None


def joined(curves: Sequence[Points], size: float) -> list[Points]:
    """Return the curves with the ends that are meant to meet in exactly the same place."""
    ends = np.array([curve[[0, -1]] for curve in curves]).ravel()
    places, index = np.unique(ends, return_inverse=True)
    nearby: Any = KDTree(_pairs(places)).query_ball_point(_pairs(places), size * _SAME_PLACE)
    ends = places[[min(group) for group in nearby]][index]
    # An end is loose if one curve alone has it, however often that curve is drawn.
    distinct = {
        (frozenset(pair), np.round(curve.mean() / (size * _SAME_PLACE))): pair
        for pair, curve in zip(ends.reshape(-1, 2).tolist(), curves, strict=True)
    }
    places, counts = np.unique(list(distinct.values()), return_counts=True)
    loose, moved = places[counts == 1], dict[complex, complex]()
    gaps = KDTree(_pairs(loose)).query_pairs(size * WIDEST_GAP, output_type="ndarray")
    for first, second in sorted(loose[gaps].tolist(), key=lambda pair: abs(pair[0] - pair[1])):
        if first not in moved and second not in moved:
            moved[first] = moved[second] = first
    pairs = np.reshape([moved.get(end, end) for end in ends.tolist()], (-1, 2))
    return [np.concatenate([pair[:1], curve[1:-1], pair[1:]]) for pair, curve in zip(pairs, curves, strict=True)]


def _nested(rings: NDArray[np.object_]) -> Contours:
    areas = np.asarray(shapely.polygons(rings))
    for first, second in shapely.STRtree(rings).query(rings, "intersects").T:
        if first != second:
            place = _place(rings[first].intersection(rings[second]))
            raise ModelError(f"contours cross or touch at {place}; an outline and its holes must stay clear")
    depths = np.bincount(shapely.STRtree(areas).query(areas, "contains_properly")[1], minlength=len(areas))
    outlines = areas[depths == 0]
    if len(outlines) != 1:
        places = " and ".join(_place(outline.centroid) for outline in outlines[:2])
        raise ModelError(
            f"there are {len(outlines)} separate outlines, as round {places}, and a body has one; "
            "choose the layers of one part, or save it in a file of its own"
        )
    if depths.max() > 1:
        raise ModelError(
            f"the contour round {_place(areas[depths.argmax()].centroid)} lies within a hole. "
            f"If the drawing has a border or a counterbore, {_ADVICE}"
        )
    points = [shapely.get_coordinates(ring) @ np.array([1, 1j]) for ring in rings]
    return Contours(points[int(depths.argmin())], [ring for ring, depth in zip(points, depths, strict=True) if depth])


def _open_contour(network: shapely.Geometry, dangles: shapely.Geometry) -> str:
    ends = shapely.get_parts(shapely.boundary(network))
    if not len(ends):
        return f"a stray line ends at {_place(dangles)}; {_ADVICE}"
    gap = min(shapely.distance(ends[0], ends[1:]), default=None)
    nearest = "" if gap is None else f", {gap:.3g} from the next loose end"
    return f"a contour is open at {_place(ends[0])}{nearest}; close it, or if it is no edge {_ADVICE}"


def _place(geometry: shapely.Geometry) -> str:
    x, y = shapely.get_coordinates(geometry)[0].round(6) + 0.0
    return f"({x:.6g}, {y:.6g})"


def _pairs(points: Points) -> NDArray[np.float64]:
    return np.column_stack([points.real, points.imag])
