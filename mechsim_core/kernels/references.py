"""Lets kernels pass a named tuple of arrays by its address."""

from .jit import by_reference

__all__ = ["by_reference"]
