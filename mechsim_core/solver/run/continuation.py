"""Follows a mechanism's configuration space, with no regard to its masses or loads.

With equal masses and no forces a mechanism glides at constant speed along the smoothest path there is. So the solver
itself serves for continuation, with all its care at crossings and near misses.
"""

from collections.abc import Mapping

import numpy as np

from ...elements.cams.placing import with_cams_held
from ...elements.scales import scales_of
from ...kernels.jit import Floats
from ...model.document import Body, Initial, Joint, Model
from ...model.elasticity import idealised
from ...model.expressions.functions import CONSTANTS
from ...model.expressions.grammar import names_in
from ...model.expressions.numbers import Numbers, expression_of
from ...model.pose import Pose
from ..assembly.constraints import arbitrary
from ..assembly.start import BRANCH_STEP, BRANCH_TRIALS, JOINTS
from .simulation import Simulation


def is_position(model: Model, channel: str) -> bool:
    """Tell whether a channel follows from the pose alone."""
    if channel not in model.probes:
        return "." in channel and channel.rpartition(".")[2] in ("q", "angle", "x", "y", "theta1", "theta2")
    constants = {*model.parameters, *CONSTANTS, *model.point_names()}
    return all(name in constants or is_position(model, name) for name in names_in(expression_of(model.probes[channel])))


def _ideal(joint: Joint) -> Joint:
    """Return a joint that exerts nothing but its reaction, and whose end stops turn a motion back."""
    values = {"viscous": 0, "pressure_angle": 0, "friction": 0, "tension": 0, "restitution": 1}
    return joint.model_copy(update={key: value for key, value in values.items() if hasattr(joint, key)})


class Glider:
    """A model's joints alone, starting in given poses. ``simulation`` runs it; its time measures the way covered."""

    def __init__(self, model: Model, poses: Mapping[str, Pose], tolerance: float) -> None:
        model = with_cams_held(idealised(model))
        scales, bodies = scales_of(Numbers(model)).bodies, {}
        for name, body in model.bodies.items():
            (x, y, angle), scale = poses[name], scales[name]
            bodies[name] = Body(
                points=body.points, position=(x, y), angle=angle, mass=1, center=scale.center, inertia=scale.arm**2
            )
        joints = {name: _ideal(joint) for name, joint in model.joints.items()}
        probes = {name: probe for name, probe in model.probes.items() if is_position(model, name)}
        bare = Model(
            parameters=model.parameters,
            ground=model.ground,
            bodies=bodies,
            joints=joints,
            tables=model.tables,
            probes=probes,
        )
        # The same joints count as inputs, so that it has the same two-link groups.
        inputs = (*(driver.joint for driver in model.drivers.values()), *model.initial)
        self.simulation = Simulation(bare.model_copy(update={"initial": dict.fromkeys(inputs, Initial())}), tolerance)
        self.system, self.constraints = self.simulation.engine.system, self.simulation.engine.constraints
        self.start = self.simulation.engine.integrator.state

    def allowed(self, state: Floats, push: Floats) -> Floats:
        """Return the part of a vector of coordinates that the joints allow in a state."""
        return self.constraints.free_motion(state, self.constraints.of_kind(JOINTS), push)

    def launch(self, state: Floats, direction: Floats) -> Floats:
        """Start again at time 0 from a state, in an allowed direction, at one radian or model size a second.

        From a singular pose it starts a little way along the branch that is nearest to the direction.
        Return the state that it starts from.
        """
        system, joints, state = self.system, self.constraints.of_kind(JOINTS), state.copy()
        if self.constraints.rank(state, joints) < self.simulation.rank:
            aside = self.allowed(state, arbitrary(len(direction)))  # the direction may lie just between two branches
            state[system.coordinates] += BRANCH_STEP * (direction / system.extent(direction) + 1e-2 * aside)
            state = self.constraints.close(state, joints, warily=True)[0]
            direction = self.allowed(state, direction)
        state[system.velocities] = direction / system.extent(direction)
        self.simulation.restart(state)
        return state

    def branches(self, state: Floats) -> list[Floats]:
        """Return a unit direction for each branch through a singular pose, found from poses on both sides of it."""
        system, joints, found = self.system, self.constraints.of_kind(JOINTS), list[Floats]()

        def beside(direction: Floats, way: float) -> Floats | None:
            guess = state.copy()
            guess[system.coordinates] += way * direction / system.extent(direction)
            pose, closed = self.constraints.close(guess, joints, warily=True)
            offset: Floats = (pose - state)[system.coordinates]
            return offset if closed and system.extent(offset) > 0.3 * abs(way) else None

        for seed in range(BRANCH_TRIALS):
            push = np.random.default_rng(seed).normal(size=len(system.mass))
            rough = beside(self.allowed(state, push), BRANCH_STEP)
            if rough is None or any(abs(rough @ other) > 0.9999 * np.linalg.norm(rough) for other in found):
                continue
            ahead, behind = beside(rough, BRANCH_STEP / 4), beside(rough, -BRANCH_STEP / 4)
            if ahead is not None and behind is not None:
                found.append((ahead - behind) / float(np.linalg.norm(ahead - behind)))
        return found
