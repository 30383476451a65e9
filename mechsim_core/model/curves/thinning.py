"""Chooses, among many points along a curve, the few that its spline needs.

Rounding in close points shows as ripples in the curvature, and so in every force. They fall as the square of the step.
"""

import numpy as np

from .profile import MEETING, Floats, Pieces, Places
from .splines import spline_through

_FEWEST_PIECES = 24


def thinned(points: Places, tolerance: float) -> tuple[Places, float]:
    """Return the points to keep, and how far (m) the spline through them misses any other: ``tolerance`` at most.

    A closed curve ends where it began.
    """
    is_new = np.abs(np.diff(points)) > 2 * MEETING * np.abs(points - points[0]).max()
    points = points[np.append(True, is_new)]
    along = np.append(0.0, np.abs(np.diff(points)).cumsum())
    kept = np.unique(np.linspace(0, len(points) - 1, _FEWEST_PIECES + 1).round().astype(int))
    while True:
        curve = spline_through(points[kept])
        misses = _misses(curve, points, np.interp(along, along[kept], curve.knots))
        misses[kept] = 0.0
        is_poor = ~(np.maximum.reduceat(misses, kept[:-1]) <= tolerance)
        if not is_poor.any():
            return points[kept], float(misses.max())
        kept = np.union1d(kept, ((kept[:-1] + kept[1:]) // 2)[is_poor])


def _misses(curve: Pieces, points: Places, u: Floats) -> Floats:
    for _ in range(3):
        tangents = curve.at(u, 1)
        u = u + ((points - curve.at(u)) / tangents).real
    return np.asarray(np.abs(points - curve.at(u)))
