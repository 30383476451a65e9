"""A mesh of two gears, of which the first may be a ring."""

import math
from collections.abc import Sequence
from typing import Any

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, Gear, Joint, PointName, body_of
from mechsim_core.model.errors import ModelError
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import Poses

from ...canvas.gears import Mesh, Wheel
from ...canvas.geometry import Segment, direction, heading
from ...canvas.layout import JointSymbol, Layout
from ...canvas.painting.pen import Label
from ...editor.building.draft import Draft
from ...editor.building.entry import Entry
from ...editor.building.links import radius_of
from ...editor.picking import welded_to
from ...editor.snapping import Spot, rounded
from ..kind import USUAL_RADIUS, Kind
from .gear_sizes import gear_numbers
from .wheels import PitchCircle, axle, new_wheel, second_radius, shared_radii, usual_module, wheels_of, wheels_on

_CATCH = 0.6
"""The gap, as a share of a new wheel's radius, across which it is drawn into mesh."""
_RIM = 1.15
"""A ring's outer radius over its pitch radius."""


class GearSymbol(JointSymbol):
    """Its wheels are painted with the bodies, by the layout's ``gearing``."""

    joint: Gear
    rolls = True
    pinned = pivoted = slice(0)

    def __init__(self, layout: Layout, name: str) -> None:
        super().__init__(layout, name)
        joint, numbers = self.joint, layout.numbers
        sizes = zip(joint.between, numbers.wheel_radii(joint), (joint.internal, False), strict=True)
        wheels = [Wheel.about(numbers, *size) for size in sizes]
        self.mesh = Mesh(*wheels)
        for index, wheel in enumerate(wheels):
            layout.gearing.add(wheel, numbers.of(joint.pressure_angle), self.mesh)
            if joint.teeth is not None:
                layout.gearing.teeth[wheel] = max(round(numbers.of(joint.teeth[index])), 3)

    def place(self, placements: Poses) -> complex:
        return self.mesh.pitch_point(placements)

    def segments(self, placements: Poses) -> list[Segment]:
        return []

    def label(self, placements: Poses, colour: str) -> Label:
        wheel, place = self.mesh.first, self.place(placements)
        outward = direction(place - wheel.centre.at(placements))
        rim = (self.layout.gearing.outer_radius(wheel) - wheel.radius) / self.layout.unit
        return Label(self.name, place, outward if wheel.internal else outward * heading(-0.9), rim + 1.2, colour)


def gear(draft: Draft, spots: Sequence[Spot]) -> None:
    """A wheel on an axle. Near another it meshes: by moving if its axle is new, and otherwise by its size.

    On the axle of another wheel it is keyed to that one.
    """
    spot, radius, wheels = spots[0], radius_of(draft, spots, 4), wheels_of(draft)
    if spot.point is None and spot.body in {body_of(wheel.centre) for wheel in wheels}:
        spot = Spot(spot.at)  # dropped a little too near its mate
    shaft = wheels_on(draft, spot.point)
    if shaft and len(spots) == 1:
        radius = second_radius(draft, shaft)

    def gap(wheel: PitchCircle) -> float:
        return abs(spot.at - draft.place(wheel.centre)) - wheel.distance_to(radius)

    mates = [wheel for wheel in wheels if abs(spot.at - draft.place(wheel.centre)) > draft.step / 2]
    mates = [wheel for wheel in mates if not wheel.internal or wheel.radius > radius]
    geared = _geared_to(draft, shaft)  # a second mesh between two shafts would lock them
    mates = [wheel for wheel in mates if wheel.centre not in geared]
    mate = min(mates, key=lambda wheel: abs(gap(wheel)), default=None)
    if mate and spot.target:
        fitted = radius - gap(mate) if mate.internal else radius + gap(mate)
        if draft.step / 2 < fitted < radius * (3 if len(spots) == 1 else 1 + _CATCH):
            radius = tidy(fitted)
    elif mate and (abs(gap(mate)) < _CATCH * radius or (gap(mate) < 0 and not mate.internal)):
        centre = draft.place(mate.centre)
        if mate.module and radius > 3 * mate.module:
            radius = tidy(rounded(radius, mate.module / 2))  # whole teeth
        spot = Spot(centre + direction(spot.at - centre) * mate.distance_to(radius))
    new = new_wheel(draft, "gear", spot, radius)
    for wheel in mates:
        if abs(gap(wheel)) < 1e-9 * radius:
            _mesh(draft, wheel, new)


def _geared_to(draft: Draft, shaft: list[PitchCircle]) -> set[PointName]:
    """Return the centres of the wheels that mesh with a shaft's, and of those that are keyed to them."""
    hubs = {wheel.centre for wheel in shaft}
    meshes = [joint.between for joint in draft.model.joints.values() if joint.type == "gear"]
    mates = {point for mesh in meshes if hubs.intersection(mesh) for point in mesh}
    return welded_to(draft.model, mates)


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
        _mesh(draft, PitchCircle(centre, radius, internal=True), planet)


def _mesh(draft: Draft, first: PitchCircle, second: PitchCircle) -> None:
    """Mesh two wheels, by tooth counts if a round module gives whole ones."""
    radii = first.radius, second.radius
    module = tidy(first.module or second.module or usual_module(min(radii)))
    teeth = [2 * radius / module for radius in radii]
    table = {"type": "gear", "between": [first.centre, second.centre], "internal": first.internal}
    if all(abs(count - round(count)) < 1e-9 for count in teeth):
        table |= {"module": module, "teeth": [round(count) for count in teeth]}
    else:
        table |= {"radii": [tidy(radius) for radius in radii]}
    draft.add("joints", "mesh", table, numbered=True)


def _fitted(numbers: Numbers, old: Joint, offset: complex) -> dict[str, Any]:
    return shared_radii(numbers, old, round(abs(offset), 12))


_GEAR_HINT = "Click the centre, or drag out the pitch radius. Near a gear it meshes; on its axle it is keyed to it."
_RING_HINT = "Click the centre; it fits the gears within. About a sun's pivot it is fixed."
KIND = Kind(
    "gear",
    GearSymbol,
    [
        Entry("gear", "Gear", "cog-outline", "E", _GEAR_HINT, gear, numbers=gear_numbers),
        Entry("ring", "Ring gear", "circle-slice-8", "I", _RING_HINT, ring_gear),
    ],
    needs={"radii": [USUAL_RADIUS] * 2},
    fitted=_fitted,
)
