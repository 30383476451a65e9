"""Decides which joints stick, slip or rest against a stop."""

import numpy as np

from ...elements.resistance import AT_REST, STILL
from ...kernels.jit import Floats
from ...kernels.machine import TIME
from ...kernels.singularity.nearest_pose import SINGULAR
from ...kernels.stepping.projection import project
from ...model.errors import AssemblyError
from ..assembly.constraints import Constraints
from ..assembly.start import DRIVEN, MOTION, stressed
from ..findings.events import Event
from ..stepping.integrator import Integrator
from .followers import Followers
from .holding_joints import ANCHOR, HELD, SLIP, Flags, HoldingJoints
from .impacts import Impacts
from .mode_search import Choice, choose_modes, modes_of

MOST_REJECTIONS = 12
"""In a row, with next to no time gained."""
ONLY_A_CARRIAGE = 1e-5
"""A driver that misses its speed by less than this share of a carriage's jump has not jumped itself."""


class Holds:
    """The modes of all the joints that can hold."""

    def __init__(self, integrator: Integrator, constraints: Constraints) -> None:
        self._integrator, self._constraints, self._system = integrator, constraints, integrator.system
        self._joints = HoldingJoints(integrator)
        self._impacts = Impacts(self._joints, integrator, constraints)
        self._followers = Followers(self._system) if self._system.cams else None
        self._rejected: dict[float, set[bytes]] = {}  # by time
        self._rejections = 0
        self.indeterminate: tuple[str, ...] = ()
        """Several joints that hold one freedom share its load in a way that rigid bodies do not decide."""

    def check_start(self, state: Floats) -> None:
        joints = self._joints
        q = joints.motion(state)[0]
        outside = np.abs(q - q.clip(*joints.limits)) > 1e3 * joints.slack(state)
        if outside.any():
            first = int(outside.argmax())
            name, cause = joints.names[first], joints.words[first].starts.format(q=q[first])
            raise AssemblyError(cause, key=("joints", name), parts=[name])

    def carried(self, state: Floats, constraints: Constraints) -> Floats:
        """Return the start with the least kinetic energy that the stops allow: a load rides with its lift."""
        joints, model = self._joints, self._system.model
        is_open = np.array([getattr(model.initial.get(name), "dq", None) is None for name in joints.names], bool)
        weights, riding = constraints.of_kind((*MOTION, "initial speed")), state.copy()
        riding[joints.slots[HELD]], weights[joints.rows] = 1.0, 0.0
        while (more := is_open & (joints.inward(riding) * joints.motion(riding)[1] > AT_REST * joints.sizes)).any():
            weights[joints.rows[more]], is_open = 1.0, is_open & ~more
            riding = constraints.with_speeds(riding, weights)
        misfit = np.abs(constraints.drifts(riding) * weights).max()
        fastest = max(np.abs(each[self._system.velocities]).max() for each in (state, riding))
        return riding if misfit <= 1e-9 * fastest else state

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
        self._rejected = {state[TIME]: known | {modes_of(joints, state)}}
        if self._rejections > MOST_REJECTIONS:
            return False
        is_at_stop = joints.at_stops(state).any()
        return bool(state[joints.slots[HELD]].any() or is_at_stop) and modes_of(joints, state) not in known

    def settle(self, has_jumped: bool = False) -> list[Event]:
        """Give the integrator's state the modes that its motion and loads call for. Return any impact or lock-up.

        If a driver's speed ``has_jumped``, the state is still that from before.
        """
        integrator, system = self._integrator, self._system
        state, series = integrator.state, integrator.machine.series
        recent = system.extent(np.abs(series[system.coordinates, 1:3]).sum(axis=1)) / (series[TIME, 1] or 1.0)
        still = self._joints.sizes * max(AT_REST, 30 * integrator.tolerance * np.nan_to_num(recent))
        if self._followers:
            if fault := self._followers.search(state):
                return [Event("failed", float(state[TIME]), fault[:1], fault[1], *integrator.measure(state)[:2])]
            lag = self._followers.catch_up(state)
            misses = np.abs(self._constraints.drifts(state) * self._constraints.of_kind(DRIVEN))
            has_jumped &= bool(misses.max() > ONLY_A_CARRIAGE * lag)
        state, events = self._impacts.strike(self._within_limits(state), still, has_jumped)
        if len(still) and not any(event.kind == "locked" for event in events):
            energy, choice = self._joints.energy(state), self._chosen(state, still)
            if events or has_jumped or not self._goes_on(state, choice):
                state = choice.state
                state[system.extras.start] += self._joints.energy(state) - energy
            events += [self._impacts.lock(state, choice.jammed)] if choice.jammed else []
        integrator.restart(state)
        return events

    def _goes_on(self, state: Floats, choice: Choice) -> bool:
        """Tell whether the joints that are only just moving off may keep their speeds.

        Contacts switch at such speeds, and would do so for ever if each switch brought the joints back to rest.
        """
        if not self._system.loose or not choice.fits:
            return False
        joints = self._joints
        dq, modes = joints.motion(state)[1], joints.slots[:ANCHOR]
        is_moving_off = (state[joints.slots[SLIP]] * dq >= 0) & (joints.inward(state) * dq <= 0)
        is_held = state[joints.slots[HELD]] > 0
        return bool((is_moving_off | is_held).all() and (state[modes] == choice.state[modes]).all())

    def _within_limits(self, state: Floats) -> Floats:
        """A step ends a rounding past the stop that it meets, so move back onto it."""
        joints = self._joints
        q = joints.motion(state)[0]
        inside, weights, pressed = q.clip(*joints.limits), self._constraints.of_kind(MOTION), state.copy()
        if (inside != q).any():
            weights[joints.rows], pressed[joints.slots[HELD]], pressed[joints.slots[ANCHOR]] = inside != q, 1.0, inside
            state[self._system.coordinates] = self._constraints.close(pressed, weights)[0][self._system.coordinates]
        return state

    def _chosen(self, state: Floats, still: Floats) -> Choice:
        """Hold the joints that are at rest, and let go those that cannot hold."""
        joints, rejected = self._joints, self._rejected.get(state[TIME], ())
        driven = np.zeros(len(still), bool)  # however slowly a driver moves a joint, it is not at rest
        for _ in range(len(still) + 1):
            all_held = self._all_held(state, still, driven)
            at_rest = all_held[joints.slots[HELD]] > 0
            if (more := self._forced(all_held) & at_rest).any():
                driven |= more
                continue
            choice = choose_modes(joints, self._integrator, all_held, joints.outlook, joints.has_friction, rejected)
            choice = choice._replace(state=self._projected(choice.state))
            dq = joints.motion(choice.state)[1]
            if not (more := at_rest & (choice.state[joints.slots[SLIP]] * dq < -STILL / 2 * joints.sizes)).any():
                break
            driven |= more
        else:
            choice = Choice(all_held, False, joints.outlook(all_held))
        if (jammed := driven & (joints.inward(choice.state) * joints.motion(choice.state)[1] > 0)).any():
            return choice._replace(jammed=tuple(joints.names[jammed]))
        could_hold = (choice.outlook.grip > 1.0) | (joints.inward(choice.state) != 0)
        if (
            stays := (choice.state[joints.slots[HELD]] > 0) | (at_rest & could_hold & (choice.outlook.trend == 0))
        ).any():
            chosen = self._constraints.of_kind(MOTION)
            chosen[joints.rows] = stays
            self.indeterminate = stressed(self._constraints, all_held, chosen)
        return choice

    def _all_held(self, state: Floats, still: Floats, driven: Flags) -> Floats:
        joints, state = self._joints, state.copy()
        for _ in range(2):  # stopping one joint may stop others
            q, dq = joints.motion(state)
            is_still = (np.abs(dq) <= still) & ~driven
            stops = joints.at_stops(state) & is_still
            held = stops.any(axis=0) | (joints.has_friction & is_still)
            anchor = np.select(list(stops), list(joints.limits), q)
            state[joints.slots] = [held, np.sign(dq) * ~held * joints.has_friction, *stops, anchor, joints.slack(state)]
            state = self._projected(state)
        return state

    def _forced(self, all_held: Floats) -> Flags:
        """Tell which of the held joints cannot be at rest while the drivers have their speeds."""
        drifts = np.abs(self._constraints.drifts(all_held))[: len(self._system.rows)]
        rounding = 1e-14 + 1e-9 * np.abs(all_held[self._system.velocities]).max()
        is_forced: Flags = (drifts[self._joints.rows] > 1e-3 * drifts.max()) & (drifts.max() > rounding)
        return is_forced

    def _projected(self, state: Floats) -> Floats:
        sigma = self._integrator.measure(state).sigma
        if sigma >= SINGULAR and project(self._integrator.machine, sigma, 1.0).penalty:
            return self._integrator.machine.trial[: len(state), 0].copy()
        return state
