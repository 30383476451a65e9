"""Stabilises the constraints: puts the end of a step back on them, moving the least mass."""

import math

from .dips import CROSSING_GAP
from .jit import Floats, Indices, inner, kernel
from .linear import ONE_PASS, solve
from .machine import COORDINATES, Machine
from .tape import run_tape
from .taylor import error_of_one_pass, factorise_dynamics
from .vectors import fill, largest, largest_at


@kernel
def project(machine: Machine, sigma: float, lightest: float) -> tuple[float, float, float]:
    """Project ``trial``'s positions and then its velocities, and leave the matrix factored there.

    Return the penalty (0 on failure), and how far the positions and the velocities were moved: infinitely, if the
    constraints cannot all be met.
    """
    penalty, moved, one_pass = 0.0, 0.0, error_of_one_pass(sigma, lightest)
    for _ in range(4):
        penalty, lightest = factorise_dynamics(machine, machine.trial, sigma, lightest)
        if penalty == 0.0:
            return 0.0, math.inf, math.inf
        size = _cancel(machine, machine.gaps, machine.trial[COORDINATES:], penalty, 1.0, one_pass)
        moved += size
        if not size > 1e-9 * sigma**0.5:  # what Newton's step leaves is its square
            break
    run_tape(machine.geometry, machine.trial, 0)
    sped = _cancel(machine, machine.drifts, machine.trial[machine.first.velocities :], penalty, 0.0, one_pass)
    allowed = 10 * CROSSING_GAP + 1e-14 * largest_at(machine.trial, COORDINATES, len(machine.mass), 0)
    for row in range(len(machine.gaps)):
        if not abs(machine.trial[machine.gaps[row], 0]) <= allowed:  # redundant rows have come to disagree
            return penalty, math.inf, sped
    return penalty, moved, sped


@inner
def _cancel(
    machine: Machine, residuals: Indices, unknowns: Floats, penalty: float, of_offset: float, one_pass: float
) -> float:
    linear = machine.linear
    run_tape(machine.residual, machine.trial, 0)
    fill(linear.force, 0.0)
    for row in range(len(residuals)):
        linear.target[row] = of_offset * machine.offset[row] - machine.trial[residuals[row], 0]
    solve(linear, machine.mass, penalty, ONE_PASS if largest(linear.target) * one_pass < 1e-15 else 1e-10)
    for i in range(len(linear.motion)):
        unknowns[i, 0] += linear.motion[i]
    return largest(linear.motion)
