"""A module for each kind of joint, which opens with its constraint."""
