"""Small operations on vectors and on Taylor series, none of which allocates."""

import math

from .jit import Floats, inner


@inner
def fill(vector: Floats, value: float) -> None:
    for i in range(len(vector)):
        vector[i] = value


@inner
def dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@inner
def larger(size: float, value: float) -> float:
    """Return the larger of ``size`` and ``|value|``. NaN counts as infinite, so that no later test passes it."""
    return math.inf if math.isnan(value) else max(size, abs(value))


@inner
def largest(vector: Floats) -> float:
    """Return the largest magnitude."""
    size, total = 0.0, 0.0
    for i in range(len(vector)):
        size, total = max(size, abs(vector[i])), total + vector[i]
    return math.inf if math.isnan(total) else size


@inner
def largest_at(series: Floats, first: int, count: int, order: int) -> float:
    """Return the largest coefficient of one order among ``count`` neighbouring series."""
    size = 0.0
    for slot in range(first, first + count):
        size = larger(size, series[slot, order])
    return size


@inner
def polynomial(coefficients: Floats, degree: int, at: float) -> tuple[float, float, float]:
    """Return a polynomial's value, and its first and second derivative."""
    value, slope, half_bend = 0.0, 0.0, 0.0
    for order in range(degree, -1, -1):
        half_bend = half_bend * at + slope
        slope = slope * at + value
        value = value * at + coefficients[order]
    return value, slope, 2.0 * half_bend


@inner
def scatter(index: int, seed: int) -> float:
    """Return a repeatable number of either sign and of size 0.5 to 1.5: a vector of them has no symmetry."""
    bits = ((index + 1) * 2654435761 + (seed & 0xFFFFFF) * 40503) & 0x7FFFFFFF
    bits = ((bits ^ (bits >> 15)) * 1103515245) & 0x7FFFFFFF
    bits = ((bits ^ (bits >> 13)) * 1103515245) & 0x7FFFFFFF
    return (0.5 + (bits & 0x3FFFFFFF) / 0x3FFFFFFF) * (1.0 if bits >> 30 else -1.0)
