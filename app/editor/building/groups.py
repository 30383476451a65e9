"""Builders of ready-made groups. A drag gives a group its size and direction."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, PointName
from mechsim_core.model.errors import ModelError

from ...canvas.geometry import heading, round_down
from ...elements.joints.slider import slider
from ..snapping import Spot
from .draft import Draft
from .links import link
from .loads import drive

TOOTH_COUNTS = range(6, 401)
"""Those that a planetary stage's sun and planets may have."""


class Teeth(NamedTuple):
    """What is asked of a planetary stage."""

    sun: int = 18
    planet: int = 27
    planets: int = 3

    @property
    def ring(self) -> int:
        return self.sun + 2 * self.planet

    @property
    def ratio(self) -> float:
        """The sun's speed over the carrier's."""
        return 1 + self.ring / self.sun

    def nearest(self, count: int) -> list["Teeth"]:
        """Return stages with as many planets that can be built: the fewest teeth away, and then nearest in ratio."""
        found: list[Teeth] = []
        for distance in range(1, 2 * len(TOOTH_COUNTS)):
            steps = {
                (step, way * (distance - abs(step))) for step, way in product(range(-distance, distance + 1), (1, -1))
            }
            stages = (Teeth(self.sun + sun, self.planet + planet, self.planets) for sun, planet in sorted(steps))
            sound = [
                each for each in stages if each.sun in TOOTH_COUNTS and each.planet in TOOTH_COUNTS and not each.fault
            ]
            found += sorted(sound, key=lambda each: abs(each.ratio - self.ratio))
            if len(found) >= count:
                break
        return found[:count]

    @property
    def fault(self) -> str:
        """Why such a stage cannot be built, or nothing."""
        if (self.sun + self.ring) % self.planets:
            return f"For equal spacing, sun + ring ({self.sun + self.ring}) must be a multiple of {self.planets}."
        if self.planets > 1 and (self.sun + self.planet) * math.sin(math.pi / self.planets) <= self.planet + 2:
            return "Neighbouring planets would collide."
        return ""


def dyad(draft: Draft, spots: Sequence[Spot]) -> None:
    """Two bars with a knee, between two spots."""
    start, end = _ends(draft, spots, 12)
    _, knee = link(draft, [start, Spot(start.at + (end.at - start.at) * (0.5 + 0.5j))])
    link(draft, [draft.spot_of(knee), end])


def four_bar(draft: Draft, spots: Sequence[Spot]) -> None:
    """A driven crank-rocker, with its ground pivots on the two spots."""
    start, end = _ends(draft, spots, 15)
    base = end.at - start.at
    tip = _crank(draft, start, base * 1j / 3)
    _, knee = link(draft, [draft.spot_of(tip), Spot(start.at + base * (0.8 + 2j / 3))], "coupler")
    link(draft, [draft.spot_of(draft.point_at(end)), draft.spot_of(knee)], "rocker")


def slider_crank(draft: Draft, spots: Sequence[Spot]) -> None:
    """A driven crank at the first spot, and its slider at the second."""
    start, end = _ends(draft, spots, 12)
    base = end.at - start.at
    _, wrist = link(draft, [draft.spot_of(_crank(draft, start, base * 5j / 12)), Spot(end.at)], "rod")
    slider(draft, [draft.spot_of(wrist), Spot(end.at + base)])


def planetary(draft: Draft, spots: Sequence[Spot], teeth: Teeth | None = None) -> None:
    """A driven sun, planets on a carrier, and a fixed ring. The module and the tooth counts become parameters."""
    teeth = teeth or Teeth()
    if teeth.fault:
        raise ModelError(teeth.fault)
    centre, rim = _ends(draft, spots, 10)
    size = round_down(2 * abs(rim.at - centre.at) / teeth.ring)
    module = draft.add("parameters", "module", f"{1000 * size:g} mm")
    z_sun, z_planet = draft.add("parameters", "z_sun", teeth.sun), draft.add("parameters", "z_planet", teeth.planet)
    arm = f"{module}*({z_sun} + {z_planet})/2"
    axle = draft.spot_of(centre.point if centre.point and centre.body == GROUND else draft.point(GROUND, centre.at))
    sun = draft.end(draft.body("sun", centre.at, shape="disc", radius=f"{module}*{z_sun}/2"), axle)
    drive(draft, str(draft.added[-1][1]))
    shape = "plate" if teeth.planets > 2 else "bar"
    carrier = draft.body("carrier", centre.at, shape=shape, width=tidy(min(draft.width, 5 * size)))
    draft.end(carrier, axle)
    for index in range(teeth.planets):
        degrees = 90 + 360 * index / teeth.planets
        at = centre.at + size * (teeth.sun + teeth.planet) / 2 * heading(math.radians(degrees))
        seat = draft.point(carrier, at)
        place = [f"{arm}*{function}({degrees:.12g} deg)" for function in ("cos", "sin")]
        draft.set(("bodies", carrier, "points", seat.partition(".")[2]), place)
        planet = draft.body("planet", at, shape="disc", radius=f"{module}*{z_planet}/2")
        hub = draft.end(planet, draft.spot_of(seat))
        for mate, count, internal in ((sun, z_sun, False), (axle.point, f"{z_sun} + 2*{z_planet}", True)):
            mesh = {"between": [mate, hub], "module": module, "teeth": [count, z_planet], "internal": internal}
            draft.add("joints", "mesh", {"type": "gear", **mesh}, numbered=True)


def _ends(draft: Draft, spots: Sequence[Spot], usual_steps: int) -> tuple[Spot, Spot]:
    return spots[0], spots[1] if len(spots) > 1 else Spot(spots[0].at + usual_steps * draft.step)


def _crank(draft: Draft, hub: Spot, arm: complex) -> PointName:
    """Add a driven crank, and return its tip."""
    _, tip = link(draft, [draft.spot_of(draft.point_at(hub)), Spot(hub.at + arm)], "crank")
    drive(draft, str(draft.added[-1][1]))
    return tip
