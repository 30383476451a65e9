"""Why a mechanism moves as it does, binds, or loads its parts unevenly."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...elements.cams.placing import with_cams_held
from ...elements.reeving import sheaves_of
from ...kernels.jit import Floats
from ...model.checks import check
from ...model.document import GROUND, Model
from ...model.elasticity import idealised, is_ideal
from ...model.errors import ModelError, suggestion
from ...model.loops import independent_loops
from ...model.pose import Pose
from ...solver.assembly.closing import poses_in, start_constraints, start_pose, system_of
from ...solver.assembly.constraints import Constraints, arbitrary
from ...solver.assembly.start import JOINTS, ordinary_pose
from ...solver.cancelling import checkpoint
from .assur import Group, assur_groups
from .sharing import Share, load_shares
from .spatial import ZERO, Spatial, column_blocks, idling, spatial_structure

MOST_BODIES_IN_SPACE, MOST_JOINTS_IN_SPACE = 250, 600
"""The spatial study uses dense matrices."""
MOST_STRESS_VALUES = 5_000_000
"""Self-stresses times constraints: any self-stress may load every joint."""
MOST_LOOP_JOINTS = 1_000_000
"""The lengths of all the loops together."""


class Stress(NamedTuple):
    """A set of reactions that balances itself: by joint, the force on the second body as x + iy, the largest being 1.

    It would go if ``joint`` could give way in the ``direction`` named.
    """

    forces: dict[str, complex]
    joint: str
    direction: str


@dataclass(frozen=True)
class Structure:
    """The joints alone, drivers left out, in an ordinary pose.

    ``singular`` is how far the rank falls in the start ``poses``, for that moment only. ``stresses`` are those of the
    start. ``groups`` are for the ``inputs``. ``spatial`` is None for a very large model.
    If it ``is_idealised``, ``model`` has lost the play and bending that it came with.
    """

    model: Model = field(repr=False)
    poses: dict[str, Pose] = field(repr=False)
    chebyshev: int
    mobility: int
    redundant: int
    singular: int
    local: tuple[str, ...]
    indeterminate: tuple[str, ...]
    loops: tuple[tuple[str, ...], ...]
    stresses: tuple[Stress, ...]
    inputs: tuple[str, ...]
    groups: tuple[Group, ...]
    spatial: Spatial | None
    shares: tuple[Share, ...]
    is_idealised: bool = False

    @property
    def assur_class(self) -> int | None:
        """The highest class of any group; None if the inputs settle no link."""
        return max((group.order for group in self.groups), default=None) if self.inputs else None

    @property
    def incidence(self) -> dict[str, list[int]]:
        """For the ground and each body, −1 at each joint where it is first and +1 where it is second."""
        pairs = [joint.bodies for joint in self.model.joints.values()]
        return {
            body: [(body == second) - (body == first) for first, second in pairs]
            for body in (GROUND, *self.model.bodies)
        }

    def summary(self) -> dict[str, Any]:
        """Return the report, ready for JSON."""
        spatial = self.spatial and asdict(self.spatial) | {
            "advice": [change._asdict() for change in self.spatial.advice]
        }
        plain = (
            "chebyshev",
            "mobility",
            "redundant",
            "singular",
            "local",
            "indeterminate",
            "loops",
            "inputs",
            "assur_class",
        )
        return {name: getattr(self, name) for name in plain} | {
            "groups": [group._asdict() for group in self.groups],
            "missing": [{"joint": stress.joint, "direction": stress.direction} for stress in self.stresses],
            "spatial": spatial,
            "shares": [share._asdict() for share in self.shares],
            "idealised": self.is_idealised,
        }


def structure(model: Model, inputs: Sequence[str] | None = None) -> Structure:
    """Study a model's joints. ``inputs`` are the joints to take as driven, by default those that have drivers."""
    check(model)
    is_idealised, model = not is_ideal(model), with_cams_held(idealised(model))
    drivers = (driver.joint for driver in model.drivers.values() if model.joints[driver.joint].type != "rope")
    inputs = tuple(dict.fromkeys(drivers if inputs is None else inputs))
    loops = _loops(model)
    least_rows = sum(joint.constraints for joint in model.joints.values())
    _check_stresses(least_rows - 3 * len(model.bodies), least_rows)
    system = system_of(model)
    rig = system.rig
    for name in inputs:
        if name in rig.ropes:
            raise ModelError(f"'{name}' is a rope, which may be slack, so it is no input")
        if name not in rig.travel:
            raise ModelError(f"there is no joint '{name}' that can be driven{suggestion(name, rig.travel)}")
    held = start_constraints(system)
    start = start_pose(held)
    ordinary = ordinary_pose(held, start, JOINTS)
    rows = int(held.of_kind(JOINTS).sum())
    singular = ordinary.rank - held.rank(start, held.of_kind(JOINTS))

    _check_stresses(rows - ordinary.rank + singular, rows)

    driven = Constraints(
        system, [rig.row(name, "initial", rig.travel[name], rig.arm_of_travel(name)) for name in inputs]
    )
    chosen = driven.of_kind((*JOINTS, "initial"))
    surplus = set(_self_stresses(driven, ordinary.state, chosen))
    independent = Counter(driven.rows[row].owner for row in np.flatnonzero(chosen) if row not in surplus)
    independent.subtract(dict.fromkeys(system.cams, 3))  # the carriage's rows
    for name in rig.ropes:  # its other rows only place its sheaves
        independent[name] -= 3 * len(sheaves_of(model, name))

    matrix = held.matrix(ordinary.state, held.of_kind(JOINTS)).tocsc()
    blocks = dict(zip(rig.order, column_blocks(matrix, 3), strict=True))
    is_small = len(model.bodies) <= MOST_BODIES_IN_SPACE and len(model.joints) <= MOST_JOINTS_IN_SPACE
    poses = poses_in(system, start)
    return Structure(
        model=model,
        poses=poses,
        chebyshev=len(system.mass) - rows,
        mobility=len(system.mass) - ordinary.rank,
        redundant=rows - ordinary.rank,
        singular=singular,
        local=idling({name: blocks[name] for name in model.bodies}, rig.numbers),
        indeterminate=ordinary.indeterminate,
        loops=loops,
        stresses=tuple(
            _described(held, start, poses, *entry)
            for entry in _self_stresses(held, start, held.of_kind(JOINTS)).items()
        ),
        inputs=inputs,
        groups=tuple(assur_groups(model, {name: independent[name] for name in model.joints}, inputs)),
        spatial=spatial_structure(system, poses_in(system, ordinary.state), rows - ordinary.rank) if is_small else None,
        shares=load_shares(model),
        is_idealised=is_idealised,
    )


def _loops(model: Model) -> tuple[tuple[str, ...], ...]:
    loops, length = [], 0
    for loop in independent_loops(model):
        if (length := length + len(loop)) > MOST_LOOP_JOINTS:
            raise ModelError(
                f"the structure is found for loops of up to {MOST_LOOP_JOINTS:,} joints in all, and these are longer"
            )
        loops.append(loop)
    return tuple(loops)


def _check_stresses(count: int, rows: int) -> None:
    if count * rows > MOST_STRESS_VALUES:
        raise ModelError(
            f"at least {count:,} self-stresses in {rows:,} constraints are over {MOST_STRESS_VALUES:,} values; "
            "study a part of the model, or remove redundant joints"
        )


def _self_stresses(constraints: Constraints, state: Floats, chosen: Floats) -> dict[int, Floats]:
    """Return a basis, by the surplus row that each one alone loads. The file's last joints are the surplus."""
    count = int(chosen.sum()) - constraints.rank(state, chosen)
    if not count:
        return {}
    _check_stresses(count, int(chosen.sum()))
    samples = [constraints.self_stress(state, chosen, arbitrary(len(chosen), seed)) for seed in range(count + 2)]
    basis = np.linalg.svd(np.array(samples), full_matrices=False)[2][:count]
    pivots: dict[int, int] = {}
    is_free = np.ones(count, bool)
    for row in sorted(
        np.flatnonzero(chosen).tolist(), key=lambda row: (constraints.rows[row].kind not in JOINTS, -row)
    ):
        checkpoint()
        sizes = np.abs(basis[:, row]) * is_free
        if sizes[best := int(sizes.argmax())] > 100 * ZERO:
            pivot = basis[best] / basis[best, row]
            basis -= np.outer(basis[:, row], pivot)
            basis[best], pivots[row], is_free[best] = pivot, best, False
    return {row: basis[pivots[row]] for row in sorted(pivots)}


def _described(constraints: Constraints, state: Floats, poses: dict[str, Pose], row: int, stress: Floats) -> Stress:
    system = constraints.system
    count, owner = len(system.rig.rows), constraints.rows[row].owner
    loaded = list(dict.fromkeys(constraints.rows[index].owner for index in np.flatnonzero(np.abs(stress) > ZERO)))
    loaded_state = np.concatenate([state, np.zeros(len(system.mass)), -stress[:count], -stress[:count]])
    parts = system.evaluate(
        [system.signals.channel(f"{name}.{axis}") for name in loaded for axis in ("fx", "fy")], loaded_state
    )
    forces = dict(zip(loaded, parts.view(complex).tolist(), strict=True))

    def channel(joint: str, part: str) -> float:
        return float(system.evaluate([system.signals.channel(f"{joint}.{part}")], loaded_state)[0])

    forces = {name: system.joints[name].stress_in(forces[name], poses, partial(channel, name)) for name in loaded}
    largest = max(map(abs, forces.values()))
    is_couple = largest < ZERO * system.rig.energy_scale / system.rig.scales.length  # its forces are only rounding
    forces = {name: 0j if is_couple else force / largest for name, force in forces.items()}
    own_row = row - [other.owner for other in constraints.rows].index(owner)
    own_force = forces[owner] if abs(forces[owner]) >= ZERO else 0j
    return Stress(forces, *system.joints[owner].relief(own_force, own_row, loaded))
