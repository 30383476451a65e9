"""What happens during a run, in words and with the joints concerned."""

import math
from collections import deque
from dataclasses import dataclass
from itertools import chain, compress
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ...formulas.symbolic import Formula, sin
from ...kernels.jit import Floats
from ...kernels.machine import TIME
from ...kernels.singularity.nearest_pose import CROSSING_GAP
from ...kernels.stepping.sampler import NEEDS_WEAK_VECTOR
from ...kernels.stepping.track import Mark, Outcome, Track
from ...model.channels import SHAKING
from ...model.dyads import find_dyads
from ...model.loops import closing_joints
from ..assembly.constraints import Constraints, arbitrary
from ..assembly.start import MOTION, with_actuators
from ..equations.equations import Equations, excesses
from ..equations.system import Channels
from ..stepping.integrator import Integrator
from ..stepping.readout import Readout
from ..wording import listed
from . import crossings
from .cautions import first_excesses
from .lock_up import APPROACH_STEPS, growing_reactions

EventKind = Literal["singular", "near-singular", "impact", "warning", "locked", "failed"]
Flags = NDArray[np.bool_]
CONCERNED = 3e-3
"""A joint is concerned if it has this share of the largest entry in the weak vector."""
LOCKED_SIGMA = 1e-4

_FAILURES = {
    Outcome.COLLAPSED: "The steps shrank to nothing: the motion has no finite speed or force beyond this point.",
    Outcome.CHATTERING: (
        "A load switches back and forth without end, as sign() or step() of a speed does once the motion sticks. "
        "Use the joint's own friction, or smooth it as in v/sqrt(v^2 + 1e-6)."
    ),
    Outcome.NOT_A_NUMBER: (
        "A load or driver has no finite value here, as with a root of a negative number or a division by zero."
    ),
    Outcome.NO_INERTIA: "In this pose the mechanism can move without moving any mass. Give its links some mass.",
    Outcome.NO_BALANCE: (
        "Friction wedges the mechanism: here rigid bodies have no reactions that balance it, or more than one set."
    ),
    Outcome.HOLD: "The joints' friction and stops change over without end, and no motion agrees with them all.",
    Outcome.POSITION_JUMP: "A driver's position jumps, which no mechanism can follow. Make it continuous.",
}


@dataclass(frozen=True)
class Event:
    """Something that happens at ``time`` (s).

    ``parts`` names the joints and drivers concerned, and ``unbounded`` those whose reaction has no finite value then.
    ``rank`` and ``sigma_min`` are those of that instant.
    """

    kind: EventKind
    time: float
    parts: tuple[str, ...]
    message: str
    rank: int
    sigma_min: float
    unbounded: tuple[str, ...] = ()
    resisting: tuple[str, ...] = ()
    """The joints whose stop or friction takes an impulse, so that their ``resistance`` is unbounded."""
    shaken: tuple[str, ...] = ()
    """Those of ``ground.fx``, ``ground.fy`` and ``ground.torque`` that are unbounded."""


def _multipliers(equations: Equations) -> list[Formula]:
    return equations.rig.multipliers


def _places_of_rows(equations: Equations) -> list[Formula]:
    """Return a formula for each row of J that costs nothing to read."""
    return [equations.rig.time] * len(equations.rig.rows)


def _foldings(equations: Equations) -> list[Formula]:
    return [sin(equations.signals.channel(dyad.channels[1])) for dyad in find_dyads(equations.model)]


def _rubbing(equations: Equations) -> frozenset[str]:
    return frozenset(hold.joint for hold in equations.rig.holds if hold.grip.constant is None)


class Observer:
    """Turns the marks that the kernel leaves on its steps into events."""

    def __init__(self, integrator: Integrator) -> None:
        self._integrator = integrator
        system = integrator.system
        self._owners = np.array([row.owner for row in system.rows], object)
        self._multipliers = Readout(integrator, _multipliers)
        self._weak_vector = Readout(integrator, _places_of_rows, NEEDS_WEAK_VECTOR)
        if system.cautions:  # most models have none
            self._excesses = Readout(integrator, excesses)
            self._diagnostics = Readout(integrator, Channels(("constraints.rank", "constraints.sigma_min")))
        self._groups = [dyad.joints for dyad in find_dyads(system.model)]
        self._folding = Readout(integrator, _foldings)
        self._is_open_chain = not closing_joints(system.model)
        self.forget()

    def forget(self) -> None:
        """Begin a new run."""
        self._cautioned: set[int] = set()
        self._last_singular = -math.inf
        self._was_resting = False
        self._announced: list[Event] = []
        self._last_announced: tuple[float, list[str]] = -math.inf, []
        self._approach: deque[Track] = deque()

    def announce(self, track: Track, events: list[Event]) -> None:
        """Have ``study`` report events in a step that its mark cannot tell. Those that only go on are not repeated."""
        end, said = self._last_announced
        self._announced = [event for event in events if event.time > end or event.message not in said]
        self._last_announced = float(track.steps["end"][-1]), [event.message for event in events]

    def study(self, track: Track) -> tuple[list[Event], dict[float, tuple[str, ...]]]:
        """Return the events in new steps, and the unbounded reactions at each crossing by the start of its step."""
        self._remember(track)
        events, unbounded = self._singular_poses(track)
        if announced := self._announced:
            self._announced = []
            events = announced + [event for event in events if event.unbounded]
            if crossings.is_leap(track.steps)[0]:
                unbounded[float(track.steps["start"][0])] = announced[-1].unbounded
        return sorted(events + self._warnings(track), key=lambda event: event.time), unbounded

    def stop(self, outcome: Outcome, constraints: Constraints) -> Event:
        """Explain why the integrator cannot go on from its state."""
        state, model = self._integrator.state, self._integrator.system.model
        drivers = model.drivers
        rank, sigma, _ = self._integrator.measure(state)
        time, misfit = (
            float(state[TIME]),
            np.abs(constraints.gaps(state) * constraints.of_kind(MOTION))[: len(self._owners)],
        )
        if outcome in (Outcome.COLLAPSED, Outcome.SINGULAR_STATE, Outcome.NO_INERTIA) and sigma < LOCKED_SIGMA:
            if rank < self._integrator.ordinary_rank:  # the weak vector is lost among the self-stresses
                weak = constraints.self_stress(state, constraints.of_kind(MOTION), arbitrary(len(constraints.rows)))
            else:
                weak = self._integrator.machine.weak
            shares = np.abs(weak[: len(self._owners)])
            loaded = self._concerned(shares)
            folded = self._folded(loaded, _is_folded(self._integrator.system.evaluate(_foldings, state)))
            driving = [name for name in loaded if name in drivers]
            joints = [name for name in folded if name not in drivers]
            if not joints:  # as guides turn parallel, the driver's share dwarfs the joints'
                is_joint = [owner not in drivers for owner in self._owners]
                joints = [name for name in self._concerned(shares * is_joint) if name not in drivers]
            joints = joints or [drivers[name].joint for name in driving]  # only actuators hold it
            if driving:
                message = f"The mechanism locks at {listed(joints)}: {listed(driving)} cannot drive it past this pose."
            else:
                message = f"The mechanism is caught in a singular pose of {listed(joints)}, with no smooth way on."
            approach = Track(*map(np.concatenate, zip(self._integrator.new_track(0), *self._approach, strict=True)))
            growing = growing_reactions(self._integrator, approach) if driving else None
            growing = (*loaded, *SHAKING) if growing is None else growing
            unbounded = with_actuators(model, (name for name in growing if name not in SHAKING))
            shaken = tuple(name for name in growing if name in SHAKING)
            rank = min(rank, self._integrator.ordinary_rank - 1)
            return Event("locked", time, (*joints, *driving), message, rank, 0.0, unbounded, shaken=shaken)
        if outcome == Outcome.COLLAPSED and misfit.max(initial=0.0) > CROSSING_GAP:
            parts = self._concerned(misfit)
            message = f"The mechanism jams: {listed(parts)} are redundant, and ask for different motions from here on."
            return Event("locked", time, parts, message, rank, sigma, with_actuators(model, parts), shaken=(*SHAKING,))
        if outcome == Outcome.NO_BALANCE:
            return self._wedge(time, (), rank, sigma)
        return Event("failed", time, (), _FAILURES.get(outcome, _FAILURES[Outcome.COLLAPSED]), rank, sigma)

    def wedge_among(self, events: list[Event]) -> Event | None:
        """Return a stop at the first crossing that loads a joint with friction without bound.

        The series steps over it, but beside it the friction has more leverage than the links have.
        """
        rubbing = self._integrator.system.kept(_rubbing)
        for event in events:
            if event.kind == "singular" and event.time > 0 and rubbing.intersection(event.unbounded):
                return self._wedge(event.time, event.parts, event.rank, event.sigma_min)
        return None

    def _wedge(self, time: float, parts: tuple[str, ...], rank: int, sigma: float) -> Event:
        model = self._integrator.system.model
        message, everything = _FAILURES[Outcome.NO_BALANCE], (*model.joints, *model.drivers)
        return Event("failed", time, parts, message, rank, sigma, everything, shaken=(*SHAKING,))

    def _remember(self, track: Track) -> None:
        """Keep the latest steps, which may prove to be the approach to a lock-up."""
        if len(track.steps) and self._integrator.system.model.drivers:
            self._approach.append(Track(track.steps[-APPROACH_STEPS:], track.coefficients[-APPROACH_STEPS:]))
            while sum(len(kept.steps) for kept in self._approach) - len(self._approach[0].steps) >= APPROACH_STEPS:
                self._approach.popleft()

    def _singular_poses(self, track: Track) -> tuple[list[Event], dict[float, tuple[str, ...]]]:
        every = track.steps
        if self._is_open_chain or not every["mark"].any():
            return [], {}
        # The step that leads away from a crossing repeats the mark of the one that led up to it.
        crossing = every["mark"] == Mark.CROSSING.value
        repeats = 1 + np.flatnonzero(crossing[1:] & crossing[:-1] & (every["start"][1:] == every["mark_time"][:-1]))
        is_marked = (every["mark"] > 0) & ~crossings.is_leap(every)
        is_marked[repeats] = False
        marked = is_marked.nonzero()[0]
        if not len(marked):
            return [], {}
        crosses, times, size = crossing[marked], every["mark_time"][marked], len(self._integrator.system.mass)
        spacing = crossings.spacings(track, marked, size)
        weak = np.abs(self._weak_vector(track, marked, times + crosses * spacing))
        poles = np.zeros(weak.shape, bool)
        if crosses.any():
            poles[:, crosses] = crossings.unbounded_rows(
                self._multipliers, track, marked[crosses], spacing[crosses], size
            )
        loaded = _has_share(weak + poles)
        folded = _is_folded(self._folding(track, marked, times), 2 * every["mark_angle"][marked])

        events, by_step = [], {}
        for fields, *flags in zip(every.take(marked).tolist(), loaded.T, folded.T, poles.T, strict=True):
            step = dict(zip(every.dtype.names or (), fields, strict=True))  # a record's own fields are slow to read
            parts, unbounded = self._named(*flags)
            time, rank, by_step[step["start"]] = step["mark_time"], step["mark_rank"], unbounded
            margin = 1e-5 * max(step["end"] - step["start"], abs(time - step["origin"]))
            if step["mark"] == Mark.NEAR_MISS:
                angle = math.degrees(step["mark_angle"])
                message = f"{listed(parts)} pass within about {angle:.2g}° of a singular pose, and keep their side."
                events.append(Event("near-singular", time, parts, message, rank, step["mark_sigma"]))
            elif step["start"] - margin <= time <= step["end"] + margin:
                if time > self._last_singular + margin or (self._was_resting and unbounded):
                    events.append(self._singular(max(time, 0.0), step["mark"], parts, rank, unbounded))
                self._was_resting = step["mark"] == Mark.AT_REST
                self._last_singular = step["end"] if self._was_resting else time
        for start, before in zip(every["start"][repeats].tolist(), every["start"][repeats - 1].tolist(), strict=True):
            by_step[start] = by_step[before]
        return events, by_step

    def _named(self, loaded: Flags, folded: Flags, poles: Flags) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Return the parts concerned in a singular pose, and those with unbounded reactions."""
        unbounded = with_actuators(self._integrator.system.model, self._owners[poles].tolist())
        return self._folded(self._owners_of(loaded), folded), unbounded

    def _singular(self, time: float, mark: int, parts: tuple[str, ...], rank: int, unbounded: tuple[str, ...]) -> Event:
        drop = f"The rank falls from {self._integrator.ordinary_rank} to {rank}"
        if mark == Mark.AT_REST.value:
            return Event("singular", time, (), f"{drop}: the mechanism rests in a singular pose.", rank, 0.0)
        reactions = f"Reactions are unbounded at {listed(unbounded)}." if unbounded else "The reactions stay finite."
        message = f"{drop} at {listed(parts)}; the motion keeps its smooth branch. {reactions}"
        return Event("singular", time, parts, message, rank, 0.0, unbounded)

    def _warnings(self, track: Track) -> list[Event]:
        cautions, events = self._integrator.system.cautions, []
        if len(self._cautioned) < len(cautions):
            for index, (step, time) in first_excesses(self._excesses, track, self._cautioned).items():
                self._cautioned.add(index)
                owner, message = cautions[index]
                rank, sigma = self._diagnostics(track, np.array([step]), time)[:, 0]
                events.append(Event("warning", float(time[0]), (owner,), message, int(rank), float(sigma)))
        return events

    def _folded(self, loaded: tuple[str, ...], is_folded: Flags) -> tuple[str, ...]:
        """Narrow the joints that carry a singular pose's load to the two-link groups that cause it, if any do."""
        among = set(loaded)
        groups = [joints for joints in compress(self._groups, is_folded.tolist()) if joints[1] in among]
        return tuple(dict.fromkeys(chain.from_iterable(groups))) or loaded

    def _concerned(self, shares: Floats) -> tuple[str, ...]:
        return self._owners_of(_has_share(shares))

    def _owners_of(self, rows: Flags) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._owners[rows].tolist()))


def _has_share(shares: Floats) -> Flags:
    """Tell which rows of J have a share, in each column; all, if the shares tell none from another."""
    has_share = shares > CONCERNED * shares.max(axis=0, initial=0.0)
    return np.asarray(has_share | ~has_share.any(axis=0))


def _is_folded(sines: Floats, angle: Floats | float = 0.0) -> Flags:
    """Tell which two-link groups are in line, in each column; or, within ``angle`` (rad), which are most nearly so."""
    sines = np.abs(sines)
    return np.asarray(sines < np.fmax(1e-3, np.fmin(angle, 1.5 * sines.min(axis=0, initial=1.0))))
