"""Small operations on vectors and on Taylor series, none of which allocates."""

import math

import numpy as np

from ..jit import Floats, Indices, inlined, inner
from .packed import load, plus, spread, times, total

Triple = tuple[float, float, float]
"""A body's share of a vector, held in registers."""

_MAGNITUDE_BITS, _INFINITY_BITS = 0x7FFF_FFFF_FFFF_FFFF, 0x7FF0_0000_0000_0000


@inlined
def triple(vector: Floats, at: int) -> Triple:
    return vector[at], vector[at + 1], vector[at + 2]


@inlined
def set_triple(vector: Floats, at: int, values: Triple) -> None:
    vector[at], vector[at + 1], vector[at + 2] = values


@inlined
def dot_triples(first: Triple, second: Triple) -> float:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


@inlined
def add_triple(vector: Floats, at: int, scale: float, added: Triple) -> None:
    vector[at] += scale * added[0]
    vector[at + 1] += scale * added[1]
    vector[at + 2] += scale * added[2]


@inner
def fill(vector: Floats, value: float) -> None:
    for i in range(len(vector)):
        vector[i] = value


@inner
def dot(first: Floats, second: Floats) -> float:
    whole, sums = len(first) - len(first) % 3, spread(0.0)
    for at in range(0, whole, 3):  # three sums, so that no addition waits for the last
        sums = plus(sums, times(load(first, at), load(second, at)))
    result = total(sums)
    for i in range(whole, len(first)):
        result += first[i] * second[i]
    return result


@inner
def larger(size: float, value: float) -> float:
    """Return the larger of ``size`` and ``|value|``. NaN counts as infinite, so that no later test passes it."""
    return math.inf if math.isnan(value) else max(size, abs(value))


@inlined
def _magnitude(value: float) -> int:
    """Return an integer that sorts as the magnitude does, with NaN last. Integers are much quicker to compare."""
    return np.float64(value).view(np.int64) & _MAGNITUDE_BITS  # type: ignore[return-value]


@inlined
def _size(magnitude: int) -> float:
    return float(np.int64(min(magnitude, _INFINITY_BITS)).view(np.float64))


@inner
def largest(vector: Floats) -> float:
    """Return the largest magnitude, or infinity for NaN."""
    most = 0
    for i in range(len(vector)):
        most = max(most, _magnitude(vector[i]))
    return _size(most)


@inner
def largest_at(series: Floats, first: int, count: int, order: int) -> float:
    """Return the largest coefficient of one order among ``count`` neighbouring series."""
    most = 0
    for slot in range(first, first + count):
        most = max(most, _magnitude(series[np.uint64(slot), np.uint64(order)]))
    return _size(most)


@inner
def largest_in(series: Floats, slots: Indices, order: int) -> float:
    most = 0
    for index in range(len(slots)):
        most = max(most, _magnitude(series[slots[index], order]))
    return _size(most)


@inner
def polynomial(coefficients: Floats, degree: int, at: float) -> tuple[float, float, float]:
    """Return a polynomial's value, and its first and second derivative."""
    value, slope, half_bend = 0.0, 0.0, 0.0
    for order in range(degree, -1, -1):
        half_bend = half_bend * at + slope
        slope = slope * at + value
        value = value * at + coefficients[np.uint64(order)]
    return value, slope, 2.0 * half_bend


@inner
def scatter(index: int, seed: int) -> float:
    """Return a repeatable number of either sign and of size 0.5 to 1.5: a vector of them has no symmetry."""
    bits = ((index + 1) * 2654435761 + (seed & 0xFFFFFF) * 40503) & 0x7FFFFFFF
    bits = ((bits ^ (bits >> 15)) * 1103515245) & 0x7FFFFFFF
    bits = ((bits ^ (bits >> 13)) * 1103515245) & 0x7FFFFFFF
    return (0.5 + (bits & 0x3FFFFFFF) / 0x3FFFFFFF) * (1.0 if bits >> 30 else -1.0)
