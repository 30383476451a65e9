"""A step: expand the motion, choose a length, land, and read channels off it."""
