"""Measures that several kinds of joint write their gaps with."""

import math

from ..kernels.tape import Op
from ..model.document import Joint
from .rig import Rig
from .symbolic import Formula, atan2
from .vector import Vector


def separation(rig: Rig, joint: Joint) -> Vector:
    return rig.point(joint.between[1]) - rig.point(joint.between[0])


def roll(rig: Rig, name: str, slip: Formula) -> Formula:
    """Hold a slip (m) at its value in the start pose, and return the force that does so."""
    return rig.constrain(name, "rolling", slip - rig.extra(rig.zero, start=slip)).guess


def unwrapped_direction(rig: Rig, vector: Vector) -> Formula:
    """Return a vector's angle with its whole turns, which an integrated copy keeps count of."""
    wrapped = atan2(vector.y, vector.x)
    counted = rig.extra(rig.rate(wrapped), start=wrapped)
    return wrapped + math.tau * rig.graph.call(Op.ROUND, (counted - wrapped) / math.tau)
