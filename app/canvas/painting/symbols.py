"""The line work of drawing symbols. Each function returns polylines, in whatever axes it was given."""

import cmath
import math
from itertools import pairwise

from ..geometry import direction, heading

Polyline = list[complex]
_MOST_HATCHES = 400


def hatching(start: complex, end: complex, depth: complex) -> list[Polyline]:
    """Return a line with slanted strokes on the side of the vector ``depth``: a fixed surface."""
    along, pitch = direction(end - start), 0.8 * abs(depth)
    count = min(int(abs(end - start) / pitch), _MOST_HATCHES) if pitch else 0
    feet = [start + (end - start) * index / count for index in range(1, count + 1)]
    return [[start, end], *([foot, foot + depth - along * pitch] for foot in feet)]


def coil(start: complex, end: complex, radius: float, turns: int) -> list[Polyline]:
    """Return a coil spring seen from the side, with a straight lead at each end."""
    along, length = direction(end - start), abs(end - start)
    lead = min(1.2 * radius, 0.15 * length)
    steps = 16 * turns + 8
    points = []
    for step in range(steps + 1):
        turn = math.tau * step / 16
        loop = 0.3 * radius * (1 - math.cos(turn))
        ahead = lead + (length - 2 * lead - 0.6 * radius) * step / steps + loop
        points.append(start + along * complex(ahead, radius * math.sin(turn)))
    return [[start, *points, end]]


def dashpot(start: complex, end: complex, radius: float) -> list[Polyline]:
    """Return a damper: a piston in a cylinder that is open towards ``end``."""
    span, across = end - start, 1j * radius * direction(end - start)
    base, piston, mouth = (start + span * share for share in (0.32, 0.52, 0.68))
    return [
        [start, base],
        [mouth + across, base + across, base - across, mouth - across],
        [piston + 0.65 * across, piston - 0.65 * across],
        [piston, end],
    ]


def spring_and_damper(start: complex, end: complex, unit: float, turns: int, *, damped: bool) -> list[Polyline]:
    """Return a coil (if it has ``turns``), a dashpot, or the two side by side between crossbars."""
    if not (turns and damped):
        return dashpot(start, end, unit) if damped else coil(start, end, 1.2 * unit, turns)
    along = direction(end - start)
    lead, side = along * min(1.5 * unit, abs(end - start) / 10), 0.95j * unit * along
    first, last = start + lead, end - lead
    return [
        [start, first],
        [last, end],
        [first - side, first + side],
        [last - side, last + side],
        *coil(first + side, last + side, 0.8 * unit, turns),
        *dashpot(first - side, last - side, 0.55 * unit),
    ]


def spiral(centre: complex, radius: float, outer_angle: float, inner_angle: float) -> list[Polyline]:
    """Return a torsion spring, whose two ends turn with the bodies that they are fixed to."""
    wound = 2.5 * math.tau + 2 * math.tau * math.tanh((outer_angle - inner_angle) / (2 * math.tau))
    shares = [step / 96 for step in range(97)]
    points = [centre + radius * (1 - 0.75 * share) * heading(outer_angle - wound * share) for share in shares]
    return [[centre + 1.25 * radius * heading(outer_angle), *points]]


def arc(centre: complex, radius: float, start_angle: float, end_angle: float) -> Polyline:
    """Return an arc between two angles (rad)."""
    return [centre + radius * heading(start_angle + (end_angle - start_angle) * step / 24) for step in range(25)]


def stadium(start: complex, end: complex, radius: float) -> Polyline:
    """Return the outline of a slot with round ends."""
    right = cmath.phase(end - start) - math.pi / 2
    return arc(end, radius, right, right + math.pi) + arc(start, radius, right + math.pi, right + math.tau)


def strip(start: complex, end: complex, half_width: float) -> Polyline:
    """Return the corners of a rectangle about the line between two points."""
    half = 1j * half_width * direction(end - start)
    return [start - half, end - half, end + half, start + half]


def underside(along: complex) -> complex:
    """Return the side of a fixed guide that is hatched: below it, or to the right of an upright one."""
    return min(1j * along, -1j * along, key=lambda side: side.imag - 1e-6 * side.real)


def widest_gap(spokes: list[complex]) -> complex:
    """Return the unit vector that is farthest from all the given directions."""
    angles = sorted(cmath.phase(spoke) for spoke in spokes)
    if not angles:
        return heading(math.pi / 4)
    # Of two gaps that are nearly equal the upper wins, so that a label on a straight bar does not flicker.
    gaps = [(end - start, heading((start + end) / 2)) for start, end in pairwise([*angles, angles[0] + math.tau])]
    return max(gaps, key=lambda gap: gap[0] + 0.1 * gap[1].imag + 0.03 * gap[1].real)[1]
