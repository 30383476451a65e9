"""Draws a mechanism.

A ``Scene`` holds a model's shapes in their bodies' frames, and a ``Frame`` places them at one instant; neither needs
Qt. A ``Picture`` paints them with any QPainter, and the ``Canvas`` widget shows one picture.
"""

from .arrows import Arrow
from .frame import channels_needed
from .widget import Canvas

__all__ = ["Arrow", "Canvas", "channels_needed"]
