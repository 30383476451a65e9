"""Finds when a run first leaves the range in which its equations are true."""

import numpy as np

from ...kernels.jit import Floats
from ...kernels.stepping.track import Track
from ..stepping.readout import Readout

_SHARES = np.linspace(0.0, 1.0, 9)
_REFINEMENTS = 8


def first_excesses(excesses: Readout, track: Track, known: set[int]) -> dict[int, tuple[int, Floats]]:
    """Return the step and the time at which each formula, by its place, first is positive, but for those ``known``.

    A steady motion takes steps that outlast the run, so their ends alone would tell too late.
    """
    steps = np.repeat(np.arange(len(track.steps)), len(_SHARES))
    start, end = track.steps["start"], track.steps["end"]
    margin = np.minimum(track.steps["blur"], (end - start) / 2)
    times = ((start + margin)[:, None] + (end - start - 2 * margin)[:, None] * _SHARES).ravel()
    found = {}
    for index, exceeded in enumerate(excesses(track, steps, times) > 0):
        if index not in known and exceeded.any():
            at = int(exceeded.argmax())
            before, after = times[at - bool(at % len(_SHARES))], times[at]
            for _ in range(_REFINEMENTS):
                between = np.linspace(before, after, len(_SHARES))
                is_past = excesses(track, np.full(len(between), steps[at]), between)[index] > 0
                first = int(np.append(is_past[:-1], True).argmax())
                before, after = between[max(first - 1, 0)], between[first]
            found[index] = int(steps[at]), np.array([after])
    return found
