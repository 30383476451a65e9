"""Paints the bars that bend."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..bending import Bent, Strip
from .pen import Pen
from .sheet import Colour, translucent

_RIB_PITCH, _LEAST_RIB_PITCH = 1.2, 7  # half widths, and pixels


def paint_colours(pen: Pen, strip: Strip, bent: Bent, colours: Sequence[Colour]) -> None:
    """Fill a strip with colours that are spread evenly along it."""
    half = strip.half_width(pen.unit)
    lengths = np.linspace(0, strip.length, len(colours) + 1)
    left, right = (bent.all_to_world(strip.start + strip.along * (lengths + side * half)) for side in (1j, -1j))
    for end in (0, -1):
        pen.sheet.use(None, colours[end])
        pen.sheet.circle((left[end] + right[end]) / 2, half)
    for colour, (a, b), (c, d) in zip(colours, pairwise(left.tolist()), pairwise(right.tolist()), strict=True):
        pen.sheet.use(colour, colour, width=1)  # the line hides the seams
        pen.sheet.polygon([a, b, d, c])


def paint_ribs(pen: Pen, strip: Strip, bent: Bent) -> None:
    """Draw sections across a strip, as on a hose: they mark it as flexible, and fan out where it bends."""
    half = strip.half_width(pen.unit)
    count = min(int(strip.length / max(_RIB_PITCH * half, _LEAST_RIB_PITCH / pen.sheet.view.scale)), 200)
    lengths = np.linspace(0, strip.length, count + 1)[1:-1]
    left, right = (bent.all_to_world(strip.start + strip.along * (lengths + side * half)) for side in (1j, -1j))
    pen.sheet.use(translucent(pen.theme.ink, 0.55), width=1)
    pen.sheet.lines(zip(left.tolist(), right.tolist(), strict=True))
