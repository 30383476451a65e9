"""A module for each kind of load."""
