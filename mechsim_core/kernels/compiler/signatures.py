"""Describes a kernel's arguments, as far as its machine code depends on them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

BY_REFERENCE: set[type] = set()

CONTIGUOUS, ALIGNED, WRITEABLE = 0x1, 0x100, 0x400  # NumPy's flags
FLAGS = CONTIGUOUS | ALIGNED | WRITEABLE


class Array(NamedTuple):
    dtype: np.dtype[Any]
    dimensions: int
    flags: int


class Group(NamedTuple):
    """A tuple, plain or named."""

    form: type
    members: tuple["Kind", ...]


Kind = Array | Group | type


def kind_of(value: Any) -> Kind:
    if type(value) is np.ndarray and value.flags.aligned:
        return Array(value.dtype, value.ndim, value.flags.num & FLAGS)
    if isinstance(value, tuple):
        return Group(type(value), tuple(map(kind_of, value)))
    if isinstance(value, bool | np.bool_):
        return bool
    if isinstance(value, int | np.integer):
        return int
    if isinstance(value, float):
        return float
    raise TypeError(f"a kernel takes numbers, aligned arrays and tuples of them, but not this {type(value).__name__}")


def expected(kind: Kind) -> Iterator[Any]:
    """Yield the classes and dtypes in a signature, which the machine code compares its arguments with."""
    if isinstance(kind, Array):
        yield kind.dtype
    elif isinstance(kind, Group):
        yield kind.form
        for member in kind.members:
            yield from expected(member)
