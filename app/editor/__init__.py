"""Builds and changes a mechanism on the canvas.

``snapping`` and ``picking`` say what is under the cursor. ``links``, ``loads``, ``gears`` and ``groups`` add parts to a
``Draft``. None of those needs Qt. A tool turns a gesture into an edit on the ``Bench``; the ``Editor`` feeds it events.
"""
