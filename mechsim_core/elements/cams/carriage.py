"""A cam's u is the angle of a hidden body with no mass, its *carriage*, which turns once over the whole curve.

So assembly, projection and every analysis keep the point of contact as exact as they keep any other coordinate.
A row of J joins only two bodies. So the carriage's x and y are copies of what places the follower: its point, or the
angle and the height of its face. Friction needs more such copies, which a second hidden body holds, the *shoe*.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...model.curves import Profile, curve_of
from ...model.document import Cam, Model
from ...model.expressions.numbers import Numbers


class Sizes(NamedTuple):
    """A curve's ``length``, and how far it reaches from its own middle and from the first point (m)."""

    length: float
    radius: float
    reach: float


def cams_of(model: Model) -> list[str]:
    return [name for name, joint in model.joints.items() if isinstance(joint, Cam)]


def carriage_of(cam: str) -> str:
    return f"{cam}.carriage"


def shoe_of(cam: str) -> str:
    return f"{cam}.shoe"


def hidden_bodies(numbers: Numbers, cam: str) -> list[str]:
    """Return a cam's hidden bodies. Each adds three rows with its three coordinates."""
    return (
        [carriage_of(cam), shoe_of(cam)]
        if numbers.of(vars(numbers.model.joints[cam])["friction"])
        else [carriage_of(cam)]
    )


def turn_at(curve: Profile, u: float) -> float:
    """Return the carriage's angle (rad)."""
    return math.tau * (u - curve.first) / (curve.last - curve.first)


def sizes_of(numbers: Numbers, cam: str) -> Sizes:
    return measured(curve_of(numbers, cam))


@lru_cache(maxsize=64)
def measured(curve: Profile) -> Sizes:
    places = curve.at(curve.samples(256, each=1))
    spans = np.abs(np.diff(places)).sum(), np.abs(places - places.mean()).max(), np.abs(places).max()
    return Sizes(*map(float, spans))
