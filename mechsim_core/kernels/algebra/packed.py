"""Operations on a few numbers of one state at once, each in a lane of one of the processor's vector registers.

A compiler finds these for itself only in long loops, and ours are three to twenty numbers long. The Python here says
what each does, and runs only without the compiler. ``compiler/packed_code`` has the instructions.
"""

import numpy as np

from ..jit import Floats, primitives

Packed = Floats
"""A body's three numbers, in one register."""

_primitive = primitives("packed_code")


@_primitive
def spread(value: float) -> Packed:
    return np.full(3, value)


@_primitive
def load(vector: Floats, at: int) -> Packed:
    return vector[at : at + 3].copy()


@_primitive
def store(vector: Floats, at: int, packed: Packed) -> None:
    vector[at : at + 3] = packed


@_primitive
def times(first: Packed, second: Packed) -> Packed:
    return first * second


@_primitive
def plus(first: Packed, second: Packed) -> Packed:
    return first + second


@_primitive
def minus(first: Packed, second: Packed) -> Packed:
    return first - second


@_primitive
def total(packed: Packed) -> float:
    return float(packed.sum())


@_primitive
def convolve(first: Floats, row: int, second: Floats, other: int, low: int, k: int) -> float:
    """Return a part of order ``k`` of the product of two series."""
    return float(sum(first[row, j] * second[other, k - j] for j in range(low, k)))


@_primitive
def convolve_slope(first: Floats, row: int, second: Floats, other: int, low: int, k: int) -> float:
    """Do as ``convolve`` for the slope of the first, times its variable."""
    return float(sum(j * first[row, j] * second[other, k - j] for j in range(low, k)))
