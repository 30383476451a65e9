"""The one linear system of the solver, by the augmented Lagrangian.

    diag(mass) motion + Jᵀ multipliers = force
                            J motion = target

``diag(mass) + penalty JᵀJ`` is factored, and refinement on the exact equations removes the penalty's error. That
matrix is positive definite even with redundant rows or massless links, so no row is ever dropped, and the multipliers
that come out are those of least norm: the share that equally stiff joints would take.
"""

import math
from typing import NamedTuple

from .jit import Floats, Indices, inner, kernel
from .vectors import fill, largest

MAX_PASSES = 30
ONE_PASS = 1.0
"""The accuracy that asks for no refinement, which makes a solve damped least squares."""


class Linear(NamedTuple):
    # J by rows. An entry's value is `weights[entry] * series[slots[entry]]`.
    row_starts: Indices
    columns: Indices
    slots: Indices
    weights: Floats
    jacobian: Floats
    # LDLᵀ: `factor` holds the diagonal and then the entries below it, by columns.
    products: Indices  # two entries of a row of J, and the place in `factor` that their product adds to
    column_starts: Indices
    below: Indices  # the row and the column of each place in `factor`
    updates: Indices  # the places that the elimination changes, in the order that it does so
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
    jacobian, factor, size = linear.jacobian, linear.factor, len(mass)
    for entry in range(len(jacobian)):
        jacobian[entry] = linear.weights[entry] * series[linear.slots[entry], 0]
    for place in range(len(factor)):
        factor[place] = mass[place] if place < size else 0.0
    for index in range(len(linear.products)):
        first, second, place = linear.products[index, 0], linear.products[index, 1], linear.products[index, 2]
        factor[place] += penalty * jacobian[first] * jacobian[second]

    smallest, negatives, update = math.inf, 0, 0
    for column in range(size):
        pivot = factor[column]
        smallest = -math.inf if math.isnan(pivot) else min(smallest, pivot)
        negatives += pivot < 0.0
        factor[column] = inverse = 1.0 / pivot
        end = linear.column_starts[column + 1]
        for place in range(linear.column_starts[column], end):
            ratio = factor[place] * inverse
            for other in range(place, end):
                factor[linear.updates[update]] -= ratio * factor[other]
                update += 1
            factor[place] = ratio
    return smallest, negatives


@inner
def back_substitute(below: Indices, factor: Floats, vector: Floats) -> None:
    """Replace ``vector`` by the factored matrix's inverse times it."""
    size = len(vector)
    for place in range(size, len(factor)):
        vector[below[place, 0]] -= factor[place] * vector[below[place, 1]]
    for i in range(size):
        vector[i] *= factor[i]
    for place in range(len(factor) - 1, size - 1, -1):
        vector[below[place, 1]] -= factor[place] * vector[below[place, 0]]


@kernel
def solve(linear: Linear, mass: Floats, penalty: float, accuracy: float) -> float:
    """Solve for ``motion`` and ``multipliers``, refining until the relative error is under ``accuracy`` or stalls.

    Return that error.
    """
    starts, columns, jacobian = linear.row_starts, linear.columns, linear.jacobian
    motion, multipliers, correction, slack = linear.motion, linear.multipliers, linear.correction, linear.slack
    fill(motion, 0.0)
    fill(multipliers, 0.0)
    scale, previous = largest(linear.force), 0.0
    for done in range(MAX_PASSES):
        for i in range(len(motion)):
            correction[i] = linear.force[i] - mass[i] * motion[i]
        for row in range(len(slack)):
            missing = linear.target[row]
            if done:
                for entry in range(starts[row], starts[row + 1]):
                    missing -= jacobian[entry] * motion[columns[entry]]
            slack[row] = missing
            pull = penalty * missing - multipliers[row]
            for entry in range(starts[row], starts[row + 1]):
                correction[columns[entry]] += jacobian[entry] * pull
        back_substitute(linear.below, linear.factor, correction)
        for row in range(len(slack)):
            excess = -slack[row]
            for entry in range(starts[row], starts[row + 1]):
                excess += jacobian[entry] * correction[columns[entry]]
            multipliers[row] += penalty * excess
        for i in range(len(motion)):
            motion[i] += correction[i]
        size = largest(correction)

        if done == 0:
            scale = max(scale, size)
        if size == 0.0 or not math.isfinite(size):
            return size
        stalled = done > 1 and size > 0.7 * previous
        error = 1.0 if done == 0 else size / scale * (1.0 if stalled else size / previous)
        if error <= accuracy or stalled:
            return error
        previous = size
    return previous / scale


@inner
def times_jacobian(linear: Linear, values: Floats, vector: Floats, result: Floats) -> None:
    """Set ``result`` to J vector, where ``values`` are J's entries."""
    for row in range(len(result)):
        total = 0.0
        for entry in range(linear.row_starts[row], linear.row_starts[row + 1]):
            total += values[entry] * vector[linear.columns[entry]]
        result[row] = total


@inner
def times_transpose(linear: Linear, values: Floats, vector: Floats, result: Floats) -> None:
    """Set ``result`` to Jᵀ vector, where ``values`` are J's entries."""
    fill(result, 0.0)
    for row in range(len(vector)):
        for entry in range(linear.row_starts[row], linear.row_starts[row + 1]):
            result[linear.columns[entry]] += values[entry] * vector[row]
