"""A weld: the two bodies move as one.

separation = 0        relative_angle = angle

With play it is a bushing, which resists turning as if all its stiffness lay at its radius.
"""

from typing import ClassVar

from ...model.document import Weld
from ...model.elasticity import Play
from ...model.pose import Poses
from ..contact.pressing import between_walls, within_bore
from ..equations import Rig
from ..gaps import centred, coincide, hold_angle, push_apart, tilt
from ..kind import JointForce, JointKind, Reshaping
from ..wrenches import FORCE_A, FORCE_R, FORCE_T, MOMENT_A, MOMENT_R, MOMENT_T, Forbids, Site


class WeldKind(JointKind[Weld], type="weld"):
    forbids: ClassVar[Forbids] = {None: (FORCE_R, FORCE_T, FORCE_A, MOMENT_R, MOMENT_T, MOMENT_A)}

    def constrain(self, rig: Rig) -> JointForce:
        if play := self.play:
            return self._give_way(rig, play)
        force, _ = coincide(rig, self.name, self.joint)
        hold_angle(rig, self.name, self.joint, self.numbers.of(self.joint.angle))
        return lambda: force

    def _give_way(self, rig: Rig, play: Play) -> JointForce:
        name, radius = self.name, play.reach or rig.arm(self.name)
        gap, turn = centred(rig, name, self.joint), tilt(rig, self.joint, self.numbers.of(self.joint.angle))
        rig.seat(name, "joint", turn, rig.arm(name))
        bore, torque = within_bore(rig, play, gap), radius * between_walls(rig, play, radius * turn).force
        push_apart(rig, bore.force, gap, stores=True)
        rig.apply(torque, turn, stores=True)
        rig.outputs |= {f"{name}.torque": lambda: torque, f"{name}.depth": bore.depth}
        return lambda: bore.force

    def keep(self, shape: Reshaping) -> None:
        if isinstance(self.joint.angle, str):  # typed, not drawn
            shape.keep_angle(self.joint)

    def site(self, poses: Poses) -> Site:
        return Site(self.points(poses)[1], self.direction(poses))
