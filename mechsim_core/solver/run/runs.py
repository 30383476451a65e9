"""A whole run, with rows at a regular spacing."""

import math
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field
from time import perf_counter
from typing import Any, Literal

import numpy as np

from ...kernels.jit import Floats
from ...model.channels import Channel, select
from ...model.document import Model, Value
from ...model.errors import ModelError
from ..findings.events import Event
from ..findings.marks import marks_of
from ..settings import resolve
from .chaos import Chaos, PeakLog, find_chaos, may_be_chaotic
from .passages import Passage, PassageFinder, giving_groups
from .peaks import Peak, PeakFinder
from .rattle import Rattle, RattleCounter, loose_joints
from .simulation import Simulation
from .stretch import Stretch
from .warm_up import warm_up

MAX_CELLS = 300_000_000


@dataclass(frozen=True)
class Result:
    """A run's table and what happened in it. ``result["M.f"]`` is a column in SI, with NaN where it is unbounded.

    ``solve_seconds`` is the time spent on integration, events and rows. ``peaks`` are found between the rows.
    Only a model with play or flexible bars has ``rattle`` by joint, ``passages``, or ``chaos``.
    """

    model: Model = field(repr=False)
    status: Literal["finished", "locked", "failed"]
    end_time: float
    solve_seconds: float
    events: tuple[Event, ...]
    indeterminate: tuple[str, ...]
    peaks: dict[str, Peak]
    channels: dict[str, Channel] = field(repr=False)
    _columns: dict[str, Floats] = field(repr=False)
    rattle: dict[str, Rattle] = field(default_factory=dict)
    passages: tuple[Passage, ...] = ()
    chaos: Chaos | None = None

    def __getitem__(self, channel: str) -> Floats:
        return self._columns[channel]

    def summary(self) -> dict[str, Any]:
        """Return all but the table, ready for JSON. An unbounded peak has the value None."""
        marks = marks_of(self.model)
        peaks = {
            name: {
                "channel": peak.channel,
                "value": peak.value if math.isfinite(peak.value) else None,
                "time": peak.time,
                "unbounded": math.isinf(peak.value),
                "indeterminate": marks.is_indeterminate(peak.channel, self.indeterminate),
            }
            for name, peak in self.peaks.items()
        }
        return {
            "status": self.status,
            "end_time": self.end_time,
            "solve_seconds": self.solve_seconds,
            "events": [asdict(event) for event in self.events],
            "indeterminate": list(self.indeterminate),
            "peaks": peaks,
            "rattle": {name: each._asdict() for name, each in self.rattle.items()},
            "passages": [each._asdict() for each in self.passages],
            "chaos": self.chaos and self.chaos.summary(),
        }


def run(
    model: Model,
    time: Value | None = None,
    dt: Value | None = None,
    tolerance: Value | None = None,
    channels: Iterable[str] | None = None,
    watch: Callable[[Stretch], None] | None = None,
) -> Result:
    """Run a model for ``time``, with a row every ``dt``; both default to the model's ``[run]`` table.

    ``channels`` are shell-style patterns such as ``"*.f"``. ``watch`` sees each stretch as it is computed.
    A lock-up is no error: the result has its status, and the rows up to it.
    """
    settings = resolve(model, time, dt, tolerance)
    warm_up()
    simulation = Simulation(model, settings.tolerance)
    known = simulation.channels
    names = list(known) if channels is None else select(known, [channels] if isinstance(channels, str) else channels)
    rows = settings.intervals + 1
    if rows * len(names) > MAX_CELLS:
        raise ModelError(
            f"{rows:,} rows of {len(names)} channels are over {MAX_CELLS:,} values; raise dt or choose channels"
        )
    times = np.minimum(np.arange(rows) * settings.dt, settings.time)
    times[-1] = settings.time
    simulation.engine.reader(names)  # compiled here, so that it is not timed

    table, done, seconds = np.empty((len(names), rows)), 0, 0.0
    events: list[Event] = []
    finder, counter = PeakFinder(model), RattleCounter(loose_joints(model))
    sides, passages = PassageFinder(giving_groups(model)), list[Passage]()
    log = PeakLog(model, settings.time) if may_be_chaotic(model) else None
    while done < rows and simulation.status == "running":
        began = perf_counter()
        stretch = simulation.advance(settings.time)
        if not stretch.is_empty:
            reached = int(times.searchsorted(stretch.end, side="right" if simulation.status == "running" else "left"))
            table[:, done:reached] = stretch.motion.read(names, *stretch.motion.placed(times[done:reached]))[1]
            done = max(done, reached)
        seconds += perf_counter() - began
        events += stretch.events
        finder.watch(stretch)
        counter.watch(stretch)
        passages += sides.watch(stretch)
        if log:
            log.watch(stretch)
        if watch:
            watch(stretch)
    table[0] = times  # as they were asked for: one at a switch was read just after it
    return Result(
        model,
        "finished" if simulation.status == "running" else simulation.status,
        simulation.time,
        seconds,
        tuple(events),
        simulation.indeterminate,
        finder.peaks,
        {name: known[name] for name in names},
        dict(zip(names, table[:, :done], strict=True)),
        counter.rattle,
        tuple(sorted(passages, key=lambda passage: passage.time)),
        find_chaos(log, settings.tolerance) if log and simulation.status == "running" else None,
    )
