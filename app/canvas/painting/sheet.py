"""The drawing instruments: a QPainter, a viewport and a theme, behind a few strokes."""

import math
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

import numpy as np
import shapely
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen, QTransform
from shapely.geometry.base import BaseGeometry

from mechsim_core.model.pose import Pose

from ...widgets.polylines import pixels_of, polygon_of
from ...widgets.theme import Theme
from ..bending import Bent
from ..geometry import direction
from ..viewport import Viewport

Colour = str | QColor
LINE = 1.3
"""The width of an outline, in pixels."""
HEAD = 10
"""The length of an arrow's head, in pixels."""


def translucent(colour: Colour, opacity: float) -> QColor:
    """Return a colour that lets what is under it show."""
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


@lru_cache(256)  # an edit leaves most bodies as they were
def path_of(outline: BaseGeometry) -> QPainterPath:
    """Return a polygon, with its holes, as a path."""
    path = QPainterPath()
    for ring in shapely.get_rings(shapely.get_parts(outline)):
        path.addPolygon(polygon_of(pixels_of(ring)))
        path.closeSubpath()
    return path


def _key(colour: Colour | None) -> str | int | None:
    return colour.rgba() if isinstance(colour, QColor) else colour


def _colour(key: str | int) -> QColor:
    return QColor(key) if isinstance(key, str) else QColor.fromRgba(key)


@lru_cache(1024)
def _brush(key: str | int | None) -> QBrush:
    return QBrush() if key is None else QBrush(_colour(key))


@cache
def _pen(key: str | int | None, width: float, dashed: bool) -> QPen:
    if key is None:
        return QPen(Qt.PenStyle.NoPen)
    pen = QPen(_colour(key), width, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)
    if dashed:
        pen.setDashPattern([2.5, 2.5])
    return pen


def _qt(pixel: complex) -> QPointF:
    return QPointF(pixel.real, pixel.imag)


class Sheet:
    """Something to draw on. Points are in world axes (m), unless they are named as pixels; widths are in pixels."""

    def __init__(self, painter: QPainter, view: Viewport, theme: Theme) -> None:
        self.painter, self.view, self.theme = painter, view, theme
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        font = QFont()
        font.setPixelSize(13)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        painter.setFont(font)
        self._metrics = QFontMetricsF(font)

    def use(self, line: Colour | None, fill: Colour | None = None, width: float = LINE, dashed: bool = False) -> None:
        """Choose the outline and the fill of what is drawn next."""
        self.painter.setPen(_pen(_key(line), width, dashed))
        self.painter.setBrush(_brush(_key(fill)))

    def is_near(self, point: complex, reach: float) -> bool:
        """Say whether anything within ``reach`` (m) of a point may be in view."""
        return self.view.shows(self.view.to_screen(point), reach * self.view.scale + LINE)

    def path(self, path: QPainterPath, placement: Pose) -> None:
        """Draw a path that is given in a body's frame."""
        if isinstance(placement, Bent):
            self.painter.drawPath(self._bent(path, placement))
            return
        origin, scale = self.view.to_screen(complex(placement.x, placement.y)), self.view.scale
        cos, sin = scale * math.cos(placement.angle), scale * math.sin(placement.angle)
        self.painter.drawPath(QTransform(cos, -sin, -sin, -cos, origin.real, origin.imag).map(path))

    def _bent(self, path: QPainterPath, placement: Bent) -> QPainterPath:
        bent = QPainterPath()
        for ring in path.toSubpathPolygons():
            corners = np.array([complex(corner.x(), corner.y()) for corner in ring.toList()])
            bent.addPolygon(polygon_of(self.view.all_to_screen(placement.all_to_world(corners).astype(complex))))
        return bent

    def lines(self, polylines: Iterable[Sequence[complex]]) -> None:
        """Draw open polylines."""
        for polyline in polylines:
            self.pixel_line([self.view.to_screen(point) for point in polyline])

    def polygon(self, corners: Iterable[complex]) -> None:
        """Draw a closed, filled outline."""
        self.painter.drawPolygon([_qt(self.view.to_screen(corner)) for corner in corners])

    def circle(self, centre: complex, radius: float) -> None:
        """Draw a circle of a radius in metres."""
        pixels = radius * self.view.scale
        self.painter.drawEllipse(_qt(self.view.to_screen(centre)), pixels, pixels)

    def arc(self, centre: complex, radius: float, start: float, span: float) -> None:
        """Draw an open arc from the angle ``start``, anticlockwise through ``span`` (rad)."""
        middle, half = self.view.to_screen(centre), radius * self.view.scale * (1 + 1j)
        sixteenths = (round(16 * math.degrees(angle)) for angle in (start % math.tau, span))
        self.painter.drawArc(QRectF(_qt(middle - half), _qt(middle + half)), *sixteenths)

    def pixel_line(self, pixels: Sequence[complex]) -> None:
        """Draw one open polyline."""
        if len(pixels) == 2:
            self.painter.drawLine(QLineF(_qt(pixels[0]), _qt(pixels[1])))
        else:
            self.painter.drawPolyline([_qt(pixel) for pixel in pixels])

    def pixel_arrow(self, pixels: Sequence[complex], colour: Colour, *, hollow: bool = False) -> None:
        """Draw a polyline with a head at its end. A ``hollow`` arrow is dashed, and its head is not filled."""
        tip, head = pixels[-1], min(HEAD, 0.7 * max(abs(pixel - pixels[-1]) for pixel in pixels))
        shaft = list(pixels)
        while len(shaft) > 1 and abs(shaft[-1] - tip) < head:
            shaft.pop()
        back = head * direction(shaft[-1] - tip)
        self.use(colour, width=1.8, dashed=hollow)
        self.pixel_line([*shaft, tip + back])
        self.use(colour, self.theme.paper if hollow else colour, width=1.1)
        self.painter.drawPolygon([_qt(tip), _qt(tip + back * (1 + 0.35j)), _qt(tip + back * (1 - 0.35j))])

    def text_size(self, text: str) -> complex:
        """Return the width and height of a text, in pixels."""
        return complex(self._metrics.horizontalAdvance(text) + 4, self._metrics.height())

    def pixel_plate(self, corner: complex, size: complex, opacity: float = 0.75) -> None:
        """Veil a rectangle, from its top left corner, so that text on it can be read."""
        self.use(None, translucent(self.theme.paper, opacity))
        self.painter.drawRoundedRect(QRectF(_qt(corner), _qt(corner + size)), 3, 3)

    def pixel_text(self, corner: complex, text: str, colour: Colour) -> None:
        """Write a text from its top left corner."""
        self.painter.setPen(QColor(colour))
        self.painter.drawText(_qt(corner + complex(2, self._metrics.ascent())), text)
