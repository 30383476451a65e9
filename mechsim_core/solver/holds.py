"""Decides which joints stick, slip or rest against a stop, and what an impact on a stop does."""

import math

import numpy as np
from numpy.typing import NDArray

from ..kernels.dips import SINGULAR
from ..kernels.jit import Floats
from ..kernels.machine import TIME
from ..kernels.projection import project
from ..model.errors import AssemblyError
from .constraints import Constraints
from .events import Event
from .integrator import Integrator
from .resistance import STILL
from .start import MOTION, stressed
from .wording import listed

LAST_BOUNCE = 1e-4
"""A rebound slower than this share of the hardest impact ends the bouncing, which would otherwise never end."""
FIRM = 0.3
"""Joints hold firmly if sigma_min is at least this share of what it is with all that are at rest held."""
MOST_TRIALS = 40
"""Of sets of modes, for each joint that can hold."""
MOST_REJECTIONS = 12
"""In a row, with next to no time gained."""
HELD, SLIP, AT_LOW, AT_HIGH, ANCHOR = range(5)


class Holds:
    """The modes of all the joints that can hold. Arrays here have an entry for each."""

    def __init__(self, integrator: Integrator, constraints: Constraints) -> None:
        self._integrator, self._constraints = integrator, constraints
        self._system = system = integrator.system
        rig, holds = system.rig, system.rig.holds
        self._names = np.array([hold.joint for hold in holds], object)
        self._rows = np.array([hold.row for hold in holds])
        self._slots = np.array([system.program.slots(hold.mode) for hold in holds]).T
        self._limits = np.array([hold.limits for hold in holds]).T
        self._slack = np.array([[hold.slack(limit) for limit in hold.limits] for hold in holds]).T
        self._sizes, self._restitution = np.array([(hold.size, hold.restitution) for hold in holds]).T
        self._has_friction = np.array([bool(hold.grip.terms) for hold in holds])
        travels = [rig.travel[hold.joint] for hold in holds]
        speeds = [rig.rate(travel) for travel in travels]
        self._motion = system.evaluator([*travels, *speeds])
        self._loads = system.evaluator(
            [*(hold.effort for hold in holds), *(hold.grip for hold in holds), *map(rig.rate, speeds)]
        )
        self._hardest_hit = np.zeros(len(holds))
        self._rejected: dict[float, set[bytes]] = {}  # by time
        self._rejections = 0
        self._may_hold = np.zeros(len(holds), bool)  # those at rest
        self.indeterminate: tuple[str, ...] = ()
        """Several joints that hold one freedom share its load in a way that rigid bodies do not decide."""

    def check_start(self, state: Floats) -> None:
        q = np.split(self._motion(state), 2)[0]
        outside = (q < self._limits[0] - 1e3 * self._slack[0]) | (q > self._limits[1] + 1e3 * self._slack[1])
        if outside.any():
            name = self._names[outside][0]
            raise AssemblyError(
                f"it starts at q = {q[outside][0]:.6g}, outside its limits", key=("joints", name), parts=[name]
            )

    def let_go(self, state: Floats) -> None:
        """Free every joint in a state, so that speeds given to it afresh are kept."""
        state[self._slots[:ANCHOR]] = 0.0

    def reject(self) -> bool:
        """Note that no step can be taken in the present modes, and tell whether to ``settle`` again.

        It may help if a joint is held, or if rounding keeps one just short of its stop.
        """
        state = self._integrator.state
        known = self._rejected.get(state[TIME], set())
        is_near_the_last = state[TIME] <= 1.001 * max(self._rejected, default=-1.0)
        self._rejections = self._rejections * is_near_the_last + 1
        self._rejected = {state[TIME]: known | {self._modes(state)}}
        if self._rejections > MOST_REJECTIONS:
            return False
        is_at_stop = self._at_stops(np.split(self._motion(state), 2)[0]).any()
        return bool(state[self._slots[HELD]].any() or is_at_stop) and self._modes(state) not in known

    def settle(self) -> Event | None:
        """Give the integrator's state the modes that its motion and loads call for. Return any impact or lock-up."""
        integrator, system = self._integrator, self._system
        state, series = integrator.state, integrator.machine.series
        recent = system.extent(np.abs(series[system.coordinates, 1:3]).sum(axis=1)) / (series[TIME, 1] or 1.0)
        still = self._sizes * max(100 * STILL, 30 * integrator.tolerance * np.nan_to_num(recent))
        state, event = self._strike(self._within_limits(state), still)
        if event and event.kind == "locked":
            return event
        energy = self._energy(state)
        for _ in range(2):  # stopping one joint may stop others
            q, dq = np.split(self._motion(state), 2)
            stops = self._at_stops(q) & (np.abs(dq) <= still)
            held = stops.any(axis=0) | (self._has_friction & (np.abs(dq) <= still))
            anchor = np.select(list(stops), list(self._limits), q)
            state[self._slots] = [held, np.sign(dq) * ~held * self._has_friction, *stops, anchor]
            state = self._projected(state)
        state[system.extras.start] += self._energy(state) - energy
        all_held, self._may_hold = state.copy(), held
        self._release(state)
        if state[self._slots[HELD]].any():
            chosen = self._constraints.of_kind(MOTION)
            chosen[self._rows] = held
            self.indeterminate = stressed(self._constraints, all_held, chosen)
        integrator.restart(state)
        return event

    def _within_limits(self, state: Floats) -> Floats:
        """A step ends a rounding past the stop that it meets, so move back onto it."""
        q = np.split(self._motion(state), 2)[0]
        inside, weights, pressed = q.clip(*self._limits), self._constraints.of_kind(MOTION), state.copy()
        if (inside != q).any():
            weights[self._rows], pressed[self._slots[HELD]], pressed[self._slots[ANCHOR]] = inside != q, 1.0, inside
            state[self._system.coordinates] = self._constraints.close(pressed, weights)[0][self._system.coordinates]
        return state

    def _strike(self, state: Floats, still: Floats) -> tuple[Floats, Event | None]:
        """Apply Newton's law of impact at each stop that is met. Friction has no strength against an impulse."""
        q, dq = np.split(self._motion(state), 2)
        inward = np.array([-1.0, 1.0]) @ self._at_stops(q)
        if not (hit := inward * dq > still).any():
            return state, None
        self._hardest_hit = np.maximum(self._hardest_hit, np.abs(dq) * hit)
        ddq = np.nan_to_num(np.split(self._loads(self._integrator.accelerated(state)), 3)[2])
        # A bounce that is no higher than the slack at a stop would feed on that slack for ever.
        within_slack = self._sizes * np.sqrt(100 * (np.abs(ddq) * self._slack.max(axis=0) / self._sizes**2).max())
        slowest = np.maximum(LAST_BOUNCE * self._hardest_hit, within_slack)
        restitution = self._restitution * (self._restitution * np.abs(dq) > slowest) * hit
        is_slow = np.abs(dq) <= within_slack
        stopped = hit | (is_slow[hit].all() & is_slow & (inward != 0))  # and so would two stops that take turns
        after = self._rebounded(state, stopped, -restitution * dq, still)
        if after is None:  # stops that hold one freedom cannot rebound differently, and the livelier one prevails
            after = self._rebounded(state, hit, -restitution.max() * dq * hit, still)

        rank, sigma, _ = self._integrator.measure(state)
        joints, everything = tuple(self._names[hit]), tuple(dict.fromkeys(row.owner for row in self._system.rig.rows))
        if after is None:
            message = f"The mechanism locks: {listed(joints)} is driven into its end stop."
            return state, Event("locked", float(state[TIME]), joints, message, rank, sigma, everything)
        after[self._system.extras.start] += self._energy(after) - self._energy(state)
        message = f"{listed(joints)} strikes its end stop. In an impact rigid bodies give no finite reactions."
        return after, Event("impact", float(state[TIME]), joints, message, rank, sigma, everything)

    def _rebounded(self, state: Floats, hit: NDArray[np.bool_], rebound: Floats, still: Floats) -> Floats | None:
        """Return the state in which the joints that are ``hit`` have these speeds, or None if there is none."""
        constraints, (q, dq) = self._constraints, np.split(self._motion(state), 2)
        weights, wanted, struck = constraints.of_kind(MOTION), np.zeros(len(constraints.rows)), state.copy()
        wanted[self._rows] = rebound / [constraints.rows[row].size for row in self._rows]
        struck[self._slots[HELD]], struck[self._slots[ANCHOR]] = 1.0, q
        pressed, inward = hit, np.array([-1.0, 1.0]) @ self._at_stops(q)
        for _ in self._rows:  # a joint that already rests on a stop takes part only if it would be driven into it
            weights[self._rows] = pressed
            after = constraints.with_speeds(struck, weights, wanted)
            if not (more := ~pressed & (inward * np.split(self._motion(after), 2)[1] > still)).any():
                break
            pressed = pressed | more
        misfit = np.abs((constraints.drifts(after) - wanted) * weights).max()
        return after if misfit <= 1e-6 * np.abs(dq / self._sizes)[hit].max() else None

    def _release(self, state: Floats) -> None:
        """Let go the joints that cannot hold, and leave in ``state`` the first set of modes that fits the loads.

        A joint at a turning point of its own motion has no leverage, so a set that holds by it is a last resort.
        """
        waiting, tried, fits = [state.copy()], set[bytes](), list[tuple[float, Floats]]()
        firm = FIRM * self._integrator.measure(state)[1]
        while waiting and len(tried) < MOST_TRIALS * len(self._rows):
            trial = waiting.pop()
            if (modes := self._modes(trial)) in tried:
                continue
            tried.add(modes)
            is_fitting, others = self._judged(trial)
            if is_fitting and modes not in self._rejected.get(state[TIME], ()):
                fits.append((self._integrator.measure(trial)[1] if trial[self._slots[HELD]].any() else math.inf, trial))
                if fits[-1][0] >= firm:
                    break
            waiting += reversed(others)
        state[:] = max(fits, key=lambda fit: fit[0])[1] if fits else trial

    def _judged(self, state: Floats) -> tuple[bool, list[Floats]]:
        """Tell whether a state's modes fit its loads, and return the changes to try, the most promising first."""
        held, slip, at_low, at_high, _ = state[self._slots]
        effort, grip, ddq = np.split(self._loads(self._integrator.accelerated(state)), 3)
        is_balanced = bool(np.isfinite(effort + grip + ddq).all())
        excess = np.maximum((effort - grip) * (1 - at_low), (-effort - grip) * (1 - at_high))
        excess = np.nan_to_num((excess - 1e-10 * grip) * self._sizes / self._system.rig.energy_scale)
        # A joint that has been let go must move off the way it slips, and away from its stop.
        way = np.where(slip, slip, at_low - at_high) * self._may_hold * (1 - held)
        backwards = np.nan_to_num(-way * ddq / self._sizes)
        is_backwards = backwards > 1e-7 * np.abs(np.nan_to_num(ddq) / self._sizes).max() + 1e-9

        def changed(joint: int, sense: float) -> Floats:
            other = state.copy()
            other[self._slots[:AT_LOW, joint]] = not sense, sense * self._has_friction[joint]
            return other

        holding = [int(joint) for joint in np.argsort(-excess) if held[joint]]
        senses = np.where(at_low + at_high, at_low - at_high, np.where(effort > 0, -1.0, 1.0))
        releases = [changed(joint, senses[joint]) for joint in holding]
        releases += [changed(joint, -senses[joint]) for joint in holding if not at_low[joint] + at_high[joint]]
        returns = [changed(int(joint), 0.0) for joint in np.argsort(-backwards) if is_backwards[joint]]
        is_overloaded = bool((excess * held > 1e-12).any())
        return (
            is_balanced and not is_overloaded and not returns,
            releases + returns if is_overloaded else returns + releases,
        )

    def _modes(self, state: Floats) -> bytes:
        return bytes(state[self._slots[:AT_LOW]].astype(int).tobytes())

    def _at_stops(self, q: Floats) -> NDArray[np.bool_]:
        return np.array([q <= self._limits[0] + 10 * self._slack[0], q >= self._limits[1] - 10 * self._slack[1]])

    def _projected(self, state: Floats) -> Floats:
        sigma = self._integrator.measure(state)[1]
        if sigma >= SINGULAR and project(self._integrator.machine, sigma, 1.0)[0]:
            return self._integrator.machine.trial[: len(state), 0].copy()
        return state

    def _energy(self, state: Floats) -> float:
        return float(self._system.mass @ state[self._system.velocities] ** 2) / 2
