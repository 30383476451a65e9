"""A pair of gears: the wheels do not slip at the pitch point, which lies on the line of centres and turns with it.

nominal · unwrapped_direction(centers) − first_radius · first − outward · second_radius · second = constant
"""

import math

from ...formulas.scalars import computed
from ...formulas.symbolic import power
from ...model.document import Gear
from ...model.pose import Poses
from ..equations import Rig
from ..gaps import roll, separation, unwrapped_direction
from ..kind import JointForce, Reshaping
from ..wrenches import Site
from .teeth import ToothedKind


class GearKind(ToothedKind[Gear], type="gear"):
    def constrain(self, rig: Rig) -> JointForce:
        gear, numbers = self.joint, self.numbers
        first_radius, second_radius = numbers.wheel_radii(gear)
        first, second = (rig.frame_at(point).angle for point in gear.between)
        outward = -1.0 if gear.internal else 1.0
        nominal, centers = gear.center_distance(numbers.of), separation(rig, gear)
        slip = nominal * unwrapped_direction(rig, centers) - first_radius * first - outward * second_radius * second
        distance, error = centers.length(), numbers.of(gear.error or 0)
        slope = computed(math.tan, numbers.of(gear.pressure_angle))
        # Involute wheels set further apart roll on larger circles, so the same torque needs less force.
        if play := self.play:
            rolling, separating = self.flanks(rig, play, slip, outward * distance, slope, error)
            tangential = rolling * nominal / distance
        else:
            rolling = roll(rig, self.name, slip)
            tangential, pressing = (force * nominal / distance for force in (rolling, rig.magnitude(rolling)))
            rig.set_error(error)
            separating = pressing * slope
            rig.apply(separating * outward, distance, feedback=True)
        self.mesh(rig, tangential, separating, distance, nominal)
        return lambda: (centers.left() * tangential + centers * (separating * outward)) * power(distance, -1)

    def keep(self, shape: Reshaping) -> None:
        shape.keep_distance(self.joint, self.joint.center_distance(self.numbers.of))

    def site(self, poses: Poses) -> Site:
        first, second = self.points(poses)
        share = self.numbers.wheel_radii(self.joint)[0] / self.joint.center_distance(self.numbers.of)
        return Site(first + (second - first) * share, (second - first) / abs(second - first))
