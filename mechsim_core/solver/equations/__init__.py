"""Gathers a model's equations, and lays them out as arrays."""
