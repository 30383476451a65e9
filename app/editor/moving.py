"""Moves points of a drawing."""

from collections.abc import Iterable, Mapping

from mechsim_core.handling.reshape import reshape, settled, spread
from mechsim_core.handling.sketch import sketch_poses
from mechsim_core.model.document import GROUND, Model, PointName, Value, body_of
from mechsim_core.model.edits import edit
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import Poses, world_point

from ..canvas.frame import Frame
from .building.draft import poses_of
from .picking import pinned_to

_MOST_PASSES = 3
_Riders = dict[PointName, tuple[PointName, PointName, complex]]


def moved(start: Frame, targets: Mapping[PointName, complex]) -> Model:
    """Reshape a model. A point along a bar keeps its share of the way, or it would be left beside the bar."""
    return _carrying(_reshaped(start.scene.model, poses_of(start.scene), targets), _riders(start, targets))


def spaced(start: Frame, name: str, between: tuple[PointName, PointName], distance: Value) -> Model:
    """Reshape a model toward a distance between two points, and fix that under a name."""
    scene, key = start.scene, ("distances", name)
    model = spread(edit(scene.model, {key: None}), poses_of(scene), between, scene.numbers.of(distance))
    return _carrying(edit(model, {key: {"between": between, "fixed": distance}}), _riders(start, between))


def given_way(start: Frame, typed: Model) -> Model:
    """Reshape a model to the places that have been typed for some of its points, or refuse them."""
    return _carrying(settled(start.scene.model, typed), _riders(start, ()))


def _reshaped(model: Model, poses: Poses, targets: Mapping[PointName, complex]) -> Model:
    return reshape(model, poses, {point: (at.real, at.imag) for point, at in targets.items()})


def _carrying(model: Model, riders: _Riders) -> Model:
    for _ in range(_MOST_PASSES):  # a bar that is carried may carry another
        numbers, poses, targets = Numbers(model), sketch_poses(model), {}
        for point, (first, last, share) in riders.items():
            here, one, other = (world_point(numbers, poses, name) for name in (point, first, last))
            if abs(one + (other - one) * share - here) > 1e-9 * abs(other - one):
                targets[point] = one + (other - one) * share
        if not targets:
            break
        model = _reshaped(model, poses, targets)
    return model


def _riders(frame: Frame, targets: Iterable[PointName]) -> _Riders:
    """Return the inner points of straight bars that are free to follow: each with its bar's ends, and its share."""
    scene, riders = frame.scene, {}
    held = pinned_to(scene.model, [*targets, *(point for point in scene.anchors if body_of(point) == GROUND)])
    for name, body in scene.model.bodies.items():
        if body.shape == "bar" and (line := scene.bodies[name].line):
            points = {scene.anchors[f"{name}.{point}"].local: f"{name}.{point}" for point in body.points}
            first, last = line
            for local, point in points.items():
                if local not in line and point not in held:
                    riders[point] = points[first], points[last], (local - first) / (last - first)
    return riders
