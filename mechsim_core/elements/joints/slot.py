"""A slot: the second point stays on a guide, which turns with the first body.

along.left() · separation = 0        q = along · separation
"""

from typing import ClassVar

from ...model.document import Slider, Slot
from ...model.pose import Poses
from ..equations import Rig
from ..gaps import guide, resist, separation
from ..kind import JointForce, JointKind, Reshaping
from ..wrenches import FORCE_T, MOMENT_R, Forbids, Site


class SlotKind(JointKind[Slot | Slider], type="slot"):
    forbids: ClassVar[Forbids] = {None: (FORCE_T, MOMENT_R)}

    def constrain(self, rig: Rig) -> JointForce:
        slot, name, of = self.joint, self.name, self.numbers.of
        along, gap = guide(rig, slot, of(slot.axis)), separation(rig, slot)
        pressure = rig.constrain(name, "joint", along.left().dot(gap))
        rig.set_error(of(slot.error or 0))
        rig.set_travel(name, along.dot(gap))
        self.constrain_turning(rig)
        friction = of(slot.friction)
        resist(rig, name, slot, friction * rig.magnitude(pressure.guess) if friction else rig.zero)
        return lambda: along.left() * pressure.value

    def constrain_turning(self, rig: Rig) -> None:
        """A pin in a slot turns freely."""

    def keep(self, shape: Reshaping) -> None:
        shape.keep_on_guide(self.joint, self.numbers.of(self.joint.axis))

    def site(self, poses: Poses) -> Site:
        return Site(self.points(poses)[1], self.direction(poses, self.joint.axis))
