"""Shares redundant reactions by the joints' stiffness and manufacturing error.

The joints' deflections, error + compliance × λ, must be ones that the bodies can take up by moving: they must do no
work on any self-stress. Conjugate gradients find the self-stress that brings this about.
"""

from ..jit import Floats, inner
from ..machine import Machine
from ..singularity.rank import RANK_PENALTY
from .linear import solve, times_transpose
from .vectors import dot

ACCURACY = 1e-22  # of a solve's ``motion``, which here is only the multipliers divided by the penalty
FITTED = 1e-22  # of the first misfit, both squared: eleven digits, to which the reactions are found


@inner
def share_by_stiffness(machine: Machine, state: Floats) -> None:
    """Add to the linear system's ``multipliers`` the self-stress that makes the deflections fit together."""
    linear, compliance = machine.linear, machine.compliance
    shared, misfit, direction, change = machine.sharing
    for row in range(len(shared)):
        shared[row] = linear.multipliers[row]
        misfit[row] = -state[machine.errors[row], 0] - compliance[row] * shared[row]
    enough = FITTED * dot(misfit, misfit)
    _keep_self_stress(machine, misfit)
    size, previous = dot(misfit, misfit), 0.0
    for _ in range(2 * len(shared)):
        if not size > enough:
            break
        for row in range(len(shared)):
            direction[row] = misfit[row] + (size / previous * direction[row] if previous else 0.0)
            change[row] = compliance[row] * direction[row]
        length = size / dot(direction, change)
        _keep_self_stress(machine, change)
        for row in range(len(shared)):
            shared[row] += length * direction[row]
            misfit[row] -= length * change[row]
        size, previous = dot(misfit, misfit), size
    for row in range(len(shared)):
        linear.multipliers[row] = shared[row]


@inner
def _keep_self_stress(machine: Machine, vector: Floats) -> None:
    linear = machine.linear
    times_transpose(linear, vector, linear.force)
    solve(linear, machine.minus_ones, RANK_PENALTY, ACCURACY)
    for row in range(len(vector)):
        vector[row] -= linear.multipliers[row]
