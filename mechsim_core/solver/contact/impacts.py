"""What happens when a joint meets its end stop, or a driver's speed jumps.

An impact is taken as the limit of a steep ramp (Routh's method). The struck stops and the drivers change their speeds
at a steady rate, so hard that all ordinary forces vanish beside it. The same equations and the same search for modes
then hold as in smooth motion: friction follows the impulsive reactions, and no stop pulls. The accelerations stay
constant until a joint stops slipping or comes back to its stop, so the speeds after it are exact.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...elements.equations import HoldWords
from ...formulas.symbolic import Formula
from ...kernels.jit import Floats
from ...kernels.machine import TIME
from ...kernels.stepping.taylor import ROUNDING_OF_LOADS
from ...model.channels import SHAKING
from ...model.expressions.units import TURNING
from ..assembly.constraints import Constraints
from ..equations.equations import Equations, excesses
from ..findings.events import Event
from ..stepping.integrator import Integrator
from ..wording import listed
from .holding_joints import HELD, SLACK, Flags, HoldingJoints, Outlook
from .mode_search import choose_modes

LAST_BOUNCE = 1e-4
"""A rebound slower than this share of the hardest impact ends the bouncing, which would otherwise never end."""
HARDNESS = 1e30
"""The ramp lasts its inverse, in seconds."""
TAKES_IMPULSE = 1e-10
"""The share of the largest impulse under which another is rounding."""
MOST_PHASES = 20
"""Of an impact, beyond four for each joint that can hold."""


class _Blow(NamedTuple):
    """The changes of speed that make an impact: of the drivers by row of J, and of the joints at their stops."""

    jumps: Floats
    changes: Floats
    glued: Flags
    """The stops that may pull too."""
    rubs: Flags


class _Aftermath(NamedTuple):
    """``state`` is None if no modes fit. ``impulses`` are by channel, as shares of the largest."""

    state: Floats | None
    jammed: tuple[str, ...] = ()
    impulses: Floats = np.zeros(0)
    gains_energy: bool = False
    cautions: frozenset[int] = frozenset()
    """Those that the impulses call for, as when a belt would have to push."""


class Impacts:
    def __init__(self, joints: HoldingJoints, integrator: Integrator, constraints: Constraints) -> None:
        self._joints, self._integrator, self._constraints = joints, integrator, constraints
        self._system = integrator.system
        self._hardest_hit = np.zeros(len(joints.rows))
        self._excesses = self._system.evaluator(excesses)
        self._said: set[str] = set()

    def strike(self, state: Floats, still: Floats, has_jumped: bool) -> tuple[Floats, list[Event]]:
        """Return the state after any impact, and its events. A joint slower than ``still`` is at rest."""
        joints, rows = self._joints, self._system.rows
        dq, inward = joints.motion(state)[1], joints.inward(state)
        hit, jumps = inward * dq > still, self._jumps(state) * has_jumped
        if not (hit.any() or jumps.any()):
            return state, []
        rebounds, glued = self._rebounds(state, hit, inward != 0)
        blow = _Blow(jumps, rebounds - dq * (hit | glued), glued, joints.has_friction)
        dead = blow._replace(changes=-dq * hit, glued=np.zeros_like(hit))

        after, wedged = self._passive(state, blow, -dq * (hit | glued), still), []
        if after.state is None:  # it cannot rebound: a second stop is in the way, or friction locks it
            after = self._collide(state, dead, still)
        if after.state is None and not after.jammed:
            after = self._collide(state, dead._replace(rubs=np.zeros_like(hit)), still)
            wedged = ["Friction wedges the mechanism in this impact and is left out of it; the motion is in doubt."]

        struck, drivers = tuple(joints.names[hit]), tuple(dict.fromkeys(rows[row].owner for row in jumps.nonzero()[0]))
        if after.state is None:
            return state, [self.lock(state, after.jammed or struck)]
        after.state[self._system.extras.start] += joints.energy(after.state) - joints.energy(state)
        causes = joints.strikes(hit)
        causes += [f"The speed of {listed(drivers)} jumps."] * bool(drivers)
        taking = [channel.rpartition(".") for channel in self._channels[after.impulses > TAKES_IMPULSE]]
        unbounded = tuple(dict.fromkeys(owner for owner, _, part in taking if part != "resistance"))
        resisting = tuple(owner for owner, _, part in taking if part == "resistance")
        if unbounded:
            causes.append(f"In this impact rigid bodies give no finite reactions at {listed(unbounded)}.")
        message = " ".join(causes)
        time, (rank, sigma, _) = float(state[TIME]), self._integrator.measure(state)
        shaken = self._system.shaken(state, (after.state - state)[self._system.velocities])
        impact = Event("impact", time, struck + drivers, message, rank, sigma, unbounded, resisting, shaken)
        cautions = (self._system.cautions[index] for index in sorted(after.cautions))
        doubts = dict.fromkeys(wedged, impact.parts)
        doubts |= {message: (owner,) for owner, message in cautions if owner in unbounded}
        fresh = [
            Event("warning", time, doubts[doubt], doubt, rank, sigma) for doubt in doubts if doubt not in self._said
        ]
        self._said |= doubts.keys()
        return after.state, [impact, *fresh]

    def lock(self, state: Floats, jammed: tuple[str, ...]) -> Event:
        """Say that a driver forces joints into their stops."""
        model, (rank, sigma, _) = self._system.model, self._integrator.measure(state)
        joints = self._joints
        stopped = np.flatnonzero(np.isin(joints.names, jammed) & (joints.inward(state) != 0))
        words = joints.words[stopped[0]] if len(stopped) else HoldWords()
        message = f"The mechanism locks: {listed(jammed)} {words.jams}."
        everything = (*model.joints, *model.drivers)
        resisting = tuple(self._joints.names)
        return Event("locked", float(state[TIME]), jammed, message, rank, sigma, everything, resisting, (*SHAKING,))

    def _jumps(self, state: Floats) -> Floats:
        """Return, by row of J, the change of speed that each driver asks for."""
        drifts = self._constraints.drifts(state) * self._constraints.of_kind(("position", "speed"))
        drifts = drifts[: len(self._system.rows)]
        rounding = 1e-9 * max(np.abs(drifts).max(initial=0.0), np.abs(state[self._system.velocities]).max())
        return np.where(np.abs(drifts) > rounding, -drifts, 0.0)

    def _rebounds(self, state: Floats, hit: Flags, at_stop: Flags) -> tuple[Floats, Flags]:
        """Return the speeds that Newton's law asks for, and the joints that are so slow as to stay on their stops."""
        joints, dq = self._joints, self._joints.motion(state)[1]
        if not hit.any():
            return np.zeros(len(hit)), hit
        self._hardest_hit = np.maximum(self._hardest_hit, np.abs(dq) * hit)
        ddq = np.nan_to_num(joints.loads(self._integrator.accelerated(state))[2])
        # A bounce that is no higher than the slack at a stop would feed on that slack for ever.
        within_slack = joints.sizes * np.sqrt(100 * (np.abs(ddq) * joints.slack(state) / joints.sizes**2).max())
        slowest = np.maximum(LAST_BOUNCE * self._hardest_hit, within_slack)
        is_slow = np.abs(dq) <= within_slack
        rebounds = -joints.restitution * (joints.restitution * np.abs(dq) > slowest) * hit * dq
        return rebounds, is_slow[hit].all() & is_slow & at_stop  # and so would two stops that take turns

    def _passive(self, state: Floats, blow: _Blow, to_rest: Floats, still: Floats) -> _Aftermath:
        """Collide, with less rebound if Newton's law would have the stops give back more than they took."""
        after = self._collide(state, blow, still)
        if after.gains_energy and (blow.changes != to_rest).any():
            low, high, after = 0.0, 1.0, _Aftermath(None)
            for _ in range(24):
                share = (low + high) / 2
                trial = self._collide(state, blow._replace(changes=to_rest + share * (blow.changes - to_rest)), still)
                low, high, after = (low, share, after) if trial.gains_energy else (share, high, trial)
        return after

    def _collide(self, state: Floats, blow: _Blow, still: Floats) -> _Aftermath:
        """Follow the ramp from its start (0) to its end (1), a phase of constant accelerations at a time."""
        joints, system, state = self._joints, self._system, state.copy()
        q, dq = joints.motion(state)
        inward, at_stops, start = joints.inward(state), joints.at_stops(state), dq * (blow.changes != 0)
        done, impulses, largest, work, turnover = 0.0, np.zeros(len(self._channels)), 0.0, 0.0, 0.0
        cautions = frozenset[int]()
        for _ in range(MOST_PHASES + 4 * len(q)):
            dq = joints.motion(state)[1]
            gap_rate = dq - (start + done * blow.changes)
            touching = (at_stops & (np.abs(gap_rate) <= still)) | blow.glued
            held = touching.any(axis=0) | (blow.rubs & (np.abs(dq) <= still))
            slip = np.sign(dq) * ~held * blow.rubs
            state[joints.slots[:SLACK]] = [held, slip, *touching, q]
            planned = blow.changes * touching.any(axis=0)
            choice = choose_modes(joints, self._integrator, state, self._looker(blow.jumps, planned), blow.rubs)
            if not choice.fits:
                return _Aftermath(None, choice.jammed)
            kicked = self._kicked(choice.state, blow.jumps, planned)
            effort, _, ddq = (values / HARDNESS for values in joints.loads(kicked))
            closing = ddq - blow.changes
            with np.errstate(all="ignore"):
                to_rest = np.where(slip * ddq < 0, -dq / ddq, np.inf)
                to_stop = np.where(~touching.any(axis=0) & (inward * closing > 0), -gap_rate / closing, np.inf)
            share = max(0.0, min(1.0 - done, to_rest.min(initial=1.0), to_stop.min(initial=1.0)))
            state[system.velocities] += share / HARDNESS * kicked[system.first.accelerations : system.first.multipliers]
            impulses += share * np.abs(self._reactions(kicked))
            cautions |= set(np.flatnonzero(self._excesses(kicked) > 0).tolist())
            largest += share * kicked[system.first.rounding] / ROUNDING_OF_LOADS
            work += share * float((effort * (planned != 0)) @ (dq + share * ddq / 2))
            turnover += share * float(np.abs(effort) @ np.abs(start))
            if (done := done + share) >= 1.0 - 1e-14:
                largest = max(largest, impulses.max(initial=0.0))  # a balanced wheel's only impulse is its driver's
                return _Aftermath(state, (), impulses / (largest or 1.0), work > 1e-9 * turnover, cautions)
        return _Aftermath(None)

    def _looker(self, jumps: Floats, planned: Floats) -> Callable[[Floats], Outlook]:
        return lambda trial: self._joints.sudden_outlook(self._kicked(trial, jumps, planned), HARDNESS * planned)

    def _kicked(self, state: Floats, jumps: Floats, planned: Floats) -> Floats:
        """Return a state with its accelerations and multipliers during the ramp."""
        joints, kick = self._joints, jumps.copy()
        kick[joints.rows] = planned * state[joints.slots[HELD]] / [self._system.rows[row].size for row in joints.rows]
        return self._integrator.accelerated(state, HARDNESS * kick)

    @cached_property
    def _channels(self) -> "np.ndarray[tuple[int], np.dtype[np.object_]]":
        """The channels that can take an impulse."""
        return np.array(self._system.kept(_struck_channels), object)

    @cached_property
    def _reactions(self) -> Callable[[Floats], Floats]:
        """Gives those channels, scaled as multipliers are."""
        return self._system.evaluator(_struck_reactions)


def _struck_channels(equations: Equations) -> list[str]:
    model = equations.model
    names = [f"{joint}.{part}" for joint in model.joints for part in ("f", "torque", "resistance")]
    names += [f"{driver}.effort" for driver in model.drivers]
    return [name for name in names if name in equations.rig.outputs]


def _struck_reactions(equations: Equations) -> list[Formula]:
    rig, formulas = equations.rig, []
    for channel in _struck_channels(equations):
        owner, _, part = channel.rpartition(".")
        joint = rig.model.joints[rig.model.drivers[owner].joint if part == "effort" else owner]
        is_torque = part == "torque" or (part != "f" and joint.coordinate is TURNING)
        formulas.append(rig.outputs[channel]() * ((1.0 if is_torque else rig.scales.length) / rig.energy_scale))
    return formulas
