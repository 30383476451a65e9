"""The smooth curve through points."""

from typing import Any

import numpy as np

from ..errors import ModelError
from .profile import MEETING, Floats, Pieces, Places

DEGREE = 5
"""A force follows the curvature, and a flat face's contact moves as its slope. A cubic would put steps in that."""
MOST_POINTS = 5000
_GENTLE = 1.05
"""Where no piece is longer than its chord by more than this factor, the points are taken for samples of a curve."""
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


def spline_through(points: Places, *, closed: bool = False) -> Pieces:
    """Return the quintic spline through points. It is closed if they end where they began. Its u is near its length."""
    if len(points) > MOST_POINTS:
        raise ModelError(f"the curve has {len(points):,} points; the limit is {MOST_POINTS:,}")
    if len(points) < 2:
        raise ModelError("a curve needs at least two points")
    near = MEETING * np.abs(points - points[0]).max()
    if (same := np.flatnonzero(np.abs(np.diff(points)) <= near)).size:
        raise ModelError(f"points {same[0] + 1} and {same[0] + 2} of the curve are at one place")
    if abs(points[-1] - points[0]) <= near:
        points, closed = points[:-1], True
    if closed and len(points) < 3:
        raise ModelError("a closed curve needs at least three points")
    points = np.append(points, points[0]) if closed else points
    chords = np.abs(np.diff(points))
    curve = _spline(points, chords, closed=closed, is_sampled=False)
    if (_lengths(curve) < _GENTLE * chords).all():
        for _ in range(2):  # against chords, uneven samples of a smooth curve are not smooth
            curve = _spline(points, _lengths(curve), closed=closed, is_sampled=len(points) > 2 * DEGREE)
    return curve


def _spline(points: Places, widths: Floats, *, closed: bool, is_sampled: bool) -> Pieces:
    """An open end carries on the trend of samples. Among a few drawn points that would flail, so it bends least."""
    from scipy.interpolate import make_interp_spline

    knots = np.append(0.0, widths.cumsum())
    if len(points) == 2:
        return Pieces(knots, np.array([points[:1], np.diff(points) / widths]), is_closed=False)
    unit = widths.mean()
    free = [(3, np.zeros(2)), (4, np.zeros(2))]
    ends: Any = "periodic" if closed else None if is_sampled else (free, free)
    spline = make_interp_spline(knots / unit, np.column_stack([points.real, points.imag]), DEGREE, bc_type=ends)
    factors = np.cumprod([1.0, *(unit * np.arange(1, DEGREE + 1))])
    rows = [spline(knots[:-1] / unit, order) @ [1, 1j] / factor for order, factor in enumerate(factors)]
    return Pieces(knots, np.array([points[:-1], *rows[1:]]), is_closed=closed)


def _lengths(curve: Pieces) -> Floats:
    halves = np.diff(curve.knots) / 2
    return np.asarray(_WEIGHTS @ np.abs(curve.at(curve.knots[:-1] + np.outer(_NODES + 1, halves), 1)) * halves)
