"""A curve as a fine polyline, and where a follower touches it. Places are in the axes of the curve's body (m)."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from mechsim_core.model.curves import curve_of
from mechsim_core.model.expressions.numbers import Numbers

from ....canvas.geometry import direction
from ....widgets.polylines import Pixels, line_of, pixels_of

_SAMPLES = 1440


class Touch(NamedTuple):
    """A place on the curve, and the unit vector to the left of the curve there."""

    at: complex
    left: complex


class Track:
    """The curve of a cam joint. If it is closed, its last point is its first."""

    def __init__(self, numbers: Numbers, name: str) -> None:
        curve, origin = curve_of(numbers, name), complex(*numbers.point(numbers.model.joints[name].between[0]))
        u = np.linspace(curve.first, curve.last, _SAMPLES + 1)
        self.is_closed = curve.is_closed
        self.points: Pixels = origin + np.asarray(curve.at(u), complex)
        self.tangents: Pixels = np.exp(1j * np.angle(curve.at(u, 1)))
        self.size = float(np.hypot(np.ptp(self.points.real), np.ptp(self.points.imag)))

    @property
    def outside(self) -> int:
        """The side of a closed curve that is outside: 1 for the left, and -1 for the right."""
        return -1 if (self.points[:-1].conj() * self.points[1:]).imag.sum() > 0 else 1

    @cached_property
    def coarse(self) -> list[complex]:
        """As few of its points as will do for picking it."""
        return [complex(at) for at in pixels_of(line_of(self.points).simplify(self.size / 1000))]

    def touch(self, index: int, share: float = 0) -> Touch:
        """Return the place that is a share of the way from one point to the next."""
        at, tangent = (each[index] + share * (each[index + 1] - each[index]) for each in (self.points, self.tangents))
        return Touch(complex(at), 1j * direction(complex(tangent)))

    def nearest(self, place: complex) -> Touch:
        """Return where a point, or a roller about it, touches or would touch."""
        arms = self.points - place
        return self._best((arms * self.tangents.conj()).real, np.abs(arms))

    def under_face(self, place: complex, along: complex) -> Touch:
        """Return where the line through a place, along a unit vector, touches or would touch."""
        return self._best((self.tangents / along).imag, np.abs(((self.points - place) / along).imag))

    def beside(self, distance: float) -> Pixels:
        """Return the line that runs at a distance (m) to its left."""
        return self.points + 1j * distance * self.tangents

    def band(self, middle: float, half_width: float, *, is_round: bool = True) -> BaseGeometry:
        """Return a strip about the line that runs at ``middle`` (m) to its left, with round or square ends."""
        line = line_of(self.beside(middle)).simplify(self.size / 20000)
        return line.buffer(half_width, quad_segs=12, cap_style="round" if is_round or self.is_closed else "flat")

    def inside(self) -> BaseGeometry:
        """Return what a closed curve encloses."""
        return shapely.Polygon(line_of(self.points).coords).simplify(self.size / 20000).buffer(0)

    def spaced(self, pitch: float, most: int) -> list[Touch]:
        """Return places at even steps of about ``pitch`` (m) along it."""
        way = np.append(0, np.abs(np.diff(self.points)).cumsum())
        count = min(max(round(way[-1] / pitch), 1), most)
        places = np.interp((np.arange(count) + 0.5) * way[-1] / count, way, np.arange(len(way)))
        return [self.touch(int(place), place % 1) for place in places]

    def _best(self, slope: NDArray[np.float64], distance: NDArray[np.float64]) -> Touch:
        """Return the place of least distance among the ends of an open curve and the zeros of ``slope``."""
        zeros = np.flatnonzero((slope[:-1] * slope[1:] <= 0) & (slope[:-1] != slope[1:]))
        choices = [(distance[at], int(at), float(slope[at] / (slope[at] - slope[at + 1]))) for at in zeros]
        if not (self.is_closed and choices) or (abs(slope[0]) < 1e-9):  # a zero at the seam may round either way
            choices += [(distance[0], 0, 0.0), (distance[-1], _SAMPLES - 1, 1.0)]
        return self.touch(*min(choices)[1:])
