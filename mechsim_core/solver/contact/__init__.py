"""Friction, end stops and impacts."""
