"""Drives a joint one way at unit speed, as far as the mechanism lets it go."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from ...formulas.symbolic import Formula
from ...kernels.jit import Floats
from ...model.document import Model, body_of
from ...model.errors import MechsimError
from ...solver.equations.system import System
from ...solver.run.peaks import NODES, zeros
from ...solver.run.simulation import Simulation, advance_to
from ...solver.run.stretch import Stretch
from ...solver.stepping.readout import Readout

End = Literal["stop", "dead point", "infinity"]
Formulas = Callable[[System], Sequence[Formula]]
"""Writes formulas that read no reaction, in the terms of any leg's system."""

TOUCH = 1e-9
"""In radians or model sizes. A joint that goes no further than this beyond a stop only touches it."""
FAR, RUNAWAY = 30.0, 30.0
"""A body is going to infinity if it is ``FAR`` model sizes off, and gains ``RUNAWAY`` times that in a unit of q."""
FURTHEST = 1e3
"""It is followed to this many model sizes, or to half as far as the solver can."""


class Leg:
    """The motion of a model with no stops, watched for the ``stops`` that it had. Its time is the distance gone in q.

    It has got as far as ``length``. If it has met an ``end``, that lies at ``reach``.
    """

    def __init__(self, model: Model, joint: str, sign: int, stops: Mapping[str, tuple[float, float]]) -> None:
        self.simulation, self.joint, self.sign = Simulation(model), joint, sign
        self.system = self.simulation.engine.system
        self.length = self.reach = 0.0
        self.end: End | None = None
        self._stretches: list[Stretch] = []
        rig = self.system.rig
        clearances = [
            side * (rig.travel[name] - limit) / self.size_of(name)
            for name, limits in stops.items()
            for side, limit in zip((1.0, -1.0), limits, strict=True)
            if math.isfinite(limit)
        ]
        self._clearances = (
            self.simulation.engine.readout([*clearances, *map(rig.rate, clearances)]) if clearances else None
        )
        self._motion = self.simulation.engine.readout([*rig.coordinates, *rig.velocities, *rig.accelerations])
        self._stopped = self.simulation.engine.readout([rig.travel[name] / self.size_of(name) for name in stops])

    def size_of(self, joint: str) -> float:
        """Return a unit for a joint's q: a radian, or the model's size."""
        return 1.0 if self.system.rig.arm_of_travel(joint) else self.system.rig.scales.length

    def go_to(self, distance: float) -> bool:
        """Go on to a distance from the start, and tell whether the way there is free."""
        for stretch in advance_to(self.simulation, distance) if self.length < distance and not self.end else ():
            self.length = self.reach = stretch.end
            if not stretch.is_empty:
                self._stretches.append(stretch)
                if self._meets_stop(stretch) or self._runs_away(stretch):
                    break
            if self.simulation.status == "failed":
                raise MechsimError(stretch.events[-1].message)
            if self.simulation.status == "locked":
                self.end = "stop" if stretch.events[-1].resisting else "dead point"  # as at the end of a curve
        return self.end is None or self.length > distance

    def is_back_after(self, distance: float) -> bool:
        """Tell whether each body has its first pose and speed again, and each stop is as far off as it was."""
        times = np.array([0.0, distance])
        moved, sped, _ = np.split(np.diff(self._read(self._motion, times))[:, 0], 3)
        moved[2::3] = np.sin(moved[2::3] * self.system.radians[2::3] / 2)
        moved[np.repeat([body_of(name) in self.system.cams for name in self.system.order], 3)] = (
            0.0  # the rest set these
        )
        wound = np.diff(self._read(self._stopped, times))[:, 0]
        return bool(np.abs(np.concatenate([moved, sped, wound])).max() < 1e-5)

    def winds_up(self) -> bool:
        """Tell whether a joint with stops keeps going one way, so that it will come to one in the end."""
        gone = self._read(self._stopped, np.linspace(0.0, self.length, 202))
        gone = np.abs(gone - gone[:, :1])
        return bool((gone[:, -1] > 1.5 * gone[:, :101].max(axis=1) + TOUCH).any())

    def find_fold(self, distance: float) -> None:
        """Place a dead point better than the lock does: a distance before it, speeds grow as 1/√(reach − q)."""
        if self.end == "dead point" and self.length > 4 * distance:
            near, far = (
                time + self._rise_time(time) / 2 for time in (self.length - distance, self.length - 4 * distance)
            )
            if abs((reach := (8 * near - far) / 7) - self.length) < 0.1 * distance:
                self.reach = reach

    def formulas(self, formulas: Formulas, distances: Floats) -> Floats:
        """Return values by formula and distance."""
        return self._read(self.simulation.engine.readout(formulas(self.system)), distances)

    def pieces(self, formulas: Formulas, first: float, last: float) -> tuple[Floats, Floats]:
        """Return the distances between two by step and node, and the formulas there."""
        readout = self.simulation.engine.readout(formulas(self.system))
        found = [
            replace(stretch.motion, start=max(stretch.start, first), end=min(stretch.end, last)).evaluate_pieces(
                readout, NODES
            )
            for stretch in self._stretches
            if stretch.start < last and stretch.end > first
        ]
        return np.vstack([times for times, _ in found]), np.concatenate([values for _, values in found], axis=1)

    def crossings(self) -> list[float]:
        """Return the distance to each singular pose."""
        return [event.time for stretch in self._stretches for event in stretch.events if event.kind == "singular"]

    def _read(self, readout: Readout, distances: Floats) -> Floats:
        which = np.searchsorted([stretch.end for stretch in self._stretches[:-1]], distances)
        parts = [
            self._stretches[index].motion.evaluate(readout, distances[which == index]) for index in np.unique(which)
        ]
        return np.hstack(parts)[:, np.argsort(np.argsort(which, kind="stable"))]

    def _meets_stop(self, stretch: Stretch) -> bool:
        if self._clearances is None:
            return False
        # The solver does not know of the stops, so its steps may be too long to show a clearance.
        grid = np.unique(np.append(stretch.resolving_times(), stretch.end))
        times = grid[:-1, None] + np.diff(grid)[:, None] * NODES
        values = np.split(stretch.motion.evaluate(self._clearances, times.ravel()), 2)[0]
        clearances = values.reshape(len(values), *times.shape) + TOUCH
        if not (found := [*zeros(times, clearances), *times[(clearances < 0).any(axis=0)]]):
            return False
        time = float(min(found))
        for _ in range(3):
            gaps, rates = np.split(self._read(self._clearances, np.array([time]))[:, 0], 2)
            if (rate := rates[gaps.argmin()]) < 0:
                time = max(time - gaps.min() / rate, 0.0)
        self.length = self.reach = float(time) if time > TOUCH * self.size_of(self.joint) else 0.0
        self.end = "stop"
        return True

    def _runs_away(self, stretch: Stretch) -> bool:
        far = float(self._runaway_distance(np.array([stretch.end]))[0])
        if far < (FURTHEST if self.simulation.status == "running" else FAR):
            return False
        times = np.concatenate([each.resolving_times() for each in self._stretches])
        self.length = float(times[(self._runaway_distance(times) > min(far / 2, FURTHEST)).argmax()])
        self.reach = self.length + 2 * self._rise_time(self.length)  # as for x = 1/(reach − q)
        self.end = "infinity"
        return True

    def _rise_time(self, time: float) -> float:
        """Return the greatest speed over its own rate of growth."""
        _, speeds, accelerations = np.split(self._read(self._motion, np.array([time]))[:, 0], 3)
        fastest = np.abs(speeds).argmax()
        return float(speeds[fastest] / accelerations[fastest]) if accelerations[fastest] else math.inf

    def _runaway_distance(self, times: Floats) -> Floats:
        places, speeds, _ = np.split(self._read(self._motion, times), 3)
        is_fast = places * speeds * self.size_of(self.joint) > RUNAWAY * places**2
        return np.asarray(np.abs(places * is_fast)[self.system.radians == 0].max(axis=0))
