"""One run of a study, boiled down to its measures as it goes, so that its length costs no memory."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..kernels.jit import Floats
from ..model.document import Model
from ..model.errors import AssemblyError, ModelError
from ..model.studies import Measure, at_point
from ..solver.extremes import NODES, integrals, is_rough, maxima, zeros
from ..solver.settings import Settings
from ..solver.simulation import Simulation
from ..solver.stretch import Stretch

CURVE_BUCKETS = 250


class Job(NamedTuple):
    """What all the runs of a study share. ``curve`` is a channel to keep a sketch of, or empty."""

    model: Model
    measures: tuple[Measure, ...]
    settings: Settings
    after: float
    curve: str


class Trial(NamedTuple):
    """``values`` are in the order of the measures: infinite if unbounded, and NaN if the run did not finish.

    ``curve`` holds the least and the greatest value in each of some equal intervals, and which came first.
    """

    status: str
    end_time: float
    message: str
    values: list[float]
    indeterminate: list[str]
    curve: list[float]


def run_trial(job: Job, point: dict[str, float], is_cancelled: Callable[[], bool] | None = None) -> Trial | None:
    """Run one point of a study. Whatever goes wrong with that point is its status. None if it was cancelled."""
    blank = [math.nan] * len(job.measures)
    try:
        simulation = Simulation(at_point(job.model, point), job.settings.tolerance)
    except (AssemblyError, ModelError) as error:
        return Trial("unassembled" if isinstance(error, AssemblyError) else "invalid", 0.0, str(error), blank, [], [])
    tallies = [_Tally(measure, simulation) for measure in job.measures]
    low, high, message = np.full(CURVE_BUCKETS, np.nan), np.full(CURVE_BUCKETS, np.nan), ""
    for until, counts in ((job.after, False), (job.settings.time, True)):
        while simulation.status == "running" and simulation.time < until:
            if is_cancelled and is_cancelled():
                return None
            stretch = simulation.advance(until)
            message = stretch.events[-1].message if simulation.status != "running" else ""
            for tally in tallies if counts else ():
                tally.add(stretch)
            if job.curve and not stretch.is_empty:
                edges = np.linspace(0, job.settings.time, CURVE_BUCKETS + 1)
                times = np.concatenate(
                    [stretch.resolving_times(), edges[(edges >= stretch.start) & (edges < stretch.end)]]
                )
                buckets, values = (
                    np.searchsorted(edges[1:-1], times, side="right"),
                    stretch.sample(times, [job.curve])[job.curve],
                )
                np.fmin.at(low, buckets, values)
                np.fmax.at(high, buckets, values)
    is_finished = simulation.status == "running"
    values_found = [tally.value(job.settings.time - job.after, is_finished) for tally in tallies]
    doubtful = [tally.measure.name for tally in tallies if tally.involves(simulation.indeterminate)]
    rises = np.gradient(low + high) >= 0
    curve = np.where(rises, [low, high], [high, low]).T.ravel().tolist() if job.curve else []
    return Trial(
        "finished" if is_finished else simulation.status, simulation.time, message, values_found, doubtful, curve
    )


class _Tally:
    """One measure so far."""

    def __init__(self, measure: Measure, simulation: Simulation) -> None:
        self.measure = measure
        self.total = -math.inf if measure.statistic in ("min", "max") else 0.0
        self.is_unbounded = False
        system, is_probe = simulation._system, measure.subject in simulation.model.probes
        switches = system.switches([system.signals.channel(measure.subject)]) if is_probe else []
        self._switches = simulation._readout(switches) if switches else None
        self.reads_reactions = measure.statistic != "count" and bool(
            simulation._reader([measure.subject])[1].reads_reactions[0]
        )

    def involves(self, names: tuple[str, ...]) -> bool:
        """Tell whether the channel reads the reaction of any of these. A probe may read any."""
        owner, dot, _ = self.measure.subject.partition(".")
        return self.reads_reactions and (owner in names if dot else bool(names))

    def add(self, stretch: Stretch) -> None:
        _, statistic, subject, _ = self.measure
        if statistic == "count":
            self.total += sum(event.kind == subject for event in stretch.events)
        elif stretch.is_empty:
            return
        elif statistic == "final":
            self.total = float(stretch.sample([stretch.end], [subject])[subject][0])
        else:
            is_magnitude = subject.endswith((".f", ".fr"))
            if not (is_magnitude and statistic == "min"):
                self.is_unbounded |= any(self.involves(event.unbounded) for event in stretch.events)
            if self._switches:  # no step ends where a probe switches, and the pulse may be short
                stretch = replace(stretch, _cuts=zeros(*stretch._evaluate_pieces(self._switches, NODES)))
            times, values = _resolved(stretch, subject)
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


def _resolved(stretch: Stretch, channel: str) -> tuple[Floats, Floats]:
    """Sample a channel by step and node, the steps cut finer while it has a corner or is quicker than the motion."""
    for parts in (1, 8, 64, 512):
        times, (values,) = stretch._sample_pieces(((np.arange(parts)[:, None] + NODES) / parts).ravel(), [channel])
        times, values = times.reshape(-1, len(NODES)), values.reshape(-1, len(NODES))
        if is_rough(values, 1e-7 * parts**2).sum() <= (parts > 8) * len(values) / parts or times.size > 200_000:
            break
    return times, values
