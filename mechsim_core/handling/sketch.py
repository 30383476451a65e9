"""Reads and writes a model's sketch."""

import math

from ..model.document import Model
from ..model.edits import edit
from ..model.errors import Key
from ..model.expressions.numbers import Numbers
from ..model.expressions.units import SLIDING
from ..model.pose import Pose, Poses, coordinate_of


def sketch_poses(model: Model) -> dict[str, Pose]:
    """Return the poses as they are sketched, assembled or not."""
    numbers = Numbers(model)
    return {name: Pose(*numbers.pair(body.position), numbers.of(body.angle)) for name, body in model.bodies.items()}


def with_poses(model: Model, poses: Poses) -> Model:
    """Return the model sketched in these poses, with each initial ``q`` to match. What has not moved keeps its text."""
    numbers, sketched, changes = Numbers(model), sketch_poses(model), dict[Key, object]()
    size = max((math.hypot(*numbers.point(point)) for point in model.point_names()), default=0.0)
    for name, pose in poses.items():
        if math.dist(pose[:2], sketched[name][:2]) > 1e-12 * size:
            changes["bodies", name, "position"] = [tidy(pose.x, size), tidy(pose.y, size)]
        if abs(pose.angle - sketched[name].angle) > 1e-12:
            changes["bodies", name, "angle"] = tidy(pose.angle, 1.0)
    poses = {**sketched, **poses}
    for name, initial in model.initial.items():
        joint = model.joints[name]
        q, scale = coordinate_of(numbers, poses, joint), size if joint.coordinate is SLIDING else 1.0
        if initial.q is not None and abs(q - numbers.of(initial.q)) > 1e-9 * scale:
            changes["initial", name, "q"] = tidy(q, scale)
    return edit(model, changes) if changes else model


def tidy(value: float, size: float = 0.1, digits: int = 14) -> float:
    """Drop the digits that are only rounding in a model of this size, so that 0.3 is not saved as 0.29999999999."""
    return round(float(value), digits - 1 - math.floor(math.log10(max(size, abs(value)) or 1.0))) + 0.0
