"""A pin: the two points coincide.

separation = 0        q = relative_angle
"""

from typing import ClassVar

from ...model.document import GROUND, Pin, body_of
from ...model.pose import Poses, world_point
from ..equations import Rig
from ..gaps import coincide, relative_angle, resist
from ..kind import JointForce, JointKind
from ..wrenches import FORCE_A, FORCE_R, FORCE_T, MOMENT_R, MOMENT_T, Forbids, Site


class PinKind(JointKind[Pin], type="pin"):
    forbids: ClassVar[Forbids] = {
        "revolute": (FORCE_R, FORCE_T, FORCE_A, MOMENT_R, MOMENT_T),
        "cylindrical": (FORCE_R, FORCE_T, MOMENT_R, MOMENT_T),
        "universal": (FORCE_R, FORCE_T, FORCE_A, MOMENT_R),
        "spherical": (FORCE_R, FORCE_T, FORCE_A),
    }

    def constrain(self, rig: Rig) -> JointForce:
        pin, name = self.joint, self.name
        force, guess = coincide(rig, name, pin)
        if pin.error:
            error = rig.frame_at(pin.between[0]).direction(*rig.numbers.pair(pin.error))
            rig.set_error(error.x, error.y)
        rig.set_travel(name, relative_angle(rig, pin))
        arm = rig.numbers.of(pin.friction) * rig.numbers.of(pin.radius or 0)
        resist(rig, name, pin, arm * rig.magnitude(guess.x, guess.y) if arm else rig.zero)
        return lambda: force

    def site(self, poses: Poses) -> Site:
        """Radial is along the link that it holds."""
        numbers, joint, second = self.numbers, self.joint, self.points(poses)[1]
        ends = [end for other in numbers.model.joints.values() for end in other.between if body_of(end) != GROUND]
        for own in reversed(joint.between):
            others = (end for end in ends if body_of(end) == body_of(own) and numbers.point(end) != numbers.point(own))
            if arm := max((world_point(numbers, poses, end) - second for end in others), key=abs, default=0j):
                return Site(second, arm / abs(arm))
        return Site(second, 1 + 0j)
