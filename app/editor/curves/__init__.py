"""Draws the curves of cams and rails, and reshapes them."""
