"""The joints that have friction or stops, side by side."""

import numpy as np
from numpy.typing import NDArray

from ..kernels.jit import Floats
from .integrator import Integrator

HELD, SLIP, AT_LOW, AT_HIGH, ANCHOR = range(5)
"""The rows of ``slots``."""


class HoldingJoints:
    """Each array has an entry for each joint. ``slots`` are those of their modes in a state."""

    def __init__(self, integrator: Integrator) -> None:
        self._integrator, system = integrator, integrator.system
        rig, holds = system.rig, system.rig.holds
        self.names = np.array([hold.joint for hold in holds], object)
        self.rows = np.array([hold.row for hold in holds])
        self.slots = np.array([system.program.slots(hold.mode) for hold in holds]).T
        self.limits = np.array([hold.limits for hold in holds]).T
        self.slack = np.array([[hold.slack(limit) for limit in hold.limits] for hold in holds]).T
        self.sizes, self.restitution = np.array([(hold.size, hold.restitution) for hold in holds]).T
        self.has_friction = np.array([bool(hold.grip.terms) for hold in holds])
        travels = [rig.travel[hold.joint] for hold in holds]
        speeds = [rig.rate(travel) for travel in travels]
        self._motion = system.evaluator([*travels, *speeds])
        self._loads = system.evaluator(
            [*(hold.effort for hold in holds), *(hold.grip for hold in holds), *map(rig.rate, speeds)]
        )

    def motion(self, state: Floats) -> list[Floats]:
        """Return q and dq/dt."""
        return np.split(self._motion(state), 2)

    def loads(self, state: Floats) -> list[Floats]:
        """Return the effort that holding takes, the most that friction can give, and d²q/dt²."""
        return np.split(self._loads(self._integrator.accelerated(state)), 3)

    def at_stops(self, q: Floats) -> NDArray[np.bool_]:
        """Tell which are at their low stop, and which at their high one."""
        return np.array([q <= self.limits[0] + 10 * self.slack[0], q >= self.limits[1] - 10 * self.slack[1]])

    def energy(self, state: Floats) -> float:
        """Return the mechanism's scaled kinetic energy."""
        system = self._integrator.system
        return float(system.mass @ state[system.velocities] ** 2) / 2
