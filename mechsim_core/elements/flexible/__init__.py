"""Flexible bars: how one is cut into pieces, and the equations that join them."""
