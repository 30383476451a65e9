"""The one linear system of the solver, by the augmented Lagrangian.

    diag(mass) motion + Jᵀ multipliers = force
                            J motion = target

``diag(mass) + penalty JᵀJ`` is factored, and refinement on the exact equations removes the penalty's error. That
matrix is positive definite even with redundant rows or massless links, so no row is ever dropped, and the multipliers
that come out are those of least norm: the share that equally stiff joints would take.
"""

import math
from typing import NamedTuple

from ..jit import Floats, Indices, by_reference, inlined, inner, kernel, stage
from .packed import load, minus, plus, spread, store, times, total
from .vectors import Triple, add_triple, dot_triples, fill, largest, set_triple, triple

MAX_PASSES = 30  # of refinement, which as a rule takes two or three
STALL = 0.7  # a pass that leaves more of the last correction has reached rounding
LAST_DIGITS = 1e-15  # a few roundings of a number near 1: the best accuracy there is
SAFETY = 10  # what is within this factor of an estimated error may be that error
NEWTON_STEPS = 4  # each squares a small gap, so one that outlasts these will not close
ONE_PASS = 1.0  # the accuracy that asks for no refinement, which makes a solve damped least squares
UNDERFLOW = 1e-250  # the high orders of a motion that is only rounding end up among numbers that have lost their digits

Block = tuple[Triple, Triple, Triple]


@by_reference
class Linear(NamedTuple):
    # A row of J has six entries: three for each of two bodies. An entry is `weights[entry] * series[slots[entry]]`.
    bodies: Indices  # the lower and then the higher, of each row
    slots: Indices
    weights: Floats
    jacobian: Floats
    halves: Indices  # of the rows, body by body: 2 × row, plus 1 for its higher body
    half_starts: Indices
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
    for body in range(len(mass) // 3):
        x = y = z = spread(0.0)
        for index in range(linear.half_starts[body], linear.half_starts[body + 1]):
            at = 3 * linear.halves[index]
            entries = load(jacobian, at)
            stiff = times(spread(penalty), entries)
            x = plus(x, times(spread(jacobian[at]), stiff))
            y = plus(y, times(spread(jacobian[at + 1]), stiff))
            z = plus(z, times(spread(jacobian[at + 2]), stiff))
        store(factor, 9 * body, x)
        store(factor, 9 * body + 3, y)
        store(factor, 9 * body + 6, z)
        factor[9 * body] += mass[3 * body]
        factor[9 * body + 4] += mass[3 * body + 1]
        factor[9 * body + 8] += mass[3 * body + 2]
    fill(factor[3 * len(mass) :], 0.0)
    for row in range(len(linear.couplings)):
        if linear.bodies[2 * row] != linear.bodies[2 * row + 1]:
            at, across, down = 9 * linear.couplings[row], triple(jacobian, 6 * row), triple(jacobian, 6 * row + 3)
            add_triple(factor, at, penalty * down[0], across)
            add_triple(factor, at + 3, penalty * down[1], across)
            add_triple(factor, at + 6, penalty * down[2], across)

    smallest, negatives, update = math.inf, 0, 0
    for body in range(len(mass) // 3):
        xx, yy, zz = _factor_block(factor, 9 * body)
        smallest = -math.inf if math.isnan(zz) else min(smallest, min(xx, yy, zz))  # a NaN spreads to the last pivot
        negatives += (xx < 0.0) + (yy < 0.0) + (zz < 0.0)
        update = _eliminate(linear, body, update)
    return smallest, negatives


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
        set_triple(factor, 3 * row, _forward(factor, body, triple(factor, 3 * row)))
    for block in range(start, end):
        ratios = (
            _divided(factor, body, triple(factor, 9 * block)),
            _divided(factor, body, triple(factor, 9 * block + 3)),
            _divided(factor, body, triple(factor, 9 * block + 6)),
        )
        for other in range(block, end):
            given, at = _block(factor, other), 9 * linear.updates[update]
            add_triple(factor, at, -1.0, _times(ratios, given[0]))
            add_triple(factor, at + 3, -1.0, _times(ratios, given[1]))
            add_triple(factor, at + 6, -1.0, _times(ratios, given[2]))
            update += 1
        set_triple(factor, 9 * block, ratios[0])
        set_triple(factor, 9 * block + 3, ratios[1])
        set_triple(factor, 9 * block + 6, ratios[2])
    return update


@inlined
def _block(factor: Floats, block: int) -> Block:
    return triple(factor, 9 * block), triple(factor, 9 * block + 3), triple(factor, 9 * block + 6)


@inlined
def _times(rows: Block, given: Triple) -> Triple:
    return dot_triples(rows[0], given), dot_triples(rows[1], given), dot_triples(rows[2], given)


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
            add_triple(vector, 3 * linear.below[block], -1.0, _times(_block(factor, block), known))
        set_triple(vector, 3 * body, _divided(factor, body, known))
    for countdown in range(count):
        body = (count - 1 - countdown) & 0xFFFF_FFFF  # which shows the compiler that no index is negative
        x, y, z = triple(vector, 3 * body)
        for block in range(starts[body], starts[body + 1]):
            (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = _block(factor, block)
            u, v, w = triple(vector, 3 * linear.below[block])
            x, y, z = x - zx * w - yx * v - xx * u, y - zy * w - yy * v - xy * u, z - zz * w - yz * v - xz * u
        y -= factor[9 * body + 7] * z
        x -= factor[9 * body + 6] * z + factor[9 * body + 3] * y
        set_triple(vector, 3 * body, (x, y, z))


@kernel
def solve(linear: Linear, mass: Floats, penalty: float, accuracy: float) -> float:
    """Solve for ``motion`` and ``multipliers``, refining until the relative error is under ``accuracy`` or stalls.

    Return that error.
    """
    motion, multipliers, correction, slack = linear.motion, linear.multipliers, linear.correction, linear.slack
    fill(motion, 0.0)
    for row in range(len(slack)):
        slack[row], multipliers[row] = linear.target[row], 0.0
    scale, previous = largest(linear.force), 0.0
    for done in range(MAX_PASSES):
        for body in range(len(mass) // 3):
            unbalanced = minus(load(linear.force, 3 * body), times(load(mass, 3 * body), load(motion, 3 * body)))
            for index in range(linear.half_starts[body], linear.half_starts[body + 1]):
                half = linear.halves[index]
                pull = penalty * slack[half >> 1] - multipliers[half >> 1]
                unbalanced = plus(unbalanced, times(spread(pull), load(linear.jacobian, 3 * half)))
            store(correction, 3 * body, unbalanced)
        back_substitute(linear, correction)
        for row in range(len(slack)):
            slack[row] = missing = slack[row] - _row_times(linear, row, correction)
            multipliers[row] -= penalty * missing
        for body in range(len(mass) // 3):
            store(motion, 3 * body, plus(load(motion, 3 * body), load(correction, 3 * body)))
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
    for body in range(len(result) // 3):
        gathered = spread(0.0)
        for index in range(linear.half_starts[body], linear.half_starts[body + 1]):
            half = linear.halves[index]
            gathered = plus(gathered, times(spread(vector[half >> 1]), load(linear.jacobian, 3 * half)))
        store(result, 3 * body, gathered)


@inlined
def _row_times(linear: Linear, row: int, vector: Floats) -> float:
    first = times(load(linear.jacobian, 6 * row), load(vector, 3 * linear.bodies[2 * row]))
    return total(plus(first, times(load(linear.jacobian, 6 * row + 3), load(vector, 3 * linear.bodies[2 * row + 1]))))
