"""Measures how near a pose is to a singular one."""

import math
from typing import NamedTuple

from ..algebra.linear import back_substitute, factorise, times_jacobian, times_transpose
from ..algebra.varying import change_between
from ..algebra.vectors import dot, scatter
from ..jit import Floats, inner, kernel
from ..machine import COORDINATES, Machine
from ..tape import run_tape

RANK_PENALTY = 1e13
RANK_THRESHOLD = RANK_PENALTY**-0.5
"""A singular value of the scaled J under this (3e-7) counts as zero. Rounding in JᵀJ hides those under 3e-8."""
MAX_ITERATIONS = 60  # ends a search that stalls, as between two singular values that are nearly equal
FINE_SIGMA = 1e-7  # the accuracy of a σ by which a dip is located or a pose is judged
STIR = 1e-3  # of an arbitrary vector, added to the last one so that no mode is lost for good


class Measure(NamedTuple):
    rank: int
    sigma: float  # sigma_min
    trend: float  # σ dσ/dt, which is smooth through a crossing


@inner
def factorise_geometry(machine: Machine, state: Floats) -> int:
    """Factor JᵀJ/threshold² − I, and return J's rank: each singular value that is zero gives a negative pivot."""
    run_tape(machine.geometry, state, 0)
    _, negatives = factorise(machine.linear, state, machine.minus_ones, RANK_PENALTY)
    return len(machine.mass) - negatives


@inner
def smallest_singular_value(machine: Machine, rank: int, ordinary_rank: int, accuracy: float) -> float:
    """Return sigma_min after ``factorise_geometry``, and leave its left singular vector in ``weak``.

    This is inverse iteration from the last call's vector. Passing through Jᵀ and J on each round keeps both null
    spaces out: the free motions, and the self-stresses of redundant rows.
    """
    linear, weak, right = machine.linear, machine.weak, machine.linear.correction
    if ordinary_rank == 0:
        return 1.0
    for row in range(len(weak)):
        weak[row] = (weak[row] if math.isfinite(weak[row]) else 0.0) + STIR * scatter(row, 0) / math.sqrt(len(weak))
    times_transpose(linear, weak, right)
    sigma = math.inf
    for _ in range(MAX_ITERATIONS):
        back_substitute(linear, right)
        back_substitute(linear, right)
        times_jacobian(linear, right, weak)
        scale = 1.0 / math.sqrt(dot(weak, weak))
        for row in range(len(weak)):
            weak[row] *= scale
        times_transpose(linear, weak, right)
        previous, sigma = sigma, math.sqrt(dot(right, right))
        if abs(previous - sigma) <= accuracy * sigma:
            break
    # A value within rounding of zero hides in the null spaces, but the rank has seen it.
    return 0.0 if rank < ordinary_rank and not sigma <= RANK_THRESHOLD else sigma


@kernel
def measure(machine: Machine, ordinary_rank: int, accuracy: float) -> Measure:
    """Measure the ``trial`` state."""
    rank = factorise_geometry(machine, machine.trial)
    sigma = smallest_singular_value(machine, rank, ordinary_rank, accuracy)
    times_transpose(machine.linear, machine.weak, machine.spare_motion)
    for i in range(len(machine.mass)):
        machine.trial[COORDINATES + i, 1] = machine.trial[machine.first.velocities + i, 0]
    return Measure(rank, sigma, _change_of_jacobian(machine))


@inner
def angle_to_singular(machine: Machine, sigma: float) -> float:
    """After ``measure``, estimate how far the links would have to turn, joints stretching, to lose rank (rad)."""
    turn = 0.0
    for i in range(len(machine.mass)):
        machine.spare_motion[i] /= sigma
        machine.trial[COORDINATES + i, 1] = machine.spare_motion[i]
        turn = max(turn, abs(machine.spare_motion[i]) * machine.radians[i])
    return turn * sigma / abs(_change_of_jacobian(machine))


@inner
def _change_of_jacobian(machine: Machine) -> float:
    """Return weakᵀ J′ spare_motion, where J′ is J's derivative along order 1 of ``trial``."""
    run_tape(machine.geometry, machine.trial, 1)
    return change_between(machine.varying, machine.trial, machine.weak, machine.spare_motion)
