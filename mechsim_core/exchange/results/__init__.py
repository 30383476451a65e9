"""Writes results as tables and pages."""
