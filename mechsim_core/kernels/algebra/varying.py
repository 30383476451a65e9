"""The entries of J that change with the pose. Those of one column that are multiples of one series form a group."""

from typing import NamedTuple

from ..jit import Floats, Indices, inner
from ..references import by_reference
from .linear import Linear


@by_reference
class Varying(NamedTuple):
    # Of each group.
    slots: Indices
    columns: Indices
    starts: Indices
    pulls: Floats  # the series of its rows' multipliers, weighted and summed
    # Of each entry.
    rows: Indices
    weights: Floats


@inner
def subtract_known(
    varying: Varying, linear: Linear, series: Floats, multipliers: Floats, motion: Floats, k: int
) -> None:
    """Take from the two sides of order ``k`` the products of J's higher orders with the unknowns' lower ones.

    Call it for each order in turn.
    """
    for group in range(len(varying.slots) if k > 0 else 0):
        slot, column = varying.slots[group], varying.columns[group]
        pull, force, target = 0.0, 0.0, 0.0
        for entry in range(varying.starts[group], varying.starts[group + 1]):
            pull += varying.weights[entry] * multipliers[varying.rows[entry], k - 1]
        varying.pulls[group, k - 1] = pull
        for j in range(k):
            force += series[slot, k - j] * varying.pulls[group, j]
            target += series[slot, k - j] * motion[column, j]
        linear.force[column] -= force
        for entry in range(varying.starts[group], varying.starts[group + 1]):
            linear.target[varying.rows[entry]] -= varying.weights[entry] * target


@inner
def change_between(varying: Varying, series: Floats, left: Floats, right: Floats) -> float:
    """Return leftᵀ J′ right, where J′ is order 1 of J."""
    total = 0.0
    for group in range(len(varying.slots)):
        change = series[varying.slots[group], 1] * right[varying.columns[group]]
        for entry in range(varying.starts[group], varying.starts[group + 1]):
            total += left[varying.rows[entry]] * varying.weights[entry] * change
    return total
