"""Stabilises the constraints: puts the end of a step back on them, moving the least mass."""

import math
from typing import NamedTuple

from ..algebra.linear import LAST_DIGITS, NEWTON_STEPS, ONE_PASS, SAFETY, solve
from ..algebra.vectors import fill, largest, largest_at
from ..jit import Floats, Indices, inner, kernel
from ..machine import COORDINATES, Machine
from ..singularity.nearest_pose import CROSSING_GAP
from ..tape import run_tape
from .taylor import error_of_one_pass, factorise_dynamics

LAST_MOVE = 1e-9  # a Newton step leaves its square over σ, which after this one is under rounding
MOVE_ACCURACY = 1e-10  # a move is itself small, so this share of it is lost in the positions' rounding
POSITION_ROUNDING = 1e-14  # of the largest coordinate: what a gap's formula may lose


class Projection(NamedTuple):
    penalty: float  # 0 on failure
    moved: float  # how far the positions were moved: infinitely, if the constraints cannot all be met
    sped: float  # how far the velocities were


@kernel
def project(machine: Machine, sigma: float, lightest: float) -> Projection:
    """Project ``trial``'s positions and then its velocities, and leave the matrix factored there."""
    penalty, moved, one_pass = 0.0, 0.0, error_of_one_pass(sigma, lightest)
    for _ in range(NEWTON_STEPS):
        penalty, lightest = factorise_dynamics(machine, machine.trial, sigma, lightest)
        if penalty == 0.0:
            return Projection(0.0, math.inf, math.inf)
        size = _cancel(machine, machine.gaps, machine.trial[COORDINATES:], penalty, 1.0, one_pass)
        moved += size
        if not size > LAST_MOVE * sigma**0.5:
            break
    run_tape(machine.geometry, machine.trial, 0)
    sped = _cancel(machine, machine.drifts, machine.trial[machine.first.velocities :], penalty, 0.0, one_pass)
    allowed = SAFETY * CROSSING_GAP + POSITION_ROUNDING * largest_at(machine.trial, COORDINATES, len(machine.mass), 0)
    for row in range(len(machine.gaps)):
        if not abs(machine.trial[machine.gaps[row], 0]) <= allowed:  # redundant rows have come to disagree
            moved = math.inf
    return Projection(penalty, moved, sped)


@inner
def _cancel(
    machine: Machine, residuals: Indices, unknowns: Floats, penalty: float, of_offset: float, one_pass: float
) -> float:
    linear = machine.linear
    run_tape(machine.residual, machine.trial, 0)
    fill(linear.force, 0.0)
    for row in range(len(residuals)):
        linear.target[row] = of_offset * machine.offset[row] - machine.trial[residuals[row], 0]
    solve(linear, machine.mass, penalty, ONE_PASS if largest(linear.target) * one_pass < LAST_DIGITS else MOVE_ACCURACY)
    for i in range(len(linear.motion)):
        unknowns[i, 0] += linear.motion[i]
    return largest(linear.motion)
