"""An external Geneva drive. With both angles measured from the line of centres, and λ = sin(π / slots):

    wheel + atan2(λ sin crank, 1 − λ cos crank) = whole pitches        while cos crank ≥ λ, with the pin in a slot
    wheel + half a pitch = whole pitches                               while it is locked

That row gives the force across the line of centres. The force along it follows from where the parts touch, as in a
gear: the pin presses square to its slot, and the locking disc on a tip of the wheel's hollow.
"""

import cmath
import math
from collections.abc import Callable, Iterable
from typing import ClassVar

from ...formulas.scalars import computed
from ...formulas.symbolic import Formula, atan2, cos, magnitude, power, sin, step
from ...kernels.operations import Op
from ...model.document import Geneva
from ...model.pose import Poses
from ..equations import Caution, Rig
from ..gaps import separation, unwrapped_direction
from ..kind import JointForce, JointKind, Reshaping
from ..wrenches import FORCE_T, MOMENT_R, Forbids, Site

PARTING = 0.01
"""The share by which the distance between the centres may change before a warning."""
_TIE = 1e-9
"""A wheel that is sketched midway between two places takes the one that the slot along its −x leads to."""


class GenevaKind(JointKind[Geneva], type="geneva"):
    forbids: ClassVar[Forbids] = {None: (FORCE_T, MOMENT_R)}

    def constrain(self, rig: Rig) -> JointForce:
        name, slots = self.name, self.numbers.of(self.joint.slots)
        pitch, orbit = math.tau / slots, computed(math.sin, math.pi / slots)
        centers = separation(rig, self.joint)
        distance, line = centers.length(), unwrapped_direction(rig, centers)
        crank, wheel = (rig.frame_at(point).angle - line for point in self.joint.between)

        # The pin as the wheel's centre sees it, in centre distances.
        aside, ahead = orbit * sin(crank), 1.0 - orbit * cos(crank)
        driving = step(cos(crank) - orbit)
        locked = 1.0 - driving
        # Each count of turns changes only while the other is in use.
        in_slot = atan2(aside, ahead) + pitch * _nearest(crank / math.tau)
        at_rest = pitch * (_nearest(crank / math.tau - 0.5) + 0.5)
        lead = wheel + driving * in_slot + locked * at_rest
        first_slot = rig.extra(rig.zero, start=_nearest(lead * ((1 - _TIE) / pitch)))
        torque = rig.constrain(name, "rolling", lead - pitch * first_slot, rig.arm(name)).guess
        rig.phased[name] = crank - rig.extra(rig.zero, start=crank)

        leverage = driving * ahead / (aside * aside + ahead * ahead) + locked
        across = -torque * leverage / distance
        wedge = computed(_wedge, slots, self.numbers.of(self.joint.disc))
        along = driving * across * aside / ahead + locked * wedge * rig.magnitude(torque) / distance
        rig.apply(along, distance, feedback=True)
        force = (centers.left() * across + centers * along) * power(distance, -1)
        rig.outputs |= {
            f"{name}.pin": lambda: driving * force.length(),
            f"{name}.lock": lambda: locked * force.length(),
        }

        nominal = rig.extra(rig.zero, start=distance)
        message = (
            f"The centres of {name} move apart or together, which no Geneva drive allows. "
            "Its motion and its forces are not real."
        )
        rig.cautions.append(Caution(name, magnitude(distance - nominal) - PARTING * nominal, message))
        return lambda: force

    def keep(self, shape: Reshaping) -> None:
        shape.keep_phase(self.joint)

    def site(self, poses: Poses) -> Site:
        """Where its force crosses the line of centres: at the crank's centre while it is locked."""
        first, second = self.points(poses)
        radial = cmath.rect(1, cmath.phase(second - first))
        orbit = math.sin(math.pi / self.numbers.of(self.joint.slots))
        crank = self.direction(poses) / radial
        leverage = (1 / (1 - orbit * crank)).real if crank.real >= orbit else 1.0
        return Site(second - (second - first) / leverage, radial)

    def stress_in(self, force: complex, poses: Poses, channel: Callable[[str], float]) -> complex:
        """Only the force across the line of centres is a constraint's."""
        across = 1j * self.site(poses).radial
        return across * (force / across).real

    def relief(self, force: complex, row: int, loaded: Iterable[str]) -> tuple[str, str]:
        return self.name, "play of the pin and the lock"


def _nearest(x: Formula) -> Formula:
    return x.graph.call(Op.ROUND, x)


def _wedge(slots: float, disc: float) -> float:
    """Return the lock's force along the line of centres, by unit of that across it."""
    cosine = Geneva.tip_cosine(slots, disc)
    return cosine / math.sqrt(1 - cosine**2)
