"""Decides which joints stick, slip or rest against a stop, and what an impact on a stop does."""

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
"""A rebound slower than this share of the first impact ends the bouncing, which would otherwise never end."""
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
        all_held = state.copy()
        self._release(state)
        if state[self._slots[HELD]].any():
            chosen = self._constraints.of_kind(MOTION)
            chosen[self._rows] = held
            self.indeterminate = stressed(self._constraints, all_held, chosen)
            self._hardest_hit[stops.any(axis=0)] = 0.0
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
        constraints = self._constraints
        q, dq = np.split(self._motion(state), 2)
        inward = np.array([-1.0, 1.0]) @ self._at_stops(q)
        if not (hit := inward * dq > still).any():
            return state, None
        self._hardest_hit = np.maximum(self._hardest_hit, np.abs(dq) * hit)
        rebound = -self._restitution * dq * (hit & (self._restitution * np.abs(dq) > LAST_BOUNCE * self._hardest_hit))
        weights, wanted, struck = constraints.of_kind(MOTION), np.zeros(len(constraints.rows)), state.copy()
        wanted[self._rows] = rebound / [constraints.rows[row].size for row in self._rows]
        struck[self._slots[HELD]], struck[self._slots[ANCHOR]] = 1.0, q
        pressed = hit
        for _ in self._rows:  # a joint that already rests on a stop takes part only if it would be driven into it
            weights[self._rows] = pressed
            after = constraints.with_speeds(struck, weights, wanted)
            if not (more := ~pressed & (inward * np.split(self._motion(after), 2)[1] > still)).any():
                break
            pressed = pressed | more

        rank, sigma, _ = self._integrator.measure(state)
        joints, everything = tuple(self._names[hit]), tuple(dict.fromkeys(row.owner for row in self._system.rig.rows))
        if np.abs((constraints.drifts(after) - wanted) * weights).max() > 1e-6 * np.abs(dq / self._sizes)[hit].max():
            message = f"The mechanism locks: {listed(joints)} is driven into its end stop."
            return state, Event("locked", float(state[TIME]), joints, message, rank, sigma, everything)
        after[self._system.extras.start] += self._energy(after) - self._energy(state)
        message = f"{listed(joints)} strikes its end stop. In an impact rigid bodies give no finite reactions."
        return after, Event("impact", float(state[TIME]), joints, message, rank, sigma, everything)

    def _release(self, state: Floats) -> None:
        """Let go the joints that cannot hold, the worst first. One that would then move backwards holds again."""
        held, slip, at_low, at_high, _ = self._slots
        let_go = np.zeros(len(held))
        for attempt in range(6 * len(held)):
            effort, grip, ddq = np.split(self._loads(self._integrator.accelerated(state)), 3)
            excess = np.maximum((effort - grip) * (1 - state[at_low]), (-effort - grip) * (1 - state[at_high]))
            excess = (excess - 1e-10 * grip) * self._sizes / self._system.rig.energy_scale * state[held]
            backwards = -let_go * ddq / self._sizes
            if excess.max() > 1e-12:
                worst = int(excess.argmax())
                let_go[worst] = -np.sign(effort[worst])
                state[held[worst]], state[slip[worst]] = 0.0, let_go[worst] * self._has_friction[worst]
            elif backwards.max() > 1e-7 * np.abs(ddq / self._sizes).max() + 1e-9 and attempt < 4 * len(held):
                worst = int(backwards.argmax())
                state[held[worst]], state[slip[worst]], let_go[worst] = 1.0, 0.0, 0.0
            else:
                return

    def _at_stops(self, q: Floats) -> NDArray[np.bool_]:
        return np.array([q <= self._limits[0] + 10 * self._slack[0], q >= self._limits[1] - 10 * self._slack[1]])

    def _projected(self, state: Floats) -> Floats:
        sigma = self._integrator.measure(state)[1]
        if sigma >= SINGULAR and project(self._integrator.machine, sigma, 1.0)[0]:
            return self._integrator.machine.trial[: len(state), 0].copy()
        return state

    def _energy(self, state: Floats) -> float:
        return float(self._system.mass @ state[self._system.velocities] ** 2) / 2
