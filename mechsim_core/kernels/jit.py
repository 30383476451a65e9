"""The decorators that compile a kernel, and the array types that kernels take.

Numba is imported only to compile. A kernel that is on disk is loaded without it: see ``compiler/``.
"""

import inspect
import os
import threading
from collections.abc import Callable
from functools import update_wrapper
from importlib import import_module
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from .compiler import loading, signatures

Floats = NDArray[np.float64]
Indices = NDArray[np.uint32]
"""Unsigned, so that indexing needs no test for a negative index."""
Records = NDArray[Any]

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

_LOADING = threading.Lock()


def inner(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return _compiled(_Inner(function), function)


def inlined(function: Function) -> Function:
    """Compile a few operations into each kernel that calls them."""
    return _compiled(_Inner(function, is_inlined=True), function)


def stage(function: Function) -> Function:
    """Compile a function as a part of its one caller."""
    return inlined(function)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls too. It releases the GIL, and is kept on disk."""
    return _compiled(_Kernel(function), function)


def primitives(code: str) -> Callable[[Function], Function]:
    """Return a decorator for functions whose instructions are written out, in the module ``code`` of ``compiler/``.

    Their Python says what they do, and runs only outside compiled code.
    """
    return lambda function: _compiled(_Primitive(function, code), function)


def by_reference(named_tuple: Class) -> Class:
    """Mark a named tuple that kernels only take and read, so that they pass it by its address."""
    signatures.BY_REFERENCE.add(named_tuple)
    return named_tuple


def _compiled(compiled: "_Inner", function: Function) -> Function:
    is_debugged = os.environ.get("NUMBA_DISABLE_JIT", "0") != "0"
    return function if is_debugged else cast(Function, compiled)


class _Inner:
    def __init__(self, function: Callable[..., Any], is_inlined: bool = False) -> None:
        update_wrapper(cast(Any, self), function)
        self._function, self._is_inlined = function, is_inlined

    @property
    def _numba_type_(self) -> Any:
        """What Numba asks for when it meets this in a function that it compiles."""
        from .compiler.translation import function_type

        return function_type(self._function, self._is_inlined)


class _Primitive(_Inner):
    def __init__(self, function: Callable[..., Any], code: str) -> None:
        super().__init__(function)
        self._code = code

    def __call__(self, *arguments: Any) -> Any:
        return self._function(*arguments)

    @property
    def _numba_type_(self) -> Any:
        return import_module(f".compiler.{self._code}", __package__).function_type(self._function.__name__)


class _Kernel(_Inner):
    """Has machine code for each signature that it has met. Each checks its arguments, and declines any others."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._entries: dict[signatures.Kind, Callable[..., Any]] = {}
        self._tried: tuple[Callable[..., Any], ...] = ()

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if not named:
            for entry in self._tried:
                if (result := entry(*arguments)) is not NotImplemented:
                    return result
        bound = inspect.signature(self._function).bind(*arguments, **named)
        bound.apply_defaults()
        result = self._entry(signatures.kind_of(bound.args))(*bound.args)
        if result is NotImplemented:
            raise TypeError(f"{self._function.__name__} was given a number that does not fit in 64 bits")
        return result

    def _entry(self, signature: signatures.Kind) -> Callable[..., Any]:
        with _LOADING:
            if signature not in self._entries:
                self._entries[signature] = loading.entry(self._function, signature)
                self._tried = tuple(self._entries.values())
            return self._entries[signature]
