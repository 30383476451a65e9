"""Gives each body a shape from what the model says of it: its points, its mass and its joints."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import lru_cache
from itertools import combinations

import shapely
from shapely.geometry.base import BaseGeometry

from .geometry import heading

BLOCK = complex(3.0, 1.8)
"""Half the length and half the height of a slider's block, in units."""
PIN = 0.55
"""The radius of a pin, in units."""


class Layer(IntEnum):
    """What is drawn over what; later ones are on top."""

    DISC = 0
    BLOCK = 1
    LINK = 2
    BOB = 3


@dataclass(frozen=True)
class Shape:
    """One filled outline in a body's frame (m)."""

    body: str
    layer: Layer
    outline: BaseGeometry


@dataclass
class BodyFacts:
    """What decides a body's shape. Points are in its own frame (m)."""

    name: str
    points: list[complex]
    centre_of_mass: complex | None
    is_point_mass: bool
    radius: float | None
    blocks: list[tuple[complex, float]]
    """Where the body slides on a guide, and the guide's angle there."""
    wheels: list[tuple[complex, float]]
    """The centre and pitch radius of each of its gear wheels and pulleys."""
    has_guide: bool
    outline: BaseGeometry | None = None
    """Its real outline, with its holes, if the model gives it a shape."""
    parts: list[tuple[Layer, BaseGeometry]] = field(default_factory=list)
    """The outlines that its joints give it."""

    @property
    def line(self) -> tuple[complex, complex] | None:
        """The two ends of a straight link; None for any other body."""
        if len(self.points) < 2 or self.radius or self.wheels:
            return None
        start, end = max(combinations(self.points, 2), key=lambda ends: abs(ends[1] - ends[0]))
        is_straight = start != end and all(abs(((at - start) / (end - start)).imag) < 1e-6 for at in self.points)
        return (start, end) if is_straight else None

    @property
    def extent(self) -> list[complex]:
        """The points that the body must reach."""
        return self.points if self.centre_of_mass is None else [*self.points, self.centre_of_mass]

    @property
    def is_wheel_blank(self) -> bool:
        """Whether the body's disc is just that of one of its wheels or rings, so that the teeth can stand for it."""
        radius = self.radius or 0
        return any(centre == 0 and 0.999 < radius / pitch < 1.2 for centre, pitch in self.wheels)

    def is_round_over(self, points: Sequence[complex]) -> bool:
        """Say whether the body's disc, or one of its wheels, covers all the points."""
        discs = [(0j, self.radius), *self.wheels] if self.radius else self.wheels
        return any(all(abs(point - centre) <= radius for point in points) for centre, radius in discs)


def shapes_of(body: BodyFacts, unit: float) -> Iterator[Shape]:
    """Yield a body's shapes, its wheels apart. A bar is two ``unit`` (m) wide."""
    yield from (Shape(body.name, *part) for part in body.parts)
    if body.outline is not None:
        layer = Layer.DISC if body.radius else Layer.BLOCK if body.blocks else Layer.LINK
        struts = _struts(body.outline, tuple(body.points), unit)
        if parts := struts if body.is_wheel_blank else (body.outline, *struts):
            yield Shape(body.name, layer, shapely.union_all(parts) if struts else body.outline)
        return
    if body.radius is not None:
        yield Shape(body.name, Layer.DISC, disc(0j, body.radius))
    for centre, angle in body.blocks:
        corners = [BLOCK, -BLOCK.conjugate(), -BLOCK, BLOCK.conjugate()]
        block = _hull([centre + corner * unit * heading(angle) for corner in corners])
        yield Shape(body.name, Layer.BLOCK, block)

    points, centre_of_mass = body.points or [0j], body.centre_of_mass
    if centre_of_mass is not None:
        if not body.is_round_over([centre_of_mass]) and _hull(points).distance(_hull([centre_of_mass])) > unit:
            points = [*points, centre_of_mass]
        if body.is_point_mass and not (body.blocks or body.wheels or body.radius):
            yield Shape(body.name, Layer.BOB, disc(centre_of_mass, 2.2 * unit))

    if _hull(points).length > unit and not body.is_round_over(points):
        yield Shape(body.name, Layer.LINK, _link(tuple(points), unit))
    elif not (body.radius or body.blocks or body.wheels or body.has_guide or body.is_point_mass):
        yield Shape(body.name, Layer.DISC, disc(points[0], 4 * unit))


@lru_cache(256)
def _struts(outline: BaseGeometry, points: tuple[complex, ...], unit: float) -> tuple[BaseGeometry, ...]:
    """Join each point that lies off an outline to the two nearest on it, or else to its edge. Struts have no mass."""
    solid = max(shapely.get_parts(outline), key=lambda part: part.area).convex_hull
    on = [point for point in points if solid.distance(_hull([point])) <= unit / 2]
    struts = []
    for point in points:
        if point not in on:
            edge = complex(*shapely.shortest_line(solid, _hull([point])).coords[0])
            feet = sorted(on, key=lambda foot: abs(foot - point))[:2] or [edge]
            struts += [_hull([point, foot]).buffer(0.35 * unit, quad_segs=4) for foot in feet]
    return tuple(struts)


@lru_cache(256)  # an edit leaves most bodies as they were
def _link(points: tuple[complex, ...], unit: float) -> BaseGeometry:
    """Return a bar through points in a line, a spider if just one point is amid the rest, and otherwise a plate."""
    hull = _hull(points)
    inside = hull.buffer(-2 * unit) if len(points) > 3 else None
    hubs = [point for point in points if inside and inside.contains(_hull([point]))]
    if len(hubs) == 1 and abs(hubs[0] - complex(hull.centroid.x, hull.centroid.y)) < unit:
        hull = shapely.union_all([_hull([hubs[0], point]) for point in points])
    return hull.buffer(unit, quad_segs=8)


def _hull(points: Sequence[complex]) -> BaseGeometry:
    return _hull_of(tuple(points))


@lru_cache(1024)
def _hull_of(points: tuple[complex, ...]) -> BaseGeometry:
    return shapely.convex_hull(shapely.multipoints([(point.real, point.imag) for point in points]))


def disc(centre: complex, radius: float) -> BaseGeometry:
    """Return a circle as an outline."""
    return shapely.Point(centre.real, centre.imag).buffer(radius, quad_segs=32)
