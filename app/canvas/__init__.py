"""Draws a mechanism.

A ``Scene`` holds a model's shapes in their bodies' frames, with a symbol for each joint and load, and a ``Frame``
places them at one instant. A ``Picture`` paints them with any QPainter, and the ``Canvas`` widget shows one picture.
"""
