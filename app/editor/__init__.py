"""Builds and changes a mechanism on the canvas.

``snapping`` and ``picking`` say what is under the cursor. Builders, here and in ``elements``, add parts to a ``Draft``.
A tool turns a gesture into an edit, and the ``Editor`` feeds it the canvas's events.
"""
