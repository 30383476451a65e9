"""The laws of motion of a cam's follower.

Each takes the follower from 0 to 1 as x goes from 0 to 1, and starts and ends at rest. All are made of arcs of one
form, a polynomial and a sine, so one formula with other numbers serves the whole turn of a cam.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Arc:
    """From ``start`` on, Σ powers[n]·wⁿ + amplitude·sin(rate·w + phase), where w is measured from ``start``."""

    start: float
    powers: tuple[float, ...]
    amplitude: float = 0.0
    rate: float = 0.0
    phase: float = 0.0

    def slope(self) -> "Arc":
        """Return its derivative."""
        powers = tuple(n * factor for n, factor in enumerate(self.powers))[1:] or (0.0,)
        return Arc(self.start, powers, self.amplitude * self.rate, self.rate, self.phase + math.pi / 2)

    def at(self, x: Array | float, order: int = 0) -> Array:
        """Return its value, or a derivative."""
        if order:
            return self.slope().at(x, order - 1)
        w = np.asarray(x, dtype=float) - self.start
        return np.asarray(polynomial.polyval(w, self.powers) + self.amplitude * np.sin(self.rate * w + self.phase))

    def placed(self, start: float, over: float, level: float, by: float) -> "Arc":
        """Return the arc of a move that begins at ``start`` and ``level``, lasts ``over``, and goes ``by``."""
        first, *others = (by * factor / over**n for n, factor in enumerate(self.powers))
        return Arc(
            start + over * self.start, (level + first, *others), by * self.amplitude, self.rate / over, self.phase
        )


def _from_acceleration(stages: Sequence[tuple[float, float, float]]) -> tuple[Arc, ...]:
    """Integrate an acceleration twice, and scale it to a rise of 1.

    Each stage is its start, and the rate and phase of a sine of height 1; with no rate, that is a constant.
    """
    arcs, height, speed = [], 0.0, 0.0
    for (start, rate, phase), (end, _, _) in pairwise([*stages, (1.0, 0.0, 0.0)]):
        if rate:
            powers = height + math.sin(phase) / rate**2, speed + math.cos(phase) / rate
            arc = Arc(start, powers, -1 / rate**2, rate, phase)
        else:
            arc = Arc(start, (height, speed, math.sin(phase) / 2))
        arcs.append(arc)
        height, speed = float(arc.at(end)), float(arc.at(end, 1))
    return tuple(arc.placed(0.0, 1.0, 0.0, 1 / height) for arc in arcs)


_PI = math.pi
LAWS: dict[str, tuple[Arc, ...]] = {
    "cycloidal": (Arc(0.0, (0.0, 1.0), -1 / math.tau, math.tau),),
    "harmonic": (Arc(0.0, (0.5,), -0.5, _PI, _PI / 2),),
    "3-4-5": (Arc(0.0, (0.0, 0.0, 0.0, 10.0, -15.0, 6.0)),),
    "4-5-6-7": (Arc(0.0, (0.0, 0.0, 0.0, 0.0, 35.0, -84.0, 70.0, -20.0)),),
    "modified trapezoid": _from_acceleration(
        [
            (0, 4 * _PI, 0),
            (1 / 8, 0, _PI / 2),
            (3 / 8, 4 * _PI, _PI / 2),
            (5 / 8, 0, -_PI / 2),
            (7 / 8, 4 * _PI, -_PI / 2),
        ]
    ),
    "modified sine": _from_acceleration([(0, 4 * _PI, 0), (1 / 8, 4 * _PI / 3, _PI / 2), (7 / 8, 4 * _PI, -_PI / 2)]),
}


class Motion:
    """Arcs that follow one another up to ``end``."""

    def __init__(self, arcs: Sequence[Arc], end: float) -> None:
        self.arcs = tuple(arcs)
        self.knots = np.array([*(arc.start for arc in arcs), end])
        self._tables: dict[int, Array] = {}

    def at(self, u: Array, order: int = 0, index: NDArray[np.intp] | None = None) -> Array:
        """Return the value or a derivative. Where two arcs meet the later counts, unless ``index`` names the arcs."""
        index = np.searchsorted(self.knots[1:-1], u, side="right") if index is None else index
        start, amplitude, rate, phase, *powers = self.table(order)[:, index]
        w = u - start
        return np.asarray(polynomial.polyval(w, powers, tensor=False) + amplitude * np.sin(rate * w + phase))

    def table(self, order: int) -> Array:
        """Return a column for each arc of a derivative: its start, amplitude, rate and phase, and then its powers."""
        if order not in self._tables:
            arcs = self.arcs
            for _ in range(order):
                arcs = tuple(arc.slope() for arc in arcs)
            rows = [(arc.start, arc.amplitude, arc.rate, arc.phase, *arc.powers) for arc in arcs]
            self._tables[order] = np.array(list(zip_longest(*rows, fillvalue=0.0)))
        return self._tables[order]

    def samples(self, count: int) -> tuple[Array, NDArray[np.intp]]:
        """Return a row of places along each arc, with both its ends, and the ``index`` of each."""
        u = np.linspace(self.knots[:-1], self.knots[1:], count, axis=1)
        return u, np.broadcast_to(np.arange(len(u))[:, None], u.shape)
