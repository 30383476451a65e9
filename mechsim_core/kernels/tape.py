"""Runs a tape: straight-line code in which every value is a Taylor series.

``series[slot, k]`` is the k-th coefficient of the value in ``slot``. One pass computes one order of every value from
the orders below it, so order 0 alone is a plain evaluation. A model is data to this interpreter: no edit recompiles.
"""

import math
from typing import NamedTuple

import numpy as np

from .algebra.packed import convolve, convolve_slope
from .jit import Floats, Records, by_reference, inlined, inner, kernel
from .operations import Op

AT_ZERO = 1e-8
"""A vector that is this share of its change in a step is taken to be passing through zero."""


INSTRUCTION = np.dtype(
    [
        ("op", np.uint32),
        ("target", np.uint32),
        ("first", np.uint32),
        ("second", np.uint32),
        ("first_slope", np.uint32),  # the slot of ∂target/∂first, to be multiplied by `slope_weight`
        ("second_slope", np.uint32),  # the slot of ∂target/∂second; only ATAN2 has one
        ("slope_weight", np.float64),
    ]
)
TERM = np.dtype([("slot", np.uint32), ("weight", np.float64)], align=True)


@by_reference
class Tape(NamedTuple):
    code: Records
    terms: Records


@kernel
def run_tape(tape: Tape, series: Floats, k: int) -> None:
    """Compute order ``k`` of every value on the tape."""
    k &= 0xFFFF  # which shows the compiler that no index is negative
    for index in range(len(tape.code)):
        step = tape.code[index]
        op, first, second = step["op"], step["first"], step["second"]
        value = 0.0
        if op == Op.SUM.value:
            for term in range(first, second):
                value += tape.terms[term]["weight"] * series[tape.terms[term]["slot"], k]
        elif op == Op.MULTIPLY.value:
            value = series[first, 0] * series[second, k]
            if k:  # order k has only just been written, and lanes would have to wait for it
                value += convolve(series, first, series, second, 1, k) + series[first, k] * series[second, 0]
        elif op == Op.DIVIDE.value:
            if k:
                value = convolve(series, step["target"], series, second, 1, k)
                value += series[step["target"], 0] * series[second, k]
            value = (series[first, k] - value) / series[second, 0]
        elif op == Op.LENGTH.value:
            value = _length(series, step["target"], first, second, step["first_slope"], k)
        elif k == 0 and op == Op.LOOK_UP.value:
            value = look_up(tape.terms, second, series[first, 0])
        elif k == 0:
            value = function_value(op, series[first, 0], series[second, 0])
        elif op >= Op.SIN.value:
            value = step["slope_weight"] * _chain(series, first, step["first_slope"], k)
            if op == Op.ATAN2.value:
                value += _chain(series, second, step["second_slope"], k)
        series[step["target"], k] = value


@inner
def _length(series: Floats, length: int, x: int, y: int, rounding: int, k: int) -> float:
    """Return order ``k`` of a vector's length from now on.

    A square root has no series at zero. But a vector that starts as τⁿ u has the length τⁿ |u|, and |u| has one.
    """
    lead = 0
    while lead < k:
        size = math.hypot(series[x, lead], series[y, lead])
        if size > series[rounding, lead] and size > AT_ZERO * math.hypot(series[x, lead + 1], series[y, lead + 1]):
            break
        lead += 1
    if x == y:
        return float(series[x, k] if series[x, lead] >= 0.0 else -series[x, k])
    if lead == k:
        return math.hypot(series[x, k], series[y, k])
    total = 2.0 * (series[x, lead] * series[x, k] + series[y, lead] * series[y, k])
    for j in range(lead + 1, k):
        other = lead + k - j
        total += series[x, j] * series[x, other] + series[y, j] * series[y, other]
        total -= series[length, j] * series[length, other]
    return float(total / (2.0 * series[length, lead]))


@inner
def look_up(terms: Records, start: int, x: float) -> float:
    knots = int(terms[start]["slot"])
    low, high = 0, knots
    while low < high:
        middle = (low + high) // 2
        if terms[start + 1 + middle]["weight"] <= x:
            low = middle + 1
        else:
            high = middle
    return float(terms[start + 1 + knots + low]["weight"])


@inlined
def _chain(series: Floats, argument: int, slope: int, k: int) -> float:
    """Return order ``k`` of the integral of slope × d(argument)."""
    total = convolve_slope(series, argument, series, slope, 1, k) / k + series[argument, k] * series[slope, 0]
    if math.isnan(total):  # sqrt(max(0, x)) at rest has an infinite slope, but nothing changes
        for j in range(1, k + 1):
            if series[argument, j] != 0.0:
                return float(total)
        return 0.0
    return float(total)


@inner
def function_value(op: int, x: float, y: float) -> float:
    if op == Op.SIN.value:
        return math.sin(x)
    if op == Op.COS.value:
        return math.cos(x)
    if op == Op.ATAN2.value:
        angle = math.atan2(x, y)
        return math.pi if angle == -math.pi else angle
    if op == Op.POWER.value:
        return math.sqrt(x) if y == 0.5 else math.pow(x, y)
    if op == Op.STEP.value:
        return x if math.isnan(x) else 1.0 if x >= 0.0 else 0.0
    if op == Op.ROUND.value:
        return float(np.rint(x))
    if op == Op.EXP.value:
        return math.exp(x)
    if op == Op.LOG.value:
        return math.log(x)
    return math.asin(x) if op == Op.ASIN.value else math.acos(x)
