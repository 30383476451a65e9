"""Puts a mechanism together, and gives it its first speeds."""
