"""Turns the cursor's place into the place that was meant."""

import cmath
import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import combinations

from mechsim_core.model.document import PointName, body_of

from ..canvas.frame import Frame
from ..canvas.geometry import direction, heading, round_down
from .picking import bodies_at, points_at, visible_points

REACH = 11
"""How near the cursor must be to a point, in pixels."""
ANGLE_STEP = math.radians(15)
_ALIGNMENT, _WIDEST_STEP = 5, 20  # pixels


@dataclass(frozen=True)
class Spot:
    """A place ``at`` (m), with the ``point`` or else the ``body`` that something put there would join."""

    at: complex
    point: PointName | None = None
    body: str | None = None
    aligned_with: tuple[complex, ...] = field(default=(), compare=False)
    choice: str | None = None
    """The joint that is to take the part, or the body that is to carry a guide."""
    rival: str | None = field(default=None, compare=False)
    """The body or joint that could be chosen instead."""
    is_shifted: bool = field(default=False, compare=False)
    """Whether Shift is held to pass over the rival."""
    crosses: str | None = field(default=None, compare=False)
    """The bar whose centre line crosses the body's here."""

    @property
    def target(self) -> str | None:
        """The name of what would be joined."""
        return self.point or self.body


def snap_step(scale: float) -> float:
    """Return the spacing (m) to which places snap at ``scale`` pixels a metre."""
    return round_down(_WIDEST_STEP / scale)


def rounded(value: float, step: float) -> float:
    """Return the nearest multiple of a step."""
    return round(value / step) * step


def snap(
    frame: Frame, cursor: complex, scale: float, *, origin: complex | None = None, ignore: Collection[PointName] = ()
) -> Spot:
    """Snap to a point, a crossing of bars, a body, or else the grid, a line with a point, or an angle from ``origin``.

    ``ignore`` names the points that are being moved; their bodies are no targets either.
    """
    moving = {body_of(point) for point in ignore} & frame.scene.bodies.keys()
    for point in points_at(frame, cursor, REACH / scale):
        if point not in ignore and body_of(point) not in moving:
            return Spot(frame.point(point), point, body_of(point))
    if crossing := _crossing(frame, cursor, REACH / scale, moving):
        return crossing
    step = snap_step(scale)
    others = [at for point, at in visible_points(frame).items() if point not in ignore]
    spot = _aligned(cursor, others if origin is None else [origin, *others], step, _ALIGNMENT / scale)
    for body in bodies_at(frame, cursor):
        if body not in moving:
            return Spot(_on_body(frame, body, cursor, spot.at, step), body=body)
    if origin is not None:
        arm = cursor - origin
        on_ray = origin + rounded(abs(arm), step) * heading(rounded(cmath.phase(arm), ANGLE_STEP))
        if abs(on_ray - cursor) + 1 / scale < abs(spot.at - cursor):
            return Spot(on_ray)
    return spot


def onto_line(frame: Frame, body: str, at: complex) -> complex:
    """Return the nearest place on a bar's centre line; on any other body, the place itself."""
    if (line := frame.scene.bodies[body].line) is None:
        return at
    start, end = map(frame.placements[body].to_world, line)
    return start + (end - start) * ((at - start) / (end - start)).real


def _crossing(frame: Frame, cursor: complex, reach: float, moving: Collection[str]) -> Spot | None:
    """Return the nearest spot at which the centre lines of two bars cross, if the cursor is near it."""
    lines = {
        body: [frame.placements[body].to_world(end) for end in line]
        for body in bodies_at(frame, cursor, reach)
        if body not in moving and (line := frame.scene.bodies[body].line)
    }
    under, found = set(bodies_at(frame, cursor)), []
    for (top, (a, b)), (other, (c, d)) in combinations(lines.items(), 2):
        start, end = (c - a) / (b - a), (d - a) / (b - a)  # the top bar runs from 0 to 1
        if min(start.imag, end.imag) < -1e-6 and max(start.imag, end.imag) > 1e-6:
            share = (start + (end - start) * start.imag / (start.imag - end.imag)).real
            at = a + (b - a) * share
            if 1e-6 < share < 1 - 1e-6 and abs(at - cursor) <= (3 * reach if {top, other} <= under else reach):
                point = next(iter(points_at(frame, at, reach / 100)), None)
                found.append(Spot(at, point, body_of(point) if point else top, crosses=other))
    return min(found, key=lambda spot: abs(spot.at - cursor), default=None)


def _aligned(cursor: complex, points: Iterable[complex], step: float, reach: float) -> Spot:
    points = list(points)
    above = min(points, key=lambda at: abs(at.real - cursor.real), default=None)
    beside = min(points, key=lambda at: abs(at.imag - cursor.imag), default=None)
    x, y, lines = rounded(cursor.real, step), rounded(cursor.imag, step), []
    if above is not None and abs(above.real - cursor.real) <= reach:
        x = above.real
        lines.append(above)
    if beside is not None and abs(beside.imag - cursor.imag) <= reach:
        y = beside.imag
        lines.append(beside)
    return Spot(complex(x, y), aligned_with=tuple(lines))


def _on_body(frame: Frame, body: str, cursor: complex, on_grid: complex, step: float) -> complex:
    """Keep to a bar's centre line; on any other body keep to the grid."""
    facts, placement = frame.scene.bodies[body], frame.placements[body]
    if facts.line is None:
        return on_grid if body in bodies_at(frame, on_grid) else cursor
    start, end = map(placement.to_world, facts.line)
    along = direction(end - start)
    return start + along * rounded(((cursor - start) / along).real, step)
