"""A slot: the second point stays on a guide, which turns with the first body.

along.left() · separation = 0        q = along · separation
"""

from typing import ClassVar

from ...formulas.symbolic import Formula
from ...model.document import Slider, Slot
from ...model.elasticity import Play
from ...model.pose import Poses
from ..contact.pressing import Pressure, Walls, between_walls
from ..contact.rubbing import rub
from ..equations import Rig
from ..gaps import guide, resist, resist_with_play, separation
from ..kind import JointForce, JointKind, Reshaping
from ..wrenches import FORCE_T, MOMENT_R, Forbids, Site


class SlotKind(JointKind[Slot | Slider], type="slot"):
    forbids: ClassVar[Forbids] = {None: (FORCE_T, MOMENT_R)}

    def constrain(self, rig: Rig) -> JointForce:
        slot, name, of = self.joint, self.name, self.numbers.of
        along, gap = guide(rig, slot, of(slot.axis)), separation(rig, slot)
        across = along.left().dot(gap)
        rig.set_travel(name, along.dot(gap))
        if play := self.play:
            force = self._give_way(rig, play, across)
            return lambda: along.left() * force
        pressure = rig.constrain(name, "joint", across)
        rig.set_error(of(slot.error or 0))
        self.constrain_turning(rig)
        friction = of(slot.friction)
        resist(rig, name, slot, friction * rig.magnitude(pressure.guess) if friction else rig.zero)
        return lambda: along.left() * pressure.value

    def constrain_turning(self, rig: Rig) -> None:
        """A pin in a slot turns freely."""

    def _give_way(self, rig: Rig, play: Play, across: Formula) -> Formula:
        slot, name, of = self.joint, self.name, self.numbers.of
        rig.seat(name, "joint", across)
        force, pressure, depth = self.bear(rig, play, across - of(slot.error or 0))
        rig.outputs[f"{name}.depth"] = lambda: depth
        if friction := of(slot.friction):
            grip = Pressure(friction * pressure.force, pressure.touching)
            resist_with_play(rig, name, slot, rub(rig, name, play, grip, rig.rate(rig.travel[name])))
        else:
            resist(rig, name, slot, rig.zero)
        return force

    def bear(self, rig: Rig, play: Play, offset: Formula) -> Walls:
        """Apply the forces of the guide's walls, given how far (m) the second point is to the left of their middle."""
        walls = between_walls(rig, play, offset)
        rig.apply(walls.force, offset, stores=True)
        self.constrain_turning(rig)
        return walls

    def keep(self, shape: Reshaping) -> None:
        shape.keep_on_guide(self.joint, self.numbers.of(self.joint.axis))

    def site(self, poses: Poses) -> Site:
        return Site(self.points(poses)[1], self.direction(poses, self.joint.axis))
