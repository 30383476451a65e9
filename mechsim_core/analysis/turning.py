"""Turns a mechanism of one freedom through its coordinate at unit speed, so that speeds are analogues: s′ = ds/dq."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain

import numpy as np

from ..handling.mobility import mobility_of
from ..handling.sketch import with_poses
from ..kernels.jit import Floats
from ..model.document import Model
from ..model.edits import edit
from ..model.errors import MechsimError, ModelError, suggestion
from ..model.numbers import Numbers
from ..model.surgery import free_name
from ..model.units import TURNING
from ..solver.assembly import assemble, poses_in
from ..solver.extremes import NODES
from ..solver.simulation import Simulation, advance_to
from ..solver.symbolic import Formula

INSIDE_LIMIT = 1e-7
"""The share of a limited range that is left out at each end, where the analogues are infinite."""
LONGEST_PERIOD = 60
LONGEST_SLIDE = 50
"""In model sizes. A slider that goes further has no end to its range."""


class Turning:
    """The course from ``low`` to ``high``: some turns from the start ``q0``, or all the range if it ``is_limited``."""

    def __init__(self, model: Model, joint: str, turns: int) -> None:
        if joint not in model.joints or model.joints[joint].coordinate is None:
            raise ModelError(f"there is no joint '{joint}' with a coordinate{suggestion(joint, model.joints)}")
        if (mobility := mobility_of(model).mobility) != 1:
            raise ModelError(f"a cycle needs exactly one degree of freedom, and this mechanism has {mobility}")
        self.joint, self.driver = joint, free_name(model, "residual")
        smooth = {f"joints.{name}.friction": None for name in model.joints}
        self.has_friction = any(Numbers(model).of(getattr(joint, "friction", 0)) for joint in model.joints.values())
        self._posed = edit(with_poses(model, assemble(model)), smooth | {"initial": None, "probes": None, "view": None})
        self._own_run: Simulation | None = None
        with suppress(MechsimError):  # without mass it has no motion of its own
            self._own_run = Simulation(model)
        self._analogues = _start_analogues(self._own_run, joint)
        self.simulation = self._driven(self._posed, 1, self._analogues)
        self.q0 = self.low = self._start(self.simulation)
        turns_freely = model.joints[joint].coordinate is TURNING
        way = math.tau * turns if turns_freely else LONGEST_SLIDE * self.simulation._system.rig.scales.length
        self.stretches = list(advance_to(self.simulation, way))
        self.high, self.is_limited = self.q0 + way, self.simulation.status != "running"
        if self.is_limited:
            self._cover_the_range(way)
        elif not turns_freely:
            raise ModelError(f"'{joint}' slides without end, so it has no cycle")
        self.limits = (self.low - self._margin, self.high + self._margin) if self.is_limited else None

    def take_own_run(self, model: Model) -> Simulation | None:
        """Hand over a simulation of the model that has not yet begun, if one is at hand. It is slow to set up."""
        run, self._own_run = self._own_run, None
        return run if run and run.model == model else None

    def formulas(self, formulas: Sequence[Formula], q: Floats) -> Floats:
        """Return formulas that read no reaction, by formula and by ascending ``q``."""
        readout = self.simulation._readout(formulas)
        times = np.clip(q, self.low, self.high) - self.low
        parts = np.split(times, np.searchsorted(times, [stretch.end for stretch in self.stretches[:-1]]))
        return np.hstack(
            [stretch._evaluate(readout, part) for stretch, part in zip(self.stretches, parts, strict=True)]
        )

    def pieces(self, formulas: Sequence[Formula]) -> tuple[Floats, Floats]:
        """Return q by step and node, and the formulas there, as ``extremes`` takes them."""
        readout = self.simulation._readout(formulas)
        found = [stretch._evaluate_pieces(readout, NODES) for stretch in self.stretches]
        return self.low + np.vstack([times for times, _ in found]), np.concatenate(
            [values for _, values in found], axis=1
        )

    def singular(self) -> list[float]:
        """Return each q at which the mechanism crosses a singular pose. One at both ends of the course counts once."""
        times = [event.time for stretch in self.stretches for event in stretch.events if event.kind == "singular"]
        repeats = len(times) > 1 and times[-1] - times[0] > self.high - self.low - 1e-7
        return [self.low + time for time in times[: len(times) - repeats]]

    def period(self) -> int | None:
        """Return the turns after which every body is back where it was; None if very many. Ask only once."""
        if self.is_limited:
            return None
        system, rig = self.simulation._system, self.simulation._system.rig
        readout = self.simulation._readout([*rig.coordinates, *rig.velocities])
        stretches = chain(self.stretches, advance_to(self.simulation, math.tau * LONGEST_PERIOD))
        stretch = next(stretches)
        start = stretch._evaluate(readout, np.zeros(1))[:, 0]
        for turn in range(1, LONGEST_PERIOD + 1):
            while stretch.end < math.tau * turn:
                if (later := next(stretches, None)) is None:
                    return None
                stretch = later
            moved, sped = np.split(stretch._evaluate(readout, np.array([math.tau * turn]))[:, 0] - start, 2)
            moved[2::3] = np.sin(moved[2::3] * system.radians[2::3] / 2)
            if max(np.abs(moved).max(), np.abs(sped).max()) < 1e-5:
                return turn
        return None

    def _cover_the_range(self, way: float) -> None:
        back = self._driven(self._posed, -1, {name: -speed for name, speed in self._analogues.items()})
        stretches = list(advance_to(back, way))
        span = self.simulation.time + back.time
        if "failed" in (self.simulation.status, back.status):
            raise MechsimError(
                next(e.message for s in (*self.stretches, *stretches) for e in s.events if e.kind == "failed")
            )
        if not span:
            raise ModelError(f"'{self.joint}' is at a dead point in the start pose; start it elsewhere in its range")
        self._margin = INSIDE_LIMIT * span
        self.high, time = self.q0 + self.simulation.time - self._margin, max(back.time - self._margin, 0.0)
        state = back._states(next(stretch for stretch in stretches if stretch.end >= time), np.array([time]))[0]
        self.simulation = self._driven(with_poses(self._posed, poses_in(back._system, state)), 1, {})
        self.low = self.q0 - time
        self.stretches = list(advance_to(self.simulation, self.high - self.low))

    def _driven(self, model: Model, speed: float, analogues: dict[str, float]) -> Simulation:
        drivers = {self.driver: {"joint": self.joint, "speed": speed}}
        return Simulation(
            edit(model, {"drivers": drivers, "initial": {name: {"dq": dq} for name, dq in analogues.items()}})
        )

    def _start(self, simulation: Simulation) -> float:
        return float(
            simulation._system.evaluate([simulation._system.rig.travel[self.joint]], simulation._integrator.state)[0]
        )


def _start_analogues(simulation: Simulation | None, joint: str) -> dict[str, float]:
    """Return the joints' speeds in a singular start, for a unit speed of ``joint``: they tell which branch is meant."""
    if simulation is None or not simulation._starts_near_singular:
        return {}
    rig = simulation._system.rig
    speeds = simulation._system.evaluate([rig.rate(q) for q in rig.travel.values()], simulation._integrator.state)
    own = speeds[list(rig.travel).index(joint)]
    return dict(zip(rig.travel, (speeds / own).tolist(), strict=True)) if own else {}
