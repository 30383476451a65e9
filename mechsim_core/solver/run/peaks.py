"""Finds the largest values of channels between the rows.

Within a step every channel is smooth, so the polynomial through a dozen Chebyshev points of it stands for it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebint, chebroots, chebvander
from numpy.typing import NDArray

from ...kernels.jit import Floats
from ...kernels.reading.extremes import find_maxima
from ...model.document import Model
from ..findings.marks import marks_of
from .stretch import Stretch

_DEGREE, _FINE = 12, 256
NODES: Floats = (1 - np.cos(np.linspace(0, np.pi, _DEGREE + 1))) / 2
"""Where to sample a step, as shares of it."""
_TO_COEFFICIENTS = np.linalg.inv(chebvander(2 * NODES - 1, _DEGREE))
_TO_FINE = (chebvander(np.linspace(-1, 1, _FINE + 1), _DEGREE) @ _TO_COEFFICIENTS).T.copy()
_TO_TAIL = _TO_COEFFICIENTS[-2:].astype(float)
WEIGHTS: Floats = chebint(_TO_COEFFICIENTS, lbnd=-1).sum(axis=0) / 2
"""Of the values at the nodes, for their mean over the step."""
NEGLIGIBLE_JUMP = 1e-7
"""Of a speed, as a share of the greatest speed at the impact."""


class Peak(NamedTuple):
    """The greatest magnitude of a channel in a run, and when (s). It is infinite if the channel is unbounded then."""

    channel: str
    value: float
    time: float


def peak_channels(model: Model) -> dict[str, str]:
    """Return the channel of each joint's reaction and each driver's effort."""
    return {name: f"{name}.f" for name in model.joints} | {name: f"{name}.effort" for name in model.drivers}


class PeakFinder:
    """Follows the reaction of each joint and the effort of each driver through a run."""

    def __init__(self, model: Model) -> None:
        self._channels = peak_channels(model)
        self._model = model
        self.peaks: dict[str, Peak] = {}

    def watch(self, stretch: Stretch) -> None:
        for event in reversed(stretch.events):
            if not event.unbounded:
                continue
            marks = marks_of(self._model)
            fresh = [
                name
                for name, channel in self._channels.items()
                if marks.is_unbounded_at(channel, event) and self._is_open(name, event.time)
            ]
            self.peaks |= {name: Peak(self._channels[name], math.inf, event.time) for name in fresh}
        owners = [name for name in self._channels if self._is_open(name, math.inf)]
        if owners and not stretch.is_empty:
            times, values = stretch.sound_motion().sample_pieces(NODES, [self._channels[name] for name in owners])
            squares, when = maxima(times, values**2)  # a square has no corner where a reaction passes through zero
            for name, square, time in zip(owners, squares.tolist(), when.tolist(), strict=True):
                if square >= 0 and (name not in self.peaks or math.sqrt(square) > self.peaks[name].value * (1 + 1e-9)):
                    self.peaks[name] = Peak(self._channels[name], math.sqrt(square), time)
        self.peaks = {name: self.peaks[name] for name in self._channels if name in self.peaks}

    def _is_open(self, name: str, time: float) -> bool:
        peak = self.peaks.get(name)
        return peak is None or math.isfinite(peak.value) or time < peak.time


def reads_a_jump(stretch: Stretch, channel: str) -> bool:
    """Tell whether a channel reads the acceleration of a speed that an impact changes at once."""
    if not (impacts := [event.time for event in stretch.events if event.kind == "impact"]):
        return False
    marks = marks_of(stretch.motion.engine.model)
    own, every = marks.speeds_under(channel), marks.speeds
    if not own:
        return False
    times, speeds = stretch.motion.sample_pieces(np.array([0.0, 1.0]), every)
    if len(times) < 2:
        return False
    seams = np.abs(times[1:, :1] - impacts).argmin(axis=0)
    before, after = speeds[:, seams, 1], speeds[:, seams + 1, 0]
    jumps = np.abs(after - before) > NEGLIGIBLE_JUMP * np.abs([before, after]).max(axis=(0, 1))
    return bool(jumps[[name in own for name in every]].any())


def misses(values: Floats) -> Floats:
    """Return about how far each polynomial is from what it stands for, given ``values`` with the nodes last."""
    return np.asarray(np.abs(values @ _TO_TAIL.T).max(axis=-1, initial=0.0))


def is_rough(values: Floats, tolerance: float, size: Floats | None = None) -> NDArray[np.bool_]:
    """Tell for each step whether its polynomial misses by over a share of ``size``, by default the largest value."""
    tail = misses(values)
    is_smooth: NDArray[np.bool_] = tail <= tolerance * (np.abs(values).max(initial=0.0) if size is None else size)
    return ~is_smooth


def zeros(times: Floats, values: Floats) -> list[float]:
    """Return the times at which any channel is zero, given ``values`` by channel, step and node."""
    tops, bottoms, found = values.max(axis=2), values.min(axis=2), list[float]()
    margins = 0.1 * (tops - bottoms)
    for channel, step in np.argwhere((tops + margins > 0) & (bottoms - margins < 0)):
        roots = chebroots(_TO_COEFFICIENTS @ values[channel, step])
        shares = (roots.real[(roots.imag == 0) & (np.abs(roots.real) < 1)] + 1) / 2
        found += (times[step, 0] + shares * (times[step, -1] - times[step, 0])).tolist()
    return found


def integrals(times: Floats, values: Floats, ends: Floats) -> Floats:
    """Return a channel's integral from the start to each of ``ends``, given its ``values`` by step and node."""
    starts, lengths = times[:, 0], times[:, -1] - times[:, 0]
    within = chebint(values @ _TO_COEFFICIENTS.T, lbnd=-1, axis=1) * lengths[:, None] / 2
    before = np.cumsum(within.sum(axis=1)) - within.sum(axis=1)
    step = (np.searchsorted(starts, ends, side="right") - 1).clip(0)
    places = np.divide(2 * (ends - starts[step]), lengths[step], out=np.zeros(len(ends)), where=lengths[step] > 0) - 1
    return np.asarray(before[step] + (within[step] * chebvander(places.clip(-1, 1), _DEGREE + 1)).sum(axis=1), float)


def maxima(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Return each channel's greatest value and its time, given ``values`` by channel, step and node."""
    found, room = np.empty((2, len(values))), np.empty((3, max(len(times), _FINE + 1)))
    times, values = np.ascontiguousarray(times, float), np.ascontiguousarray(values, float)
    find_maxima(times, values, NODES, _TO_FINE, _TO_TAIL, room, found)
    return found[0], found[1]
