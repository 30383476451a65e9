"""The smooth curve through points of which some lie level. It rests exactly there, and overshoots no dwell."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def level_pieces(y: Floats) -> NDArray[np.bool_]:
    """Tell which pieces have one value at both ends, but for the rounding in a change of unit."""
    return np.asarray(np.abs(np.diff(y)) <= 4 * np.spacing(np.abs(y[1:])))


def through_dwells(x: Floats, y: Floats, *, periodic: bool) -> Floats:
    """Return a quintic for each piece, as ``Curve`` has them. Slope and curvature are continuous throughout.

    Between two dwells it is the cubic spline with level ends, but for the pieces beside them, whose curvature eases to
    nothing, and for any piece that would leave the range of its two points elsewhere than at a peak.
    """
    from scipy.interpolate import CubicSpline

    is_level = level_pieces(y)
    if periodic and not is_level[0]:  # begin the period at a dwell, so that no motion runs across its seam
        at = int(is_level.argmax())
        turned = np.append(x[at:-1], x[: at + 1] + x[-1] - x[0]), np.append(y[at:-1], y[: at + 1])
        return np.roll(through_dwells(*turned, periodic=True), at, axis=1)

    widths, rises = np.diff(x), np.diff(y) * ~is_level
    peaks = np.pad(np.sign(rises[:-1]) * (rises[:-1] * rises[1:] < 0), 1)  # 1 at a maximum, −1 at a minimum
    lows = np.where(np.minimum(peaks[:-1], peaks[1:]) < 0, -np.inf, np.minimum(y[:-1], y[1:]))
    highs = np.where(np.maximum(peaks[:-1], peaks[1:]) > 0, np.inf, np.maximum(y[:-1], y[1:]))

    slopes, bends = np.zeros((2, len(x)))
    rests = np.flatnonzero(np.append(True, is_level) | np.append(is_level, True))
    for first, last in pairwise(rests):
        if last > first + 1:
            spline = CubicSpline(x[first : last + 1], y[first : last + 1], bc_type="clamped")
            for knot in range(first + 1, last):
                sides = [
                    (sign * widths[piece], lows[piece] - y[knot], highs[piece] - y[knot])
                    for piece, sign in ((knot - 1, -1), (knot, 1))
                ]
                slopes[knot], bends[knot] = _within(sides, float(spline(x[knot], 1)), float(spline(x[knot], 2)))

    # What the first knot's parabola misses at the second: in value, slope and curvature.
    miss = rises - slopes[:-1] * widths - bends[:-1] * widths**2 / 2
    lean, curl = (np.diff(slopes) - bends[:-1] * widths) * widths, np.diff(bends) * widths**2
    higher = np.array([[10, -4, 0.5], [-15, 7, -1], [6, -3, 0.5]]) @ np.array([miss, lean, curl])
    return np.vstack([y[:-1], slopes[:-1], bends[:-1] / 2, higher / widths ** np.array([[3], [4], [5]])])


def _within(sides: list[tuple[float, float, float]], slope: float, bend: float) -> tuple[float, float]:
    """Lessen a knot's slope and curvature until its Bézier points, and so the curve, keep to each side's range.

    A side is its signed width, and how far the curve may fall and rise from the knot there.
    """
    for width, low, high in sides:
        slope = 5 * min(max(slope * width / 5, low), high) / width
    for share in np.linspace(1.0, 0.0, 101):
        least = max(20 * (low - 0.4 * share * slope * width) / width**2 for width, low, _ in sides)
        most = min(20 * (high - 0.4 * share * slope * width) / width**2 for width, _, high in sides)
        if least <= most:
            break
    return float(share * slope), float(min(max(bend, least), most))
