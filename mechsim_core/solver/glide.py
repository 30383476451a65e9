"""Follows a mechanism's configuration space, with no regard to its masses or loads.

With equal masses and no forces a mechanism glides at constant speed along the smoothest path there is. So the solver
itself serves for continuation, with all its care at crossings and near misses.
"""

from collections.abc import Mapping

import numpy as np

from ..kernels.jit import Floats
from ..model.document import Body, Joint, Model
from ..model.numbers import Numbers
from ..model.pose import Pose
from .constraints import arbitrary
from .scales import scales_of
from .simulation import Simulation
from .start import BRANCH_STEP, JOINTS
from .stretch import Stretch


def _ideal(joint: Joint) -> Joint:
    """Return a joint that exerts nothing but its reaction."""
    return joint.model_copy(update={key: 0 for key in ("viscous", "pressure_angle") if hasattr(joint, key)})


class Glider:
    """A model's joints alone, starting in given poses. ``simulation`` runs it; its time measures the way covered."""

    def __init__(self, model: Model, poses: Mapping[str, Pose], tolerance: float) -> None:
        scales, bodies = scales_of(Numbers(model)).bodies, {}
        for name, body in model.bodies.items():
            (x, y, angle), scale = poses[name], scales[name]
            bodies[name] = Body(
                points=body.points, position=(x, y), angle=angle, mass=1, center=scale.center, inertia=scale.arm**2
            )
        joints = {name: _ideal(joint) for name, joint in model.joints.items()}
        bare = Model(parameters=model.parameters, ground=model.ground, bodies=bodies, joints=joints)
        self.simulation = Simulation(bare, tolerance)
        self.system, self.constraints = self.simulation._system, self.simulation._constraints
        self.start = self.simulation._integrator.state
        rig = self.system.rig
        extras = [extra.value for extra in rig.extras]
        self._states = self.simulation._readout([rig.time, *rig.coordinates, *extras, *rig.velocities])

    def allowed(self, state: Floats, push: Floats) -> Floats:
        """Return the part of a vector of coordinates that the joints allow in a state."""
        return self.constraints.free_motion(state, self.constraints.of_kind(JOINTS), push)

    def launch(self, state: Floats, direction: Floats) -> None:
        """Start again at time 0 from a state, in an allowed direction, at one radian or model size a second.

        From a singular pose it starts a little way along the branch that is nearest to the direction.
        """
        system, joints, state = self.system, self.constraints.of_kind(JOINTS), state.copy()
        if self.constraints.rank(state, joints) < self.simulation.rank:
            aside = self.allowed(state, arbitrary(len(direction)))  # the direction may lie just between two branches
            state[system.coordinates] += BRANCH_STEP * (direction / system.extent(direction) + 1e-2 * aside)
            state = self.constraints.close(state, joints, warily=True)[0]
            direction = self.allowed(state, direction)
        state[system.velocities] = direction / system.extent(direction)
        self.simulation._restart(state)

    def states(self, stretch: Stretch, times: Floats) -> Floats:
        """Return a state for each time."""
        return np.vstack([np.ones(len(times)), stretch._evaluate(self._states, times)]).T.copy()
