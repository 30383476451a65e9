"""How a rope is reeved: its sides in the sketch, and the sheaves that only the solver sees.

A row of the equations joins at most two bodies, and a rope may run over many. It then gets a massless *sheave* at each
moving point on its way, whose two translations follow that point, and whose turn counts the rope that has passed.
"""

from ..model.channels import flexible_bars
from ..model.document import GROUND, Model, PointName, Rope, body_of
from ..model.document.rope_path import strands_of
from ..model.expressions.numbers import Numbers
from ..model.pose import rope_bends, sketch_of, world_point


def sheaves_of(model: Model, name: str) -> dict[int, str]:
    """Return a joint's sheaves by their place in its ``route``. Each is named as a point of its body would be."""
    rope = model.joints[name]
    if not isinstance(rope, Rope) or rope.contact:
        return {}
    bent = flexible_bars(model)
    if len({point if body_of(point) in bent else body_of(point) for point in rope.route} - {GROUND}) <= 2:
        return {}
    moving = {index: point for index, point in enumerate(rope.via, 1) if body_of(point) != GROUND}
    return {index: f"{point} {name} {index}" for index, point in moving.items()}


def all_sheaves(model: Model) -> dict[str, PointName]:
    """Return the point that each sheave of a model follows."""
    return {
        sheave: joint.route[index]
        for name, joint in model.joints.items()
        for index, sheave in sheaves_of(model, name).items()
    }


def as_sketched(numbers: Numbers, name: str) -> tuple[list[float], list[float], list[float]]:
    """Return a rope's bends (m), and the direction (rad) and the length (m) of each strand in the sketch."""
    rope = numbers.model.joints[name]
    assert isinstance(rope, Rope)
    sketch, bends = sketch_of(numbers, rope.all_bodies), rope_bends(numbers, rope)
    strands = strands_of([world_point(numbers, sketch, point) for point in rope.route], bends)
    return bends, [strand.angle for strand in strands], [abs(strand.end - strand.start) for strand in strands]
