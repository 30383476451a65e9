"""The one linear system of the solver, by the augmented Lagrangian.

    diag(mass) motion + Jᵀ multipliers = force
                            J motion = target

``diag(mass) + penalty JᵀJ`` is factored, and refinement on the exact equations removes the penalty's error. That
matrix is positive definite even with redundant rows or massless links, so no row is ever dropped, and the multipliers
that come out are those of least norm: the share that equally stiff joints would take.
"""

import math
from typing import NamedTuple

from ..jit import Floats, Indices, inlined, inner, kernel, stage
from ..references import by_reference
from .vectors import Triple, add_triple, dot_triples, fill, largest, triple

MAX_PASSES = 30  # of refinement, which as a rule takes two or three
STALL = 0.7  # a pass that leaves more of the last correction has reached rounding
LAST_DIGITS = 1e-15  # a few roundings of a number near 1: the best accuracy there is
SAFETY = 10  # what is within this factor of an estimated error may be that error
NEWTON_STEPS = 4  # each squares a small gap, so one that outlasts these will not close
ONE_PASS = 1.0  # the accuracy that asks for no refinement, which makes a solve damped least squares
UNDERFLOW = 1e-250  # the high orders of a motion that is only rounding end up among numbers that have lost their digits


@by_reference
class Linear(NamedTuple):
    # A row of J has six entries: three for each of two bodies. An entry is `weights[entry] * series[slots[entry]]`.
    bodies: Indices  # the lower and then the higher, of each row
    slots: Indices
    weights: Floats
    jacobian: Floats
    # LDLᵀ in blocks of 3 × 3: `factor` holds each body's own block, and then those below it, by columns.
    couplings: Indices  # the block between a row's two bodies
    column_starts: Indices
    below: Indices  # the body in whose row each block lies
    updates: Indices  # the blocks that the elimination changes, in the order that it does so
    factor: Floats
    # The two sides, the two unknowns, and room to work.
    force: Floats
    target: Floats
    motion: Floats
    multipliers: Floats
    correction: Floats
    slack: Floats


@kernel
def factorise(linear: Linear, series: Floats, mass: Floats, penalty: float) -> tuple[float, int]:
    """Read J from order 0 of ``series``, and factor. Return the smallest pivot and the number of negative ones."""
    jacobian, factor = linear.jacobian, linear.factor
    for entry in range(len(jacobian)):
        jacobian[entry] = linear.weights[entry] * series[linear.slots[entry], 0]
    fill(factor, 0.0)
    for body in range(len(mass) // 3):
        for i in range(3):
            factor[9 * body + 4 * i] = mass[3 * body + i]
    for row in range(len(linear.couplings)):
        first, second = triple(jacobian, 6 * row), triple(jacobian, 6 * row + 3)
        _add_outer(factor, linear.bodies[2 * row], penalty, first, first)
        _add_outer(factor, linear.bodies[2 * row + 1], penalty, second, second)
        _add_outer(factor, linear.couplings[row], penalty, second, first)

    smallest, negatives, update = math.inf, 0, 0
    for body in range(len(mass) // 3):
        pivots = _factor_block(factor, 9 * body)
        for pivot in pivots:
            smallest = -math.inf if math.isnan(pivot) else min(smallest, pivot)
            negatives += pivot < 0.0
        update = _eliminate(linear, body, update)
    return smallest, negatives


@inlined
def _add_outer(factor: Floats, block: int, scale: float, down: Triple, across: Triple) -> None:
    add_triple(factor, 9 * block, scale * down[0], across)
    add_triple(factor, 9 * block + 3, scale * down[1], across)
    add_triple(factor, 9 * block + 6, scale * down[2], across)


@stage
def _factor_block(factor: Floats, at: int) -> Triple:
    """Leave L under a block's diagonal and 1/D on it, and return D."""
    xx, yx, zx = factor[at], factor[at + 3], factor[at + 6]
    factor[at] = inverse = 1.0 / xx
    factor[at + 3], factor[at + 6] = yx * inverse, zx * inverse
    yy, zy = factor[at + 4] - factor[at + 3] * yx, factor[at + 7] - factor[at + 3] * zx
    factor[at + 4] = inverse = 1.0 / yy
    factor[at + 7] = zy * inverse
    zz = factor[at + 8] - factor[at + 6] * zx - factor[at + 7] * zy
    factor[at + 8] = 1.0 / zz
    return xx, yy, zz


@stage
def _eliminate(linear: Linear, body: int, update: int) -> int:
    """Turn the blocks under a body's own into L, and take their share from the later ones. Return the next update."""
    factor, start, end = linear.factor, linear.column_starts[body], linear.column_starts[body + 1]
    for row in range(3 * start, 3 * end):
        factor[3 * row], factor[3 * row + 1], factor[3 * row + 2] = _forward(factor, body, triple(factor, 3 * row))
    for block in range(start, end):
        ratios = (
            _divided(factor, body, triple(factor, 9 * block)),
            _divided(factor, body, triple(factor, 9 * block + 3)),
            _divided(factor, body, triple(factor, 9 * block + 6)),
        )
        for other in range(block, end):
            for i in range(3):
                given = triple(factor, 9 * other + 3 * i)
                shares = dot_triples(given, ratios[0]), dot_triples(given, ratios[1]), dot_triples(given, ratios[2])
                add_triple(factor, 9 * linear.updates[update] + 3 * i, -1.0, shares)
            update += 1
        for i in range(3):
            factor[9 * block + 3 * i], factor[9 * block + 3 * i + 1], factor[9 * block + 3 * i + 2] = ratios[i]
    return update


@inlined
def _forward(factor: Floats, body: int, given: Triple) -> Triple:
    """Solve with the L of a body's own block."""
    y = given[1] - factor[9 * body + 3] * given[0]
    return given[0], y, given[2] - factor[9 * body + 6] * given[0] - factor[9 * body + 7] * y


@inlined
def _divided(factor: Floats, body: int, given: Triple) -> Triple:
    return given[0] * factor[9 * body], given[1] * factor[9 * body + 4], given[2] * factor[9 * body + 8]


@inner
def back_substitute(linear: Linear, vector: Floats) -> None:
    """Replace ``vector`` by the factored matrix's inverse times it."""
    factor, starts, count = linear.factor, linear.column_starts, len(vector) // 3
    for body in range(count):
        known = _forward(factor, body, triple(vector, 3 * body))
        for block in range(starts[body], starts[body + 1]):
            for i in range(3):
                vector[3 * linear.below[block] + i] -= dot_triples(triple(factor, 9 * block + 3 * i), known)
        vector[3 * body], vector[3 * body + 1], vector[3 * body + 2] = _divided(factor, body, known)
    for countdown in range(count):
        body = (count - 1 - countdown) & 0xFFFF_FFFF  # which shows the compiler that no index is negative
        x, y, z = triple(vector, 3 * body)
        for block in range(starts[body], starts[body + 1]):
            for i in range(3):
                ratios, later = triple(factor, 9 * block + 3 * i), vector[3 * linear.below[block] + i]
                x, y, z = x - ratios[0] * later, y - ratios[1] * later, z - ratios[2] * later
        y -= factor[9 * body + 7] * z
        x -= factor[9 * body + 6] * z + factor[9 * body + 3] * y
        vector[3 * body], vector[3 * body + 1], vector[3 * body + 2] = x, y, z


@kernel
def solve(linear: Linear, mass: Floats, penalty: float, accuracy: float) -> float:
    """Solve for ``motion`` and ``multipliers``, refining until the relative error is under ``accuracy`` or stalls.

    Return that error.
    """
    motion, multipliers, correction, slack = linear.motion, linear.multipliers, linear.correction, linear.slack
    fill(motion, 0.0)
    fill(multipliers, 0.0)
    scale, previous = largest(linear.force), 0.0
    for done in range(MAX_PASSES):
        for i in range(len(motion)):
            correction[i] = linear.force[i] - mass[i] * motion[i]
        for row in range(len(slack)):
            slack[row] = missing = linear.target[row] - (_row_times(linear, row, motion) if done else 0.0)
            _add_row(linear, row, penalty * missing - multipliers[row], correction)
        back_substitute(linear, correction)
        for row in range(len(slack)):
            multipliers[row] += penalty * (_row_times(linear, row, correction) - slack[row])
        for i in range(len(motion)):
            motion[i] += correction[i]
        size = largest(correction)

        if done == 0:
            scale = max(scale, size)
        if size < UNDERFLOW or not math.isfinite(size):
            return size
        stalled = done > 1 and size > STALL * previous
        error = 1.0 if done == 0 else size / scale * (1.0 if stalled else size / previous)
        if error <= accuracy or stalled:
            return error
        previous = size
    return previous / scale


@inner
def times_jacobian(linear: Linear, vector: Floats, result: Floats) -> None:
    """Set ``result`` to J vector."""
    for row in range(len(result)):
        result[row] = _row_times(linear, row, vector)


@inner
def times_transpose(linear: Linear, vector: Floats, result: Floats) -> None:
    """Set ``result`` to Jᵀ vector."""
    fill(result, 0.0)
    for row in range(len(vector)):
        _add_row(linear, row, vector[row], result)


@inlined
def _row_times(linear: Linear, row: int, vector: Floats) -> float:
    first, second = triple(vector, 3 * linear.bodies[2 * row]), triple(vector, 3 * linear.bodies[2 * row + 1])
    return dot_triples(triple(linear.jacobian, 6 * row), first) + dot_triples(
        triple(linear.jacobian, 6 * row + 3), second
    )


@inlined
def _add_row(linear: Linear, row: int, scale: float, vector: Floats) -> None:
    add_triple(vector, 3 * linear.bodies[2 * row], scale, triple(linear.jacobian, 6 * row))
    add_triple(vector, 3 * linear.bodies[2 * row + 1], scale, triple(linear.jacobian, 6 * row + 3))
