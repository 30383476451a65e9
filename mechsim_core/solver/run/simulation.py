"""A run that is advanced in slices."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np

from ...kernels.jit import Floats
from ...kernels.machine import TIME
from ...kernels.singularity.nearest_pose import SINGULAR
from ...kernels.stepping.projection import project
from ...kernels.stepping.track import Mark, Outcome, Track
from ...model.channels import SHAKING, Channel
from ...model.document import Model, Value
from ..assembly.start import MOTION, branch_speeds, loose_speeds, ordinary_pose, start_speeds, stressed, stressed_rows
from ..cancelling import checkpoint
from ..contact.stick_and_slip import Holds
from ..findings.events import Event, Observer
from ..findings.too_stiff import Stiffness
from ..stepping.bridge import bridge
from ..stepping.departure import depart
from ..wording import listed
from .engine import Engine
from .stretch import Motion, Stretch

SINGULAR_START = 3e-6
"""With a smaller sigma_min the speeds given, and not the sketch, choose the branch."""
NEAR_SINGULAR_START = 0.1
"""The share of an ordinary pose's sigma_min under which the first step may have to be a bridge."""
STILL = 1e-3
"""In model sizes a second: a slower mechanism has come to rest in a singular pose, and is not passing through."""
MOST_CHANGES = 200
"""Of the joints' modes, with no motion between them."""
MOST_STEPS, PACE_STEPS = 100_000_000, 10_000
"""A run stops if it would need more than the first, at the pace of its latest steps."""


class Simulation:
    """Assembles a model and sets it moving. It keeps no history: each ``advance`` returns what it computed.

    ``rank`` is that of an ordinary pose. ``indeterminate`` names the joints and drivers whose reactions rigid bodies
    leave undetermined; the values given for those are the ones that equally stiff joints would share.
    ``engine``, ``restart`` and ``starts_near_singular`` are for mechsim's own analyses.
    """

    def __init__(self, model: Model, tolerance: Value | None = None) -> None:
        self.engine = engine = Engine(model, tolerance)
        self.model, self.rank, self.indeterminate, pose = model, engine.rank, engine.indeterminate, engine.pose
        self._system, self._constraints, self._integrator = engine.system, engine.constraints, engine.integrator
        self._observer = Observer(self._integrator)
        if engine.system.holding:
            self._holds.check_start(pose)
        self._stop: Event | None = None
        self._ordinary_sigma = self._integrator.measure(engine.ordinary.state).sigma
        exact, rank = engine.exact, self.rank
        is_singular = self._integrator.measure(pose).sigma < SINGULAR_START
        is_regular = not is_singular
        if engine.system.gives_way:  # it sets off along a branch of the exact mechanism
            rank = ordinary_pose(exact, pose).rank
            is_regular &= exact.rank(pose, exact.of_kind(MOTION), SINGULAR_START) >= rank
        if is_regular:
            moving = start_speeds(exact, pose)
            self.restart(self._holds.carried(moving, exact) if engine.system.holding else moving)
        elif (state := branch_speeds(exact, pose, rank)) is not None:
            self.restart(state)
        elif not is_singular:  # there is no branch, but the play lets it go
            self.restart(loose_speeds(exact, pose))
        else:
            self.restart(pose)
            self._stop = self._observer.stop(Outcome.SINGULAR_STATE, self._constraints)
        self._stiffness = Stiffness(self._integrator) if engine.system.gives_way else None
        if self._stiffness:
            self._stiffness.check_depths()

    def restart(self, state: Floats) -> None:
        """Begin again at time 0, from a state that meets the constraints or nearly."""
        integrator, system = self._integrator, self._system
        self.time = 0.0
        self.status: Literal["running", "locked", "failed"] = "running"
        self._track = integrator.new_track(0)  # the steps that reach beyond `time`
        self._events: list[Event] = []  # and the events
        self._marks_ahead: dict[str, float] = {}  # and when each reaction becomes indeterminate
        self._unbounded: dict[float, tuple[str, ...]] = {}
        self._stop = None
        self._paced = 0, 0.0  # the steps and the time when the pace was last judged
        self._observer.forget()

        state = state.copy()
        state[TIME] = 0.0
        if system.holding:
            self._holds.let_go(state)
        sigma = integrator.measure(state).sigma
        self.starts_near_singular = sigma < NEAR_SINGULAR_START * self._ordinary_sigma
        if sigma >= SINGULAR_START and math.isfinite(project(integrator.machine, sigma, 1.0).moved):
            state = integrator.machine.trial[: len(state), 0].copy()
        system.start_extras(state)
        integrator.restart(state)
        self._changes = 0
        if system.holding:
            self._warn_of_indeterminate_friction(sigma)
            self._settle()
        if abs(integrator.progress["trend"]) <= 1e-9 * sigma * system.extent(state[system.velocities]):
            integrator.progress["trend"] = -1e-300  # a start in the middle of a near miss is still one

    @cached_property
    def _holds(self) -> Holds:
        return Holds(self._integrator, self._constraints)

    @property
    def channels(self) -> dict[str, Channel]:
        """Every channel by name, ``t`` first."""
        return self.engine.channels

    def advance(self, until: float) -> Stretch:
        """Go on for a bounded slice of work, to ``until`` (s) at most. How a run is sliced never changes its motion."""
        until = max(float(until), self.time)
        while self._stop is None and not self._reaches(until):
            checkpoint()
            self._compute(until)
            self._check_pace(until)
            if self._reaches(self.time):
                break
        start, steps = self.time, self._track.steps
        if self._reaches(until):
            self.time = until
        elif self._stop is not None:
            self.time = min(until, self._stop.time)
        elif len(steps):  # end inside a step, so that no row falls on the seam between two stretches
            last = steps[np.flatnonzero(steps["end"] - steps["start"] > 2 * steps["blur"]).max(initial=0)]
            self.time = min(until, max(start, float(max(start, last["start"]) + last["end"] - last["blur"]) / 2))

        self._mark_indeterminate((), self.time)
        events = [event for event in self._events if event.time <= self.time]
        del self._events[: len(events)]
        if self._stop is not None and self._stop.time <= self.time and self.status == "running":
            self.status = "locked" if self._stop.kind == "locked" else "failed"
            events.append(self._stop)
        stretch = Stretch(
            start, self.time, tuple(events), Motion(self.engine, self._track, self._unbounded, start, self.time)
        )
        keep = min(int(steps["end"].searchsorted(self.time, side="right")), max(len(steps) - 1, 0))
        self._track = Track(steps[keep:], self._track.coefficients[keep:])
        self._unbounded = {at: names for at, names in self._unbounded.items() if at in self._track.steps["start"]}
        return stretch

    def _reaches(self, time: float) -> bool:
        steps = self._track.steps
        return bool(len(steps) and steps["end"][-1] - steps["blur"][-1] > time)

    def _compute(self, until: float) -> None:
        integrator = self._integrator
        track = bridge(integrator, self._constraints) if self.starts_near_singular else None
        self.starts_near_singular, outcome = False, Outcome.GOING
        if track is None:
            track, outcome = integrator.advance(max(until, integrator.state[TIME]))
        self._take(track)
        if self._stop:
            return
        has_moved = (track.steps["end"] - track.steps["start"] > track.steps["blur"]).any()
        self._changes = 0 if has_moved else self._changes + 1
        may_settle = self._system.holding and self._changes < MOST_CHANGES
        is_stuck = outcome in (Outcome.NO_BALANCE, Outcome.COLLAPSED, Outcome.CHATTERING)
        if outcome == Outcome.SPEED_JUMP:
            self._settle(has_jumped=True)
        elif may_settle and (outcome == Outcome.HOLD or (is_stuck and self._holds.reject())):
            self._settle()
        elif outcome == Outcome.SINGULAR_STATE:
            self._leave_singular_pose()
        elif outcome != Outcome.GOING:
            self._stop = self._observer.stop(outcome, self._constraints)
            step, is_crawl = float(integrator.progress["unit"]), outcome == Outcome.COLLAPSED
            if is_crawl and self._stop.kind == "failed" and self._stiffness and self._stiffness.blame(step):
                self._stop = self._too_slow(step)

    def _leave_singular_pose(self) -> None:
        integrator, constraints, state = self._integrator, self._constraints, self._integrator.state
        if track := bridge(integrator, constraints):
            self._take(track)
            return
        time, speed = float(state[TIME]), self._system.extent(state[self._system.velocities])
        track = depart(integrator, constraints, self._observer)
        stop = None if track else self._observer.stop(Outcome.SINGULAR_STATE, constraints)
        # No step is longer than the ringing allows, and one that is too short cannot get clear of the pose.
        if time and speed > STILL and self._stiffness and (blame := self._stiffness.blame(SINGULAR / speed)):
            effect = "so the loads from here on may be far too high" if track else "and the run cannot go on"
            message = (
                f"Rounding spoils the way through a singular pose of the exact joints, {effect}. {blame[1]} "
                "Or let those joints give way too."
            )
            doubt = Event("warning", time, blame[0], message, self.rank - 1, 0.0)
            if track:
                self._events.append(doubt)
            else:
                everything = (*self.model.joints, *self.model.drivers)
                stop = replace(doubt, kind="failed", unbounded=everything, shaken=(*SHAKING,))
        self._stop = stop
        if track:
            self._take(track)

    def _check_pace(self, until: float) -> None:
        steps, time = int(self._integrator.progress["steps"]), float(self._integrator.machine.series[TIME, 0])
        if self._stop is None and steps >= self._paced[0] + PACE_STEPS:
            step, self._paced = (time - self._paced[1]) / (steps - self._paced[0]), (steps, time)
            if math.isfinite(until) and until - time > MOST_STEPS * step:
                self._stop = self._too_slow(step)

    def _too_slow(self, step: float) -> Event:
        guess = (), "Look for a speed, frequency or stiffness in the wrong unit, or run for less time."
        parts, advice = (self._stiffness and self._stiffness.blame(step)) or guess
        message = f"The steps are only {step:.2g} s long, so the run would need over {MOST_STEPS:,} of them. {advice}"
        state = self._integrator.state
        return Event("failed", float(state[TIME]), parts, message, *self._integrator.measure(state)[:2])

    def _settle(self, has_jumped: bool = False) -> None:
        for event in self._holds.settle(has_jumped):
            if event.kind in ("locked", "failed"):
                self._stop = event
            else:
                self._events.append(event)
        self._mark_indeterminate(self._holds.indeterminate, float(self._integrator.state[TIME]))

    def _mark_indeterminate(self, names: tuple[str, ...], time: float) -> None:
        """The steps run ahead of ``time``, and what they find must not show before it has been reached."""
        self._marks_ahead = dict.fromkeys(names, time) | self._marks_ahead
        reached = (name for name, start in self._marks_ahead.items() if start <= self.time)
        self.indeterminate = tuple(dict.fromkeys((*self.indeterminate, *reached)))

    def _warn_of_indeterminate_friction(self, sigma: float) -> None:
        if not self.engine.ordinary.indeterminate:
            return
        rig = self._system.rig
        rows = stressed_rows(self._constraints, self.engine.ordinary.state, self._constraints.of_kind(MOTION))
        guesses = {rig.graph.node_of(rig.guesses[row]) for row in rows}
        if joints := tuple(hold.joint for hold in rig.holds if guesses.intersection(rig.graph.below(hold.grip.terms))):
            message = (
                f"Friction at {listed(joints)} rests on redundant reactions, taken as those of "
                "equally stiff joints; the motion is in doubt too."
            )
            self._events.append(Event("warning", 0.0, joints, message, self.rank, sigma))

    def _take(self, track: Track) -> None:
        events, unbounded = self._observer.study(track)
        if events and (wedge := self._observer.wedge_among(events)):
            self._stop, events = wedge, [event for event in events if event.time < wedge.time]
            track = Track(*(part[track.steps["start"] < wedge.time] for part in track))
        self._events += events
        self._unbounded = self._unbounded | unbounded
        joined = (np.concatenate(parts, dtype=parts[0].dtype) for parts in zip(self._track, track, strict=True))
        self._track = Track(*joined) if len(self._track.steps) else track
        if Mark.AT_REST in track.steps["mark"].tolist():  # resting there, it has a self-stress more
            more = stressed(self._constraints, self._integrator.state, self._constraints.of_kind(MOTION))
            self._mark_indeterminate(more, float(track.steps["start"][0]))


def advance_to(simulation: Simulation, time: float) -> Iterator[Stretch]:
    """Yield stretches until a simulation has got to a time, or has stopped."""
    while simulation.status == "running":
        yield simulation.advance(time)
        if simulation.time >= time:
            return
