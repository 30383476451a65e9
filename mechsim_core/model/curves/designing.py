"""What a cam's law asks of its follower over a turn, what is wrong with it, and the base circle that mends that."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from .designs import Design
from .followers import Follower
from .laws import Array
from .profile import Places

_SAMPLES = 129
"""Along each arc of a law, which has two peaks at most."""
_ZOOMS = 4
"""Each narrows the place of a peak sixteen times."""
_TRIED_BASES = 48
_BASE_RANGE = 1e-2, 1e3
"""Where the least base circle is looked for, in strokes of the follower."""


class Extreme(NamedTuple):
    """A value, and the cam's turn (rad) at which it comes."""

    value: float
    angle: float


class Finding(NamedTuple):
    """A fault of a design. It is worst at the cam's turn ``angle`` (rad), and at ``place`` (m) in the cam's axes."""

    kind: Literal["undercut", "pressure angle"]
    angle: float
    place: complex
    message: str


@dataclass(frozen=True)
class Diagram:
    """A design against the cam's turn ``angle`` (rad), in which a value that jumps has two rows at one angle.

    The ``displacement`` from the base circle is in m, or in rad if the follower swings. Its derivatives are by the
    cam's turn: multiply them by ω, ω² and ω³. The ``radius`` of curvature (m) is the cam's own, and is negative in a
    hollow or an undercut. The ``profile`` is x + iy (m) from the cam's centre, in its axes.
    """

    design: Design
    angle: Array
    displacement: Array
    velocity: Array
    acceleration: Array
    jerk: Array
    pressure_angle: Array
    radius: Array
    profile: Places

    @cached_property
    def steepest(self) -> Extreme:
        """The greatest pressure angle (rad)."""
        return _steepest(self.design)

    @cached_property
    def sharpest(self) -> Extreme:
        """The least radius of curvature (m) where the cam bulges. It is not above 0 if the cam is undercut."""
        return _sharpest(self.design)

    @cached_property
    def peaks(self) -> dict[str, float]:
        """The greatest size of the displacement and each derivative. Jerk is infinite if the acceleration jumps."""

        def peak(order: int) -> float:
            return _greatest(self.design, lambda at: np.abs(at(order))).value

        found = {name: peak(order) for order, name in enumerate(("displacement", "velocity", "acceleration", "jerk"))}
        return found | {"jerk": math.inf} if self.shocks else found

    @cached_property
    def shocks(self) -> tuple[float, ...]:
        """The angles (rad) at which the acceleration jumps."""
        rows = self.acceleration.reshape(-1, _SAMPLES)
        jumps = np.abs(rows[:, 0] - np.roll(rows[:, -1], 1)) > 1e-9 * np.abs(rows).max()
        return tuple(self.design.motion.knots[:-1][jumps].tolist())

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """An undercut and too steep a pressure angle, each where it is worst."""
        return tuple(self._findings())

    @cached_property
    def least_base(self) -> float | None:
        """The least base radius (m) with no finding, rounded up to three figures; None if there is none."""
        return least_base(self.design)

    def _findings(self) -> Iterator[Finding]:
        design, follower = self.design, self.design.follower
        radius, angle = self.sharpest
        if radius <= 0:
            cause = (
                "a flat face cannot follow the law there"
                if follower.is_flat
                else f"the roller's path bends at a radius of {(radius + follower.roller) * 1e3:.3g} mm,"
                f" and the roller's own is {follower.roller * 1e3:.3g} mm"
            )
            message = f"The cam is undercut at {math.degrees(angle):.1f}° of its turn: {cause}."
            yield Finding("undercut", angle, complex(design.at(angle)), message)
        steepest, angle = self.steepest
        if steepest > design.pressure_limit:
            message = (
                f"The pressure angle reaches {math.degrees(steepest):.1f}° at {math.degrees(angle):.1f}° of the"
                f" cam's turn, which is over the limit of {math.degrees(design.pressure_limit):.3g}°."
            )
            yield Finding("pressure angle", angle, complex(design.at(angle)), message)


def diagram_of(design: Design) -> Diagram:
    """Return the curves of a design. Its extremes and findings are worked out when they are asked for."""
    follower = design.follower
    places, arcs = design.motion.samples(_SAMPLES)
    u, index = places.ravel(), arcs.ravel()
    s, slope, bend, jerk = (design.motion.at(u, order, index) for order in range(4))
    radius = follower.radius(s, slope, bend)
    return Diagram(design, u, s, slope, bend, jerk, follower.pressure_angle(s, slope), radius, design.at(u))


def least_base(design: Design) -> float | None:
    """Return the least base radius (m) that is neither undercut nor too steep, rounded up to three figures."""
    u, index = design.motion.samples(_SAMPLES)
    s, slope, bend = (design.motion.at(u, order, index) for order in range(3))

    def on(base: float) -> Follower:
        return design.follower._replace(base=base)

    def seems_sound(base: float) -> bool:
        follower = on(base)
        if not follower.can_reach(float(s.max())) or follower.pressure_angle(s, slope).max() > design.pressure_limit:
            return False
        if follower.is_flat:
            return bool(follower.radius(s, slope, bend).min() > 0)
        return bool(follower.pitch_curvature(s, slope, bend).max() * follower.roller < 1)

    # On an arm, a base circle can be too large as well as too small.
    stroke = float(s.max()) * (design.follower.arm or 1.0) or design.follower.base
    low, high = design.follower.bases
    low, high = max(low, stroke * _BASE_RANGE[0]), min(high, low + stroke * _BASE_RANGE[1])
    if low >= high:
        return None
    tried = np.linspace(low, high, 4 * _TRIED_BASES) if design.follower.arm else np.geomspace(low, high, _TRIED_BASES)
    bases = sorted([*tried.tolist(), design.follower.base])
    first = next((number for number, base in enumerate(bases) if seems_sound(base)), None)
    if first is None:
        return None
    low, high = bases[max(first - 1, 0)], bases[first]
    while high - low > 1e-5 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if seems_sound(middle) else (middle, high)
    digits = 2 - math.floor(math.log10(high))
    for more in range(4):  # a peak may lie between two samples
        base = round((math.ceil(low * 10**digits) + more) / 10**digits, digits)
        trial = Design(design.motion, on(base), design.bearing, design.pressure_limit)
        if seems_sound(base) and _sharpest(trial).value > 0 and _steepest(trial).value <= design.pressure_limit:
            return float(base)
    return None


def _steepest(design: Design) -> Extreme:
    return _greatest(design, lambda at: design.follower.pressure_angle(at(0), at(1)))


def _sharpest(design: Design) -> Extreme:
    follower = design.follower
    if follower.is_flat:
        radius, angle = _greatest(design, lambda at: -follower.radius(at(0), at(1), at(2)))
        return Extreme(-radius, angle)
    curvature, angle = _greatest(design, lambda at: follower.pitch_curvature(at(0), at(1), at(2)))
    return Extreme(1 / curvature - follower.roller, angle)


def _greatest(design: Design, measure: Callable[[Callable[[int], Array]], Array]) -> Extreme:
    """Find the peak of a ``measure``, which is handed what gives the displacement's derivative of each order."""
    motion = design.motion
    u, index = motion.samples(_SAMPLES)
    rows = np.arange(len(u))

    def measured(u: Array) -> Array:
        return measure(lambda order: motion.at(u, order, index[:, : u.shape[1]]))

    for _ in range(_ZOOMS):
        best = measured(u).argmax(axis=1)
        u = np.linspace(u[rows, np.maximum(best - 1, 0)], u[rows, np.minimum(best + 1, u.shape[1] - 1)], 33, axis=1)
    values = measured(u)
    return Extreme(float(values.max()), float(u.flat[values.argmax()]))
