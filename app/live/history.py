"""The rows that the plots and the canvas draw from. Needs no Qt."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from mechsim_core import Event, Model, Simulation, Stretch

Array = NDArray[np.float64]

_ROWS_PER_PAGE = 1000
_BESIDE_EVENT = np.array([-1 / 2, -1 / 8, -1 / 32, 0, 1 / 32, 1 / 8, 1 / 2])  # in row spacings


class Span(NamedTuple):
    """An interval of time (s)."""

    start: float
    end: float

    @property
    def length(self) -> float:
        return self.end - self.start


class Batch(NamedTuple):
    """The rows of one slice of a run, as ``values[channel, row]`` with ``t`` first, and its events."""

    values: Array
    events: tuple[Event, ...]
    indeterminate: tuple[str, ...] = ()
    """All that are known to be so by now; coming to rest in a singular pose adds more."""


def sample(stretch: Stretch, page: float) -> Batch:
    """Sample a slice for plots that are ``page`` seconds wide: evenly, and closely wherever the motion is sharp."""
    if stretch.is_empty:
        return Batch(np.empty((0, 0)), stretch.events)
    spacing = page / _ROWS_PER_PAGE or 1
    even = spacing * np.arange(math.ceil(stretch.start / spacing), math.floor(stretch.end / spacing) + 1)
    beside_events = [event.time + spacing * _BESIDE_EVENT for event in stretch.events]
    times = np.concatenate([[stretch.start, stretch.end], even, stretch.resolving_times(), *beside_events])
    columns = stretch.sample(np.unique(times.clip(stretch.start, stretch.end)))
    return Batch(np.array(list(columns.values())), tuple(stretch.events))


class History:
    """The rows and events of one run. With ``max_bytes``, the oldest are forgotten to make room."""

    def __init__(self, model: Model, simulation: Simulation, max_bytes: float = math.inf) -> None:
        self.model = model
        self.channels = simulation.channels
        self.indeterminate = simulation.indeterminate
        self.rank = simulation.rank
        self.events: list[Event] = []
        self.warnings: list[Event] = []
        """These hold for the rest of the run, so they are never forgotten."""
        self.max_rows = max_bytes / (8 * len(self.channels))
        self._rows: Array = np.empty((0, len(self.channels)))
        self._times: Array = np.empty(0)  # once more, side by side for searching
        self._count = 0

    def __len__(self) -> int:
        return self._count

    @property
    def times(self) -> Array:
        return self._times[: self._count]

    @property
    def span(self) -> Span:
        """The times of the first and the last row."""
        return Span(float(self.times[0]), float(self.times[-1])) if self._count else Span(0, 0)

    @property
    def stop(self) -> Event | None:
        """The event that ended the run, if one has."""
        return self.events[-1] if self.events and self.events[-1].kind in ("locked", "failed") else None

    def append(self, batch: Batch) -> None:
        """Add the rows and events of the next slice."""
        self.events += batch.events
        self.warnings += (event for event in batch.events if event.kind == "warning")
        self.indeterminate = batch.indeterminate or self.indeterminate
        if not batch.values.size:
            return
        if not self._count:  # a drag never has a second batch
            self._rows, self._times, self._count = batch.values.T, batch.values[0], batch.values.shape[1]
            return
        is_repeat = batch.values[0, 0] <= self.span.end
        values = batch.values[:, 1:] if is_repeat else batch.values
        added = values.shape[1]
        if self._count + added > len(self._rows):
            self._make_room(added)
        self._rows[self._count : self._count + added] = values.T
        self._times[self._count : self._count + added] = values[0]
        self._count += added

    def has_room_after(self, time: float) -> bool:
        """Tell whether more rows can come without pushing out those at ``time``."""
        return bool(self._count - np.searchsorted(self.times, time) < max(self.max_rows / 2, 2))

    def columns(self, span: Span) -> dict[str, Array]:
        """Return views of the rows that cover a span. They hold until the next ``append``."""
        first = max(int(np.searchsorted(self.times, span.start, "right")) - 1, 0)
        last = min(int(np.searchsorted(self.times, span.end)) + 1, self._count)
        return dict(zip(self.channels, self._rows[first:last].T, strict=True))

    def row_at(self, time: float) -> dict[str, float]:
        """Return every channel at a time, interpolated. It is close enough to draw, and is never exported."""
        times = self.times
        after = min(int(np.searchsorted(times, time)), self._count - 1)
        row = self._rows[after]
        if after and time < times[after]:
            share = (times[after] - time) / (times[after] - times[after - 1])
            row = row + share * (self._rows[after - 1] - row)
        return dict(zip(self.channels, row.tolist(), strict=True))

    def events_in(self, span: Span) -> list[Event]:
        """Return the events of a span, its ends included."""
        first = bisect_left(self.events, span.start, key=_time_of)
        return self.events[first : bisect_right(self.events, span.end, key=_time_of)]

    def _make_room(self, added: int) -> None:
        kept = self._count if self._count + added <= self.max_rows else min(self._count, int(self.max_rows * 0.6) + 1)
        dropped, rows, times = self._count - kept, self._rows, self._times
        if kept + added > len(rows) or not rows.flags.owndata:
            # Memory is taken only as it is written to, so a history that has a limit takes all its room at once.
            length = max(kept + added, int(self.max_rows)) if math.isfinite(self.max_rows) else 2 * (kept + added)
            self._rows, self._times = np.empty((length, len(self.channels))), np.empty(length)
        self._rows[:kept].ravel()[:] = rows[dropped : self._count].ravel()  # flat, so that it needs no second copy
        self._times[:kept], self._count = times[dropped : self._count], kept
        if dropped:
            del self.events[: bisect_left(self.events, self._times[0], key=_time_of)]


class Recorder:
    """Fills a history with a whole run of known length, slice by slice."""

    def __init__(self, model: Model, time: float, tolerance: float | None = None) -> None:
        from mechsim_core import Simulation

        self._simulation = Simulation(model, tolerance)
        self._time = time
        self.history = History(model, self._simulation)

    def record(self, stretch: Stretch) -> None:
        """Take a slice of a run that is made elsewhere."""
        self.history.append(sample(stretch, self._time))

    def run(self, progress: Callable[[float], None]) -> History:
        """Make the run, telling ``progress`` the share that is done."""
        from mechsim_core.solver.run.simulation import advance_to

        for stretch in advance_to(self._simulation, self._time):
            self.record(stretch)
            progress(stretch.end / (self._time or 1))
        self.history.indeterminate = self._simulation.indeterminate
        return self.history


def _time_of(event: Event) -> float:
    return event.time
