"""Moves points of a drawing."""

from collections.abc import Mapping

from mechsim_core.handling.reshape import reshape
from mechsim_core.handling.sketch import sketch_poses
from mechsim_core.model.document import GROUND, Model, PointName, body_of
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import world_point

from ..canvas.frame import Frame
from .building.draft import poses_of
from .picking import pinned_to

_MOST_PASSES = 4


def moved(start: Frame, targets: Mapping[PointName, complex]) -> Model:
    """Reshape a model. A point along a bar keeps its share of the way, or it would be left beside the bar."""
    model, poses, riders = start.scene.model, poses_of(start.scene), _riders(start, targets)
    for _ in range(_MOST_PASSES):  # a bar that is carried may carry another
        model = reshape(model, poses, {point: (at.real, at.imag) for point, at in targets.items()})
        numbers, poses, targets = Numbers(model), sketch_poses(model), {}
        for point, (first, last, share) in riders.items():
            here, one, other = (world_point(numbers, poses, name) for name in (point, first, last))
            if abs(one + (other - one) * share - here) > 1e-9 * abs(other - one):
                targets[point] = one + (other - one) * share
        if not targets:
            break
    return model


def _riders(
    frame: Frame, targets: Mapping[PointName, complex]
) -> dict[PointName, tuple[PointName, PointName, complex]]:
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
