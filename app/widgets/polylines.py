"""Hands long lines to Qt without a Python object for each point. A pixel is x + iy."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
import shiboken6
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QPaintEngine, QPainter, QPen, QPolygonF

Pixels = NDArray[np.complex128]

_UNSEEN = 0.1  # pixels
_WIDEST_OF_HAIRS = 1.5  # of the device's own pixels
_HAIR_OPACITY = 0.6  # opaque hairs would blot out each other's soft edges
_ALL_ROUND = np.exp(2j * np.pi * np.arange(3) / 3)
_PIECE = 24  # points; Qt strokes many short lines much faster than one that crosses itself


def polygon_of(pixels: Pixels) -> QPolygonF:
    """Return points as Qt holds them, which is as NumPy does."""
    polygon = QPolygonF()
    if len(pixels):
        polygon.resize(len(pixels))
        memory: Any = shiboken6.VoidPtr(polygon.data(), 16 * len(pixels), True)  # type: ignore[call-arg, arg-type]
        np.frombuffer(memory, np.complex128)[:] = pixels
    return polygon


def pixels_of(line: shapely.Geometry) -> Pixels:
    """Return the points of a line or a ring."""
    return shapely.get_coordinates(line).view(np.complex128)[:, 0]


def line_of(pixels: Pixels) -> shapely.LineString:
    """Return the line through two or more points."""
    return shapely.linestrings(np.ascontiguousarray(pixels).view(float).reshape(-1, 2))  # type: ignore[return-value]


def unbroken(pixels: Pixels) -> Iterator[Pixels]:
    """Yield the parts of a line that is broken wherever it is not finite."""
    gaps = np.flatnonzero(~np.isfinite(pixels)).tolist()
    for before, after in zip([-1, *gaps], [*gaps, len(pixels)], strict=True):
        if after - before > 2:
            yield pixels[before + 1 : after]


def thinned(pixels: Pixels) -> Pixels:
    """Return a line without the points that make no difference to the eye."""
    return pixels_of(shapely.simplify(line_of(pixels), _UNSEEN, preserve_topology=False))


def stroke(painter: QPainter, pixels: Pixels) -> None:
    """Draw a long line with a pen wider than a pixel.

    Qt draws a line of one pixel many times as fast as any other, so a slim one is made of three such hairs.
    """
    pen, scale = painter.pen(), painter.deviceTransform().m11()
    is_raster = painter.paintEngine().type() == QPaintEngine.Type.Raster
    if is_raster and 1 <= pen.widthF() * scale <= _WIDEST_OF_HAIRS and pen.style() == Qt.PenStyle.SolidLine:
        colour = pen.color()
        colour.setAlphaF(_HAIR_OPACITY * colour.alphaF())
        painter.setPen(QPen(colour, 0))
        for part in unbroken(pixels):
            for shift in _ALL_ROUND * (pen.widthF() - 1 / scale) / 2:
                painter.drawPolyline(polygon_of(part + shift))
        painter.setPen(pen)
    else:
        for part in map(thinned, unbroken(pixels)):
            for start in range(0, len(part) - 1, _PIECE):
                painter.drawPolyline(polygon_of(part[start : start + _PIECE + 1]))
