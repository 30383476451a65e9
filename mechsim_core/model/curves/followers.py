"""Where a follower touches the cam that gives it a motion.

Places are in the follower's axes: the cam turns about their origin, and +x is its ``bearing``. The follower has come
``s`` from the base circle (m, or rad if it swings), and a prime is a derivative by the cam's turn.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .laws import Array
from .profile import Places
from .series import Arithmetic, Series, on_series

NUMPY = Arithmetic(np.sin, np.cos, np.power)


class Follower(NamedTuple):
    """A point, a ``roller`` of that radius or a flat face, on a cam whose least radius is ``base``; all in metres.

    It swings if it has an ``arm``, about (``pivot``, 0), on the side of +y or −y as ``side`` is 1 or −1. ``sense`` is
    1 if the cam turns anticlockwise, and else −1. A sliding follower runs along y = −``offset``. A swinging face lies
    along its arm, ``offset`` nearer to the cam than the pivot is.
    """

    base: float
    roller: float = 0.0
    is_flat: bool = False
    offset: float = 0.0
    arm: float = 0.0
    pivot: float = 0.0
    side: int = 1
    sense: int = 1

    @property
    def bases(self) -> tuple[float, float]:
        """The base radii between which it reaches the base circle."""
        if not self.arm:
            return 0.0 if self.is_flat else max(abs(self.offset) - self.roller, 0.0), math.inf
        if self.is_flat:
            return max(-self.pivot - self.offset, 0.0), self.pivot - self.offset
        return max(abs(self.pivot - self.arm) - self.roller, 0.0), self.pivot + self.arm - self.roller

    @property
    def start(self) -> float:
        """On the base circle: its x, or the angle at its pivot between the arm and the cam's centre."""
        prime = self.base + self.roller
        if not self.arm:
            return self.base if self.is_flat else math.sqrt(prime**2 - self.offset**2)
        if self.is_flat:
            return math.asin((self.base + self.offset) / self.pivot)
        return math.acos((self.pivot**2 + self.arm**2 - prime**2) / (2 * self.pivot * self.arm))

    def can_reach(self, stroke: float) -> bool:
        """Tell whether it reaches the base circle, and moves away from the cam's centre all through a stroke."""
        low, high = self.bases
        if not low < self.base < high:
            return False
        return not self.arm or self.start + stroke < (math.pi / 2 if self.is_flat else math.pi)

    def point(self, s: Array | float) -> Places:
        """Return the follower's point: its tip, its roller's centre, or a point of its face."""
        q = self.start + np.asarray(s)
        if not self.arm:
            return np.asarray(q - 1j * self.offset)
        reach = self.arm + 1j * self.side * self.offset * self.is_flat
        return np.asarray(self.pivot - reach * np.exp(-1j * self.side * q))

    def profile(self, axes: Any, q: Sequence[Any], using: Arithmetic) -> tuple[Any, Any]:
        """Return the x and y of a derivative of the profile, in the cam's axes, where the follower's are at an angle.

        ``q`` is ``start`` + s, and then its derivatives up to one order more than that of the answer.
        """
        order, zero, using = len(q) - 2, axes * 0.0, on_series(using)
        place, slope = (Series([q[n + k] * (1 / math.factorial(n)) for n in range(order + 1)]) for k in (0, 1))
        angle = Series([axes, zero - self.sense, *[zero] * order][: order + 1])
        (x, y), sine, cosine = self._contact(place, slope, using), using.sin(angle), using.cos(angle)
        x, y = x * cosine - y * sine, x * sine + y * cosine
        return x.terms[order] * math.factorial(order), y.terms[order] * math.factorial(order)

    def _contact(self, q: Series, slope: Series, using: Arithmetic) -> tuple[Series, Series]:
        """The normal there passes through the point at which the cam and the follower have one velocity."""
        if not self.arm:
            if self.is_flat:
                return q, slope * -self.sense
            x, y = q, q * 0.0 - self.offset
            normal = x, y + slope * self.sense
        else:
            sine, cosine = using.sin(q), using.cos(q)
            if self.is_flat:
                height = sine * self.pivot - self.offset
                along = cosine * slope * self.pivot / (slope + self.side * self.sense)
                return height * sine + along * cosine, (height * cosine - along * sine) * self.side
            x, y = cosine * -self.arm + self.pivot, sine * (self.side * self.arm)
            speed = slope * (self.sense * self.arm)
            normal = x - speed * cosine * self.side, y + speed * sine
        if not self.roller:
            return x, y
        share = using.power(normal[0] * normal[0] + normal[1] * normal[1], -0.5) * self.roller
        return x - normal[0] * share, y - normal[1] * share

    def pressure_angle(self, s: Array, slope: Array) -> Array:
        """Return the angle (0 to π/2) between the normal and the way in which the follower's point travels."""
        if self.is_flat:
            return np.full(s.shape, math.atan(abs(self.offset) / self.arm) if self.arm else 0.0)
        place, way = self._travel(s)
        between = (place + 1j * self.sense * slope * way) * way.conj()
        return np.arctan2(np.abs(between.imag), np.abs(between.real))

    def radius(self, s: Array, slope: Array, bend: Array) -> Array:
        """Return the cam's radius of curvature, given s, s′ and s″. It is negative in a hollow or an undercut."""
        if not self.is_flat:
            with np.errstate(divide="ignore"):
                return 1 / self.pitch_curvature(s, slope, bend) - self.roller
        q = s + self.start
        if not self.arm:
            return q + bend
        hand = self.side * self.sense
        turn = slope + hand
        swing = np.cos(q) * bend * hand / turn - np.sin(q) * slope**2
        return np.asarray(self.pivot * (np.sin(q) + swing / turn**2) - self.offset)

    def pitch_curvature(self, s: Array, slope: Array, bend: Array) -> Array:
        """Return the curvature (1/m) of the path of the follower's point on the cam; it is negative in a hollow."""
        place, way = self._travel(s)
        velocity = way * slope
        acceleration = way * (bend - 1j * self.side * slope**2 * bool(self.arm))
        tangent = velocity - 1j * self.sense * place
        turning = acceleration - 2j * self.sense * velocity - place
        return np.asarray(-self.sense * (tangent.conj() * turning).imag / np.abs(tangent) ** 3)

    def _travel(self, s: Array) -> tuple[Places, Places]:
        """Return its point, and that point's derivative by s."""
        place = self.point(s)
        return place, -1j * self.side * (place - self.pivot) if self.arm else np.ones_like(place)
