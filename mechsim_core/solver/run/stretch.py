"""A computed stretch of a run, which can be read at any time within it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.jit import Floats
from ...kernels.stepping.track import Mark, Track
from ..findings import crossings
from ..findings.events import Event
from ..findings.marks import marks_of
from ..stepping.readout import Readout, Steps
from .engine import Engine

SOUND_SIGMA = 1e-3
"""Nearer to a lock-up, the error of the unbounded reactions shows in the bounded ones."""
LAST_INSTANT = 1e-4
"""Of the time until a lock-up: no more than this is left out of the greatest loads."""


@dataclass(frozen=True)
class Motion:
    """Steps, to be read from ``start`` to ``end`` (s). It is open to the analyses, and no part of the public API."""

    engine: Engine
    track: Track
    unbounded: Mapping[float, tuple[str, ...]]
    """The reactions that are so at a crossing, by the start of its step."""
    start: float
    end: float
    cuts: Sequence[float] = ()
    """Times that part a step into pieces."""

    def states(self, times: Floats) -> Floats:
        """Return a state for each time."""
        return self.evaluate(self.engine.state_readout, times).T.copy()

    def evaluate(self, readout: Readout, times: Floats) -> Floats:
        """Return formulas that read no reaction, by formula and time."""
        return readout(self.track, *self.placed(times))

    def placed(self, times: Floats) -> tuple[Steps, Floats]:
        """Find each time's step. A time that rounding could put on either side of a switch is moved just after it."""
        steps = self.track.steps
        ends = np.minimum.accumulate((steps["end"] - steps["blur"])[::-1])[::-1]
        which = ends[:-1].searchsorted(times, side="right")
        return which, np.maximum(times, steps["start"][which])

    def sample_pieces(self, shares: Floats, channels: Sequence[str]) -> tuple[Floats, Floats]:
        """Return times by step and share of it, and the values there by channel. Each is smooth within a step."""
        which, starts, ends = self.pieces()
        times = starts[:, None] + (ends - starts)[:, None] * shares
        table = self.read(channels, which.repeat(len(shares)), times.ravel())[1]
        return times, table.reshape(len(channels), *times.shape)

    def evaluate_pieces(self, readout: Readout, shares: Floats) -> tuple[Floats, Floats]:
        """Do as ``sample_pieces`` for formulas that read no reaction."""
        which, starts, ends = self.pieces()
        times = starts[:, None] + (ends - starts)[:, None] * shares
        table = readout(self.track, which.repeat(len(shares)), times.ravel())
        return times, table.reshape(len(table), *times.shape)

    def pieces(self) -> tuple[Steps, Floats, Floats]:
        steps = self.track.steps
        starts, ends = np.maximum(steps["start"], self.start), np.minimum(steps["end"] - steps["blur"], self.end)
        which = (ends >= starts if self.start == self.end else ends > starts).nonzero()[0]
        starts, ends = starts[which], ends[which]
        for cut in self.cuts:
            at = int(np.searchsorted(starts, cut, side="right")) - 1
            if starts[at] + (gap := 1e-8 * (ends[at] - starts[at])) < cut < ends[at] - gap:
                which, starts = np.insert(which, at, which[at]), np.insert(starts, at + 1, cut + gap)
                ends = np.insert(ends, at, cut - gap)
        return which, starts, ends

    def read(self, channels: Sequence[str] | None, which: Steps, times: Floats) -> tuple[tuple[str, ...], Floats]:
        names, readout = self.engine.reader(channels)
        track = self.track
        table = readout(track, which, times)
        if self.unbounded and readout.reads_reactions.any():
            inside = np.flatnonzero(track.steps["mark"][which] == Mark.CROSSING.value)
            distance = np.abs(times[inside] - track.steps["mark_time"][which[inside]])
            spacings = crossings.spacings(track, which[inside], len(self.engine.system.mass))
            is_near = distance < np.abs(spacings)
            near = inside[is_near]
            for step, first in zip(*np.unique(which[near], return_index=True), strict=True):
                columns = near[which[near] == step]
                unbounded, marks = self.unbounded[float(track.steps["start"][step])], marks_of(self.engine.model)
                suspects = np.array([marks.is_unbounded(name, unbounded) for name in names])
                values = table[:, columns]
                crossings.mend(readout, track, int(step), spacings[is_near][first], times[columns], values, suspects)
                table[:, columns] = values
        return names, table


@dataclass(frozen=True)
class Stretch:
    """The motion from ``start`` to ``end`` (s), and the events in it. Read it from one thread at a time."""

    start: float
    end: float
    events: tuple[Event, ...]
    motion: Motion = field(repr=False)

    @property
    def is_empty(self) -> bool:
        """Whether there is no motion to read, as when a mechanism is locked from the start."""
        return not len(self.motion.track.steps)

    def sound_motion(self) -> Motion:
        """Return the motion, but for the last instant before a lock-up, where errors swamp bounded reactions."""
        if self.is_empty or not any(event.kind == "locked" for event in self.events):
            return self.motion
        times, (sigma,) = self.motion.sample_pieces(np.ones(1), ["constraints.sigma_min"])
        end = max(times[sigma >= SOUND_SIGMA].max(initial=self.start), (1 - LAST_INSTANT) * self.end)
        return replace(self.motion, end=float(end))

    def sample(self, times: ArrayLike, channels: Sequence[str] | None = None) -> dict[str, Floats]:
        """Return ``t`` and some channels, or all, at the given times. An unbounded reaction is NaN."""
        times = np.atleast_1d(np.asarray(times, float))
        if self.is_empty:
            return {name: np.empty(0) for name in ("t", *self.motion.engine.reader(channels)[0])}
        slack = 1e-9 * max(abs(self.end), self.end - self.start)
        if not np.all((times >= self.start - slack) & (times <= self.end + slack)):
            raise ValueError(f"this stretch holds only the times from {self.start} to {self.end} s")
        names, table = self.motion.read(channels, *self.motion.placed(times))
        return dict(zip(names, table, strict=True)) | {"t": times}

    def resolving_times(self, per_step: int = 8) -> Floats:
        """Return times close enough to show every spike: the solver's steps are short wherever things change fast."""
        _, starts, ends = self.motion.pieces()
        return (starts[:, None] + (ends - starts)[:, None] * np.arange(per_step) / per_step).ravel()
