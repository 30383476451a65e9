"""Finds the span that a report covers by default: one steady cycle, if the machine comes to one.

The run is searched backwards from its end for the time after which its motion and its loads repeat. The angle of a
balanced wheel changes no load, so it need not repeat.
"""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.optimize import brentq

from ...kernels.jit import Floats
from ...model.channels import bars_of
from ...model.document import GROUND, Model, Pin, body_of
from ...model.elasticity import is_ideal
from ...model.references import is_expression, references
from ...solver.cancelling import checkpoint
from ...solver.run.simulation import Simulation, advance_to
from ...solver.run.stretch import Stretch
from .noise import above_noise
from .tally import driven_joints

ALIKE, SAME = 1e-4, 1e-6
"""Of each channel's size: within the first a machine is steady, and within the second it has no start-up."""
_STEADY_SHARE = 1 / 3
"""So much of the run must be steady, so that a slow drift shows."""
_MOST_DOUBLINGS, _MOST_STEPS = 6, 20_000
"""The search goes on beyond the model's own time within these. No more steps are kept, either."""
_HOPELESS = 10 * _MOST_STEPS
"""A model that rattles or rings at a pace for so many steps is not searched: they would all be taken twice."""
_NOISE, _SMALLEST = 1e-3, 1e-5
"""A channel's size is at least this share of the largest of its kind, and this in SI."""
_MOST_RETURNS = 100
_OFF_BEAT = np.array([0.09, 0.34, 0.59, 0.84])
"""Where a step is sampled: clear of its ends and middle, where switches and poles lie."""


@dataclass(frozen=True)
class Span:
    """The times (s) that a report covers, and the ``reason`` as a sentence.

    It is one steady ``cycle``, the whole ``run`` for want of one, or was ``chosen``.
    """

    start: float
    end: float
    kind: Literal["cycle", "run", "chosen"]
    reason: str


def default_span(model: Model, time: float, tolerance: float) -> Span:
    """Return one steady cycle, or else the whole of a run that lasts ``time`` (s)."""
    simulation = Simulation(model, tolerance)
    past, why = _Past(model), ""
    so_far: Span | None = None
    for doublings in range(_MOST_DOUBLINGS + 1):
        for stretch in advance_to(simulation, time * 2**doublings):
            past.add(stretch)
            if doublings and past.steps_taken > _MOST_STEPS:
                break
            if past.steps_taken > max(_MOST_STEPS, _HOPELESS * simulation.time / time) and not is_ideal(model):
                return Span(0.0, time, "run", "The whole run: it rattles or rings too fast to be searched for a cycle.")
        if simulation.status != "running":
            ending = "locks" if simulation.status == "locked" else "fails"
            why = f"it {ending} at {simulation.time:.6g} s" + ", if it is run on" * bool(doublings)
            break
        search = _Search(past)
        span = search.cycle() if search.turning_speed() or not search.is_constant() else _at_rest(time)
        if span and not _may_be_a_pause(model, search.is_constant()):
            return span
        so_far = so_far if so_far and span and _last_alike(so_far, span) else span
        why = f"the motion and loads do not repeat within {simulation.time:.6g} s"
        if past.steps_taken > _MOST_STEPS:
            break
    return so_far or _whole_run(time, why)


def _whole_run(time: float, why: str) -> Span:
    return Span(0.0, time, "run", f"The whole run, since there is no steady cycle: {why}.")


def _at_rest(time: float) -> Span:
    return _whole_run(time, "the mechanism comes to rest, or stays so")


def _may_be_a_pause(model: Model, is_constant: bool) -> bool:
    """Tell whether what looks steady may be a dwell in a longer cycle of the drivers' and loads' laws."""
    read = {name for key, name in references(model) if key[0] in ("drivers", "loads") and is_expression(key)}
    if is_constant:
        return not read <= model.parameters.keys()
    return "t" in read and any(table.periodic for name, table in model.tables.items() if name in read)


def _last_alike(first: Span, second: Span) -> bool:
    return first.kind == second.kind and math.isclose(first.end - first.start, second.end - second.start, rel_tol=0.01)


class _Past:
    """The latest stretches of a run, read as one. ``names`` are the channels that must repeat."""

    def __init__(self, model: Model) -> None:
        self.model, self.stretches, self.steps_taken, self._kept = model, deque[Stretch](), 0, 0
        points = {point for joint in model.joints.values() for point in joint.between if body_of(point) != GROUND}
        self.names = [f"{point}.{axis}" for point in sorted(points) for axis in "xy"]
        self.names += [f"{name}.omega" for name in model.bodies] + [f"{name}.effort" for name in driven_joints(model)]
        self.names += [f"{name}.stress" for name in bars_of(model)]  # even a balanced bar sags as it turns
        for name, joint in model.joints.items():
            self.names += [f"{name}.{part}" for part in ("fx", "fy", *joint.more_channels)]
            self.names += [f"{name}.dq"] * bool(joint.coordinate)

    def add(self, stretch: Stretch) -> None:
        if not stretch.is_empty and stretch.end > stretch.start:
            self.stretches.append(stretch)
            self.steps_taken += len(stretch.motion.track.steps)
            self._kept += len(stretch.motion.track.steps)
            while self._kept - len(self.stretches[0].motion.track.steps) > _MOST_STEPS:
                self._kept -= len(self.stretches.popleft().motion.track.steps)

    def times(self) -> Floats:
        """Return times by step and share of it."""
        pieces = (stretch.motion.pieces() for stretch in self.stretches)
        return np.concatenate([starts[:, None] + (ends - starts)[:, None] * _OFF_BEAT for _, starts, ends in pieces])

    def read(self, times: Floats) -> Floats:
        """Return the channels by name and time."""
        table = np.empty((len(self.names), len(times)))
        holders = np.searchsorted([stretch.end for stretch in self.stretches][:-1], times)
        for holder in np.unique(holders):
            checkpoint()
            motion, within = self.stretches[holder].motion, holders == holder
            table[:, within] = motion.read(self.names, *motion.placed(times[within]))[1]
        return table


class _Search:
    """One look at the run so far. Values are scaled by their size, and a pole is flattened to its logarithm."""

    def __init__(self, past: _Past) -> None:
        self._past, self._start, self._end = past, past.stretches[0].start, past.stretches[-1].end
        self._settled = max(self._start, self._end * (1 - _STEADY_SHARE))
        evenly = self._start + (self._end - self._start) * (np.arange(257) + 0.382) / 257
        self._times = np.union1d(past.times(), evenly)
        values = past.read(self._times)
        self._is_late, self._last = self._times >= self._settled, dict(zip(past.names, values[:, -1], strict=True))
        sizes = np.quantile(np.abs(np.nan_to_num(values[:, self._is_late])), 0.75, axis=1)
        channels = past.stretches[0].motion.engine.channels
        self._sizes = above_noise(sizes[:, None], [channels[name].unit for name in past.names], _NOISE, _SMALLEST)
        self._values = np.arcsinh(values / self._sizes)
        self._swing = float(np.ptp(np.nan_to_num(self._values[:, self._is_late]), axis=1).max())

    def is_constant(self) -> bool:
        return self._swing < ALIKE

    def turning_speed(self) -> float:
        """Return the last speed (rad/s) of the slowest driven pin that turns, or else of the fastest pin, or 0."""
        model = self._past.model
        pins = {name: abs(self._last[f"{name}.dq"]) for name, joint in model.joints.items() if isinstance(joint, Pin)}
        turning = {name: float(speed) for name, speed in pins.items() if speed > _SMALLEST}
        driven = [turning[joint] for joint in driven_joints(model).values() if joint in turning]
        return min(driven, default=max(turning.values(), default=0.0))

    def cycle(self) -> Span | None:
        if self.is_constant():
            period = math.tau / self.turning_speed()
            start = 0.0 if self._start == 0 and np.ptp(self._values, axis=1).max() < SAME else self._end
            return Span(start, start + period, "cycle", f"One turn{_after(start)}: the speeds and loads are constant.")
        alike = ALIKE * min(1.0, 10 * self._swing)  # the last of a dying vibration is no cycle
        for period in self._returns():
            first = min(self._settled, self._end - 2 * period)
            if first >= self._start and self._repeats(period, first, alike):
                is_from_start = self._start == 0 and self._repeats(period, 0.0, SAME)
                start = 0.0 if is_from_start else (math.floor(self._end / period + 1e-9) - 1) * period
                reason = f"One steady cycle{_after(start)}: the motion and loads repeat every {period:.6g} s."
                return Span(start, start + period, "cycle", reason)
        return None

    def _at(self, times: Floats) -> Floats:
        return np.asarray(np.arcsinh(self._past.read(times) / self._sizes))

    def _returns(self) -> Iterator[float]:
        """Yield the times, shortest first, that lie between a late state and the same state before it."""
        times, values = self._times, np.nan_to_num(self._values)
        strides = np.linalg.norm(np.diff(values), axis=0)
        late = np.flatnonzero(self._is_late[:-1])[-200:]
        moving = late[strides[late] >= 1e-3 * strides[late].max()]
        mark = moving[np.argsort(strides[moving])[len(moving) // 2]]  # neither in a dwell, nor at a jump or a pole
        state = values[:, mark]
        heading = self._at(times[mark] + 1e-4 * np.diff(times[mark : mark + 2]))[:, 0] - state

        def ahead(time: float) -> float:
            return float(heading @ (np.nan_to_num(self._at(np.array([time]))[:, 0]) - state))

        gaps = values[:, :mark] - state[:, None]
        along, is_near = heading @ gaps, np.linalg.norm(gaps, axis=0) <= 2 * strides[:mark]
        for before in np.flatnonzero((along[:-1] < 0) & (along[1:] >= 0) & is_near[:-1])[::-1][:_MOST_RETURNS]:
            low, high = times[before : before + 2]
            if ahead(low) >= 0 or ahead(high) <= 0:  # it is on a sample, but for rounding
                time = min(low, high, key=lambda end: abs(ahead(end)))
            else:
                time = brentq(ahead, low, high, xtol=1e-13 * (high - low), disp=False)
            if np.abs(self._at(np.array([time]))[:, 0] - state).max() < ALIKE:
                yield float(times[mark] - time)

    def _repeats(self, period: float, since: float, tolerance: float) -> bool:
        """Tell whether every cycle from a time on is like the last, and the last like the one before."""
        chosen = np.flatnonzero(self._times >= since)
        for some in (chosen[:: max(1, len(chosen) // 50)], chosen):
            ago = self._end - self._times[some]
            twins = self._end - np.where(ago < period, ago + period, ago % period)
            strays = np.asarray((np.abs(self._at(twins) - self._values[:, some]) > tolerance).any(axis=0))
            # Right beside a pole or a jump, the least error in time changes a value.
            if strays.mean() > 0.05 or (strays[1:] & strays[:-1] & (np.diff(some) == 1)).any():
                return False
        return True


def _after(start: float) -> str:
    return ", after the start-up" if start else ""
