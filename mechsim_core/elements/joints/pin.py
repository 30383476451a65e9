"""A pin: the two points coincide.

separation = 0        q = relative_angle

With play, the second point is the centre of a journal, in a bore about the first.
"""

import math
from typing import ClassVar

from ...formulas.scalars import computed
from ...formulas.vector import Vector
from ...model.document import GROUND, Pin, body_of
from ...model.elasticity import Play
from ...model.errors import ModelError
from ...model.pose import Poses, world_point
from ..contact.pressing import Bore, Pressure, within_bore
from ..contact.rubbing import rub
from ..equations import Rig
from ..gaps import centred, coincide, push_apart, relative_angle, resist, resist_with_play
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
        rig.set_travel(name, relative_angle(rig, pin))
        if play := self.play:
            return self._give_way(rig, play)
        force, guess = coincide(rig, name, pin)
        if pin.error:
            error = self._error(rig)
            rig.set_error(error.x, error.y)
        arm = rig.numbers.of(pin.friction) * rig.numbers.of(pin.radius or 0)
        resist(rig, name, pin, arm * rig.magnitude(guess.x, guess.y) if arm else rig.zero)
        return lambda: force

    def _error(self, rig: Rig) -> Vector:
        return rig.frame_at(self.joint.between[0]).direction(*self.numbers.pair(self.joint.error or (0, 0)))

    def _give_way(self, rig: Rig, play: Play) -> JointForce:
        pin, name = self.joint, self.name
        gap = centred(rig, name, pin)
        offset = gap - self._error(rig) if pin.error else gap
        bore = within_bore(rig, play, offset)
        push_apart(rig, bore.force, offset, stores=True)
        rig.outputs |= {f"{name}.ex": lambda: gap.x, f"{name}.ey": lambda: gap.y, f"{name}.depth": bore.depth}
        force, friction, radius = bore.force, self.numbers.of(pin.friction), self.numbers.of(pin.radius or 0)
        if friction and play.clearance:
            force += self._rub_on_wall(rig, play, bore, offset)
        elif friction:  # a bushing bears all round, so its friction is a couple
            grip = Pressure(friction * bore.pressure.force, bore.pressure.touching)
            slip = radius * rig.rate(rig.travel[name])
            resist_with_play(rig, name, pin, radius * rub(rig, name, play, grip, slip, radius))
        else:
            resist(rig, name, pin, rig.zero)
        return lambda: force

    def _rub_on_wall(self, rig: Rig, play: Play, bore: Bore, offset: Vector) -> Vector:
        """Apply the friction where the journal touches, by which it climbs the wall or rolls on it, and return it."""
        pin, name = self.joint, self.name
        radius, housing = self.numbers.of(pin.radius or 0), rig.frame_at(pin.between[0]).angle
        tangent = offset.left() * (rig.graph.formula(1.0) / bore.distance)
        slip = tangent.dot(Vector(rig.rate(offset.x), rig.rate(offset.y)))
        slip += radius * rig.rate(rig.travel[name]) - bore.distance * rig.rate(housing)
        slope = computed(_friction_slope, name, self.numbers.of(pin.friction))
        friction = rub(rig, name, play, Pressure(slope * bore.pressure.force, bore.pressure.touching), slip)
        push_apart(rig, tangent * friction, offset)
        rig.apply(-friction * bore.distance, housing)
        resist_with_play(rig, name, pin, radius * friction)
        return tangent * friction

    def site(self, poses: Poses) -> Site:
        """Radial is along the link that it holds."""
        numbers, joint, second = self.numbers, self.joint, self.points(poses)[1]
        ends = [end for other in numbers.model.joints.values() for end in other.between if body_of(end) != GROUND]
        for own in reversed(joint.between):
            others = (end for end in ends if body_of(end) == body_of(own) and numbers.point(end) != numbers.point(own))
            if arm := max((world_point(numbers, poses, end) - second for end in others), key=abs, default=0j):
                return Site(second, arm / abs(arm))
        return Site(second, 1 + 0j)


def _friction_slope(name: str, friction: float) -> float:
    """Return the friction by unit of normal force. A pin's coefficient is by unit of its whole reaction."""
    if friction >= 1:
        cause = "a pin with a clearance needs a 'friction' under 1, as a share of its whole reaction"
        raise ModelError(cause, key=("joints", name, "friction"), parts=[name])
    return friction / math.sqrt(1 - friction**2)
