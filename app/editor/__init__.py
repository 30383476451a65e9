"""Builds and changes a mechanism on the canvas.

``snapping`` and ``picking`` say what is under the cursor. ``links``, ``loads``, ``gears`` and ``groups`` add parts to a
``Draft``. None of those needs Qt. A tool turns a gesture into an edit, and the ``Editor`` feeds it the canvas's events.
"""

from .editor import Editor
from .palette import Palette

__all__ = ["Editor", "Palette"]
