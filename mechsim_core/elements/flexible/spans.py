"""The elastic law of one span: a cubic spline through its segments' ends.

    kinks = flexibility · curvatures        (the three-moment equation)
    elongations = gaps + bows               (the spline is longer than its chords)

The bows make an axial force stiffen or soften the span as it does a true beam. The axial force is taken as linear
between the gaps and beyond them.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...formulas.symbolic import Formula
from ...formulas.vector import Vector
from ..equations import Frame, Rig
from .pieces import Layout, Place, Span

Matrix = list[list[float]]
_FINEST_BENDING, _FINEST_STRETCHING = 2.0, 0.8
"""The shortest true waves: the square of their phase (rad) over a segment, and their phase from gap to gap."""
_NEGLIGIBLE = 1e-13


class _Law(NamedTuple):
    """For segments of length 1, and EI and EA of 1."""

    curvatures: Matrix
    """At each node, by kink."""
    forces: Matrix
    """At each gap, by elongation."""
    shares: Matrix
    """Of each gap's force, at each node."""


@cache
def _law(count: int, hinges: tuple[int, ...], gaps: tuple[int, ...]) -> _Law:
    products = (4 * np.eye(count + 1) + np.eye(count + 1, k=1) + np.eye(count + 1, k=-1)) / 6
    products[[0, -1], [0, -1]] /= 2  # now the integrals of the products of the nodes' hat functions
    curvatures = np.zeros((count + 1, len(hinges)))
    curvatures[list(hinges)] = np.linalg.inv(products[np.ix_(hinges, hinges)])
    shares = np.ones((count + 1, len(gaps)))
    if len(gaps) > 1:
        nodes = np.arange(count + 1)
        lower = (np.searchsorted(gaps, nodes) - 1).clip(0, len(gaps) - 2)
        beyond = (nodes - np.take(gaps, lower)) / np.diff(gaps)[lower]
        shares[:] = 0.0
        shares[nodes, lower], shares[nodes, lower + 1] = 1 - beyond, beyond
    return _Law(*map(_without_rounding, (curvatures, np.linalg.inv(shares.T @ products @ shares), shares)))


def _without_rounding(matrix: NDArray[np.floating]) -> Matrix:
    return [[entry if abs(entry) > _NEGLIGIBLE else 0.0 for entry in row] for row in matrix.tolist()]


class ElasticSpan:
    """Joins a span's pieces. Its ``strains`` are its kinks (rad), and then its elongations (m)."""

    def __init__(self, rig: Rig, bar: str, layout: Layout, span: Span) -> None:
        self._rig, self._layout, self.span = rig, layout, span
        chain = [span.hubs[0], *span.segments, span.hubs[1]]
        frames = [None if piece is None else rig.frames[layout.pieces[piece].name] for piece in chain]
        self._kinks: dict[int, Formula] = {}
        self.gaps: list[Formula] = []
        for node, (before, after) in enumerate(pairwise(frames)):
            if before and after:
                self._join(bar, node, before, after)
        self._law = law = _law(len(span.segments), tuple(self._kinks), tuple(span.gaps))

        self.bends = [self._combined(row, self._kinks.values()) for row in law.curvatures]
        """The curvature at each node, times the pitch."""
        self._means = [_mean(*ends) for ends in pairwise(law.curvatures)]
        self._turns = [self._combined(row, self._kinks.values()) for row in self._means]
        self._bows = [turn * turn * (span.pitch / 24) for turn in self._turns]
        self._middles = [_mean(*ends) for ends in pairwise(law.shares)]
        self._elongations = [
            (gap + self._combined([row[index] for row in self._middles], self._bows)).as_node()
            for index, gap in enumerate(self.gaps)
        ]
        self._pulls = [self._combined(row, self._elongations) for row in law.forces]
        """The strain at each gap, times the pitch."""
        self.strains = [*self._kinks.values(), *self._elongations]
        self.kinks = list(self._kinks.values())
        self.moments: list[Formula] = []
        self.tensions: list[Formula] = []
        """At each node (N·m and N), once it is told to ``resist``."""

    def stiffness(self) -> list[Matrix]:
        """Return the stiffness of the kinks (N·m), and that of the elongations (N/m)."""
        bending, stretching = self._layout.bending / self.span.pitch, self._layout.stretching / self.span.pitch
        return [
            [[entry * bending for entry in self._law.curvatures[node]] for node in self._kinks],
            [[entry * stretching for entry in row] for row in self._law.forces],
        ]

    def resolved(self) -> list[float]:
        """Return for each strain the highest frequency (rad/s) that is followed to about 5 %."""
        pitch, (bending, stretching) = self.span.pitch, self._layout.waves
        waves = [_FINEST_BENDING * bending / pitch**2] * len(self.kinks)
        return waves + [_FINEST_STRETCHING * len(self.gaps) * stretching / (pitch * len(self.span.segments))] * len(
            self.gaps
        )

    def resist(self, viscous: Sequence[Formula]) -> None:
        """Apply the elastic efforts, with a ``viscous`` one added to each strain's."""
        rig, pitch, count = self._rig, self.span.pitch, len(self._kinks)
        elastic = [self.bends[node] * (self._layout.bending / pitch) for node in self._kinks]
        elastic += [pull * (self._layout.stretching / pitch) for pull in self._pulls]
        rig.potentials += [effort * strain * 0.5 for effort, strain in zip(elastic, self.strains, strict=True)]
        efforts = [first + second for first, second in zip(elastic, viscous, strict=True)]
        tensions = [tension.as_node() for tension in efforts[count:]]
        moments = dict(zip(self._kinks, efforts, strict=False))
        self.moments = [moments.get(node, rig.zero) for node in range(len(self.bends))]
        self.tensions = [self._combined(row, tensions) for row in self._law.shares]
        straightening = [
            self._combined(row, tensions) * turn for row, turn in zip(self._middles, self._turns, strict=True)
        ]
        for index, kink in enumerate(self.kinks):
            bowing = self._combined([row[index] for row in self._means], straightening) * (pitch / 12)
            rig.apply(-(efforts[index] + bowing).as_node(), kink, stores=True)
        for tension, gap in zip(tensions, self.gaps, strict=True):
            rig.apply(-tension, gap, stores=True)

    def section(self, place: Place) -> Frame:
        """Return the frame of a section within one of its segments."""
        span, share, index = self.span, place.share, self.span.segments.index(place.piece)
        chord, (first, second) = self._rig.frames[self._layout.pieces[place.piece].name], self.bends[index : index + 2]
        rest = 1 - share
        aside = (first * (1 + rest) + second * (1 + share)) * (-share * rest * span.pitch / 6)
        slope = (first * (1 - 3 * rest * rest) - second * (1 - 3 * share * share)) / 6
        # The pieces move only at the gaps, but the real bar stretches and bows all along.
        ahead = -sum((gap for node, gap in zip(span.gaps, self.gaps, strict=True) if node <= index), self._rig.zero)
        for segment in range(index + 1):
            part = share if segment == index else 1.0
            start, end = (self._combined(row, self._pulls) for row in self._law.shares[segment : segment + 2])
            ahead += (start + (end - start) * (part / 2) - self._bows[segment]) * part
        along = chord.direction(*self._layout.along)
        middle = chord.point(*place.middle) + along * ahead + along.left() * aside
        return Frame(middle, chord.angle + slope, place.middle, chord.arm)

    def _join(self, bar: str, node: int, before: Frame, after: Frame) -> None:
        rig, place = self._rig, self.span.nodes[node]
        apart = after.point(*place) - before.point(*place)
        self._kinks[node] = (after.angle - before.angle).as_node()
        rig.seat(bar, "joint", self._kinks[node], min(before.arm, after.arm))
        if node in self.span.gaps:
            along = (before.direction(*self._layout.along) + after.direction(*self._layout.along)) * 0.5
            along, apart = (Vector(each.x.as_node(), each.y.as_node()) for each in (along, apart))
            rig.constrain(bar, "joint", along.left().dot(apart))
            self.gaps.append(along.dot(apart))
            rig.seat(bar, "joint", self.gaps[-1])
        else:
            rig.constrain(bar, "joint", apart.x)
            rig.constrain(bar, "joint", apart.y)

    def _combined(self, weights: Iterable[float], parts: Iterable[Formula]) -> Formula:
        return self._rig.graph.total(pair for pair in zip(weights, parts, strict=True) if pair[0]).as_node()


def _mean(first: list[float], second: list[float]) -> list[float]:
    return [(a + b) / 2 for a, b in zip(first, second, strict=True)]
