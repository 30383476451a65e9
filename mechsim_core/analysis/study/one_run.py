"""One run of a study, boiled down to its measures as it goes, so that its length costs no memory."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...formulas.symbolic import Formula
from ...kernels.jit import Floats
from ...model.document import Model, Value
from ...model.errors import AssemblyError, ModelError
from ...model.expressions import units
from ...model.expressions.numbers import Numbers
from ...solver.equations.equations import Equations
from ...solver.equations.system import Given
from ...solver.findings.marks import marks_of
from ...solver.run.chaos import PeakLog, find_chaos, may_be_chaotic
from ...solver.run.passages import PassageFinder
from ...solver.run.peaks import NODES, integrals, is_rough, maxima, reads_a_jump, zeros
from ...solver.run.rattle import Rattle, RattleCounter, loose_joints
from ...solver.run.simulation import Simulation
from ...solver.run.stretch import Motion, Stretch
from ...solver.settings import Settings, resolve
from .factors import Point, at_point
from .measures import OF_PASSAGES, OF_RATTLE, STATISTICS, Measure

CURVE_BUCKETS = 250
CHAOTIC = "The motion is chaotic, so single peaks do not repeat. A run of that model gives their spread."


class Job(NamedTuple):
    """What all the runs of a study share. ``curve`` is a channel to keep a sketch of, or empty."""

    model: Model
    measures: tuple[Measure, ...]
    time: Value | None
    after: Value
    tolerance: Value | None
    curve: str

    def timing(self, model: Model) -> tuple[Settings, float]:
        """Return the settings of one run's model, and when its measures start (s). Both may read what is varied."""
        settings, after = resolve(model, self.time, None, self.tolerance), Numbers(model).of(self.after, units.TIME)
        if not 0 <= after < settings.time:
            raise ModelError(f"the measures must start at 0 or later, and before the run ends at {settings.time:g} s")
        return settings, after


class Trial(NamedTuple):
    """``values`` are in the order of the measures: infinite if unbounded, and NaN if the run did not finish.

    ``warnings`` and the counts of ``events`` by kind are of the whole run, whenever the measures start.
    ``curve`` holds the least and the greatest value in each of some equal parts of ``duration`` (s), and which came
    first. From the time ``chaotic_since`` (s) on, the run's peaks would not come again.
    """

    status: str
    end_time: float
    message: str
    values: list[float]
    indeterminate: list[str]
    warnings: list[str]
    events: dict[str, int]
    duration: float
    curve: list[float]
    chaotic_since: float | None = None


class _TrialCancelledError(Exception):
    """Ends a trial at its next pause."""


def run_trial(job: Job, point: Point, is_cancelled: Callable[[], bool] | None = None) -> Trial | None:
    """Run one point of a study. Whatever goes wrong with that point is its status. None if it was cancelled."""

    def pause() -> None:
        if is_cancelled and is_cancelled():
            raise _TrialCancelledError

    try:
        return _measured(job, at_point(job.model, point), pause)
    except _TrialCancelledError:
        return None
    except (AssemblyError, ModelError) as error:
        status = "unassembled" if isinstance(error, AssemblyError) else "invalid"
        return Trial(status, 0.0, str(error), [math.nan] * len(job.measures), [], [], {}, 0.0, [])


def _measured(job: Job, model: Model, pause: Callable[[], None]) -> Trial:
    settings, after = job.timing(model)
    simulation = Simulation(model, settings.tolerance)
    tallies = [_tally_of(measure, simulation, after) for measure in job.measures]
    log = PeakLog(model, settings.time, after) if may_be_chaotic(model) else None
    sketch, message = _Sketch(job.curve, settings.time) if job.curve else None, ""
    warnings, events = dict[str, None](), Counter[str]()
    for until, counts in ((after, False), (settings.time, True)):
        while simulation.status == "running" and simulation.time < until:
            pause()
            stretch = simulation.advance(until)
            message = stretch.events[-1].message if simulation.status != "running" else ""
            warnings |= {event.message: None for event in stretch.events if event.kind == "warning"}
            events.update(event.kind for event in stretch.events)
            for tally in tallies:
                if counts or isinstance(tally, _PassageTally):  # which must know the side that it comes from
                    tally.add(stretch)
            if log:
                log.watch(stretch)
            if sketch:
                sketch.add(stretch)
    is_finished, marks = simulation.status == "running", marks_of(model)
    chaos = find_chaos(log, settings.tolerance, 1, pause) if log and is_finished else None
    return Trial(
        "finished" if is_finished else simulation.status,
        simulation.time,
        message,
        [tally.value(settings.time - after, is_finished) for tally in tallies],
        [
            name
            for name, statistic, subject, _ in job.measures
            if statistic in STATISTICS and marks.is_indeterminate(subject, simulation.indeterminate)
        ],
        [*warnings, *[CHAOTIC] * bool(chaos)],
        dict(events),
        settings.time,
        sketch.curve() if sketch else [],
        chaos.since if chaos else None,
    )


class _Sketch:
    """A channel's least and greatest value in equal parts of a run."""

    def __init__(self, channel: str, duration: float) -> None:
        self._channel, self._edges = channel, np.linspace(0, duration, CURVE_BUCKETS + 1)
        self._low, self._high = np.full((2, CURVE_BUCKETS), np.nan)

    def add(self, stretch: Stretch) -> None:
        if not stretch.is_empty:
            edges = self._edges
            times = np.concatenate([stretch.resolving_times(), edges[(edges >= stretch.start) & (edges < stretch.end)]])
            buckets = np.searchsorted(edges[1:-1], times, side="right")
            values = stretch.sample(times, [self._channel])[self._channel]
            np.fmin.at(self._low, buckets, values)
            np.fmax.at(self._high, buckets, values)

    def curve(self) -> list[float]:
        low, high = self._low, self._high
        rises = np.gradient(low + high) >= 0
        return np.where(rises, [low, high], [high, low]).T.ravel().tolist()


def _switches(equations: Equations, probe: str) -> list[Formula]:
    return equations.switches([equations.signals.channel(probe)])


def _has_switches(equations: Equations, probe: str) -> bool:
    return bool(_switches(equations, probe))


class _Tally:
    """One measure so far."""

    def __init__(self, measure: Measure, simulation: Simulation) -> None:
        self.measure = measure
        self.total = -math.inf if measure.statistic in ("min", "max") else 0.0
        self.is_unbounded = False
        system, is_probe = simulation.engine.system, measure.subject in simulation.model.probes
        has_switches = is_probe and system.kept(_has_switches, measure.subject)
        self._switches = simulation.engine.readout(Given(_switches, measure.subject)) if has_switches else None
        self._marks = marks_of(simulation.model)

    def add(self, stretch: Stretch) -> None:
        _, statistic, subject, _ = self.measure
        if statistic == "count":
            self.total += sum(event.kind == subject for event in stretch.events)
        elif stretch.is_empty:
            return
        elif statistic == "final":
            self.total = float(stretch.sample([stretch.end], [subject])[subject][0])
        else:
            is_magnitude = subject.endswith((".f", ".fr", ".stress"))
            if not (is_magnitude and statistic == "min"):
                self.is_unbounded |= any(self._marks.is_unbounded_at(subject, event) for event in stretch.events)
            self.is_unbounded = self.is_unbounded or reads_a_jump(stretch, subject)
            motion = stretch.motion
            if self._switches:  # no step ends where a probe switches, and the pulse may be short
                motion = replace(motion, cuts=zeros(*motion.evaluate_pieces(self._switches, NODES)))
            times, values = _resolved(motion, subject)
            if statistic in ("min", "max"):
                self.total = max(
                    self.total, float(maxima(times, (values if statistic == "max" else -values)[None])[0][0])
                )
            elif times.size:
                self.total += float(integrals(times, values if statistic == "mean" else values**2, times[-1, -1:])[0])

    def value(self, duration: float, is_finished: bool) -> float:
        statistic = self.measure.statistic
        if statistic == "count":
            return self.total
        if not is_finished:
            return math.nan
        total = math.inf if self.is_unbounded else self.total
        if statistic in ("mean", "rms"):
            return total / duration if statistic == "mean" else math.sqrt(max(total, 0.0) / duration)
        return -total if statistic == "min" else total


class _RattleTally:
    def __init__(self, measure: Measure, model: Model) -> None:
        self._measure = measure
        self._counter = RattleCounter({measure.subject}.intersection(loose_joints(model)))

    def add(self, stretch: Stretch) -> None:
        self._counter.watch(stretch)

    def value(self, duration: float, is_finished: bool) -> float:
        rattle = self._counter.rattle.get(self._measure.subject, Rattle(0, 0.0, 0.0, None))  # as with no clearance
        return float(getattr(rattle, self._measure.statistic)) if is_finished else math.nan


class _PassageTally:
    def __init__(self, measure: Measure, after: float) -> None:
        self._finder, self._after = PassageFinder([measure.subject]), after
        self._switches, self._count = measure.statistic == "switches", 0.0

    def add(self, stretch: Stretch) -> None:
        passages = self._finder.watch(stretch)
        self._count += sum(each.switches == self._switches and each.time >= self._after for each in passages)

    def value(self, duration: float, is_finished: bool) -> float:
        return self._count


def _tally_of(measure: Measure, simulation: Simulation, after: float) -> _Tally | _RattleTally | _PassageTally:
    if measure.statistic in OF_RATTLE:
        return _RattleTally(measure, simulation.model)
    return _PassageTally(measure, after) if measure.statistic in OF_PASSAGES else _Tally(measure, simulation)


def _resolved(motion: Motion, channel: str) -> tuple[Floats, Floats]:
    """Sample a channel by step and node, the steps cut finer while it has a corner or is quicker than the motion."""
    for parts in (1, 8, 64, 512):
        times, (values,) = motion.sample_pieces(((np.arange(parts)[:, None] + NODES) / parts).ravel(), [channel])
        times, values = times.reshape(-1, len(NODES)), values.reshape(-1, len(NODES))
        if is_rough(values, 1e-7 * parts**2).sum() <= (parts > 8) * len(values) / parts or times.size > 200_000:
            break
    return times, values
