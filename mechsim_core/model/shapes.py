"""A body's outline, and the mass that follows from it. Shapely is imported only for the shapes that need it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import TYPE_CHECKING, NamedTuple

from .document import Body, Pair, Value
from .errors import ModelError

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

InSI = Callable[[Value], float]
DENSITIES = {
    "steel": 7850.0,
    "stainless steel": 8000.0,
    "cast iron": 7200.0,
    "aluminium": 2700.0,
    "brass": 8500.0,
    "titanium": 4430.0,
    "nylon": 1140.0,
    "acrylic": 1190.0,
    "plywood": 680.0,
}
"""Typical values (kg/m³)."""
_QUARTER_SEGMENTS = 48
_SEGMENT_ANGLE = math.pi / 2 / _QUARTER_SEGMENTS
_EQUAL_AREA = math.sqrt(_SEGMENT_ANGLE / math.sin(_SEGMENT_ANGLE))  # makes a polygon's area that of its circle


class Section(NamedTuple):
    """An outline's area (m²), its centroid (m), and its polar moment about the centroid (m⁴)."""

    area: float
    centroid: complex
    moment: float


def outline_of(body: Body, in_si: InSI) -> BaseGeometry | None:
    """Return a body's outline with its holes, in its own frame; None if it has no shape."""
    import shapely

    if body.shape is None:
        return None

    def polygon(corners: Sequence[Pair]) -> BaseGeometry:
        found = shapely.Polygon([(in_si(x), in_si(y)) for x, y in corners]) if len(corners) > 2 else None
        if found is None or not found.is_valid:
            raise ModelError("an outline needs three or more corners, and must not cross itself")
        return found

    def circle(x: float, y: float, radius: float) -> BaseGeometry:
        return shapely.Point(x, y).buffer(radius * _EQUAL_AREA, _QUARTER_SEGMENTS)

    if body.shape == "disc":
        outline = circle(0.0, 0.0, _size(body, in_si, "radius"))
    elif body.shape == "bar":
        line = shapely.LineString([(end.real, end.imag) for end in ends_of(body, in_si)])
        outline = line.buffer(_size(body, in_si, "width") / 2, cap_style="flat")
    elif body.outline:
        outline = polygon(body.outline)
    else:
        hull = shapely.MultiPoint([(in_si(x), in_si(y)) for x, y in body.points.values()]).convex_hull
        outline = hull.buffer(_size(body, in_si, "width") / 2, _QUARTER_SEGMENTS)
    for hole in body.holes:
        x, y, radius = map(in_si, hole)
        if radius <= 0:
            raise ModelError("a hole's radius must be greater than zero")
        outline = outline.difference(circle(x, y, radius))
    for cutout in body.cutouts:
        outline = outline.difference(polygon(cutout))
    if outline.is_empty:
        raise ModelError("nothing is left of the body's outline")
    return outline


def section_of(body: Body, in_si: InSI) -> Section:
    """Return the section of a body that has a shape. A plain bar or disc gets its exact formula."""
    if body.shape == "bar" and not body.holes and not body.cutouts:
        (start, end), width = ends_of(body, in_si), _size(body, in_si, "width")
        area = abs(end - start) * width
        return Section(area, (start + end) / 2, area * (abs(end - start) ** 2 + width**2) / 12)
    if body.shape == "disc" and not body.holes and not body.cutouts:
        radius = _size(body, in_si, "radius")
        return Section(math.pi * radius**2, 0j, math.pi * radius**4 / 2)

    import shapely

    outline = outline_of(body, in_si)
    assert outline is not None
    centroid, moment = complex(outline.centroid.x, outline.centroid.y), 0.0
    for part in shapely.get_parts(outline):
        for index, ring in enumerate(shapely.get_rings(part)):  # the outer ring, and then the holes
            edges = pairwise(complex(*corner) - centroid for corner in ring.coords)
            triangles = (
                (a.conjugate() * b).imag * (abs(a) ** 2 + (a.conjugate() * b).real + abs(b) ** 2) for a, b in edges
            )
            moment += abs(sum(triangles)) / 12 * (-1 if index else 1)
    return Section(outline.area, centroid, moment)


def mass_per_area(body: Body, in_si: InSI) -> float:
    """Return a shaped body's thickness times its density (kg/m²)."""
    return _size(body, in_si, "thickness") * (DENSITIES[body.material] if body.density is None else in_si(body.density))


def _size(body: Body, in_si: InSI, key: str) -> float:
    if getattr(body, key) is None:
        raise ModelError(f"a {body.shape} needs a '{key}'")
    return in_si(getattr(body, key))


def bar_points(body: Body, in_si: InSI) -> dict[str, complex]:
    """Return the points (m) that may be a bar's ends: all, or if it is ``in_line`` those in line with the first two."""
    points = {name: complex(in_si(x), in_si(y)) for name, (x, y) in body.points.items()}
    if not body.in_line or len(points) < 3:
        return points
    first, second, *_ = points.values()
    if first == second:
        return points
    return {name: at for name, at in points.items() if abs(((at - first) / (second - first)).imag) < 1e-6}


def ends_of(body: Body, in_si: InSI) -> tuple[complex, complex]:
    """Return the two of `bar_points` that are furthest apart."""
    points = bar_points(body, in_si).values()
    start, end = max(combinations(points, 2), key=lambda pair: abs(pair[0] - pair[1]), default=(0j, 0j))
    if start == end:
        raise ModelError("the bar has no length: it needs two points that are apart")
    return start, end
