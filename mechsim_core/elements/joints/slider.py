"""A slider: a slot whose second body cannot turn in it.

along.left() · separation = 0        relative_angle = angle        q = along · separation

With play and a length, each end of its block bears on the guide's walls with half the stiffness, so it can tilt.
"""

from typing import ClassVar

from ...formulas.symbolic import Formula, step
from ...model.document import Slider
from ...model.elasticity import Play
from ..contact.pressing import Walls, between_walls, together
from ..equations import Rig
from ..gaps import hold_angle, tilt
from ..wrenches import FORCE_A, FORCE_T, MOMENT_A, MOMENT_R, MOMENT_T, Forbids
from .slot import SlotKind


class SliderKind(SlotKind, type="slider"):
    joint: Slider
    forbids: ClassVar[Forbids] = {
        "prismatic": (FORCE_T, FORCE_A, MOMENT_R, MOMENT_T, MOMENT_A),
        "cylindrical": (FORCE_T, FORCE_A, MOMENT_T, MOMENT_A),
    }

    def constrain_turning(self, rig: Rig) -> None:
        hold_angle(rig, self.name, self.joint, self.numbers.of(self.joint.angle))

    def bear(self, rig: Rig, play: Play, offset: Formula) -> Walls:
        if not play.reach:
            return super().bear(rig, play, offset)
        turn = tilt(rig, self.joint, self.numbers.of(self.joint.angle))
        rig.seat(self.name, "joint", turn, rig.arm(self.name))
        half = play._replace(stiffness=play.stiffness / 2)
        front, back = (between_walls(rig, half, offset + end * turn) for end in (play.reach, -play.reach))
        force, torque = front.force + back.force, play.reach * (front.force - back.force)
        rig.apply(force, offset, stores=True)
        rig.apply(torque, turn, stores=True)
        rig.outputs[f"{self.name}.torque"] = lambda: torque
        deeper = back.depth + (front.depth - back.depth) * step(front.depth - back.depth)
        return Walls(force, together(front.pressure, back.pressure), deeper)
