"""Builders of gears. A model knows a wheel only by its meshes, so a lone wheel is a disc of its pitch radius."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, PointName, body_of
from mechsim_core.model.errors import ModelError

from ..canvas.geometry import direction, round_down
from .draft import Draft
from .links import radius_of
from .snapping import Spot

_CATCH = 0.6
"""The gap, as a share of a new wheel's radius, across which it is drawn into mesh."""
_RIM = 1.15
"""A ring's outer radius over its pitch radius."""


class Wheel(NamedTuple):
    """A pitch circle (m) about a point."""

    centre: PointName
    radius: float
    internal: bool = False
    module: float | None = None

    def distance_to(self, radius: float) -> float:
        """Return the centre distance (m) at which a wheel of that radius meshes."""
        return self.radius - radius if self.internal else self.radius + radius


def wheels_of(draft: Draft) -> list[Wheel]:
    """Return the wheels that mesh already, and the discs that could."""
    numbers, wheels = draft.scene.numbers, {}
    for joint in draft.model.joints.values():
        if joint.type == "gear":
            module = None if joint.module is None else numbers.of(joint.module)
            for point, radius, internal in zip(
                joint.between, numbers.pitch_radii(joint), (joint.internal, False), strict=True
            ):
                wheels[point, tidy(radius)] = Wheel(point, radius, internal, module)
        elif joint.type == "rack":
            radius = numbers.of(joint.radius)
            wheels.setdefault((joint.between[1], tidy(radius)), Wheel(joint.between[1], radius))
    toothed = {body_of(point) for point, _ in wheels}
    for name, body in draft.model.bodies.items():
        hub = next((f"{name}.{point}" for point, at in body.points.items() if numbers.pair(at) == (0, 0)), None)
        if hub and body.shape == "disc" and body.radius is not None and name not in toothed:
            radius = numbers.of(body.radius)
            bores = [numbers.of(size) for x, y, size in body.holes if numbers.pair((x, y)) == (0, 0)]
            is_ring = bool(bores) and bores[0] > 0.75 * radius
            wheels[hub, radius] = Wheel(hub, bores[0] if is_ring else radius, is_ring)
    return list(wheels.values())


def gear(draft: Draft, spots: Sequence[Spot]) -> None:
    """A wheel on an axle. Near another it meshes: by moving if its axle is new, and otherwise by its size."""
    spot, radius, wheels = spots[0], radius_of(draft, spots, 4), wheels_of(draft)
    if spot.point is None and spot.body in {body_of(wheel.centre) for wheel in wheels}:
        spot = Spot(spot.at)  # dropped a little too near its mate

    def gap(wheel: Wheel) -> float:
        return abs(spot.at - draft.place(wheel.centre)) - wheel.distance_to(radius)

    mates = [wheel for wheel in wheels if abs(spot.at - draft.place(wheel.centre)) > draft.step / 2]
    mates = [wheel for wheel in mates if not wheel.internal or wheel.radius > radius]
    mate = min(mates, key=lambda wheel: abs(gap(wheel)), default=None)
    if mate and spot.target:
        fitted = radius - gap(mate) if mate.internal else radius + gap(mate)
        if draft.step / 2 < fitted < radius * (3 if len(spots) == 1 else 1 + _CATCH):
            radius = tidy(fitted)
    elif mate and (abs(gap(mate)) < _CATCH * radius or (gap(mate) < 0 and not mate.internal)):
        centre = draft.place(mate.centre)
        spot = Spot(centre + direction(spot.at - centre) * mate.distance_to(radius))
    new = Wheel(axle(draft, draft.body("gear", spot.at, shape="disc", radius=radius), spot), radius)
    for wheel in mates:
        if abs(gap(wheel)) < 1e-9 * radius:
            _mesh(draft, wheel, new)


def ring_gear(draft: Draft, spots: Sequence[Spot]) -> None:
    """A ring about the first spot, which meshes with the wheels that it just encloses.

    About a ground pivot that is in use, as a sun's is, the ring is fixed. Anywhere else it turns on its own axle.
    """
    spot, radius = spots[0], radius_of(draft, spots, 12)
    reaches = {
        wheel: distance + wheel.radius
        for wheel in wheels_of(draft)
        if not wheel.internal and (distance := abs(draft.place(wheel.centre) - spot.at)) > draft.step / 2
    }
    nearest = min(reaches.values(), key=lambda reach: abs(reach - radius), default=math.inf)
    if abs(nearest - radius) < radius * (2 if len(spots) == 1 and spot.point else _CATCH / 2):
        radius = tidy(nearest)
    planets = [wheel for wheel, reach in reaches.items() if math.isclose(reach, radius, rel_tol=1e-9)]
    if spot.point and spot.body == GROUND and planets:
        if any(wheel.centre == spot.point and math.isclose(wheel.radius, radius) for wheel in wheels_of(draft)):
            raise ModelError("There is a ring here already.")
        centre = spot.point
    else:
        body = draft.body("ring", spot.at, shape="disc", radius=tidy(_RIM * radius), holes=[[0, 0, radius]])
        centre = axle(draft, body, spot if spot.point else Spot(spot.at))
    for planet in planets:
        _mesh(draft, Wheel(centre, radius, internal=True), planet)


def axle(draft: Draft, body: str, spot: Spot) -> PointName:
    """Pin a wheel to what is at a spot, or else to the ground, and return its hub."""
    hub = draft.end(body, spot)
    if spot.target is None:
        draft.ground(hub)
    return hub


def _mesh(draft: Draft, first: Wheel, second: Wheel) -> None:
    """Mesh two wheels, by tooth counts if a round module gives whole ones."""
    radii = first.radius, second.radius
    module = tidy(first.module or second.module or round_down(min(radii) / 9))
    teeth = [2 * radius / module for radius in radii]
    table = {"type": "gear", "between": [first.centre, second.centre], "internal": first.internal}
    if all(abs(count - round(count)) < 1e-9 for count in teeth):
        table |= {"module": module, "teeth": [round(count) for count in teeth]}
    else:
        table |= {"radii": [tidy(radius) for radius in radii]}
    draft.add("joints", "mesh", table, numbered=True)
