"""Tells whether a run's peaks would come again, by running it once more from a minutely disturbed start.

Peaks are compared, and not the motion: two runs of a periodic machine may drift out of step, and still load it alike.
"""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels.jit import Floats
from ...model.channels import channels_of
from ...model.document import Model
from ...model.elasticity import is_ideal
from ..assembly.constraints import arbitrary
from .peaks import NODES, maxima, peak_channels
from .simulation import Simulation, advance_to
from .stretch import Stretch

DISTURBANCE = 1e-8
"""Of the start's speeds. A disturbed place would load a stiff joint at once."""
UNLIKE = 0.01
"""Peaks that differ by this share have felt the disturbance a million times over."""
MOST_TWINS, MOST_STEPS = 4, 100_000
"""Twins after the first are run only if that one differs, and only within so many steps in all."""
_WINDOWS, _EARLY = 48, 0.5 ** np.arange(1, 9)
"""A run is compared in equal windows, of which the first is halved again and again."""
_LATE = 2 / 3
"""Runs that are alike again from this share of their length on have settled."""
_SAME = 1e-5
"""So have runs that are out of step, but whose greatest peaks from there on agree within this share."""
_SLIGHT, _NOISE = 0.01, 1e-6
"""No load is compared more finely than at these shares of its own peak, and of the greatest of all."""


@dataclass(frozen=True)
class Chaos:
    """What ``runs`` from starts that differ by a part in 10⁸ have shown: their peaks differ ``since`` a time (s).

    They still do so at the end if it ``is_lasting``; if not, they settle alike. ``spread`` has the least and the
    greatest of their peaks by channel, in SI.
    """

    since: float
    is_lasting: bool
    runs: int
    spread: dict[str, tuple[float, float]]

    @property
    def message(self) -> str:
        if self.is_lasting:
            return f"The motion is chaotic from about t = {self.since:.2g} s on, so single peaks do not repeat."
        return f"The start-up is erratic from about t = {self.since:.2g} s. It settles, but its peaks do not repeat."

    @property
    def scattered(self) -> dict[str, tuple[float, float]]:
        """The ``spread`` of those peaks that differ by over 1%."""
        return {name: (low, high) for name, (low, high) in self.spread.items() if high - low > UNLIKE * high}

    @property
    def caution(self) -> str:
        found = "gave the ranges that are shown" if self.scattered else "gave the same greatest peaks, within 1%"
        return f"{self.runs} runs from all but equal starts {found}. Another may give more."

    def summary(self) -> dict[str, Any]:
        return {"since": self.since, "lasting": self.is_lasting, "runs": self.runs, "spread": self.spread}

    def warning(self, model: Model) -> str:
        """Return the message, and the spread of each peak that has one."""
        channels = channels_of(model)
        spreads = [
            f"{name} {low:.4g} to {high:.4g} {channels[name].unit}" for name, (low, high) in self.scattered.items()
        ]
        return " ".join([self.message, self.caution, *[f"Peaks: {'; '.join(spreads)}."] * bool(spreads)])


def may_be_chaotic(model: Model) -> bool:
    """Tell whether a model's runs are to be checked."""
    return model.run.check_chaos and not is_ideal(model)


class PeakLog:
    """The peaks of a run that lasts ``time`` (s), window by window. The spread is of those ``after`` a time."""

    def __init__(self, model: Model, time: float, after: float = 0.0) -> None:
        self.model, self.time, self.after = model, time, after
        self.channels = list(peak_channels(model).values())
        self.edges = np.unique([*np.linspace(0, time, _WINDOWS + 1), *(time / _WINDOWS * _EARLY), after])
        self.peaks = np.zeros((len(self.channels), len(self.edges) - 1))
        self.is_singular = np.zeros(len(self.edges) - 1, bool)
        """Whether exact joints cross a singular pose in or beside each window. Rounding rules the loads there."""
        self.steps = 0

    def watch(self, stretch: Stretch) -> None:
        if stretch.is_empty or not self.channels:
            return
        edges, motion = self.edges, stretch.motion
        self.steps += len(motion.track.steps)
        for window in np.flatnonzero((edges[1:] > stretch.start) & (edges[:-1] < stretch.end)):
            part = replace(motion, start=max(stretch.start, edges[window]), end=min(stretch.end, edges[window + 1]))
            times, values = part.sample_pieces(NODES, self.channels)
            if times.size:
                squares = maxima(times, values**2)[0]
                self.peaks[:, window] = np.fmax(self.peaks[:, window], np.sqrt(squares.clip(0)))
        for event in stretch.events:
            if event.kind == "singular":
                margin = self.time / _WINDOWS / 4
                self.is_singular |= (edges[1:] > event.time - margin) & (edges[:-1] < event.time + margin)
            if event.unbounded:
                rows = [name.partition(".")[0] in event.unbounded for name in self.channels]
                self.peaks[rows] = math.inf

    def without(self, windows: NDArray[np.bool_]) -> "PeakLog":
        """Return a copy that has no peaks in some windows."""
        rest = copy(self)
        rest.peaks = np.where(windows, 0.0, self.peaks)
        return rest

    def greatest(self, since: float) -> Floats:
        """Return each channel's peak in the windows from a time on."""
        return np.asarray(self.peaks[:, self.edges[1:] > since].max(axis=1, initial=0.0))


def find_chaos(
    log: PeakLog, tolerance: float, most_twins: int = MOST_TWINS, pause: Callable[[], None] = lambda: None
) -> Chaos | None:
    """Run the twins of a finished run. None if its peaks repeat. ``pause`` is called often, and may raise."""
    if not log.peaks.size:
        return None
    logs = [log, _twin(log, tolerance, 1, pause)]
    if not _unlike(logs, lambda each: each.peaks).any():
        return None
    more = min(most_twins - 1, MOST_STEPS // max(log.steps, 1))
    logs += [_twin(log, tolerance, seed, pause) for seed in range(2, 2 + more)]
    late, parted = _LATE * log.time, np.asarray(_unlike(logs, lambda each: each.peaks).any(axis=0))
    is_lasting = bool(
        parted[log.edges[1:] > late].any() and _unlike(logs, lambda each: each.greatest(late)[:, None], _SAME).any()
    )
    if not is_lasting and not _unlike(logs, lambda each: each.greatest(log.after)[:, None]).any():
        return None
    since = float(log.edges[parted.argmax()])
    peaks = np.array([each.greatest(log.after) for each in logs]).T
    spread = {
        name: (float(own.min()), float(own.max()))
        for name, own in zip(log.channels, peaks, strict=True)
        if np.isfinite(own).all()
    }
    return Chaos(since, is_lasting, len(logs), spread)


def _twin(log: PeakLog, tolerance: float, seed: int, pause: Callable[[], None]) -> PeakLog:
    simulation, twin = Simulation(log.model, tolerance), PeakLog(log.model, log.time, log.after)
    system, state = simulation.engine.system, simulation.engine.integrator.state
    speeds = state[system.velocities]
    nudge = arbitrary(len(speeds), seed)
    size = max(system.extent(speeds), 1.0)  # at rest, as if it turned at 1 rad/s
    speeds += nudge * DISTURBANCE * size / system.extent(nudge)
    simulation.restart(state)
    for stretch in advance_to(simulation, log.time):
        pause()
        twin.watch(stretch)
    if simulation.status != "running":  # it has no peaks to compare from there on
        late = twin.edges[1:] > simulation.time
        twin.peaks[:, late] = log.peaks[:, late]
    return twin


def _unlike(logs: list[PeakLog], read: Callable[[PeakLog], Floats], share: float = UNLIKE) -> Floats:
    """Tell, by channel and window, where some runs' peaks differ. An unbounded one tells nothing."""
    is_singular = np.any([each.is_singular for each in logs], axis=0)
    is_bounded = np.all([np.isfinite(each.peaks).all(axis=1) for each in logs], axis=0)
    peaks, own = (
        np.array([read(each.without(is_singular))[is_bounded] for each in logs]),
        logs[0].without(is_singular).greatest(0.0)[is_bounded, None],
    )
    sizes = np.maximum(peaks.max(axis=0), np.maximum(_SLIGHT * own, _NOISE * own.max(initial=1.0)))
    return np.asarray(np.ptp(peaks, axis=0) > share * sizes)
