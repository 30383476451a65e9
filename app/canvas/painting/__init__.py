"""Paints a scene with any QPainter."""
