"""A slider: a slot whose second body cannot turn in it.

along.left() · separation = 0        relative_angle = angle        q = along · separation
"""

from typing import ClassVar

from ...model.document import Slider
from ..equations import Rig
from ..gaps import hold_angle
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
