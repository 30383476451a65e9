"""Dimensions on a drawing: what is measured, how it is painted, and how it is edited in place."""
