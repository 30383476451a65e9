"""Where a rope runs over its eyes and pulleys. Places are x + iy (m).

A *bend* is a pulley's radius with a sign: positive if the rope goes round it anticlockwise, and 0 for an eye or an end.
"""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple


class Strand(NamedTuple):
    """A straight part of a rope. ``angle`` (rad) is its direction, and counts the turns of the wraps before it."""

    start: complex
    end: complex
    angle: float


def bends_of(centres: Sequence[complex], radii: Sequence[float]) -> list[float]:
    """Return the bend at each point, given the radii between the ends: the side on which a taut rope would lie."""
    turns = _turns(centres)
    bends = [0.0, *(math.copysign(radius, turn) for radius, turn in zip(radii, turns, strict=True)), 0.0]
    for index in range(1, len(bends) - 1):  # larger neighbours may carry the rope past the centre
        before, after = strands_of(centres, bends)[index - 1 : index + 1]
        if bends[index] * (after.angle - before.angle) < -1e-12 * abs(bends[index]):
            bends[index] *= -1
    return bends


def strands_of(centres: Sequence[complex], bends: Sequence[float]) -> list[Strand]:
    """Return the tangents from each point to the next."""
    strands, heading = [], cmath.phase(centres[1] - centres[0])
    turns = [0.0, *_turns(centres, bends)]
    for (start, end), (near, far), turn in zip(pairwise(centres), pairwise(bends), turns, strict=True):
        heading += turn
        angle = heading - math.atan2(far - near, math.sqrt(max(abs(end - start) ** 2 - (far - near) ** 2, 0.0)))
        left = 1j * cmath.rect(1.0, angle)
        strands.append(Strand(start - near * left, end - far * left, angle))
    return strands


def path_length(strands: Sequence[Strand], bends: Sequence[float]) -> float:
    """Return the length (m) of the tangents and the arcs."""
    arcs = (bend * (out.angle - into.angle) for bend, (into, out) in zip(bends[1:-1], pairwise(strands), strict=True))
    return sum(abs(strand.end - strand.start) for strand in strands) + sum(arcs)


def _turns(centres: Sequence[complex], bends: Sequence[float] = ()) -> list[float]:
    """Return the angles by which the line through the centres turns. One that doubles back turns with its bend."""
    turns = []
    for index, (into, out) in enumerate(pairwise(end - start for start, end in pairwise(centres)), 1):
        turn, bend = cmath.phase(out * into.conjugate()), bends[index] if bends else 0.0
        if abs(turn) > math.pi - 1e-9:
            turn = abs(turn) if turn > 0 else turn + math.tau
        turns.append(turn + math.copysign(math.tau, bend) if turn * bend < 0 and abs(turn) > math.pi / 2 else turn)
    return turns
