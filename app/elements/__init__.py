"""The kinds of joint and load in the window: a module for each, with its symbol, its tools and its words.

The palette offers them in the order of these lists.
"""

from mechsim_core.model.document import Model
from mechsim_core.model.pose import Poses

from ..canvas.scene import Scene
from .joints import actuator, belt, cam, gear, geneva, pin, rack, rope, slider, slot, weld
from .kind import Kind
from .loads import effort, force, motor, spring

JOINTS: list[Kind] = [
    module.KIND for module in (pin, weld, slider, slot, gear, rack, belt, cam, geneva, rope, actuator)
]
LOADS: list[Kind] = [module.KIND for module in (motor, spring, force, effort)]
KINDS = {kind.name: kind for kind in (*JOINTS, *LOADS)}


def scene_of(model: Model, poses: Poses | None = None, usual_unit: float | None = None) -> Scene:
    """Lay a model out. Bodies without a pose are as sketched, and the ``usual_unit`` is kept unless it is far out."""
    return Scene(model, {name: kind.symbol for name, kind in KINDS.items()}, poses, usual_unit)
