"""The joints that have friction or stops, side by side."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...elements.equations import HoldWords
from ...formulas.symbolic import Formula
from ...kernels.jit import Floats, Indices
from ...kernels.stepping.taylor import dust_at_rest
from ..equations.equations import Equations
from ..stepping.integrator import Integrator
from ..wording import listed

Flags = NDArray[np.bool_]
HELD, SLIP, AT_LOW, AT_HIGH, ANCHOR, SLACK = range(6)
"""The rows of ``slots``."""
LEAST_LOAD = 1e-12
MOVING = 1e-7
"""A joint moves if it has this share of the largest term of its order in the motion's series."""


class Outlook(NamedTuple):
    """What a set of modes would lead to, by joint. Efforts are in multiples of their own rounding."""

    is_balanced: bool
    conflict: Floats
    """The way that the drivers force a held joint, which nothing can resist. All else means nothing if any is."""
    effort: Floats
    grip: Floats
    trend: Floats
    """The way that a joint at rest moves off: the larger, the sooner and the faster. It is 0 if it stays."""


class HoldingJoints:
    """Each array has an entry for each joint. ``slots`` are those of their modes in a state."""

    def __init__(self, integrator: Integrator) -> None:
        self._integrator, system = integrator, integrator.system
        holds = system.kept(_described)

        def by_joint(values: list[object], count: int) -> Floats:
            return np.array(values, float).reshape(len(holds), count).T

        self.names = np.array(system.holding, object)
        self.words = [hold.words for hold in holds]
        self.rows = np.array([hold.row for hold in holds], int)
        self.slots = by_joint([hold.mode for hold in holds], SLACK + 1).astype(int)
        self.limits = by_joint([hold.limits for hold in holds], 2)
        self._least_slack = np.array([hold.least_slack for hold in holds])
        self.sizes, self.restitution = by_joint([(hold.size, hold.restitution) for hold in holds], 2)
        self.has_friction = np.array([hold.has_friction for hold in holds], bool)
        self._watched = by_joint([hold.watched for hold in holds], 3).astype(int)
        self._effort_unit = system.energy_scale / self.sizes
        self._motion, self._loads = system.evaluator(_motion), system.evaluator(_loads)

    def strikes(self, hit: Flags) -> list[str]:
        """Say in sentences what the joints that are ``hit`` do."""
        deeds = np.array([words.strikes for words in self.words], object)
        return [f"{listed(self.names[hit & (deeds == deed)])} {deed}." for deed in dict.fromkeys(deeds[hit])]

    def motion(self, state: Floats) -> list[Floats]:
        """Return q and dq/dt."""
        return np.split(self._motion(state), 2)

    def loads(self, accelerated: Floats) -> list[Floats]:
        """Return the effort that holding takes, the most that friction can give, and d²q/dt²."""
        return np.split(self._loads(accelerated), 3)

    def slack(self, state: Floats) -> Floats:
        """Return how far rounding may put each q off. It grows as a shaft turns or a truck drives on."""
        system = self._integrator.system
        return np.asarray(self._least_slack + 4e-15 * system.extent(state[system.coordinates]) * self.sizes, float)

    def at_stops(self, state: Floats) -> Flags:
        """Tell which are at their low stop, and which at their high one."""
        q, slack = self.motion(state)[0], self.slack(state)
        return np.array([q <= self.limits[0] + 10 * slack, q >= self.limits[1] - 10 * slack])

    def inward(self, state: Floats) -> Floats:
        """Return the sign of a speed into the stop that each is at, or 0."""
        return np.asarray(np.array([-1.0, 1.0]) @ self.at_stops(state), float)

    def energy(self, state: Floats) -> float:
        """Return the mechanism's scaled kinetic energy."""
        system = self._integrator.system
        return float(system.mass @ state[system.velocities] ** 2) / 2

    def outlook(self, state: Floats) -> Outlook:
        """Judge by the motion's whole series: at a dead centre, or behind a driver that eases in, d²q/dt² is zero."""
        integrator, system = self._integrator, self._integrator.system
        orders, series = integrator.expand_about(state), integrator.machine.series
        effort, grip, speed = series[self._watched]
        rounding = series[system.first.rounding, :orders]
        largest = np.abs(series[system.velocities, 1 : orders + 1].T * np.maximum(system.radians, 1.0)).max(axis=1)
        dust = dust_at_rest(series[system.first.rounding, 0])
        noise = MOVING * largest + integrator.progress["unit"] * (rounding + dust)
        trend = np.zeros(len(self.rows))
        for order in reversed(range(min(orders, series.shape[1] - 3))):
            change = speed[:, order + 1] / self.sizes
            trend = np.where(np.abs(change) > noise[order], _ranked(change, orders - order), trend)
        # A joint with no load on it yet is judged by the load that comes first.
        floors = np.append(max(LEAST_LOAD, series[system.first.rounding, 0]), 100 * rounding[1:] + dust)
        loads = np.array([effort, grip])[:, :, : len(floors)] / floors
        first = (np.abs(loads).max(axis=0) > self._effort_unit[:, None]).argmax(axis=1)
        effort, grip = loads[:, np.arange(len(first)), first]
        return self._outlook(orders > 0, effort, grip, trend)

    def sudden_outlook(self, accelerated: Floats, planned: Floats) -> Outlook:
        """Judge by the accelerations alone, against those ``planned`` for the joints that strike their stops."""
        system = self._integrator.system
        effort, grip, ddq = self.loads(accelerated)
        change = (ddq - planned) / self.sizes
        noise = MOVING * system.extent(accelerated[system.first.accelerations : system.first.multipliers])
        trend = np.where(np.abs(change) > noise, change, 0.0)
        rounding = accelerated[system.first.rounding] or 1.0
        return self._outlook(bool(np.isfinite(accelerated).all()), effort / rounding, grip / rounding, trend)

    def _outlook(self, is_balanced: bool, effort: Floats, grip: Floats, trend: Floats) -> Outlook:
        conflict = self._integrator.machine.conflict.copy()
        return Outlook(is_balanced, conflict, effort / self._effort_unit, grip / self._effort_unit, trend)


def _ranked(values: Floats, rank: int) -> Floats:
    """Keep the signs and the order of some values, with sizes between ``rank`` and ``rank`` + 1."""
    return np.asarray(np.sign(values) * rank + values / (np.abs(values).max(initial=0.0) or 1.0), float)


class _Described(NamedTuple):
    """A ``Hold``, with slots for its formulas."""

    row: int
    mode: Indices
    watched: Indices
    limits: tuple[float, float]
    least_slack: float
    size: float
    restitution: float
    has_friction: bool
    words: HoldWords


def _described(equations: Equations) -> list[_Described]:
    slots = equations.program.slots
    return [
        _Described(
            hold.row,
            slots(hold.mode),
            slots(hold.watched),
            hold.limits,
            hold.least_slack,
            hold.size,
            hold.restitution,
            bool(hold.grip.terms),
            hold.words,
        )
        for hold in equations.rig.holds
    ]


def _motion(equations: Equations) -> list[Formula]:
    rig = equations.rig
    return [*(hold.travel for hold in rig.holds), *(hold.speed for hold in rig.holds)]


def _loads(equations: Equations) -> list[Formula]:
    holds, rate = equations.rig.holds, equations.rig.rate
    return [*(hold.effort for hold in holds), *(hold.grip for hold in holds), *(rate(hold.speed) for hold in holds)]
