"""The entries of J that change with the pose. Those of one column that are multiples of one series form a group."""

from typing import NamedTuple

from ..jit import Floats, Indices, by_reference, inner
from .linear import Linear
from .packed import convolve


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
    if k < 1:
        return
    for group in range(len(varying.slots)):
        pull = 0.0
        for entry in range(varying.starts[group], varying.starts[group + 1]):
            pull += varying.weights[entry] * multipliers[varying.rows[entry], k - 1]
        varying.pulls[group, k - 1] = pull
    for group in range(len(varying.slots)):  # a second loop, since lanes are slow to read a number just written
        slot, column = varying.slots[group], varying.columns[group]
        linear.force[column] -= convolve(varying.pulls, group, series, slot, 0, k)
        target = convolve(motion, column, series, slot, 0, k)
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
