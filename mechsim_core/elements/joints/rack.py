"""A rack: the pinion does not slip on the pitch line. It is on the ``side`` where the sketch has it.

along · separation + side · radius · relative_angle = constant
"""

import math

from ...formulas.scalars import computed
from ...model.document import Rack
from ...model.expressions.numbers import Numbers
from ...model.pose import Poses, sketch_of
from ..equations import Rig
from ..gaps import guide, relative_angle, roll, separation
from ..kind import JointForce, Reshaping
from ..wrenches import Site
from .teeth import ToothedKind


class RackKind(ToothedKind[Rack], type="rack"):
    def constrain(self, rig: Rig) -> JointForce:
        rack, of = self.joint, self.numbers.of
        along, gap, radius = guide(rig, rack, of(rack.axis)), separation(rig, rack), of(rack.radius)
        side = computed(_side, self.numbers, self.name)
        slip, distance = along.dot(gap) + side * radius * relative_angle(rig, rack), side * along.left().dot(gap)
        slope = computed(math.tan, of(rack.pressure_angle))
        if play := self.play:
            tangential, separating = self.flanks(rig, play, slip, distance, slope)
        else:
            tangential = roll(rig, self.name, slip)
            separating = rig.magnitude(tangential) * slope
            rig.apply(separating, distance, feedback=True)
        self.mesh(rig, tangential, separating, distance, radius)
        return lambda: along * tangential + along.left() * (side * separating)

    def keep(self, shape: Reshaping) -> None:
        shape.keep_on_guide(self.joint, self.numbers.of(self.joint.axis), self.numbers.of(self.joint.radius))

    def site(self, poses: Poses) -> Site:
        (line, center), normal = self.points(poses), 1j * self.direction(poses, self.joint.axis)
        return Site(center - normal * ((center - line) / normal).real, normal)


def _side(numbers: Numbers, name: str) -> int:
    """Return 1 if the sketch has the pinion to the left of the pitch line, and otherwise −1."""
    rack = RackKind(numbers, name, carries=False)
    sketch = sketch_of(numbers, rack.joint.bodies)
    line, center = rack.points(sketch)
    return int(math.copysign(1.0, ((center - line) / rack.direction(sketch, rack.joint.axis)).imag))
