"""Analyses: each is a pure function from a model to a result."""
