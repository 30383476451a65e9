"""Finds the multipliers at several instants at once, from the motion there."""

import math
from typing import NamedTuple

from ..jit import inner
from ..machine import Machine
from ..stepping.taylor import CREEPING, HASTEN_EVERY, MAX_FEEDBACK_PASSES
from .algebra import Matrix, balance, dot, larger, largest, times_transpose
from .lanes import Batch, Lanes, any_of, where
from .values import evaluate

BALANCED = 1e-6  # a solve that stalls above this has found no reactions that carry the loads
SETTLED = 1e-11  # a relative change in a pass of feedback that is down to the solve's own noise
FITTED = 1e-22  # of the first misfit, both squared: eleven digits, to which shared reactions are found


class Reactions(NamedTuple):
    force: Batch  # by coordinate; the rest are by row
    multipliers: Batch
    last_change: Batch
    misfit: Batch
    direction: Batch
    change: Batch
    carried: Batch


@inner
def find_multipliers(machine: Machine, matrix: Matrix, work: Reactions, values: Batch, count: int) -> None:
    """Find those of least norm that balance the applied and the inertia forces; NaN if none are found.

    Forces that depend on the multipliers are added until those settle. If the passes creep toward a limit, that limit
    is guessed (Aitken).
    """
    first, rows, multipliers = machine.first, len(machine.gaps), work.multipliers
    going, settled = True, False
    for done in range(-1, MAX_FEEDBACK_PASSES):
        for i in range(len(machine.mass)):
            force = values[machine.forces[i]] - machine.mass[i] * values[first.accelerations + i]
            work.force[i] = force if done < 0 else force + values[machine.feedback_forces[i]]
        error = balance(machine.linear, matrix, work.force, multipliers)
        if len(machine.compliance):
            _share_by_stiffness(machine, matrix, work, values)

        change, along, before = 0.0, 0.0, 0.0
        for row in range(rows):
            step = multipliers[row] - values[first.guesses + row]
            change, along = larger(change, step), along + step * work.last_change[row]
            before = before + work.last_change[row] * work.last_change[row]
            work.last_change[row] = step
        if done < 0:
            going, settled = error < BALANCED, (error < BALANCED) & (len(machine.feedback_forces) == 0)
        else:
            settled = settled | (going & (change <= SETTLED * largest(multipliers, rows)))
        going = going & ~settled
        if not any_of(going):
            break
        creeps = (CREEPING * before < along) & (along < before) & (done % HASTEN_EVERY == HASTEN_EVERY - 2)
        for row in range(rows):
            guess = multipliers[row] + where(creeps, along / (before - along) * work.last_change[row], 0.0)
            values[first.guesses + row] = where(going, guess, values[first.guesses + row])
        evaluate(machine.feedback, values, count)
    for row in range(rows):
        # A lane that settled keeps its guesses, so the later passes gave it the same multipliers again.
        values[first.multipliers + row] = values[first.guesses + row] = where(settled, multipliers[row], math.nan)


@inner
def _share_by_stiffness(machine: Machine, matrix: Matrix, work: Reactions, values: Batch) -> None:
    """Add to the multipliers the self-stress that makes the joints' deflections fit together.

    Those, error + compliance × λ, must be ones that the bodies can take up by moving: they must do no work on any
    self-stress. Conjugate gradients find the self-stress that brings this about.
    """
    compliance, rows = machine.compliance, len(machine.compliance)
    shared, misfit, direction, change = work.multipliers, work.misfit, work.direction, work.change
    for row in range(rows):
        misfit[row] = -values[machine.errors[row]] - compliance[row] * shared[row]
    enough = FITTED * dot(misfit, misfit, rows)
    size, previous, going = _keep_self_stress(machine, matrix, work, misfit), 0.0, True
    for done in range(2 * rows):
        going = going & (size > enough)
        if not any_of(going):
            break
        for row in range(rows):
            direction[row] = misfit[row] + (size / previous * direction[row] if done else 0.0)
            change[row] = compliance[row] * direction[row]
        length = size / dot(direction, change, rows)
        _keep_self_stress(machine, matrix, work, change)
        for row in range(rows):
            shared[row] += where(going, length * direction[row], 0.0)
            misfit[row] -= where(going, length * change[row], 0.0)
        size, previous = dot(misfit, misfit, rows), size


@inner
def _keep_self_stress(machine: Machine, matrix: Matrix, work: Reactions, vector: Batch) -> Lanes:
    """Take from a vector of multipliers all that does not balance itself. Return the square of what is left."""
    times_transpose(machine.linear, matrix, vector, work.force)
    balance(machine.linear, matrix, work.force, work.carried)
    for row in range(len(machine.gaps)):
        vector[row] -= work.carried[row]
    return dot(vector, vector, len(machine.gaps))
