"""Turns the cursor's place into the place that was meant."""

import cmath
import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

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
    """Snap to a point, else to a body, else to the grid, to a line with a point, or to an angle from ``origin``.

    ``ignore`` names the points that are being moved; their bodies are no targets either.
    """
    moving = {body_of(point) for point in ignore} & frame.scene.bodies.keys()
    for point in points_at(frame, cursor, REACH / scale):
        if point not in ignore and body_of(point) not in moving:
            return Spot(frame.point(point), point, body_of(point))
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
