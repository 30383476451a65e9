"""The decorators that compile a kernel, and the array types that kernels take."""

import pickle
import zlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import CompileResultCacheImpl
from numpy.typing import NDArray

from . import cache

Floats = NDArray[np.float64]
Indices = NDArray[np.uint32]
"""Unsigned, so that indexing needs no test for a negative index."""
Records = NDArray[Any]

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's runtime there is no reference counting, which costs more than the arithmetic on a small model.
# NaN and infinity keep their meaning: the solver relies on seeing them.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"contract", "nsz"}, "no_cfunc_wrapper": True}


def inner(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return cast(Function, _for_any_constants(numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)))


def inlined(function: Function) -> Function:
    """Compile a few operations into each kernel that calls them."""
    return cast(
        Function, _for_any_constants(numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))
    )


def stage(function: Function) -> Function:
    """Compile a function as a part of its one caller. Numba optimises all that a function calls again with it."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls too. It releases the GIL, and is kept on disk."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    vars(dispatcher)["_cache"] = _OnDisk(function)
    return cast(Function, _for_any_constants(dispatcher))


class _OnDisk:
    """Stands in for Numba's own cache, which misses an edit to a function that is called, and fails on a bad file."""

    cache_path = None

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        kept = cache.read(self._file(signature))
        return kept and CompileResultCacheImpl.rebuild(None, context, pickle.loads(kept))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        cache.write(self._file(signature), serialize.dumps(CompileResultCacheImpl.reduce(None, compiled)))

    def _file(self, signature: Any) -> str:
        return f"{self._name}.{zlib.crc32(str(signature).encode()):08x}"


def _for_any_constants(dispatcher: Any) -> Any:
    """Keep Numba from compiling a function once more for each constant that it is called with."""
    if template := getattr(dispatcher, "get_call_template", None):  # there is none with NUMBA_DISABLE_JIT
        dispatcher.get_call_template = lambda given, named: template(tuple(map(numba.types.unliteral, given)), named)
    return dispatcher
