"""The distances that a drawing shows or fixes. They are no joints: a run knows nothing of them."""

from ..model.expressions.numbers import Numbers
from ..model.pose import Poses, world_point

_SLACK = 1e-6
"""The share of a fixed distance by which rounding may miss it."""


def distance_between(numbers: Numbers, poses: Poses, between: tuple[str, str]) -> float:
    """Return how far apart two points are (m)."""
    return abs(world_point(numbers, poses, between[1]) - world_point(numbers, poses, between[0]))


def broken_distances(numbers: Numbers, poses: Poses) -> list[str]:
    """Return the fixed distances that a pose does not keep."""
    return [
        name
        for name, distance in numbers.model.distances.items()
        if distance.fixed is not None
        and abs(distance_between(numbers, poses, distance.between) - (size := numbers.of(distance.fixed)))
        > _SLACK * size
    ]
