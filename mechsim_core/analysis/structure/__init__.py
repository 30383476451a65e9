"""Mobility, redundant constraints and Assur groups."""
