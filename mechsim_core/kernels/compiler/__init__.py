"""Turns a kernel into machine code, and loads that. Only `translation` and what it imports need Numba."""
