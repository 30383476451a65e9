"""Chooses the few rows that are kept of a motion that rings or rattles. Needs no Qt.

Each is a true row of one instant, so a free body still balances in it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from mechsim_core import Stretch

Array = NDArray[np.float64]

_BYTES_PER_PAGE, _FEWEST_ROWS, _MOST_ROWS = 24e6, 1000, 16_000
_PER_STEP = 4  # enough for a parabola to find a peak between them
_LEADING = (".f", ".effort", ".stress")
_LEADING_SHARE = 0.7  # of the rows; the components, the accelerations and the depths peak at nearly the same times


def rows_allowed(channels: int, pages: float) -> float:
    """Return how many rows, beside the even ones, so many pages of a plot may keep."""
    return pages * min(max(_BYTES_PER_PAGE / (8 * channels), _FEWEST_ROWS), _MOST_ROWS)


def peak_times(stretches: Sequence[Stretch], rows: float) -> Array:
    """Return about ``rows`` instants, at which loads and accelerations have their greatest and least values."""
    channels = stretches[0].motion.engine.channels
    sharp = [
        name
        for name, channel in channels.items()
        if channel.role in ("reaction", "acceleration", "probe") or name.endswith(".depth")
    ]
    leading = [name for name in sharp if name.endswith(_LEADING)]
    names = [*leading, *(name for name in sharp if not name.endswith(_LEADING))]
    surveyed = [stretch.resolving_times(_PER_STEP) for stretch in stretches]
    tables = [
        stretch.motion.read(names, *stretch.motion.placed(times))[1]
        for stretch, times in zip(stretches, surveyed, strict=True)
    ]
    times, values = np.concatenate(surveyed), np.concatenate(tables, axis=1)
    groups = (values[: len(leading)], _LEADING_SHARE), (values[len(leading) :], 1 - _LEADING_SHARE)
    return np.concatenate(
        [extremes(times, group, share * rows / (2 * len(group))) for group, share in groups if len(group)]
    )


def extremes(times: Array, values: Array, buckets: float) -> Array:
    """Return when each channel of ``values[channel, row]`` is greatest and least, in each of some runs of rows."""
    size = math.ceil(len(times) / max(buckets, 1))
    whole = len(times) // size * size
    runs, rest = values[:, :whole].reshape(len(values), -1, size), values[:, whole:]
    found = [pick(runs, axis=2) + np.arange(0, whole, size) for pick in (np.argmax, np.argmin)]
    found += [whole + pick(rest, axis=1, keepdims=True) for pick in (np.argmax, np.argmin) if rest.size]
    rows = np.concatenate(found, axis=1)
    three = (rows + np.array([-1, 0, 1])[:, None, None]).clip(0, len(times) - 1)
    lengths, rises = np.diff(times[three], axis=0), np.diff(values[np.arange(len(values))[:, None], three], axis=0)
    with np.errstate(all="ignore"):
        before, after = rises / lengths  # a parabola's slopes, half-way to each neighbour
        shifts = before / (before - after) * lengths.mean(axis=0) - lengths[0] / 2
        return np.ravel(times[rows] + np.where((before * after < 0) & np.isfinite(shifts), shifts, 0))
