"""Decides which joints stick, slip or rest against a stop."""

import math

import numpy as np

from ..kernels.dips import SINGULAR
from ..kernels.jit import Floats
from ..kernels.machine import TIME
from ..kernels.projection import project
from ..model.errors import AssemblyError
from .constraints import Constraints
from .events import Event
from .holding_joints import ANCHOR, AT_LOW, HELD, HoldingJoints
from .impacts import Impacts
from .integrator import Integrator
from .resistance import STILL
from .start import MOTION, stressed

FIRM = 0.3
"""Joints hold firmly if sigma_min is at least this share of what it is with all that are at rest held."""
MOST_TRIALS = 200
"""Of sets of modes, beyond three for each joint that can hold."""
MOST_REJECTIONS = 12
"""In a row, with next to no time gained."""


class Holds:
    """The modes of all the joints that can hold."""

    def __init__(self, integrator: Integrator, constraints: Constraints) -> None:
        self._integrator, self._constraints, self._system = integrator, constraints, integrator.system
        self._joints = HoldingJoints(integrator)
        self._impacts = Impacts(self._joints, integrator, constraints)
        self._rejected: dict[float, set[bytes]] = {}  # by time
        self._rejections = 0
        self._may_hold = np.zeros(len(self._joints.rows), bool)  # those at rest
        self.indeterminate: tuple[str, ...] = ()
        """Several joints that hold one freedom share its load in a way that rigid bodies do not decide."""

    def check_start(self, state: Floats) -> None:
        joints = self._joints
        q = joints.motion(state)[0]
        outside = (q < joints.limits[0] - 1e3 * joints.slack[0]) | (q > joints.limits[1] + 1e3 * joints.slack[1])
        if outside.any():
            name = joints.names[outside][0]
            raise AssemblyError(
                f"it starts at q = {q[outside][0]:.6g}, outside its limits", key=("joints", name), parts=[name]
            )

    def let_go(self, state: Floats) -> None:
        """Free every joint in a state, so that speeds given to it afresh are kept."""
        state[self._joints.slots[:ANCHOR]] = 0.0

    def reject(self) -> bool:
        """Note that no step can be taken in the present modes, and tell whether to ``settle`` again.

        It may help if a joint is held, or if rounding keeps one just short of its stop.
        """
        joints = self._joints
        state = self._integrator.state
        known = self._rejected.get(state[TIME], set())
        is_near_the_last = state[TIME] <= 1.001 * max(self._rejected, default=-1.0)
        self._rejections = self._rejections * is_near_the_last + 1
        self._rejected = {state[TIME]: known | {self._modes(state)}}
        if self._rejections > MOST_REJECTIONS:
            return False
        is_at_stop = joints.at_stops(joints.motion(state)[0]).any()
        return bool(state[joints.slots[HELD]].any() or is_at_stop) and self._modes(state) not in known

    def settle(self) -> Event | None:
        """Give the integrator's state the modes that its motion and loads call for. Return any impact or lock-up."""
        joints = self._joints
        integrator, system = self._integrator, self._system
        state, series = integrator.state, integrator.machine.series
        recent = system.extent(np.abs(series[system.coordinates, 1:3]).sum(axis=1)) / (series[TIME, 1] or 1.0)
        still = joints.sizes * max(100 * STILL, 30 * integrator.tolerance * np.nan_to_num(recent))
        state, event = self._impacts.strike(self._impacts.within_limits(state), still)
        if event and event.kind == "locked":
            return event
        energy = joints.energy(state)
        for _ in range(2):  # stopping one joint may stop others
            q, dq = joints.motion(state)
            stops = joints.at_stops(q) & (np.abs(dq) <= still)
            held = stops.any(axis=0) | (joints.has_friction & (np.abs(dq) <= still))
            anchor = np.select(list(stops), list(joints.limits), q)
            state[joints.slots] = [held, np.sign(dq) * ~held * joints.has_friction, *stops, anchor]
            state = self._projected(state)
        state[system.extras.start] += joints.energy(state) - energy
        all_held, self._may_hold = state.copy(), held
        self._release(state)
        if state[joints.slots[HELD]].any():
            chosen = self._constraints.of_kind(MOTION)
            chosen[joints.rows] = held
            self.indeterminate = stressed(self._constraints, all_held, chosen)
        integrator.restart(state)
        return event

    def _release(self, state: Floats) -> None:
        """Let go the joints that cannot hold, and leave in ``state`` the first set of modes that fits the loads.

        A joint at a turning point of its own motion has no leverage, so a set that holds by it is a last resort.
        """
        joints = self._joints
        waiting, tried, fits = [state.copy()], set[bytes](), list[tuple[float, Floats]]()
        firm = FIRM * self._integrator.measure(state)[1]
        while waiting and len(tried) < MOST_TRIALS + 3 * len(joints.rows):
            trial = waiting.pop()
            if (modes := self._modes(trial)) in tried:
                continue
            tried.add(modes)
            is_fitting, others = self._judged(trial)
            if is_fitting and modes not in self._rejected.get(state[TIME], ()):
                fits.append(
                    (self._integrator.measure(trial)[1] if trial[joints.slots[HELD]].any() else math.inf, trial)
                )
                if fits[-1][0] >= firm:
                    break
            waiting += reversed(others)
        state[:] = max(fits, key=lambda fit: fit[0])[1] if fits else trial

    def _judged(self, state: Floats) -> tuple[bool, list[Floats]]:
        """Tell whether a state's modes fit its loads, and return the changes to try, the most promising first."""
        joints = self._joints
        held, slip, at_low, at_high, _ = state[joints.slots]
        effort, grip, ddq = joints.loads(state)
        is_balanced = bool(np.isfinite(effort + grip + ddq).all())
        excess = np.maximum((effort - grip) * (1 - at_low), (-effort - grip) * (1 - at_high))
        excess = np.nan_to_num((excess - 1e-10 * grip) * joints.sizes / self._system.rig.energy_scale)
        # A joint that has been let go must move off the way it slips, and away from its stop.
        way = np.where(slip, slip, at_low - at_high) * self._may_hold * (1 - held)
        backwards = np.nan_to_num(-way * ddq / joints.sizes)
        is_backwards = backwards > 1e-7 * np.abs(np.nan_to_num(ddq) / joints.sizes).max() + 1e-9

        def changed(joint: int, sense: float) -> Floats:
            other = state.copy()
            other[joints.slots[:AT_LOW, joint]] = not sense, sense * joints.has_friction[joint]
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
        return bytes(state[self._joints.slots[:AT_LOW]].astype(int).tobytes())

    def _projected(self, state: Floats) -> Floats:
        sigma = self._integrator.measure(state)[1]
        if sigma >= SINGULAR and project(self._integrator.machine, sigma, 1.0)[0]:
            return self._integrator.machine.trial[: len(state), 0].copy()
        return state
