"""What all toothed joints share: the force that parts the teeth, and how they are built in space."""

from collections.abc import Callable, Iterable
from typing import ClassVar

from ...formulas.symbolic import Formula, magnitude
from ...model.document import Pin
from ...model.elasticity import Play
from ...model.pose import Poses
from ..contact.pressing import between_walls
from ..equations import Caution, Rig
from ..gaps import slipped
from ..kind import J, JointKind
from ..wrenches import FORCE_T, MOMENT_R, MOMENT_T, Forbids

OUT_OF_MESH = 0.1
"""The share of the smaller pitch radius by which a mesh's centres may wander before a warning."""


class ToothedKind(JointKind[J]):
    forbids: ClassVar[Forbids] = {
        "aligned": (FORCE_T, MOMENT_R, MOMENT_T),
        "line": (FORCE_T, MOMENT_R),
        "crowned": (FORCE_T,),
    }

    def flanks(
        self, rig: Rig, play: Play, slip: Formula, apart: Formula, slope: float, error: float = 0.0
    ) -> tuple[Formula, Formula]:
        """Apply the forces (N) of teeth that give way, and return them: along the ``slip``, and drawing them ``apart``.

        Teeth that are drawn apart (m) gain backlash by the ``slope`` of their flanks, so the forces have a potential.
        """
        offset = slipped(rig, self.name, slip) - error
        walls = between_walls(rig, play, offset, slope * (apart - rig.extra(rig.zero, start=apart)))
        separating = slope * walls.pressure.force
        rig.apply(walls.force, slip, stores=True)
        rig.apply(separating, apart, stores=True)
        rig.outputs[f"{self.name}.depth"] = lambda: walls.depth
        return walls.force, separating

    def mesh(self, rig: Rig, tangential: Formula, separating: Formula, distance: Formula, nominal: float) -> None:
        """Add the forces' channels, and watch the ``distance`` (m) that must be ``nominal`` to keep it in mesh."""
        name, radius = self.name, min(filter(None, self.numbers.wheel_radii(self.joint)))
        rig.outputs |= {f"{name}.ft": lambda: tangential, f"{name}.fr": lambda: separating}
        rig.meshes[name] = distance, nominal
        message = f"The teeth of {name} have moved out of mesh; its forces are not real."
        rig.cautions.append(Caution(name, magnitude(distance - nominal) - OUT_OF_MESH * radius, message))

    def stress_in(self, force: complex, poses: Poses, channel: Callable[[str], float]) -> complex:
        """The separating force comes with a self-stress, but is no part of it."""
        tangent = 1j * self.site(poses).radial
        return tangent * (force / tangent).real

    def relief(self, force: complex, row: int, loaded: Iterable[str]) -> tuple[str, str]:
        """A mesh must not slip, so it is the wheel's bearing that has to give way."""
        if not force:
            return super().relief(force, row, loaded)
        joints, center = self.numbers.model.joints, self.joint.between[1]
        bearings = (name for name in loaded if isinstance(joints[name], Pin) and center in joints[name].between)
        return next(bearings, self.name), "tangential translation"
