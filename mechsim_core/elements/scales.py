"""The sizes by which a model is scaled, so that a watch and a crane give the solver the same numbers."""

import math
from collections import defaultdict
from statistics import fmean
from typing import NamedTuple

from ..model.channels import flexible_bars
from ..model.document import GROUND, Cam, Spring, body_of
from ..model.errors import ModelError
from ..model.expressions.numbers import Numbers
from .bars import bar_of
from .cams.carriage import cams_of, hidden_bodies, sizes_of
from .flexible.pieces import layout_of
from .reeving import all_sheaves

Point = tuple[float, float]
SMALLEST_SIZE = 1e-30


class BodyScale(NamedTuple):
    mass: float
    inertia: float
    center: Point
    """The point of the body's frame whose position is two of its coordinates."""
    arm: float
    """The length (m) by which its angle is multiplied to make the third."""


class Scales(NamedTuple):
    length: float
    mass: float
    origin: Point
    bodies: dict[str, BodyScale]
    """A flexible bar's pieces stand in its place, named as points of it would be."""
    largest: frozenset[str]
    """The bodies whose arm is the model's size, if there are several, as in a chain of equal links.

    Their angles need no scaling, which shortens the tapes. To name a single one would gain little, and would change
    the topology whenever another body outgrew it.
    """


def scales_of(numbers: Numbers) -> Scales:
    """Return a model's scales: its size is the largest arm of any body."""
    model = numbers.model
    anchors: dict[str, list[tuple[Point, float]]] = defaultdict(list)
    for name, joint in model.joints.items():
        radii = numbers.wheel_radii(joint)
        if isinstance(joint, Cam):
            radii = sizes_of(numbers, name).reach, numbers.of(joint.roller or 0)
        for point, radius in zip(joint.between, radii, strict=True):
            anchors[body_of(point)].append((numbers.point(point), radius))
        for point in joint.route[1:-1]:
            anchors[body_of(point)].append((numbers.point(point), 0.0))

    bodies = {}
    for name in model.bodies:
        mass, center, inertia = numbers.mass_properties(name)
        if not mass and anchors[name]:
            center = _middle([point for point, _ in anchors[name]])
        arm = max((math.dist(point, center) + radius for point, radius in anchors[name]), default=0.0)
        bodies[name] = BodyScale(mass, inertia, center, arm)

    for name in flexible_bars(model):  # its own length counts, wherever its joints are
        bodies[name] = bodies[name]._replace(arm=max(bodies[name].arm, bar_of(numbers, name).length / 2))
    length = max((body.arm for body in bodies.values()), default=0.0) or _size_without_links(numbers, bodies)
    if length < SMALLEST_SIZE:
        raise ModelError(f"the whole mechanism is {length:g} m in size; the limit is {SMALLEST_SIZE:g} m")
    for name, body in bodies.items():
        # A body with all its joints at its centre, or nearly, has no size of its own that matters to them.
        bodies[name] = body._replace(arm=max(body.arm, 1e-3 * length) if body.arm > 1e-6 * length else length)
    for name in flexible_bars(model):
        del bodies[name]
        for piece in layout_of(numbers, name).pieces:
            bodies[piece.name] = BodyScale(piece.mass, piece.inertia, piece.center, min(piece.arm, length))
    heaviest = max((max(body.mass, body.inertia / body.arm**2) for body in bodies.values()), default=0.0)
    origin = _middle([point for point, _ in anchors[GROUND]] or [(0.0, 0.0)])
    largest = [name for name, body in bodies.items() if body.arm == length]
    for name in cams_of(model):
        massless = BodyScale(0.0, 0.0, (0.0, 0.0), sizes_of(numbers, name).length / math.tau)
        bodies |= dict.fromkeys(hidden_bodies(numbers, name), massless)
    bodies |= {name: BodyScale(0.0, 0.0, numbers.point(point), length) for name, point in all_sheaves(model).items()}
    return Scales(length, heaviest or 1.0, origin, bodies, frozenset(largest if len(largest) > 1 else ()))


def _middle(points: list[Point]) -> Point:
    return fmean(x for x, _ in points), fmean(y for _, y in points)


def _size_without_links(numbers: Numbers, bodies: dict[str, BodyScale]) -> float:
    model = numbers.model
    sizes = [math.sqrt(body.inertia / body.mass) for body in bodies.values() if body.mass]
    sizes += [math.hypot(*numbers.pair(body.position)) for body in model.bodies.values()]
    for load in model.loads.values():
        if isinstance(load, Spring) and load.between:
            sizes += [math.hypot(*numbers.point(point)) for point in load.between]
    sizes += [
        math.hypot(*numbers.point(at)) for rope in model.joints.values() if rope.type == "rope" for at in rope.route
    ]
    return max(sizes, default=0.0) or 1.0
