"""Brings a mechanism within the lengths of its ropes at the start."""

from itertools import pairwise

import numpy as np

from ...formulas.symbolic import Formula
from ...kernels.jit import Floats
from ...model.document import Rope
from ...model.errors import AssemblyError
from ..equations.equations import Equations
from ..wording import listed
from .constraints import Constraints

NO_LENGTH = 1e-9
"""In model sizes."""


def within_ropes(constraints: Constraints, state: Floats, chosen: Floats) -> Floats:
    """Return the nearest pose, with the ``chosen`` rows kept, that stretches no exact rope."""
    system = constraints.system
    ropes = {name: joint for name, joint in system.model.joints.items() if isinstance(joint, Rope)}
    if not ropes:
        return state
    strands = [(name, ends) for name, rope in ropes.items() for ends in pairwise(rope.route)]
    for (name, (start, end)), square in zip(strands, system.evaluate(_squares, state), strict=True):
        if not square > (NO_LENGTH * system.scales.length) ** 2:
            cause = f"it has no room to run from {start} to {end}: they are at one place, or a pulley covers the other"
            raise AssemblyError(cause, key=("joints", name), parts=[name])
    holds = system.kept(_holds)
    chosen = np.maximum(chosen, [row.owner in ropes and row.kind == "rolling" for row in constraints.rows])
    taut: list[str] = []
    for _ in holds:  # to draw one in may stretch another
        stretches = system.evaluate(_stretches, state) / system.scales.length
        if not (more := [name for name, by in zip(holds, stretches, strict=True) if by > 1e-12 and name not in taut]):
            break
        taut += more
        pulled = state.copy()
        for row, held in map(holds.__getitem__, taut):
            chosen[row], pulled[held] = 1.0, 1.0
        pulled, closed = constraints.close(pulled, chosen)
        if not closed:
            cause = f"{listed(taut)} is too short: the joints, drivers and initial values let nothing come near enough"
            raise AssemblyError(cause, key=("joints", taut[0]), parts=taut)
        state[system.coordinates] = pulled[system.coordinates]
        system.start_extras(state)
    return state


def _squares(equations: Equations) -> list[Formula]:
    return [square for rope in equations.rig.ropes.values() for square in rope.squares]


def _holds(equations: Equations) -> dict[str, tuple[int, int]]:
    """Return each exact rope's row, and the slot that says whether it is taut."""
    rig, slots = equations.rig, equations.program.slots
    return {hold.joint: (hold.row, int(slots(hold.mode)[0])) for hold in rig.holds if hold.joint in rig.ropes}


def _stretches(equations: Equations) -> list[Formula]:
    return [hold.travel for hold in equations.rig.holds if hold.joint in equations.rig.ropes]
