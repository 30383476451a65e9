"""A belt on two pulleys.

    second_radius · second − first_radius · first + offset · unwrapped_direction(centers) = constant
    distance = constant, if it carries

Each strand keeps its length. The difference of those two conditions is that the belt does not slip, and their sum is
that the centres keep their distance. Where the rest of the mechanism already sees to that, rigid bodies leave the
strands' total pull open, and the belt's ``tension`` decides it.
"""

import cmath
from collections.abc import Callable, Iterable
from typing import ClassVar

from ...formulas.symbolic import magnitude, power, step
from ...model.document import Belt
from ...model.pose import Poses
from ..contact.pressing import between_walls
from ..equations import Caution, Rig
from ..gaps import roll, separation, slipped, unwrapped_direction
from ..kind import JointForce, JointKind
from ..wrenches import FORCE_R, FORCE_T, Forbids, Site, Wrenches, unit_wrenches

STRETCH = 1e-4
"""The share by which the distance between the centres may change before a warning."""
_NEGLIGIBLE = 1e-7


class BeltKind(JointKind[Belt], type="belt"):
    forbids: ClassVar[Forbids] = {None: (FORCE_T,)}
    has_optional_row = True

    def constrain(self, rig: Rig) -> JointForce:
        """The strands' pulls differ by ``ft``."""
        belt, name = self.joint, self.name
        first_radius, second_radius = rig.numbers.pair(belt.radii)
        second_radius *= -1.0 if belt.crossed else 1.0
        first, second = (rig.frame_at(point).angle for point in belt.between)
        centers, offset = separation(rig, belt), first_radius - second_radius
        slip = second_radius * second - first_radius * first + offset * unwrapped_direction(rig, centers)
        if play := self.play:  # one strand stretches by the slip, and the other shortens
            walls = between_walls(rig, play, slipped(rig, name, slip))
            rig.apply(walls.force, slip, stores=True)
            rig.outputs[f"{name}.depth"] = lambda: walls.depth
            difference, size = walls.force, walls.pressure.force
        else:
            difference = roll(rig, name, slip)
            size = magnitude(difference)
        distance = centers.length()
        # The cosine of a strand's angle to the line of centres.
        slant = power(1.0 - offset**2 * power(distance, -2), 0.5)
        if self.carries:
            pull = -roll(rig, name, distance)
            rounding = _NEGLIGIBLE * (rig.energy_scale / rig.scales.length + size)
            message = (
                f"A strand of {name} would have to push: the belt goes slack, and its centres would move together. "
                "They are kept apart, so the motion and the forces are not real."
            )
            rig.cautions.append(Caution(name, size * slant - pull - rounding, message))
        else:
            spare = size - 2 * rig.numbers.of(belt.tension)
            pull = (size if play and not rig.numbers.of(belt.tension) else size - spare * step(-spare)) * slant
            rig.apply(-pull, distance, feedback=not play)
            if not rig.model.has_one_carrier(belt):
                length = rig.extra(rig.zero, start=distance)
                message = (
                    f"The centres of {name} are driven apart or together, which no belt allows; its pull is not real."
                )
                rig.cautions.append(Caution(name, magnitude(distance - length) - STRETCH * length, message))
        rig.outputs[f"{name}.ft"] = lambda: difference
        return lambda: (centers.left() * (difference * offset / distance) - centers * pull) * power(distance, -1)

    def site(self, poses: Poses, strand: int = 1) -> Site:
        """Where a ``strand``, 1 or −1, leaves the first pulley."""
        (first, second), (near, far) = self.points(poses), self.numbers.pair(self.joint.radii)
        slant = (near + far if self.joint.crossed else near - far) / abs(second - first)
        radial = (second - first) / abs(second - first) * cmath.exp(1j * strand * cmath.acos(slant).real)
        return Site(first + near * radial, radial)

    def wrenches(self, poses: Poses, origin: complex, length: float) -> Wrenches:
        wrenches = super().wrenches(poses, origin, length)
        if self.carries:  # the pull of the second strand stands in for the radial force
            wrenches[FORCE_R] = unit_wrenches(self.site(poses, -1), origin, length)[FORCE_T]
        return wrenches

    def forbidden(self) -> tuple[int, ...]:
        return (FORCE_R, FORCE_T) if self.carries else super().forbidden()

    def stress_in(self, force: complex, poses: Poses, channel: Callable[[str], float]) -> complex:
        """Pretension is no part of a self-stress. If it carries, both strands are constraints, and all its pull is."""
        return force if self.carries else 1j * self.site(poses).radial * channel("ft")

    def relief(self, force: complex, row: int, loaded: Iterable[str]) -> tuple[str, str]:
        return self.name, "stretch of the belt" if row else "slip of the belt"
