"""What happens when a joint meets its end stop."""

import numpy as np
from numpy.typing import NDArray

from ..kernels.jit import Floats
from ..kernels.machine import TIME
from .constraints import Constraints
from .events import Event
from .holding_joints import ANCHOR, HELD, HoldingJoints
from .integrator import Integrator
from .start import MOTION
from .wording import listed

LAST_BOUNCE = 1e-4
"""A rebound slower than this share of the hardest impact ends the bouncing, which would otherwise never end."""


class Impacts:
    def __init__(self, joints: HoldingJoints, integrator: Integrator, constraints: Constraints) -> None:
        self._joints, self._integrator, self._constraints = joints, integrator, constraints
        self._system = integrator.system
        self._hardest_hit = np.zeros(len(joints.rows))

    def within_limits(self, state: Floats) -> Floats:
        """A step ends a rounding past the stop that it meets, so move back onto it."""
        joints = self._joints
        q = joints.motion(state)[0]
        inside, weights, pressed = q.clip(*joints.limits), self._constraints.of_kind(MOTION), state.copy()
        if (inside != q).any():
            weights[joints.rows], pressed[joints.slots[HELD]], pressed[joints.slots[ANCHOR]] = inside != q, 1.0, inside
            state[self._system.coordinates] = self._constraints.close(pressed, weights)[0][self._system.coordinates]
        return state

    def strike(self, state: Floats, still: Floats) -> tuple[Floats, Event | None]:
        """Apply Newton's law of impact at each stop that is met. Friction has no strength against an impulse."""
        joints = self._joints
        q, dq = joints.motion(state)
        inward = np.array([-1.0, 1.0]) @ joints.at_stops(q)
        if not (hit := inward * dq > still).any():
            return state, None
        self._hardest_hit = np.maximum(self._hardest_hit, np.abs(dq) * hit)
        ddq = np.nan_to_num(joints.loads(state)[2])
        # A bounce that is no higher than the slack at a stop would feed on that slack for ever.
        within_slack = joints.sizes * np.sqrt(100 * (np.abs(ddq) * joints.slack.max(axis=0) / joints.sizes**2).max())
        slowest = np.maximum(LAST_BOUNCE * self._hardest_hit, within_slack)
        restitution = joints.restitution * (joints.restitution * np.abs(dq) > slowest) * hit
        is_slow = np.abs(dq) <= within_slack
        stopped = hit | (is_slow[hit].all() & is_slow & (inward != 0))  # and so would two stops that take turns
        after = self._rebounded(state, stopped, -restitution * dq, still)
        if after is None:  # stops that hold one freedom cannot rebound differently, and the livelier one prevails
            after = self._rebounded(state, hit, -restitution.max() * dq * hit, still)

        rank, sigma, _ = self._integrator.measure(state)
        struck, everything = tuple(joints.names[hit]), tuple(dict.fromkeys(row.owner for row in self._system.rig.rows))
        if after is None:
            message = f"The mechanism locks: {listed(struck)} is driven into its end stop."
            return state, Event("locked", float(state[TIME]), struck, message, rank, sigma, everything)
        after[self._system.extras.start] += joints.energy(after) - joints.energy(state)
        message = f"{listed(struck)} strikes its end stop. In an impact rigid bodies give no finite reactions."
        return after, Event("impact", float(state[TIME]), struck, message, rank, sigma, everything)

    def _rebounded(self, state: Floats, hit: NDArray[np.bool_], rebound: Floats, still: Floats) -> Floats | None:
        """Return the state in which the joints that are ``hit`` have these speeds, or None if there is none."""
        joints = self._joints
        constraints, (q, dq) = self._constraints, joints.motion(state)
        weights, wanted, struck = constraints.of_kind(MOTION), np.zeros(len(constraints.rows)), state.copy()
        wanted[joints.rows] = rebound / [constraints.rows[row].size for row in joints.rows]
        struck[joints.slots[HELD]], struck[joints.slots[ANCHOR]] = 1.0, q
        pressed, inward = hit, np.array([-1.0, 1.0]) @ joints.at_stops(q)
        for _ in joints.rows:  # a joint that already rests on a stop takes part only if it would be driven into it
            weights[joints.rows] = pressed
            after = constraints.with_speeds(struck, weights, wanted)
            if not (more := ~pressed & (inward * joints.motion(after)[1] > still)).any():
                break
            pressed = pressed | more
        misfit = np.abs((constraints.drifts(after) - wanted) * weights).max()
        return after if misfit <= 1e-6 * np.abs(dq / joints.sizes)[hit].max() else None
