"""An actuator constrains nothing. Its eyes carry all that acts along it, drivers and loads included.

q = span.length()
"""

from typing import ClassVar

from ...model.document import Actuator
from ...model.pose import Poses
from ..equations import Rig
from ..gaps import resist, separation
from ..kind import JointForce, JointKind
from ..wrenches import Forbids, Site


class ActuatorKind(JointKind[Actuator], type="actuator"):
    forbids: ClassVar[Forbids] = {None: ()}

    def constrain(self, rig: Rig) -> JointForce:
        span = separation(rig, self.joint)
        rig.set_travel(self.name, span.length())
        resist(rig, self.name, self.joint, rig.graph.formula(self.numbers.of(self.joint.friction)))
        return lambda: span * (sum(rig.efforts[self.name], rig.zero) / span.length())

    def site(self, poses: Poses) -> Site:
        return Site(self.points(poses)[1], self.direction(poses))
