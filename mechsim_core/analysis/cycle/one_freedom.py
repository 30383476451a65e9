"""Leaves a machine the one freedom that a joint's coordinate describes, and finds a pose to turn it from."""

from collections.abc import Collection, Iterator

import numpy as np

from ...handling.sketch import with_poses
from ...kernels.jit import Floats
from ...model.document import Actuator, Model
from ...model.edits import edit
from ...model.errors import ModelError, suggestion
from ...model.expressions.grammar import names_in
from ...model.expressions.numbers import expression_of
from ...model.following import followed_by
from ...model.pose import Pose
from ...model.restructuring import free_name
from ...solver.assembly.closing import assemble, poses_in, start_constraints, start_pose, system_of
from ...solver.assembly.constraints import Constraints, arbitrary
from ...solver.assembly.start import JOINTS, WANDER, ordinary_pose
from ...solver.wording import listed

BESIDE_DEAD_POINT, AT_DEAD_POINT = 0.05, 1e-5
"""The joint's speed in the start pose, as a share of its speed a little way off."""


class Freedom:
    """The joints that are ``held`` so that ``joint`` alone sets the pose: other drivers' first, and then actuators.

    A driver that follows holds its joint to its law, and any other holds it still.
    """

    def __init__(self, model: Model, joint: str) -> None:
        if joint not in model.joints or model.joints[joint].coordinate is None:
            raise ModelError(f"there is no joint '{joint}' with a coordinate{suggestion(joint, model.joints)}")
        self._system = system = system_of(model)
        self.joint, rig = joint, system.rig
        at_start = start_constraints(system)
        self._start = start_pose(at_start)
        self.poses = poses_in(system, self._start)
        actuators = [name for name, other in model.joints.items() if isinstance(other, Actuator)]
        drivers = sorted(model.drivers.values(), key=lambda driver: not followed_by(driver))
        inputs = list(dict.fromkeys([joint, *(driver.joint for driver in drivers), *actuators]))
        values = system.evaluate([rig.travel[name] for name in inputs], self._start).tolist()
        self.q0: float = values[0]
        self._constraints = Constraints(
            system,
            [
                rig.row(name, "initial", rig.travel[name] - q, rig.arm_of_travel(name))
                for name, q in zip(inputs, values, strict=True)
            ],
        )
        self.held = self._choose(inputs[1:], ordinary_pose(at_start, self._start, JOINTS).state)
        for name in followers(model, self.held):
            if "t" in names_in(expression_of(model.drivers[name].position or 0)):
                cause = f"the law reads the time as well as positions, so '{joint}' alone does not set the pose"
                raise ModelError(cause, key=("drivers", name, "position"), parts=[name])

    def beside_dead_point(self) -> Iterator[dict[str, Pose]]:
        """Yield poses a little way off the start if the joint cannot drive from there: on each side it may be on."""
        system, rows = self._system, self._holding(self.held)
        way = self._constraints.free_motion(self._start, rows, arbitrary(len(system.mass)))
        for side in (1, -1):
            guess = self._start.copy()
            guess[system.coordinates] += side * WANDER / system.extent(way) * way
            moved, closed = self._constraints.close(guess, rows)
            here, there = (self._speed(pose, side * way) for pose in (self._start, moved))
            if closed and -AT_DEAD_POINT * there**2 < here * there < BESIDE_DEAD_POINT * there**2:
                yield poses_in(system, moved)

    def _choose(self, others: list[str], ordinary: Floats) -> tuple[str, ...]:
        def freedoms(*joints: str) -> int:
            return len(self._system.mass) - self._constraints.rank(ordinary, self._holding(joints))

        held, mobility = list[str](), freedoms()
        for name in others if mobility > 1 else ():
            if freedoms(*held) > freedoms(*held, name) > freedoms(*held, name, self.joint):
                held.append(name)
        if (left := mobility - len(held)) != 1:
            rest = f", or {left} with {listed(held)} held" if held else ""
            hint = "; give the others a driver each, and the cycle will hold them still" if left else ""
            raise ModelError(
                f"a cycle needs exactly one degree of freedom, and this mechanism has {mobility}{rest}{hint}"
            )
        if freedoms(*held, self.joint):
            raise ModelError(f"'{self.joint}' stays still as the mechanism moves; choose another joint")
        return tuple(held)

    def _holding(self, joints: Collection[str]) -> Floats:
        rows = self._constraints.rows
        return np.array([row.kind in JOINTS or (row.kind == "initial" and row.owner in joints) for row in rows], float)

    def _speed(self, pose: Floats, way: Floats) -> float:
        """Return the joint's speed in the motion nearest to ``way``."""
        state, rig = pose.copy(), self._system.rig
        state[self._system.velocities] = self._constraints.free_motion(pose, self._holding(self.held), way)
        return float(self._system.evaluate([rig.rate(rig.travel[self.joint])], state)[0])


def followers(model: Model, joints: Collection[str]) -> list[str]:
    """Return the drivers of these joints that follow other positions."""
    return [name for name, driver in model.drivers.items() if driver.joint in joints and followed_by(driver)]


def standing(model: Model, held: Collection[str]) -> tuple[str, ...]:
    """Return the held joints that stand still, as they follow nothing."""
    following = {model.drivers[name].joint for name in followers(model, held)}
    return tuple(joint for joint in held if joint not in following)


def with_held(model: Model, held: Collection[str]) -> Model:
    """Return the model with a driver that stands still on each of these joints. Their own drivers keep their names.

    One that follows is left as it is.
    """
    if not (held := standing(model, held)):
        return model
    names = {driver.joint: name for name, driver in model.drivers.items()}
    changes: dict[str, object] = {
        f"drivers.{names.get(joint) or free_name(model, f'{joint}_hold')}": {"joint": joint, "speed": 0}
        for joint in held
    }
    changes |= {f"initial.{joint}.dq": None for joint in held if joint in model.initial}
    return edit(with_poses(model, assemble(model)), changes)


def coasting(model: Model, joint: str, speed: float, held: Collection[str]) -> Model:
    """Return the model in the pose where its drivers start it, let go there at a speed of ``joint``."""
    changes: dict[str, object] = {f"initial.{name}.dq": None for name in model.initial}
    changes |= {f"drivers.{name}": None for name, driver in model.drivers.items() if driver.joint not in held}
    return edit(with_poses(model, assemble(model)), changes | {f"initial.{joint}.dq": speed, "view": None})
