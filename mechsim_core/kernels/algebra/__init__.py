"""The sparse linear system, and small operations on vectors and series."""
