"""J at several instants at once: its rank, its sigma_min, and the multipliers of least norm that balance a force.

All three come from the factors of JᵀJ/threshold² − I, in the blocks that a ``Linear`` lays out. Each lane stops
refining when it alone is done.
"""

import math
from typing import NamedTuple

from ..algebra.linear import MAX_PASSES, STALL, UNDERFLOW, Linear
from ..algebra.vectors import scatter
from ..jit import Floats, inlined, inner
from ..singularity.rank import RANK_PENALTY, STIR
from .lanes import Batch, Lanes, any_of, root, where

ACCURACY = 1e-22  # of a solve's ``motion``, which here is only the multipliers divided by the penalty
MAX_ROUNDS = 60  # ends a search for σ that stalls, as among many singular values that are nearly equal
UNMIXED = 1e-9  # a vector that a round turns by less is changing by rounding alone


class Matrix(NamedTuple):
    jacobian: Batch
    factor: Batch
    # Room to work: vectors by coordinate or by row, and no shorter than a block.
    motion: Batch
    correction: Batch
    slack: Batch
    spare: Batch


@inner
def factorise(linear: Linear, matrix: Matrix, values: Batch) -> Lanes:
    """Read J from ``values``, and factor. Return J's rank: each singular value that is zero gives a negative pivot."""
    jacobian, factor, size = matrix.jacobian, matrix.factor, len(linear.force)
    for entry in range(len(linear.slots)):
        jacobian[entry] = linear.weights[entry] * values[linear.slots[entry]]
    for entry in range(len(linear.factor)):
        factor[entry] = 0.0
    for i in range(size):
        factor[3 * i + i % 3] = -1.0
    for row in range(len(linear.couplings)):
        first, second = 9 * linear.bodies[2 * row], 9 * linear.bodies[2 * row + 1]
        for i in range(3):
            down, later = RANK_PENALTY * jacobian[6 * row + i], RANK_PENALTY * jacobian[6 * row + 3 + i]
            for j in range(3):
                factor[first + 3 * i + j] += down * jacobian[6 * row + j]
                factor[second + 3 * i + j] += later * jacobian[6 * row + 3 + j]
                factor[9 * linear.couplings[row] + 3 * i + j] += later * jacobian[6 * row + j]

    rank, update = 0.0, 0
    for body in range(size // 3):
        own, start, end = 9 * body, linear.column_starts[body], linear.column_starts[body + 1]
        for j in range(3):  # leave L under the diagonal of the body's own block, and 1/D on it
            rank += where(factor[own + 4 * j] < 0.0, 0.0, 1.0)
            inverse = 1.0 / factor[own + 4 * j]
            factor[own + 4 * j] = inverse
            for k in range(j + 1, 3):
                ratio = factor[own + 3 * k + j] * inverse
                for i in range(k, 3):
                    factor[own + 3 * i + k] -= ratio * factor[own + 3 * i + j]
                factor[own + 3 * k + j] = ratio
        for row in range(3 * start, 3 * end):
            _forward(factor, own, factor, 3 * row)
        for block in range(start, end):
            for entry in range(9):
                matrix.slack[entry] = factor[9 * block + entry] * factor[own + 4 * (entry % 3)]
            for other in range(block, end):
                for i in range(3):
                    for j in range(3):
                        share = _dot(factor, 9 * other + 3 * i, matrix.slack, 3 * j)
                        factor[9 * linear.updates[update] + 3 * i + j] -= share
                update += 1
            for entry in range(9):
                factor[9 * block + entry] = matrix.slack[entry]
    return rank


@inner
def balance(linear: Linear, matrix: Matrix, force: Batch, multipliers: Batch) -> Lanes:
    """Find the ``multipliers`` of least norm with Jᵀ multipliers = ``force``. Return the relative error."""
    motion, correction, slack = matrix.motion, matrix.correction, matrix.slack
    size, rows = len(linear.force), len(linear.target)
    for i in range(size):
        motion[i] = 0.0
    for row in range(rows):
        multipliers[row] = slack[row] = 0.0
    scale, previous, error, going = largest(force, size), 0.0, 1.0, True
    for done in range(MAX_PASSES):
        for i in range(size):
            correction[i] = force[i] + motion[i]
        for row in range(rows):
            slack[row] = _row_times(linear, matrix, row, motion)
            _add_row(linear, matrix, row, -RANK_PENALTY * slack[row] - multipliers[row], correction)
        _back_substitute(linear, matrix, correction)
        for row in range(rows):
            change = RANK_PENALTY * (_row_times(linear, matrix, row, correction) + slack[row])
            multipliers[row] += where(going, change, 0.0)
        for i in range(size):
            motion[i] += correction[i]
        step = largest(correction, size)
        if done == 0:
            scale = larger(scale, step)
        is_number = (step >= UNDERFLOW) & (step < math.inf)
        stalled = (step > STALL * previous) & (done > 1)
        latest = where(is_number, step / scale * where(stalled, 1.0, step / previous) if done else 1.0, step)
        error = where(going, latest, error)
        going = going & is_number & ~stalled & ~(error <= ACCURACY)
        if not any_of(going):
            break
        previous = step
    return where(going, previous / scale, error)


@inner
def smallest_singular_value(linear: Linear, matrix: Matrix, start: Floats, weak: Batch, accuracy: float) -> Lanes:
    """Return sigma_min by inverse iteration from the vector ``start``, and leave its left singular vector in ``weak``.

    Each round takes the best mixture of the vector and the way that it is changing (Rayleigh–Ritz). So two singular
    values are soon told apart even if they are nearly equal.
    """
    right, grown, aside, rows = matrix.correction, matrix.slack, matrix.motion, len(start)
    for row in range(rows):
        grown[row] = (start[row] if math.isfinite(start[row]) else 0.0) + STIR * scatter(row, 0) / math.sqrt(rows)
    sigma, going = math.inf, True
    for done in range(MAX_ROUNDS):
        scale = 1.0 / root(dot(grown, grown, rows))
        for row in range(rows):
            weak[row] = where(going, scale * grown[row], weak[row])
        times_transpose(linear, matrix, weak, right)
        previous, sigma = sigma, root(dot(right, right, len(linear.force))) if done else math.inf
        going = going & ~(abs(previous - sigma) <= accuracy * sigma)  # type: ignore[assignment]
        if not any_of(going):
            break

        _invert(linear, matrix, right, grown)
        own = dot(weak, grown, rows)
        for row in range(rows):
            aside[row] = grown[row] - own * weak[row]
        coupling = root(dot(aside, aside, rows))
        times_transpose(linear, matrix, aside, right)
        _invert(linear, matrix, right, matrix.spare)
        half_lead = 0.5 * (dot(aside, matrix.spare, rows) / (coupling * coupling) - own)
        spread = root(half_lead * half_lead + coupling * coupling)
        share = where(half_lead > 0.0, (spread + half_lead) / (coupling * coupling), 1.0 / (spread - half_lead))
        for row in range(rows):
            grown[row] += where(coupling > UNMIXED * own, share * matrix.spare[row], 0.0)
    return sigma


@inner
def _invert(linear: Linear, matrix: Matrix, right: Batch, left: Batch) -> None:
    """Given Jᵀ of a vector, set ``left`` to that vector times a multiple of the inverse of J Jᵀ.

    Passing through Jᵀ and J keeps both null spaces out: the free motions, and the self-stresses of redundant rows.
    """
    for _ in range(2):
        _back_substitute(linear, matrix, right)
    for row in range(len(linear.target)):
        left[row] = _row_times(linear, matrix, row, right)


@inner
def _back_substitute(linear: Linear, matrix: Matrix, vector: Batch) -> None:
    factor, starts, count = matrix.factor, linear.column_starts, len(linear.force) // 3
    for body in range(count):
        _forward(factor, 9 * body, vector, 3 * body)
        for block in range(starts[body], starts[body + 1]):
            for i in range(3):
                vector[3 * linear.below[block] + i] -= _dot(factor, 9 * block + 3 * i, vector, 3 * body)
    for body in range(count - 1, -1, -1):
        own, at = 9 * body, 3 * body
        x, y, z = vector[at] * factor[own], vector[at + 1] * factor[own + 4], vector[at + 2] * factor[own + 8]
        for block in range(starts[body], starts[body + 1]):
            for i in range(3):
                entry, later = 9 * block + 3 * i, vector[3 * linear.below[block] + i]
                x, y, z = x - factor[entry] * later, y - factor[entry + 1] * later, z - factor[entry + 2] * later
        y = y - factor[own + 7] * z
        vector[at], vector[at + 1], vector[at + 2] = x - (factor[own + 6] * z + factor[own + 3] * y), y, z


@inlined
def _forward(factor: Batch, own: int, vector: Batch, at: int) -> None:
    """Solve with the L of a body's own block."""
    vector[at + 1] -= factor[own + 3] * vector[at]
    vector[at + 2] = vector[at + 2] - factor[own + 6] * vector[at] - factor[own + 7] * vector[at + 1]


@inlined
def _dot(first: Batch, i: int, second: Batch, j: int) -> Lanes:
    return first[i] * second[j] + first[i + 1] * second[j + 1] + first[i + 2] * second[j + 2]


@inlined
def _row_times(linear: Linear, matrix: Matrix, row: int, vector: Batch) -> Lanes:
    first, second = 3 * linear.bodies[2 * row], 3 * linear.bodies[2 * row + 1]
    return _dot(matrix.jacobian, 6 * row, vector, first) + _dot(matrix.jacobian, 6 * row + 3, vector, second)


@inlined
def _add_row(linear: Linear, matrix: Matrix, row: int, scale: Lanes, vector: Batch) -> None:
    for side in range(2):
        at = 3 * linear.bodies[2 * row + side]
        for i in range(3):
            vector[at + i] += scale * matrix.jacobian[6 * row + 3 * side + i]


@inner
def times_transpose(linear: Linear, matrix: Matrix, vector: Batch, result: Batch) -> None:
    """Set ``result`` to Jᵀ vector."""
    for i in range(len(linear.force)):
        result[i] = 0.0
    for row in range(len(linear.target)):
        _add_row(linear, matrix, row, vector[row], result)


@inner
def dot(first: Batch, second: Batch, count: int) -> Lanes:
    total = 0.0
    for i in range(count):
        total = total + first[i] * second[i]
    return total


@inlined
def larger(size: Lanes, value: Lanes) -> Lanes:
    """Return the larger of ``size`` and ``|value|``. NaN counts as infinite, so that no later test passes it."""
    return where(abs(value) <= size, size, where(abs(value) > size, abs(value), math.inf))


@inner
def largest(vector: Batch, count: int) -> Lanes:
    size = 0.0
    for i in range(count):
        size = larger(size, vector[i])
    return size
