"""A weld: the two bodies move as one.

separation = 0        relative_angle = angle
"""

from typing import ClassVar

from ...model.document import Weld
from ...model.pose import Poses
from ..equations import Rig
from ..gaps import coincide, hold_angle
from ..kind import JointForce, JointKind, Reshaping
from ..wrenches import FORCE_A, FORCE_R, FORCE_T, MOMENT_A, MOMENT_R, MOMENT_T, Forbids, Site


class WeldKind(JointKind[Weld], type="weld"):
    forbids: ClassVar[Forbids] = {None: (FORCE_R, FORCE_T, FORCE_A, MOMENT_R, MOMENT_T, MOMENT_A)}

    def constrain(self, rig: Rig) -> JointForce:
        force, _ = coincide(rig, self.name, self.joint)
        hold_angle(rig, self.name, self.joint, self.numbers.of(self.joint.angle))
        return lambda: force

    def keep(self, shape: Reshaping) -> None:
        if isinstance(self.joint.angle, str):  # typed, not drawn
            shape.keep_angle(self.joint)

    def site(self, poses: Poses) -> Site:
        return Site(self.points(poses)[1], self.direction(poses))
