"""How far a follower that may lift off can move before another part of its curve could be the nearest.

The nearest place moves smoothly until the follower meets the curve's medial axis, where two places are equally near.
So it is searched for afresh before then. While it is in doubt the follower is *adrift*: u stands still, and the
follower may move by only a part of its gap, in which it can touch nothing.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Floats
from ...model.curves import Profile
from ...model.curves.profile import Places
from .carriage import measured
from .placing import nearest, sampled

MARGIN = 0.7
"""The share of the way to the medial axis that is taken at once."""
DRIFT = 0.01
"""The share of its gap that a follower moves while it is adrift beside the medial axis."""
CLOSE = 1e-3
"""In model sizes: a gap that counts as none."""
LIP = 0.025
"""In model sizes: the least height of the stop at an end."""
NEIGHBOURS = 40
"""The samples on each side of a place whose centres of curvature count as its own."""
ROUNDING = 1e-6


class MedialAxis(NamedTuple):
    """The ``centres`` of circles that touch a curve in two places, and the least of their radii (m)."""

    centres: Places
    least_radius: float


class Bearings(NamedTuple):
    """The nearest ``u``. That holds until the follower has moved by its ``room`` (m), or its gap is over a ``ceiling``.

    A ``fault`` says why the run cannot go on.
    """

    u: float
    is_adrift: bool
    room: float
    ceiling: float
    fault: str = ""


class Surroundings(NamedTuple):
    """One ``side`` of a curve, for a ``roller`` (m) in a model of some ``size`` (m)."""

    curve: Profile
    side: int
    roller: float
    size: float

    def bearings(self, point: complex, u: float, was_adrift: bool) -> Bearings:
        """Return how a follower goes on from a point. Its nearest place was taken to be at ``u``."""
        curve, close, far = self.curve, CLOSE * self.size, 1e3 * max(measured(self.curve).radius, abs(point))
        touch = nearest(curve, point)
        has_leapt = was_adrift or abs(touch.place - complex(curve.at(u))) > close
        gap = abs(point - touch.place) - self.roller
        is_beyond = abs(((point - touch.place) / touch.tangent).real) > close + ROUNDING * gap
        if has_leapt and (is_beyond or self.side * touch.left < 0):
            fault = "meets an end or the back of its curve, where no contact is worked out" * (gap < close)
            room = min(max(self._to_ends(point) * is_beyond, DRIFT * gap), gap / 2)
            return Bearings(self._inside(touch.u), True, room, far, fault)
        u, gap = touch.u if has_leapt else u, self.side * touch.left - self.roller
        fault = "touches its curve in two places at once; give each its own cam" * (has_leapt and gap < close / 10)
        axis = medial_axis(curve, self.side)
        if gap < (headroom := min(axis.least_radius, far) - self.roller) / 2 - close:  # no place has a rival this low
            room, ceiling = far, MARGIN * headroom
        else:
            room, ceiling = float(np.abs(axis.centres - point).min(initial=far)), far
            room = min(room, self._to_evolute(point, u))
        if not curve.is_closed:  # the stop at an end is a lip, and a follower that flies higher passes over it
            lip = max(self.roller, LIP * self.size)
            room, ceiling = (min(room, self._to_ends(point)), ceiling) if gap > lip else (room, min(ceiling, 2 * lip))
        if gap > close and room < DRIFT * gap:
            return Bearings(self._inside(u), True, DRIFT * gap, far)
        return Bearings(u, False, max(MARGIN * room, close / 10), ceiling, fault)

    def _to_ends(self, point: complex) -> float:
        """Return the distance (m) from the normals at the ends."""
        if self.curve.is_closed:
            return math.inf
        _, places, tangents = sampled(self.curve)
        offsets = (point - places[[0, -1]]) * np.exp(-1j * np.angle(tangents[[0, -1]]))
        return float(np.where(self.side * offsets.imag > 0, np.abs(offsets.real), np.abs(offsets)).min())

    def _to_evolute(self, point: complex, u: float) -> float:
        """Return the distance (m) from the centres of curvature about u, where the nearest place has no finite speed.

        They lie just beyond the medial axis, between whose samples a follower can slip.
        """
        around, centres = _evolute(self.curve, self.side)
        index = np.searchsorted(around, u) + np.arange(-NEIGHBOURS, NEIGHBOURS)
        near = centres.take(index, mode="wrap" if self.curve.is_closed else "clip")
        offsets, chords = point - near[:-1], np.diff(near)
        shares = (offsets * chords.conj()).real / (np.abs(chords) ** 2 + (ROUNDING * self.size) ** 2)
        return float(np.nanmin(np.abs(offsets - chords * shares.clip(0, 1)), initial=math.inf))

    def _inside(self, u: float) -> float:
        """Keep u clear of the stops at the ends."""
        margin = ROUNDING * (self.curve.last - self.curve.first)
        return u if self.curve.is_closed else min(max(u, self.curve.first + margin), self.curve.last - margin)


@lru_cache(maxsize=16)
def medial_axis(curve: Profile, side: int) -> MedialAxis:
    """Return that on one side of a curve. A convex side has no centres."""
    _, places, tangents = sampled(curve)
    places, tangents = (values[1 : -1 : 1 + len(values) // 600] for values in (places, tangents))
    normals, radius = side * 1j * np.exp(1j * np.angle(tangents)), measured(curve).radius
    chords = places - places[:, None]
    rises = (chords * normals.conj()[:, None]).real
    radii = np.divide(np.abs(chords) ** 2 / 2, rises, out=np.full(rises.shape, np.inf), where=rises > 1e-9 * radius)
    least = radii.min(axis=1)
    is_finite = np.isfinite(least)
    return MedialAxis(places[is_finite] + normals[is_finite] * least[is_finite], float(least.min()))


@lru_cache(maxsize=16)
def _evolute(curve: Profile, side: int) -> tuple[Floats, Places]:
    """Return samples of u, and their centres of curvature. One that is not on the given side is NaN."""
    around, places, _ = sampled(curve)
    slopes = curve.at(around, 1)
    turning, squares = (slopes.conj() * curve.at(around, 2)).imag, np.abs(slopes) ** 2
    is_hollow = side * turning > ROUNDING * squares**1.5 / measured(curve).radius
    return around, places + 1j * slopes * np.divide(squares, turning, out=np.full(len(around), np.nan), where=is_hollow)
