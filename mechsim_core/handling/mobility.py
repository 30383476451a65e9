"""The three counts that say whether a mechanism will move as its maker intends."""

from typing import NamedTuple

from ..elements.cams.placing import with_cams_held
from ..model.checks import check
from ..model.document import Model
from ..solver.assembly.closing import start_constraints, start_pose, system_of, with_rigid_bars
from ..solver.assembly.start import JOINTS, ordinary_pose


class Mobility(NamedTuple):
    """The freedoms and the redundant constraints of the joints, from their rank in an ordinary pose."""

    mobility: int
    drivers: int
    redundant: int


def mobility_of(model: Model) -> Mobility:
    """Count them. It needs no masses, but the model must assemble."""
    check(model)
    constraints = start_constraints(system_of(with_cams_held(with_rigid_bars(model))))
    rank = ordinary_pose(constraints, start_pose(constraints), JOINTS).rank
    return Mobility(
        len(constraints.system.mass) - rank, len(model.drivers), int(constraints.of_kind(JOINTS).sum()) - rank
    )
