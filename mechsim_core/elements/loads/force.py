"""A force at a point.

force = value, in world axes or, as a follower, in the body's own
"""

from ...formulas.vector import Vector
from ...model.document import Force
from ..equations import Rig
from ..kind import FormulaOf, LoadKind


class ForceKind(LoadKind[Force], type="force"):
    def add_to(self, rig: Rig, formula: FormulaOf) -> None:
        load = self.load
        x, y = map(formula, load.value)
        force = rig.frame_at(load.at).direction(x, y) if load.follower else Vector(x, y)
        rig.apply(force.x, rig.point(load.at).x)
        rig.apply(force.y, rig.point(load.at).y)
        rig.outputs |= {f"{self.name}.fx": lambda: force.x, f"{self.name}.fy": lambda: force.y}
