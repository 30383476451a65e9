"""A module for each kind of load, which opens with its law."""
