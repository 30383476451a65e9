"""Puts followers on the right part of their curves at the start."""

import math
from collections.abc import Callable

import numpy as np

from ...elements.cams.carriage import carriage_of, turn_at
from ...elements.cams.placing import touch_in
from ...formulas.symbolic import Formula
from ...kernels.jit import Floats, Indices
from ...model.curves import curve_of
from ...model.errors import AssemblyError
from ...model.pose import Poses
from ..equations.equations import Equations
from ..equations.system import System
from .constraints import Constraints


def place_carriages(system: System, state: Floats, poses: Poses) -> None:
    """Put each carriage of a state where its follower is nearest to the curve in some poses."""
    for cam in system.cams:
        turn, u = _turn(system, cam), touch_in(system.numbers, cam, poses).u
        state[system.coordinates][turn] = turn_at(curve_of(system.numbers, cam), u) / system.radians[turn]
    copy_over(system, state)


def copy_over(system: System, state: Floats) -> None:
    """Give the hidden coordinates that are copies the values and the speeds of their originals."""
    if not system.cams:
        return
    columns = system.kept(_copied_columns)
    gaps, drifts = np.split(system.evaluate(_copy_errors, state), 2)
    state[system.coordinates][columns] -= gaps
    state[system.velocities][columns] -= drifts


def within_ends(
    constraints: Constraints, state: Floats, chosen: Floats, close: Callable[[Floats, Floats], Floats]
) -> Floats:
    """Bring back to its end each follower that has been assembled beyond an open curve."""
    system, chosen, held = constraints.system, chosen.copy(), []
    for cam, (row, mode) in system.kept(_ends).items():
        turn = _turn(system, cam)
        angle = state[system.coordinates][turn] * system.radians[turn]
        if not 0 <= angle <= math.tau:
            state = state.copy()
            state[mode], chosen[row] = (1.0, math.tau * system.scales.bodies[carriage_of(cam)].arm * (angle > 0)), 1.0
            held.append(cam)
    try:
        return close(state, chosen) if held else state
    except AssemblyError:
        raise AssemblyError("it starts beyond the end of its curve", key=("joints", held[0]), parts=held) from None


def _copied_columns(equations: Equations) -> list[int]:
    rig = equations.rig
    return [column for each in rig.followers for copy, _ in each.copies for column in rig.gradient(copy)]


def _copy_errors(equations: Equations) -> list[Formula]:
    rig = equations.rig
    gaps = [(copy - original) / rig.scales.length for each in rig.followers for copy, original in each.copies]
    return [*gaps, *map(rig.rate, gaps)]


def _turn(system: System, cam: str) -> int:
    return 3 * system.order.index(carriage_of(cam)) + 2


def _ends(equations: Equations) -> dict[str, tuple[int, Indices]]:
    """Return the row of each open curve's stops, and the slots that hold it and say where."""
    return {
        each.cam: (each.end.row, equations.program.slots([each.end.mode[0], each.end.mode[4]]))
        for each in equations.rig.followers
        if each.end and each.end.limits[0] > -math.inf
    }
