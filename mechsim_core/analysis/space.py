"""The configuration space of a mechanism with one freedom: curves, which may cross."""

import math
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..handling.flip import flip
from ..handling.mobility import mobility_of
from ..kernels.jit import Floats
from ..model.channels import Channel, channels_of
from ..model.document import Model
from ..model.dyads import driven_dyads
from ..model.elasticity import is_ideal
from ..model.errors import MechsimError, ModelError
from ..model.pose import Pose
from ..solver.assembly.closing import assemble, poses_in
from ..solver.assembly.constraints import arbitrary
from ..solver.run.continuation import Glider, is_position
from ..solver.run.stretch import Stretch
from .ideal_twin import moving_twin

MOST_BRANCHES = 16
LONGEST_BRANCH = 200.0
"""In radians of the fastest link. A branch that has not closed by then is left open."""
LONGEST_SLIDE = 20.0
MOST_FLIPS = 4
_SAME_POSE = 1e-4


@dataclass(frozen=True)
class Branch:
    """One smooth curve: ``branch["O.q"]`` is a position channel along it. ``singular`` are the rows where it crosses
    another. It ``is_reachable`` unless the mechanism must be taken apart to get there."""

    is_closed: bool
    is_reachable: bool
    singular: tuple[int, ...]
    _columns: dict[str, Floats] = field(repr=False)
    states: Floats = field(repr=False)
    _glider: Glider = field(repr=False)

    def __getitem__(self, channel: str) -> Floats:
        return self._columns[channel]

    def poses(self, row: int) -> dict[str, Pose]:
        return poses_in(self._glider.system, self.states[row])


@dataclass(frozen=True)
class Space:
    """``crossings`` counts the singular poses. It ``is_complete`` unless there are too many branches to follow,
    or the solver has failed on one. A branch ends at an end stop. If it ``is_idealised``, ``model`` has lost
    the play and bending that it came with.
    """

    model: Model = field(repr=False)
    branches: tuple[Branch, ...]
    crossings: int
    is_complete: bool
    channels: dict[str, Channel] = field(repr=False)
    is_idealised: bool = False

    def summary(self) -> dict[str, Any]:
        """Return all but the curves, ready for JSON."""
        branches = [
            {"closed": branch.is_closed, "reachable": branch.is_reachable, "crossings": len(branch.singular)}
            for branch in self.branches
        ]
        return {
            "branches": branches,
            "crossings": self.crossings,
            "complete": self.is_complete,
            "idealised": self.is_idealised,
        }


def configuration_space(model: Model) -> Space:
    """Trace every branch through the start pose, and those on which a two-link group is assembled the other way."""
    is_idealised, model = not is_ideal(model), moving_twin(model, "configuration space")
    if (mobility := mobility_of(model).mobility) != 1:
        raise ModelError(
            "a configuration space is a set of curves only for one degree of "
            f"freedom, and this mechanism has {mobility}"
        )
    channels = {name: channel for name, channel in channels_of(model).items() if is_position(model, name)}
    poses, tracer = assemble(model), _Tracer(list(channels))
    tracer.explore(Glider(model, poses, 1e-9), is_reachable=True)
    for dyad in driven_dyads(model)[-MOST_FLIPS:]:
        with suppress(MechsimError):  # it may not go together that way
            tracer.explore(Glider(model, assemble(flip(model, poses, dyad)), 1e-9), is_reachable=False)
    return Space(model, tuple(tracer.branches), len(tracer.crossings), tracer.is_complete, channels, is_idealised)


class _Crossing(NamedTuple):
    place: Floats
    followed: list[Floats]


class _Tracer:
    def __init__(self, names: list[str]) -> None:
        self.names = names
        self.branches: list[Branch] = []
        self.crossings: list[_Crossing] = []
        self.is_complete = True

    def explore(self, glider: Glider, *, is_reachable: bool) -> None:
        self.glider = glider
        if any(self.passes(branch.states, glider.start) for branch in self.branches):
            return
        self.waiting = deque([(glider.start, glider.allowed(glider.start, arbitrary(len(glider.system.mass))), False)])
        while self.waiting:
            state, direction, is_crossing = self.waiting.popleft()
            if is_crossing and any(abs(direction @ other) > 0.9999 for other in self.crossing_at(state).followed):
                continue
            if len(self.branches) == MOST_BRANCHES:
                self.is_complete = False
                return
            rows, is_closed = self.follow(state, direction)
            if not is_closed:
                rows = np.vstack([self.follow(state, -direction)[0][:0:-1], rows])
            states, is_singular = rows[:, :-1], rows[:, -1]
            columns = glider.simulation.engine.rows(states[:, glider.system.stored].T, 0.0, 0.0, self.names)
            self.branches.append(
                Branch(is_closed, is_reachable, tuple(np.flatnonzero(is_singular).tolist()), columns, states, glider)
            )

    def follow(self, state: Floats, direction: Floats) -> tuple[Floats, bool]:
        """Return states along one way, each with a last entry that marks a crossing, and whether they came round."""
        glider, rows = self.glider, []
        start = glider.launch(state, direction)
        while glider.simulation.status == "running" and glider.simulation.time < LONGEST_BRANCH:
            stretch = glider.simulation.advance(glider.simulation.time + 4)
            if stretch.is_empty:
                break
            closing = self.return_time(stretch, start)
            stop = next((event.time for event in stretch.events if event.kind == "impact"), None)
            if stop is not None and closing is not None and stop <= closing:
                closing = None
            last = stop if closing is None else closing
            end = stretch.end if last is None else last
            crossings = [event.time for event in stretch.events if event.kind == "singular" and event.time < end]
            times = np.concatenate([stretch.resolving_times(6), np.arange(stretch.start, end, 0.03), crossings])
            times = np.append(np.unique(times[times < end]), [end] * (last is not None))
            rows.append(np.column_stack([stretch.motion.states(times), np.isin(times, crossings)]))
            for crossing in rows[-1][rows[-1][:, -1] > 0, :-1]:
                self.meet(crossing)
            if last is not None:
                return np.vstack(rows), closing is not None
            if np.abs(self.place(rows[-1][-1, :-1]) - self.place(start)).max() > LONGEST_SLIDE:
                break
        self.is_complete &= glider.simulation.status != "failed"
        return np.vstack(rows or [np.append(start, 0.0)]), False

    def return_time(self, stretch: Stretch, start: Floats) -> float | None:
        """Return when a stretch comes back to the start, going the same way."""
        speeds = self.glider.system.velocities
        times = np.linspace(stretch.start, stretch.end, 60)
        offsets = self.offset(stretch.motion.states(times), start)
        for time in times[(np.abs(offsets).max(axis=1) < 0.15) & (times > 0.5)]:
            for _ in range(4):
                state = stretch.motion.states(np.array([time]))[0]
                step = self.offset(state, start) @ state[speeds] / (state[speeds] @ state[speeds])
                time = min(max(time - step, stretch.start), stretch.end)
            if (
                time > 0.5
                and np.abs(self.offset(state, start)).max() < _SAME_POSE
                and self.has_same_travels(state, start)
                and _unit(state[speeds]) @ _unit(start[speeds]) > 0.9999
            ):
                return float(time)
        return None

    def has_same_travels(self, state: Floats, other: Floats) -> bool:
        """A whole turn brings a pin nearer to its end stop, though the pose is the same."""
        system = self.glider.system
        travels = [hold.travel / hold.size for hold in system.rig.holds]
        return not travels or bool(np.abs(system.evaluate(travels, state) - system.evaluate(travels, other)).max() < 1)

    def meet(self, state: Floats) -> None:
        crossing = self.crossing_at(state)
        if not crossing.followed:
            self.waiting += [(state, direction, True) for direction in self.glider.branches(state)]
        crossing.followed.append(_unit(state[self.glider.system.velocities]))

    def crossing_at(self, state: Floats) -> _Crossing:
        place = self.place(state)
        for crossing in self.crossings:
            if np.abs(crossing.place - place).max() < _SAME_POSE:
                return crossing
        self.crossings.append(_Crossing(place, []))
        return self.crossings[-1]

    def passes(self, states: Floats, state: Floats) -> bool:
        """Tell whether a traced branch runs through a pose."""
        offsets = self.offset(states, state)
        nearest = int(np.abs(offsets).max(axis=1).argmin())
        along = _unit(states[nearest, self.glider.system.velocities])
        return bool(
            np.abs(offsets[nearest]).max() < 0.05
            and np.abs(offsets[nearest] - along * (offsets[nearest] @ along)).max() < 2e-3
        )

    def offset(self, states: Floats, origin: Floats) -> Floats:
        """Return the coordinates of states less those of ``origin``, whole turns taken out."""
        system = self.glider.system
        offsets: Floats = (states - origin)[..., system.coordinates]
        turn = math.tau / system.radians[2::3]
        offsets[..., 2::3] -= turn * np.round(offsets[..., 2::3] / turn)
        return offsets

    def place(self, state: Floats) -> Floats:
        """Return numbers that are equal for equal poses."""
        system = self.glider.system
        x, y, turn = state[system.coordinates].reshape(-1, 3).T
        return np.concatenate([x, y, np.cos(turn * system.radians[2::3]), np.sin(turn * system.radians[2::3])])


def _unit(vector: Floats) -> Floats:
    return vector / float(np.linalg.norm(vector))
