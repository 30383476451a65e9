"""The rows that the plots and the canvas draw from. Needs no Qt."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mechsim_core.model.channels import centre_lines
from mechsim_core.model.elasticity import is_ideal

from .thinning import peak_times, rows_allowed

if TYPE_CHECKING:
    from mechsim_core import Event, Model, Passage, Rattle, Simulation, Stretch

Array = NDArray[np.float64]

_ROWS_PER_PAGE = 1000
_GATHERED_BYTES = 16e6
_FEWEST_BLOCKS = 2  # the playhead's and the next, however large they are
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
    rattle: Mapping[str, Rattle] = {}
    """Of the whole run so far."""
    passages: Sequence[Passage] = ()
    is_thinned: bool = False


def sample(stretches: Sequence[Stretch], page: float) -> Batch:
    """Sample slices for plots that are ``page`` seconds wide: evenly, and closely wherever the motion is sharp.

    Where joints or bars ring, that would be too many rows, and only those of the peaks are kept.
    """
    events = tuple(event for stretch in stretches for event in stretch.events)
    stretches = [stretch for stretch in stretches if not stretch.is_empty]
    if not stretches:
        return Batch(np.empty((0, 0)), events)
    start, end, engine = stretches[0].start, stretches[-1].end, stretches[0].motion.engine
    spacing = page / _ROWS_PER_PAGE or 1
    even = spacing * np.arange(math.ceil(start / spacing), math.floor(end / spacing) + 1)
    beside_events = [event.time + spacing * _BESIDE_EVENT for event in events]
    close = np.concatenate([stretch.resolving_times() for stretch in stretches])
    names = [*engine.channels, *centre_lines(engine.model)]
    allowed = rows_allowed(len(names), (end - start) / (page or 1))
    if is_thinned := len(close) > allowed > 0 and not is_ideal(engine.model):
        close = peak_times(stretches, allowed)
    times = np.unique(np.concatenate([[start, end], even, close, *beside_events]).clip(start, end))
    shares = np.split(times, times.searchsorted([stretch.end for stretch in stretches[:-1]], "right"))
    tables = [
        stretch.motion.read(names, *stretch.motion.placed(share))[1]
        for stretch, share in zip(stretches, shares, strict=True)
        if len(share)
    ]
    values = np.concatenate(tables, axis=1) if len(tables) > 1 else tables[0]  # a large model's is slow to copy
    values[0] = times
    return Batch(values, events, is_thinned=is_thinned)


def are_enough(stretches: Sequence[Stretch]) -> bool:
    """Tell whether some slices are to be sampled now. Those that may be thinned are gathered, to keep fewer rows."""
    steps = sum(stretch.motion.track.coefficients.nbytes for stretch in stretches)
    return steps > _GATHERED_BYTES or is_ideal(stretches[0].motion.engine.model)


class Columns(Mapping[str, Array]):
    """Some rows, by channel. A channel is put together when it is asked for: most never are."""

    def __init__(self, places: Mapping[str, int], blocks: Sequence[Array]) -> None:
        self._places, self._blocks = places, blocks
        self._joined: dict[str, Array] = {}

    def __getitem__(self, name: str) -> Array:
        place = self._places[name]
        if len(self._blocks) == 1:
            return self._blocks[0][place, :]
        if name not in self._joined:
            self._joined[name] = np.concatenate([block[place] for block in self._blocks] or [[]])
        return self._joined[name]

    def table(self, names: Sequence[str]) -> Array:
        """Return many channels at once. A copy of each would give the interpreter up to other threads as often."""
        places = [self._places[name] for name in names]
        return np.concatenate([block[places] for block in self._blocks], axis=1)

    def __contains__(self, name: object) -> bool:
        return name in self._places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)


class History:
    """The rows and events of one run. With ``max_bytes``, the oldest are forgotten to make room.

    The rows stay in the blocks that they came in: moving those of a large model would hold the window up.
    """

    def __init__(self, model: Model, simulation: Simulation, max_bytes: float = math.inf) -> None:
        self.model = model
        self.channels = simulation.channels
        self.indeterminate = simulation.indeterminate
        self.rank = simulation.rank
        self.events: list[Event] = []
        self.warnings: list[Event] = []
        """These hold for the rest of the run, so they are never forgotten."""
        self.rattle: Mapping[str, Rattle] = {}
        self.passages: list[Passage] = []
        self.is_thinned = False
        """Whether some of the rows are too far apart to show the motion between its peaks."""
        self._places = {name: place for place, name in enumerate([*self.channels, *centre_lines(model)])}
        self.max_rows = max_bytes / (8 * len(self._places))
        self._blocks: list[Array] = []
        self._count = 0

    def __len__(self) -> int:
        return self._count

    @property
    def times(self) -> Array:
        return Columns(self._places, self._blocks)["t"]

    @property
    def span(self) -> Span:
        """The times of the first and the last row."""
        return Span(_start_of(self._blocks[0]), _end_of(self._blocks[-1])) if self._blocks else Span(0, 0)

    @property
    def stop(self) -> Event | None:
        """The event that ended the run, if one has."""
        return self.events[-1] if self.events and self.events[-1].kind in ("locked", "failed") else None

    def append(self, batch: Batch) -> None:
        """Add the rows and events of the next slice."""
        self.events += batch.events
        self.warnings += (event for event in batch.events if event.kind == "warning")
        self.rattle = batch.rattle
        self.passages = [each for each in (*self.passages, *batch.passages) if each.time >= self.span.start]
        self.indeterminate = batch.indeterminate or self.indeterminate
        self.is_thinned |= batch.is_thinned
        if not batch.values.size:
            return
        is_repeat = self._count and batch.values[0, 0] <= self.span.end
        block = batch.values[:, 1:] if is_repeat else batch.values
        if block.size:
            self._blocks.append(block)
            self._count += block.shape[1]
        if self._count > self.max_rows:
            while self._count > self.max_rows and len(self._blocks) > _FEWEST_BLOCKS:
                self._count -= self._blocks.pop(0).shape[1]
            del self.events[: bisect_left(self.events, self.span.start, key=_time_of)]

    def has_room_after(self, time: float) -> bool:
        """Tell whether more rows can come without pushing out those at ``time``."""
        ahead = self._blocks[max(bisect_right(self._blocks, time, key=_start_of) - 1, 0) :]
        return len(ahead) < _FEWEST_BLOCKS or sum(block.shape[1] for block in ahead) < self.max_rows / 2

    def columns(self, span: Span, after: float = -math.inf) -> Columns:
        """Return the rows that cover a span, without the blocks that hold nothing later than ``after``."""
        return Columns(self._places, [block for block in self._covering(span) if _end_of(block) > after])

    def row_at(self, time: float) -> dict[str, float]:
        """Return every channel at a time, interpolated. It is close enough to draw, and is never exported."""
        blocks = self._covering(Span(time, time))
        before, row = blocks[0][:, 0], blocks[-1][:, -1]
        if before[0] < time < row[0]:
            row = row + (row[0] - time) / (row[0] - before[0]) * (before - row)
        return dict(zip(self._places, row.tolist(), strict=True))

    def events_in(self, span: Span) -> list[Event]:
        """Return the events of a span, its ends included."""
        first = bisect_left(self.events, span.start, key=_time_of)
        return self.events[first : bisect_right(self.events, span.end, key=_time_of)]

    def _covering(self, span: Span) -> list[Array]:
        """Return the blocks from the last row at or before a span's start, to the first at or after its end."""
        first = max(bisect_right(self._blocks, span.start, key=_start_of) - 1, 0)
        blocks = self._blocks[first : bisect_left(self._blocks, span.end, key=_end_of) + 1]
        if blocks:
            blocks[-1] = blocks[-1][:, : blocks[-1][0].searchsorted(span.end) + 1]
            blocks[0] = blocks[0][:, max(blocks[0][0].searchsorted(span.start, "right") - 1, 0) :]
        return blocks


class Recorder:
    """Fills a history with a whole run of known length, slice by slice."""

    def __init__(self, model: Model, time: float, tolerance: float | None = None) -> None:
        from mechsim_core import Simulation

        self._simulation = Simulation(model, tolerance)
        self._time = time
        self._history = History(model, self._simulation)
        self._gathered: list[Stretch] = []

    @property
    def history(self) -> History:
        """All that has been recorded so far."""
        self._sample()
        return self._history

    def record(self, stretch: Stretch) -> None:
        """Take a slice of a run that is made elsewhere."""
        self._gathered.append(stretch)
        if are_enough(self._gathered):
            self._sample()

    def run(self, progress: Callable[[float], None]) -> History:
        """Make the run, telling ``progress`` the share that is done."""
        from mechsim_core.solver.run.simulation import advance_to

        for stretch in advance_to(self._simulation, self._time):
            self.record(stretch)
            progress(stretch.end / (self._time or 1))
        self.history.indeterminate = self._simulation.indeterminate
        return self.history

    def _sample(self) -> None:
        self._history.append(sample(self._gathered, self._time))
        self._gathered = []


def _start_of(block: Array) -> float:
    return float(block[0, 0])


def _end_of(block: Array) -> float:
    return float(block[0, -1])


def _time_of(event: Event) -> float:
    return event.time
