"""The peak, RMS and mean of every load, gathered stretch by stretch and true between the rows."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ...kernels.jit import Floats
from ...model.channels import channels_of
from ...model.document import Model, Motor
from ...model.elasticity import is_ideal
from ...solver.findings.events import Event
from ...solver.findings.marks import marks_of
from ...solver.run.peaks import NODES, WEIGHTS, maxima, misses, reads_a_jump
from ...solver.run.stretch import Motion, Stretch
from ...solver.stepping.readout import Steps
from .noise import above_noise

BALL, ROLLER = 3.0, 10 / 3
"""The exponents of ISO 281's basic life."""
_SIZED = ("f", "torque", "q", "dq", "effort", "power", "stress")
_SPLIT, _MOST_SPLITS, _MOST_PIECES = 4, 6, 20_000
_SPLITS_IN_RINGING = 1
"""With play or bending the steps are short, and most have a corner. More splits move a total by under 1e-6."""
_TOLERANCE = 1e-7
"""Of a piece's integral, as a share of its step's greatest value times that step's length."""
_NOISE, _SMALLEST = 1e-4, 1e-6
"""Nothing is resolved for its own sake under this share of the largest value of its kind, or under this in SI."""


@dataclass(frozen=True)
class Figures:
    """One quantity over a span, in its SI ``unit``. ``peak`` is the greatest magnitude, first reached at ``time`` (s).

    If it is ``unbounded``, ``time`` is when, and no value is given. If it is ``indeterminate``, the values are
    those of equally stiff joints.
    """

    channel: str
    unit: str
    peak: float | None
    time: float
    rms: float | None
    mean: float | None
    least: float | None
    greatest: float | None
    unbounded: bool
    indeterminate: bool


def driven_joints(model: Model) -> dict[str, str]:
    """Return the joint of each driver and each motor load."""
    motors = {name: load.joint for name, load in model.loads.items() if isinstance(load, Motor)}
    return {name: driver.joint for name, driver in model.drivers.items()} | motors


class Tally:
    """Takes a run's stretches one by one, in constant memory.

    It follows the channels in ``names``, among which are two more kinds: a motor load's ``power``, and ``ground.f``.
    """

    def __init__(self, model: Model) -> None:
        self.model, self._marks = model, marks_of(model)
        self._most_splits = _MOST_SPLITS if is_ideal(model) else _SPLITS_IN_RINGING
        channels = channels_of(model)
        driven = driven_joints(model)
        owners = {*model.joints, *model.bodies, *driven}
        self.channels = [
            name
            for name, channel in channels.items()
            if name.startswith("ground.") or (channel.owner in owners and name.partition(".")[2] in _SIZED)
        ]
        self._units = {name: channels[name].unit for name in self.channels}
        self._is_reaction = np.array([channels[name].role == "reaction" for name in self.channels])
        self._powers = {
            f"{name}.power": (f"{name}.effort", f"{joint}.dq") for name, joint in driven.items() if name in model.loads
        }
        self._resultants = {"ground.f": ("ground.fx", "ground.fy")}
        self._units |= dict.fromkeys(self._powers, "W") | dict.fromkeys(self._resultants, "N")
        self.names = list(self._units)
        self._sources = {name: (name,) for name in self.channels} | self._powers | self._resultants
        self._row = {name: row for row, name in enumerate(self.names)}
        self._moving = [name for name, joint in model.joints.items() if joint.coordinate]
        self._forces, self._speeds = ([self._row[f"{name}.{part}"] for name in self._moving] for part in ("f", "dq"))

        count = len(self.names)
        self.duration = 0.0
        """The time (s) that has been tallied."""
        self._totals = np.zeros(2 * count + 3 * len(self._moving))  # as in _integrands
        self._extremes, self._when = np.full(2 * count, -np.inf), np.zeros(2 * count)  # of the values, then of minus
        self._unbounded: dict[str, float] = {}

    def add(self, stretch: Stretch) -> None:
        """Count a stretch, which follows those before it."""
        self._mark(stretch.events)
        if stretch.is_empty:
            return
        for name in self.channels:
            if name not in self._unbounded and reads_a_jump(stretch, name):
                self._unbounded[name] = next(event.time for event in stretch.events if event.kind == "impact")
        if pieces := list(self._resolved(stretch.motion, stretch.sound_motion().end)):
            times, values = np.concatenate([t for t, _ in pieces]), np.concatenate([v for _, v in pieces], axis=1)
            order = np.argsort(times[:, 0], kind="stable")
            self._count(times[order], values[:, order])

    def _mark(self, events: Iterable[Event]) -> None:
        for event in events:
            for name in self.channels if event.unbounded or event.resisting else ():
                if self._marks.is_unbounded_at(name, event):
                    self._unbounded.setdefault(name, event.time)

    def figures(self, name: str, indeterminate: Iterable[str] = ()) -> Figures:
        """Return the figures so far of one of ``names``, given ``Simulation.indeterminate``."""
        row, count, unit = self._row[name], len(self.names), self._units[name]
        undecided = tuple(indeterminate)
        is_undecided = any(self._marks.is_indeterminate(source, undecided) for source in self._sources[name])
        since = self._unbounded_since(name)
        if since is not None or not self.duration:
            return Figures(name, unit, None, since or 0.0, None, None, None, None, since is not None, is_undecided)
        (greatest, lowest), times = self._extremes[row::count].tolist(), self._when[row::count]
        peak = max(greatest, lowest) + 0.0
        time = float(times[np.array([greatest, lowest]) >= peak - 1e-9 * abs(peak)].min())
        mean, square = (self._totals[[row, count + row]] / self.duration).tolist()
        return Figures(name, unit, peak, time, math.sqrt(square), mean, 0.0 - lowest, greatest, False, is_undecided)

    def swept(self, joint: str) -> float:
        """Return the whole angle (rad) or way (m) that a joint with a coordinate has gone, there and back alike."""
        return float(self._wear(joint)[0])

    def equivalent(self, joint: str, exponent: float = BALL) -> float | None:
        """Return a joint's mean force (N) to the power ``BALL`` or ``ROLLER``, weighted by its speed.

        None if the force is unbounded or the joint has not moved.
        """
        swept, *sums = self._wear(joint).tolist()
        if self._unbounded_since(f"{joint}.f") is not None or not self.has_moved(joint):
            return None
        return float((sums[(BALL, ROLLER).index(exponent)] / swept) ** (1 / exponent))

    def has_moved(self, joint: str) -> bool:
        """Tell whether a joint with a coordinate has moved by more than the solver's error."""
        return self.swept(joint) > 1e-9 * max(1.0, *map(self.swept, self._moving))

    def columns(self, table: Floats) -> Floats:
        """Return the values of all ``names``, given those of ``channels``."""
        row = self._row
        powers = [table[row[effort]] * table[row[speed]] for effort, speed in self._powers.values()]
        resultants = [np.hypot(table[row[x]], table[row[y]]) for x, y in self._resultants.values()]
        return np.concatenate([table, *(more[None] for more in (*powers, *resultants))])

    def _wear(self, joint: str) -> Floats:
        return self._totals[2 * len(self.names) :].reshape(3, -1)[:, self._moving.index(joint)]

    def _unbounded_since(self, name: str) -> float | None:
        return min((self._unbounded[each] for each in self._sources[name] if each in self._unbounded), default=None)

    def _integrands(self, values: Floats) -> Floats:
        force, speed = np.abs(values[self._forces]), np.abs(values[self._speeds])
        return np.concatenate([values, values**2, speed, force**BALL * speed, force**ROLLER * speed])

    def _resolved(self, motion: Motion, sound_end: float) -> Iterator[tuple[Floats, Floats]]:
        """Yield times and values by piece and node. A piece is split while anything has a corner in it, as |dq| has."""
        which, starts, ends = motion.pieces()
        lengths, sizes = ends - starts, None
        for splits in range(_MOST_SPLITS + 1):
            if not len(which):
                return
            times = starts[:, None] + lengths[:, None] * NODES
            values = self._read(motion, which, times, sound_end)
            if sizes is None:
                sizes = self._sizes(values)
            is_rough = (misses(self._integrands(values)) > _TOLERANCE * _SPLIT**splits * sizes).any(axis=0)
            is_rough &= splits < self._most_splits and is_rough.sum() * _SPLIT <= _MOST_PIECES
            yield times[~is_rough], values[:, ~is_rough]
            which, lengths = np.repeat(which[is_rough], _SPLIT), np.repeat(lengths[is_rough] / _SPLIT, _SPLIT)
            starts = np.repeat(starts[is_rough], _SPLIT) + lengths * (np.arange(len(which)) % _SPLIT)
            sizes = np.repeat(sizes[:, is_rough], _SPLIT, axis=1)

    def _sizes(self, values: Floats) -> Floats:
        """Return each integrand's size in each step."""
        sizes = above_noise(np.abs(values).max(axis=2), list(self._units.values()), _NOISE, _SMALLEST)
        for name, joint in driven_joints(self.model).items():
            power, effort, speed = (self._row[each] for each in (f"{name}.power", f"{name}.effort", f"{joint}.dq"))
            sizes[power] = sizes[effort] * sizes[speed]
        return self._integrands(sizes)

    def _read(self, motion: Motion, which: Steps, times: Floats, sound_end: float) -> Floats:
        table = motion.read(self.channels, np.repeat(which, len(NODES)), times.ravel())[1]
        if sound_end < motion.end:  # the joints travel on to a lock-up, under the last loads that can be believed
            last = motion.read(self.channels, *motion.placed(np.array([sound_end])))[1]
            table = np.where(self._is_reaction[:, None] & (times.ravel() > sound_end), last, table)
        for row in np.flatnonzero(~np.isfinite(table).all(axis=1)):
            self._unbounded.setdefault(self.channels[row], float(times.ravel()[~np.isfinite(table[row])].min()))
        table[[self._row[name] for name in self._unbounded]] = 0.0
        return self.columns(table).reshape(len(self.names), *times.shape)

    def _count(self, times: Floats, values: Floats) -> None:
        lengths = times[:, -1] - times[:, 0]
        self.duration += float(lengths.sum())
        self._totals += self._integrands(values) @ WEIGHTS @ lengths
        extremes, when = maxima(times, np.concatenate([values, -values]))
        at_once = np.concatenate([values[:, 0, 0], -values[:, 0, 0]]) >= extremes - 1e-12 * np.abs(extremes)
        when[at_once] = times[0, 0]  # or rounding would choose a constant's time
        is_new = extremes - 1e-9 * np.abs(extremes) > self._extremes
        self._extremes[is_new], self._when[is_new] = extremes[is_new], when[is_new]
