"""How hard two solid parts of a given size push back, in SI. docs/real-machines.md names the sources.

A ``modulus`` is the pair's: 1 / Σ (1 − ν²)/E. Each law is for the contact alone, so the parts' own bending is left out.
"""

import math
from typing import NamedTuple

DAMPING = 10.0
"""In s/m: a restitution of 0.9 at 15 mm/s, the speed of a fall across a running fit.

Dry metal has some 0.3 s/m, with which a loaded pin never stops bouncing. Oil and rubbing take far more.
"""
USUAL_BACKLASH = 0.04
"""In modules."""
_WORKING_DEPTH = 1e-4
"""As a share of a part's diameter or width. In a steel pin of a running fit it takes a bearing pressure of some MPa."""
_GEAR_STEEL = 206e9


class Law(NamedTuple):
    """A power law, by its exponent and one point of it: a depth (m) that is usual at work, and the force there (N)."""

    exponent: float
    depth: float
    force: float

    def stiffness(self, exponent: float) -> float:
        """Return the factor (N/m^exponent) with which a law of any exponent passes through the same point."""
        return float(self.force / self.depth**exponent)


def pin_in_bore(radius: float, width: float, clearance: float, modulus: float) -> Law:
    """Liu, Zhang and Yang's conformal contact. It goes as δ^1.5 while δ is under the clearance, and as δ with none."""
    depth = _WORKING_DEPTH * 2 * radius
    force = math.pi / 2 * modulus * width * depth * math.sqrt(depth / (2 * (clearance + depth)))
    return Law(1.5 if clearance else 1.0, depth, force)


def pin_on_flat(width: float, modulus: float) -> Law:
    """Palmgren's line contact, in which the radius has no part."""
    depth = _WORKING_DEPTH * width
    return Law(10 / 9, depth, math.pi * modulus * (depth * width**0.8 / 3.81) ** (10 / 9))


def flat_block(length: float, width: float, modulus: float) -> Law:
    """A flat punch with the block's face, taken to be as stiff as Boussinesq's round one of the same area."""
    depth = _WORKING_DEPTH * width
    return Law(1.0, depth, 2 * modulus * math.sqrt(length * width / math.pi) * depth)


def mesh(teeth: tuple[float, float], width: float, pressure_angle: float, young: float) -> Law:
    """The mean mesh stiffness of ISO 6336-1, method B, along the pitch line.

    It is for solid spur wheels with no profile shift. A ring, or a straight row, has infinitely many ``teeth``.
    ``young`` is the harmonic mean of the two wheels' moduli.
    """
    few, many = sorted(teeth)
    flexibility = (0.04723 + 0.15551 / few + 0.25791 / many) * 1e-9  # from mm·µm/N
    profile = 0.975 * (1 - 0.02 * (20 - math.degrees(pressure_angle)))  # with a dedendum of 1.25 modules
    one_pair = 0.8 * profile / flexibility * young / _GEAR_STEEL
    along_action = one_pair * (0.75 * contact_ratio(teeth, pressure_angle) + 0.25) * width
    depth = _WORKING_DEPTH * width
    return Law(1.0, depth, along_action * math.cos(pressure_angle) ** 2 * depth)


def contact_ratio(teeth: tuple[float, float], pressure_angle: float) -> float:
    """Return how many pairs of teeth touch on average, with an addendum of one module."""
    angle = max(pressure_angle, math.radians(14.5))  # no teeth are cut flatter, though a model may leave the angle out
    sine, cosine = math.sin(angle), math.cos(angle)
    path = sum(
        math.sqrt((count / 2 + 1) ** 2 - (count / 2 * cosine) ** 2) - count / 2 * sine if count < math.inf else 1 / sine
        for count in teeth
    )
    return max(1.0, path / (math.pi * cosine))
