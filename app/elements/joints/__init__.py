"""A module for each kind of joint."""
