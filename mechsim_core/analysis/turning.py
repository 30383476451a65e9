"""Turns a mechanism of one freedom through its coordinate at unit speed, so that speeds are analogues: s′ = ds/dq."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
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
from ..solver.extremes import NODES, integrals
from ..solver.simulation import Simulation, advance_to
from ..solver.stretch import Stretch
from ..solver.symbolic import Formula

INSIDE_LIMIT = 1e-7
"""The share of a limited range that is left out at each end, where the analogues are infinite."""
LONGEST_PERIOD = 60
AT_REST = 1e-9
"""A speed in SI below this is rounding."""
LONGEST_WAIT = 100.0
"""For a mechanism at rest to set off (s)."""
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
        way = math.tau * abs(turns) if turns_freely else LONGEST_SLIDE * self.simulation._system.rig.scales.length
        self.stretches = list(advance_to(self.simulation, way))
        self.high, self.is_limited = self.q0 + way, self.simulation.status != "running"
        if self.is_limited:
            self._cover_the_range(way)
        elif not turns_freely:
            raise ModelError(f"'{joint}' slides without end, so it has no cycle")
        elif turns < 0:
            back = self._backwards()
            stretches = list(advance_to(back, way))
            self._begin_from(back, stretches, back.time, self.q0)
        self.start = self.q0
        """Where the model's own motion begins."""
        self.limits = (self.low - self._margin, self.high + self._margin) if self.is_limited else None

    def take_own_run(self, model: Model) -> Simulation | None:
        """Hand over a simulation of the model that has not yet begun, if one is at hand. It is slow to set up."""
        run, self._own_run = self._own_run, None
        return run if run and run.model == model else None

    def sense_at_start(self, model: Model) -> int:
        """Return the sign of the joint's speed at the start of a model's own motion: 0 at rest."""
        try:
            run = self._own_run = self.take_own_run(model) or Simulation(model)
        except ModelError:
            return 0
        rig = run._system.rig
        speed = run._system.evaluate([rig.rate(rig.travel[self.joint])], run._integrator.state)[0]
        return int(np.sign(speed)) if abs(speed) > AT_REST else 0

    def sense(self, model: Model) -> int:
        """Return −1 if the joint sets off clockwise in a model's own motion, at once or later, and otherwise 1."""
        if (at_start := self.sense_at_start(model)) or (run := self.take_own_run(model)) is None:
            return at_start or 1
        readout = run._readout([run._system.rig.rate(run._system.rig.travel[self.joint])])
        while run.status == "running" and run.time < LONGEST_WAIT:
            stretch = run.advance(2 * run.time + 0.01)
            speeds = np.empty(0) if stretch.is_empty else stretch._evaluate(readout, stretch.resolving_times())[0]
            if len(moving := speeds[np.abs(speeds) > AT_REST]):
                return int(np.sign(moving[0]))
        return 1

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

    def integral(self, nodes: Floats, values: Floats) -> float:
        """Integrate a reduced force over the course. In the margin beside a limit it grows as 1/√distance."""
        margins = 2 * self._margin * (values[0, 0] + values[-1, -1]) if self.is_limited else 0.0
        return float(integrals(nodes, values, nodes[-1, -1:])[0] + margins)

    def singular(self) -> list[float]:
        """Return each q at which the mechanism crosses a singular pose. One at both ends of the course counts once."""
        times = [event.time for stretch in self.stretches for event in stretch.events if event.kind == "singular"]
        repeats = len(times) > 1 and times[-1] - times[0] > self.high - self.low - 1e-7
        return [self.low + time for time in times[: len(times) - repeats]]

    @cached_property
    def period(self) -> int | None:
        """Return the turns after which every body is back where it was; None if very many."""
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
        back = self._backwards()
        stretches = list(advance_to(back, way))
        span = self.simulation.time + back.time
        if "failed" in (self.simulation.status, back.status):
            raise MechsimError(
                next(e.message for s in (*self.stretches, *stretches) for e in s.events if e.kind == "failed")
            )
        if not span:
            raise ModelError(f"'{self.joint}' is at a dead point in the start pose; start it elsewhere in its range")
        self._margin = INSIDE_LIMIT * span
        high = self.q0 + self.simulation.time - self._margin
        self._begin_from(back, stretches, max(back.time - self._margin, 0.0), high)

    def _backwards(self) -> Simulation:
        return self._driven(self._posed, -1, {name: -speed for name, speed in self._analogues.items()})

    def _begin_from(self, back: Simulation, stretches: list[Stretch], time: float, high: float) -> None:
        """Turn forwards up to ``high``, from where a backward run was at a time."""
        state = back._states(next(stretch for stretch in stretches if stretch.end >= time), np.array([time]))[0]
        analogues = {} if self.is_limited else _analogues_in(back, state, self.joint)
        self.simulation = self._driven(with_poses(self._posed, poses_in(back._system, state)), 1, analogues)
        self.low, self.high = self.q0 - time, high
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
    return _analogues_in(simulation, simulation._integrator.state, joint)


def _analogues_in(simulation: Simulation, state: Floats, joint: str) -> dict[str, float]:
    rig = simulation._system.rig
    speeds = simulation._system.evaluate([rig.rate(q) for q in rig.travel.values()], state)
    own = speeds[list(rig.travel).index(joint)]
    return dict(zip(rig.travel, (speeds / own).tolist(), strict=True)) if own else {}
