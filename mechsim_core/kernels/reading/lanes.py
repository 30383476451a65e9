"""Gives kernels the processor's vector registers, so that one instruction works on several instants.

``Lanes`` is a number for each of them, with ordinary arithmetic, and comparing gives a ``Mask``. A ``Batch`` is an
array of ``Lanes``: ``batch[i]`` is all of entry i, and ``batch[i, lane]`` is one number. Without the compiler, NumPy's
arrays stand in for all three. ``compiler/lane_code`` has the instructions.
"""

from typing import Any, TypeAlias

import numpy as np

from ..jit import Floats, primitives
from . import LANES

Lanes: TypeAlias = Any
Mask: TypeAlias = Any
Batch: TypeAlias = Any

_primitive = primitives("lane_code")


class _Rows(np.ndarray[Any, Any]):
    def __getitem__(self, index: Any) -> Any:
        return np.array(np.asarray(self)[index])[()]


@_primitive
def batch_in(room: Floats, start: int) -> Batch:
    """Return the batch that begins ``start`` entries into an array, which must have one to spare for alignment."""
    return room.reshape(-1, LANES)[start:].view(_Rows)


@_primitive
def where(mask: Mask, chosen: Lanes, other: Lanes) -> Lanes:
    return np.where(mask, chosen, other)


@_primitive
def any_of(mask: Mask) -> bool:
    return bool(np.any(mask))


@_primitive
def root(value: Lanes) -> Lanes:
    return np.sqrt(value)
