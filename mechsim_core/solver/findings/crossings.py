"""Reactions at a crossing, where J⁻¹ does not exist.

There a reaction is c/(t − t*) plus something smooth. A fit to a few samples beside the crossing parts the two: with
c ≠ 0 it is unbounded, and otherwise the smooth part is its true value, free of the rounding that 1/σ magnifies.
"""

import numpy as np
from numpy.typing import NDArray

from ...kernels.jit import Floats, Records
from ...kernels.stepping.track import Mark, Track
from ..stepping.readout import Readout, Steps

SPACING = 0.01
"""Of the samples, as a share of the distance from the crossing to the point that the step is expanded about."""
WIDEST_SPACING, SHORT_WAY = 0.1, 4e-3
"""Where that distance is under the second (rad), as beside a part that rings, rounding calls for up to the first."""
UNRESOLVED = 2e-3
"""Within this many spacings of the crossing an unbounded value is not given at all."""
NEGLIGIBLE_POLE = 1e-4
SOUND_FIT = 1e-2
"""On a short way, a pole over this share of a bounded reaction is rounding that leaves it no value."""
SPOILT_WAY = 1e-2
"""Of a short way: on one that is shorter still, the rounding of an unbounded reaction spoils all the others."""
_PLACES = np.arange(1.0, 7.0)
_FIT = np.linalg.inv(_PLACES[:, None] ** np.arange(-1, 5))


def spacings(track: Track, steps: Steps, coordinates: int) -> Floats:
    """Return the signed time from the mark in each step to the first sample beside it."""
    own = track.steps[steps]
    share = SPACING / np.maximum(_shortness(track, steps, coordinates), SPACING / WIDEST_SPACING)
    result: Floats = np.where(is_leap(own), own["end"] - own["start"], share * (own["origin"] - own["mark_time"]))
    return result


def _shortness(track: Track, steps: Steps, coordinates: int) -> Floats:
    """Return the way from each step's origin to its mark, as a share of ``SHORT_WAY``, and 1 at most."""
    own, terms = track.steps[steps], np.abs(track.coefficients[steps, :coordinates, 1:5]).max(axis=1, initial=0.0)
    reach = np.abs(own["origin"] - own["mark_time"]) / own["unit"]
    way = (terms * reach[:, None] ** np.arange(1, 5)).sum(axis=1)
    return np.asarray(np.minimum(way / SHORT_WAY, 1.0))


def is_leap(steps: Records) -> NDArray[np.bool_]:
    """Tell which steps leave a crossing with no series, and so give no samples. They note the σ that they reach."""
    return np.asarray((steps["mark"] == Mark.CROSSING.value) & (steps["mark_sigma"] > 0))


def fit(readout: Readout, track: Track, steps: Steps, spacing: Floats) -> tuple[Floats, Floats]:
    """Return the coefficients of x⁻¹ … x⁴, by formula and step, with x in spacings; and the largest sample of each."""
    times = track.steps["mark_time"][steps, None] + spacing[:, None] * _PLACES
    values = readout(track, steps.repeat(len(_PLACES)), times.ravel()).reshape(-1, len(_PLACES)).T.copy()
    shape = -1, len(steps)  # NumPy is slow along a short last axis, so the places come first meanwhile
    return (_FIT @ values).T.reshape(*shape, len(_PLACES)), np.abs(values).max(axis=0).reshape(shape)


def unbounded_rows(
    multipliers: Readout, track: Track, steps: Steps, spacing: Floats, coordinates: int
) -> NDArray[np.bool_]:
    """Tell, by row of J and by step, whether the multiplier is unbounded at the step's crossing."""
    coefficients, sizes = fit(multipliers, track, steps, spacing)
    speed, bend = (np.abs(track.coefficients[steps, :coordinates, order]).max(axis=1) for order in (1, 2))
    inertia = (speed**2 + bend) / track.steps["unit"][steps] ** 2  # so that rounding under no load is no pole
    scale = np.maximum(sizes.max(axis=0), 1e-2 * inertia)
    poles, shortness = np.abs(coefficients[..., 0]), _shortness(track, steps, coordinates)
    # The samples of the unbounded ones grow as the way shortens, and must not hide the rounding in the others.
    negligible = NEGLIGIBLE_POLE * scale
    is_bounded = (poles <= negligible) & (poles <= np.maximum(negligible * shortness**3, SOUND_FIT * sizes))
    return np.asarray(~is_bounded | ((shortness < SPOILT_WAY) & ~is_bounded.all(axis=0)))


def mend(
    readout: Readout,
    track: Track,
    step: int,
    spacing: float,
    times: Floats,
    values: Floats,
    may_be_unbounded: NDArray[np.bool_],
) -> None:
    """Correct, in place, the reactions among ``values`` at ``times`` within a spacing of a step's crossing."""
    steps, mark = np.array([step]), track.steps[step]
    if is_leap(track.steps[steps])[0]:
        values[readout.reads_reactions & may_be_unbounded] = np.nan
        return
    places = (times - mark["mark_time"]) / spacing
    # A magnitude may have a corner at the crossing, so each side gets its own fit where the step has room for one.
    has_far_side = mark["start"] <= mark["mark_time"] - _PLACES[-1] * spacing <= mark["end"]
    sides = np.where((places < -UNRESOLVED) & has_far_side, -1.0, 1.0)
    for side in np.unique(sides):
        coefficients, sizes = fit(readout, track, steps, np.array([side * spacing]))
        has_pole = may_be_unbounded & ~(np.abs(coefficients[:, 0, 0]) <= NEGLIGIBLE_POLE * sizes[:, 0])
        smooth, here = readout.reads_reactions & ~has_pole, sides == side
        values[np.ix_(smooth, here)] = coefficients[smooth, 0, 1:] @ (side * places[here]) ** np.arange(5)[:, None]
        values[np.ix_(readout.reads_reactions & has_pole, here & (np.abs(places) < UNRESOLVED))] = np.nan
