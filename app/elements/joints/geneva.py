"""A Geneva drive: a crank with a pin and a locking disc, and a slotted wheel."""

import cmath
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, Geneva
from mechsim_core.model.errors import ModelError
from mechsim_core.model.pose import Poses

from ...canvas.bodies import Layer, disc
from ...canvas.geometry import Segment, direction, heading, pose_at
from ...canvas.layout import JointSymbol, Layout
from ...canvas.painting.pen import Label, Pen
from ...canvas.painting.sheet import path_of
from ...editor.building.draft import Draft, pair
from ...editor.building.entry import Entry
from ...editor.snapping import Spot
from ...editor.typed.number import keys
from ..kind import Kind
from .wheels import axle

_USUAL_SLOTS = 4
_STEEL = 7850  # kg/m³


class Sizes(NamedTuple):
    """A drive's proportions (m), in which the pin enters each slot along it."""

    slots: int
    distance: float
    orbit: float
    """From the crank's centre to its pin."""
    wheel: float
    lock: float
    pin: float
    """The radii of the wheel, the locking disc and the pin. The pin's is only for the drawing."""

    @classmethod
    def of(cls, slots: int, distance: float, share: float) -> "Sizes":
        corner = distance * heading(math.pi / slots)
        orbit = corner.imag
        pin = min(0.45 * (1 - share) * orbit, 0.4 * (distance - orbit))
        return cls(slots, distance, orbit, corner.real, share * orbit, pin)


@lru_cache(32)
def wheel_outline(sizes: Sizes) -> BaseGeometry:
    """Return the wheel about its centre, with a slot along −x and a hollow between each two slots."""
    cuts = []
    for index in range(sizes.slots):
        outward = -heading(math.tau * index / sizes.slots)
        cuts.append(_strip((sizes.distance - sizes.orbit) * outward, sizes.distance * outward, sizes.pin))
        cuts.append(disc(sizes.distance * outward * heading(math.pi / sizes.slots), sizes.lock))
    return disc(0j, sizes.wheel).difference(shapely.union_all(cuts))


@lru_cache(32)
def lock_outline(sizes: Sizes) -> BaseGeometry:
    """Return the locking disc about its centre, cut away behind the pin to let the wheel's tips pass."""
    relief = min(sizes.wheel + sizes.pin / 2, sizes.distance - sizes.pin / 2)
    return disc(0j, sizes.lock).difference(disc(sizes.distance, relief))


def _strip(start: complex, end: complex, half_width: float) -> BaseGeometry:
    return shapely.LineString([(start.real, start.imag), (end.real, end.imag)]).buffer(half_width)


class GenevaSymbol(JointSymbol):
    """The wheel, the disc and the pin's arm are shapes of their bodies; it paints the pin."""

    joint: Geneva
    rolls = True
    pinned = pivoted = slice(0)

    def __init__(self, layout: Layout, name: str) -> None:
        super().__init__(layout, name)
        distance = abs(self.second.at(layout.start) - self.first.at(layout.start)) or 0.1
        slots, share = map(layout.numbers.of, (self.joint.slots, self.joint.disc))
        # A model with a fault is drawn too.
        self.sizes = sizes = Sizes.of(min(max(round(slots), 3), 360), distance, min(max(share, 0.1), 0.95))
        parts = [
            (self.second, Layer.DISC, wheel_outline(sizes)),
            (self.first, Layer.DISC, lock_outline(sizes)),
            (self.first, Layer.LINK, _strip(0j, sizes.orbit, 0.6 * sizes.pin)),
        ]
        self.parts = [(at.body, layer, translate(shape, at.local.real, at.local.imag)) for at, layer, shape in parts]

    def shape_bodies(self) -> None:
        bodies, sizes = self.layout.bodies, self.sizes
        for centre, radius in ((self.first, sizes.lock), (self.first, sizes.orbit), (self.second, sizes.wheel)):
            if centre.body != GROUND:
                bodies[centre.body].wheels.append((centre.local, radius))
        for body, layer, outline in self.parts:
            if body != GROUND:
                bodies[body].parts.append((layer, outline))

    def handle(self, placements: Poses) -> complex:
        """The pin."""
        return placements[self.first.body].to_world(self.first.local + self.sizes.orbit)

    def place(self, placements: Poses) -> complex:
        """The pin while it drives. The lock's force passes through the crank's centre."""
        centre, pin = self.first.at(placements), self.handle(placements)
        towards = direction(self.second.at(placements) - centre)
        return pin if ((pin - centre) / towards).real >= self.sizes.orbit**2 / self.sizes.distance else centre

    def segments(self, placements: Poses) -> list[Segment]:
        return []

    def label(self, placements: Poses, colour: str) -> Label:
        pin = self.handle(placements)
        outward = 1j * direction(pin - self.first.at(placements))
        return Label(self.name, pin, outward, self.sizes.pin / self.layout.unit + 1.2, colour)

    def paint(self, pen: Pen) -> None:
        for body, _, outline in self.parts:
            if body == GROUND:
                pen.use_body(GROUND)
                pen.sheet.path(path_of(outline), pen.placements[GROUND])
        pen.sheet.use(pen.theme.ink, pen.theme.ink, pen.line)
        pen.sheet.circle(self.handle(pen.placements), 0.9 * self.sizes.pin)


def geneva(draft: Draft, spots: Sequence[Spot]) -> None:
    """A crank about the first spot and a wheel about the second, each on an axle, with the pin deep in a slot."""
    start = spots[0]
    end = spots[1] if len(spots) > 1 else Spot(start.at + 12 * draft.step)
    distance, angle = cmath.polar(end.at - start.at)
    if distance < draft.step:
        raise ModelError("Drag from the crank's centre to the wheel's.")
    sizes = Sizes.of(_USUAL_SLOTS, distance, Geneva.model_fields["disc"].default)
    hubs = [
        axle(draft, _blank(draft, stem, spot.at, angle, radius), spot)
        for stem, spot, radius in (("crank", start, sizes.lock), ("wheel", end, sizes.wheel))
    ]
    draft.add("joints", "geneva", {"type": "geneva", "between": hubs, "slots": _USUAL_SLOTS})


def _blank(draft: Draft, stem: str, centre: complex, angle: float, radius: float) -> str:
    """Add a body with the mass of a steel disc, but no shape: that follows the joint's slots and its centres."""
    mass = _STEEL * math.pi * radius**2 * draft.width / 2
    table = {"position": pair(centre), "angle": tidy(angle)}
    table |= {"mass": float(f"{mass:.3g}"), "inertia": float(f"{mass * radius**2 / 2:.3g}")}
    name = draft.add("bodies", stem, table, numbered=True)
    draft.placements[name] = pose_at(centre, angle)
    return name


_HINT = "Click, or drag from the crank's centre to the wheel's. Then type the number of slots."
KIND = Kind(
    "geneva",
    GenevaSymbol,
    [Entry("geneva", "Geneva", "fan", "", _HINT, geneva, numbers=keys("joints", slots="Slots"))],
    {
        "slots": ("Slots", "3 or more. Each turn of the crank moves the wheel on by one."),
        "disc": ("Locking disc", "Its radius, as a share of the pin's distance from the crank's centre."),
    },
    needs={"slots": _USUAL_SLOTS},
)
