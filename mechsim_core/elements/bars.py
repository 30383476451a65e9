"""A bar as a beam: its section, its strength, and how its mass is spread along it."""

import math
from typing import NamedTuple

from ..model.document import Body
from ..model.elasticity.materials import STRENGTHS, Strength
from ..model.expressions.numbers import Numbers
from ..model.shapes import ends_of

_CENTRED = 1e-12
_ROUNDING = 1e-14
"""A share that is taken for zero. Rounding that comes and goes would make new equations for each edit."""


class Spread(NamedTuple):
    """A bar's mass as an ``even`` part and a ``lump`` (kg), which is ``lump_at`` (m) from its start.

    Both lie ``offset`` (m) to the left of its axis. ``rotary`` (kg·m²) is the inertia that they leave, spread evenly.
    """

    even: float
    lump: float
    lump_at: float
    offset: float
    rotary: float


class Bar(NamedTuple):
    """A solid rectangle, in m. ``start`` and the unit vector ``along`` are x + iy in the body's frame."""

    start: complex
    along: complex
    length: float
    width: float
    thickness: float

    @property
    def area(self) -> float:
        return self.width * self.thickness

    @property
    def section_modulus(self) -> float:
        """For bending in the plane (m³)."""
        return self.thickness * self.width**2 / 6

    def local(self, x: float, y: float) -> complex:
        """Return how far a place in the body's frame is along the bar, and to its left."""
        place = (complex(x, y) - self.start) / self.along
        return complex(self.without_rounding(place.real), self.without_rounding(place.imag))

    def without_rounding(self, distance: float) -> float:
        return distance if abs(distance) > _ROUNDING * self.length else 0.0

    def spread(self, mass: float, center: tuple[float, float], inertia: float) -> Spread:
        """Spread as much of the mass evenly as its centre and its inertia allow, with the rest on the bar if it can."""
        place, half = self.local(*center), self.length / 2
        if not mass:
            return Spread(0.0, 0.0, half, 0.0, inertia)
        shift, rod, gyration = place.real - half, self.length**2 / 12, inertia / mass
        if abs(shift) <= _CENTRED * half:
            share, shift = gyration / rod if gyration < (1 - _ROUNDING) * rod else 1.0, 0.0
        else:  # the inertia per mass is share · (rod + shift² / (1 − share))
            total = rod + shift**2 + gyration
            allowed = 2 * gyration / (total + math.sqrt(max(total**2 - 4 * rod * gyration, 0.0)))
            share = max(0.0, min(allowed, 1 - abs(shift) / half))
        reach = shift / (1 - share) if shift else 0.0
        rotary = inertia - mass * share * (rod + shift * reach)
        rotary = rotary if abs(rotary) > _ROUNDING * inertia else 0.0
        return Spread(mass * share, mass * (1 - share), half + reach, place.imag, rotary)


def bar_of(numbers: Numbers, name: str) -> Bar:
    """Return the measures of a bar that has a width and a thickness."""
    body = numbers.model.bodies[name]
    assert body.width is not None and body.thickness is not None
    start, end = ends_of(body, numbers.of)
    length = abs(end - start)
    return Bar(start, (end - start) / length, length, numbers.of(body.width), numbers.of(body.thickness))


def strength_of(body: Body, numbers: Numbers) -> Strength:
    """Return a body's strength and modulus: as typed, or else its material's."""
    usual = STRENGTHS[body.material]
    return Strength(
        usual.yield_strength if body.yield_strength is None else numbers.of(body.yield_strength),
        usual.modulus if body.modulus is None else numbers.of(body.modulus),
        usual.basis if body.yield_strength is None else "as typed",
    )
