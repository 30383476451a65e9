"""Every kind of joint and load. Naming its module here registers it."""

from ..model.expressions.numbers import Numbers
from .joints import actuator, belt, cam, gear, geneva, pin, rack, rope, slider, slot, weld  # noqa: F401
from .kind import JOINT_KINDS, LOAD_KINDS, AnyJointKind, AnyLoadKind
from .loads import effort, force, motor, spring  # noqa: F401


def joint_kind(numbers: Numbers, name: str, *, carries: bool = False) -> AnyJointKind:
    return JOINT_KINDS[numbers.model.joints[name].type](numbers, name, carries)


def load_kind(numbers: Numbers, name: str) -> AnyLoadKind:
    return LOAD_KINDS[numbers.model.loads[name].type](numbers, name)
