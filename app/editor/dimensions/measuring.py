"""Which dimensions a drawing has. Nothing here needs the editor."""

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from mechsim_core.handling.distances import broken_distances
from mechsim_core.handling.lengths import ends_of, length_of
from mechsim_core.model.document import GROUND, PointName, Value, body_of
from mechsim_core.model.expressions import units

from ...canvas.frame import Frame
from ..picking import Key, pinned_to, points_of_keys, visible_points


@dataclass(frozen=True)
class Dimension:
    """A measure between two places in world axes (m). An angle is that of the line between them, from the x axis.

    ``name`` is that of the link, the pivot or the saved distance; a distance that is not saved has none.
    """

    kind: Literal["length", "angle", "x", "y", "distance"]
    name: str
    points: tuple[PointName, PointName]
    start: complex
    end: complex
    written: Value | None = None
    """What the model holds for it. Text was typed, and holds in a reshape."""
    is_broken: bool = False

    @property
    def quantity(self) -> units.Quantity:
        return units.ANGLE if self.kind == "angle" else units.LENGTH

    @property
    def value(self) -> float:
        """What it measures (m or rad)."""
        span = self.end - self.start
        return {"angle": cmath.phase(span), "x": span.real, "y": span.imag}.get(self.kind, abs(span))


def dimensions_of_model(frame: Frame) -> list[Dimension]:
    """Return a whole drawing's: each link's length, each plate's sides, each pivot's place and each saved distance."""
    scene, found = frame.scene, list[Dimension]()
    for name, body in scene.model.bodies.items():
        corners = [f"{name}.{point}" for point in body.points]
        sides = pairwise(corners + corners[:1] * (len(corners) > 2))
        found += _of_link(frame, name)[:1] or [_between(frame, side) for side in sides]
    pivots = {at: point for point, at in visible_points(frame).items() if body_of(point) == GROUND}
    found += [each for point in pivots.values() for each in _of_pivot(frame, point)]
    return [each for each in found if abs(each.value) > 1e-6 * scene.unit] + list(saved_distances(frame))


def dimensions_of_selection(frame: Frame, keys: Sequence[Key]) -> list[Dimension]:
    """Return those of one link or one pivot, or the distance between two points."""
    model = frame.scene.model
    if len(keys) == 1 and len(keys[0]) == 2 and keys[0][0] == "bodies":
        return _of_link(frame, keys[0][1])
    if len(keys) > 2 or any(len(key) == 2 and key[0] == "bodies" for key in keys):
        return []
    points = [min(found, key=_is_moving) for key in keys if (found := points_of_keys(model, [key]))]
    if len(points) == len(keys) == 1:
        pivots = sorted(point for point in pinned_to(model, points) if not _is_moving(point))
        return _of_pivot(frame, pivots[0]) if pivots else []
    if len(points) < 2 or frame.point(points[0]) == frame.point(points[1]):
        return []
    first, second = (pinned_to(model, [point]) for point in points)
    saved = [each for each in saved_distances(frame) if first & {*each.points} and second & {*each.points}]
    return saved[:1] or [_between(frame, (points[0], points[1]))]


def saved_distances(frame: Frame) -> Iterator[Dimension]:
    """Yield the distances that the model keeps. Whether one is broken is judged in the start pose."""
    scene = frame.scene
    if all(point in scene.anchors for each in scene.model.distances.values() for point in each.between):
        broken = broken_distances(scene.numbers, scene.start)
        for name, each in scene.model.distances.items():
            start, end = map(frame.point, each.between)
            yield Dimension("distance", name, each.between, start, end, each.fixed, name in broken)


def _between(frame: Frame, points: tuple[PointName, PointName]) -> Dimension:
    return Dimension("distance", "", points, frame.point(points[0]), frame.point(points[1]))


def _of_link(frame: Frame, body: str) -> list[Dimension]:
    if not (ends := ends_of(frame.scene.numbers, body)):
        return []
    points = f"{body}.{ends[0]}", f"{body}.{ends[1]}"
    start, end = map(frame.point, points)
    length = Dimension("length", body, points, start, end, length_of(frame.scene.numbers, body))
    return [length, Dimension("angle", body, points, start, end)]


def _of_pivot(frame: Frame, point: PointName) -> list[Dimension]:
    name, at = point.partition(".")[2], frame.point(point)
    x, y = frame.scene.model.ground.points[name]
    return [Dimension("x", name, (point, point), 0j, at, x), Dimension("y", name, (point, point), 0j, at, y)]


def _is_moving(point: PointName) -> bool:
    return body_of(point) != GROUND
