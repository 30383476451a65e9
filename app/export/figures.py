"""Paints figures for a page. Lines are scaled and clipped here, so that every SVG and PDF reader draws them alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pyqtgraph as pg
import shapely
from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QTextDocument

from ..live.history import Array
from ..plots.figure import MOST_RULES, Curve, Figure, Marks, Pane, Range
from ..plots.legend import curve_colour, legend
from ..plots.series import x_ticks, y_ticks
from ..theme import Theme

_LEFT, _RIGHT, _PANE_GAP = 76, 22, 12
_Align = Qt.AlignmentFlag
_CORNERS = {"▲": (-4j, 4 + 3j, -4 + 3j), "▼": (4j, 4 - 3j, -4 - 3j), "◆": (-4.5j, 3.5, 4.5j, -3.5)}


def paint_figures(painter: QPainter, width: float, height: float, figures: Sequence[Figure], theme: Theme) -> None:
    """Paint figures one above another."""
    font = QFont()
    font.setPixelSize(11)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    for number, figure in enumerate(figures):
        painter.save()
        painter.setFont(font)
        painter.translate(0, number * height / len(figures))
        _paint_figure(painter, width, height / len(figures), figure, theme)
        painter.restore()


def _paint_figure(painter: QPainter, width: float, height: float, figure: Figure, theme: Theme) -> None:
    heading = QTextDocument()
    heading.setDefaultFont(painter.font())
    heading.setHtml(legend(figure, theme))
    heading.setTextWidth(width - _RIGHT)
    heading.drawContents(painter)
    top, foot = heading.size().height() + 6, 14 if figure.x_label is None else 30
    room = height - top - foot - _PANE_GAP * len(figure.panes)
    for pane in figure.panes:
        share = pane.weight / sum(each.weight for each in figure.panes)
        box = QRectF(_LEFT, top, width - _LEFT - _RIGHT, max(room * share, 10))
        axes = _Axes(painter, theme, box, figure.x_range, pane.y_range)
        axes.paint(pane)
        if pane is figure.panes[-1]:
            axes.label_x(x_ticks(figure, width), figure.x_label or "")
        top = box.bottom() + _PANE_GAP


@dataclass(frozen=True)
class _Axes:
    painter: QPainter
    theme: Theme
    box: QRectF
    x_range: Range
    y_range: Range

    def paint(self, pane: Pane) -> None:
        box, ticks = self.box, y_ticks(pane, self.box.height())
        if pane.tiles is not None:
            self._tile(pane.tiles)
        for shading in pane.shadings:
            for left, right in map(self._across, shading.spans):
                span = QRectF(left, box.top(), right - left, box.height())
                self.painter.fillRect(span & box, self.theme.sides[shading.side])
        self.painter.setPen(QColor(self.theme.grid))
        for y in self._up(list(ticks) if pane.tiles is None else []):
            self.painter.drawLine(QLineF(box.left(), y, box.right(), y))
        for curve in pane.curves:
            self._curve(curve)
        for marks in pane.marks:
            self._marks(marks)
        self._label_y(ticks, pane.label)

    def label_x(self, ticks: dict[float, str], label: str) -> None:
        box, foot = self.box, self.box.bottom()
        self.painter.drawLine(box.bottomLeft(), box.bottomRight())
        for x, text in zip(self._across(list(ticks)), ticks.values(), strict=True):
            self.painter.drawLine(QLineF(x, foot, x, foot + 3))
            self.painter.drawText(QRectF(x - 60, foot + 4, 120, 16), _Align.AlignHCenter, text)
        self.painter.drawText(QRectF(box.left(), foot + 20, box.width(), 16), _Align.AlignHCenter, label)

    def _label_y(self, ticks: dict[float, str], label: str) -> None:
        box, painter = self.box, self.painter
        painter.setPen(QColor(self.theme.muted))
        painter.drawLine(box.topLeft(), box.bottomLeft())
        for y, text in zip(self._up(list(ticks)), ticks.values(), strict=True):
            painter.drawLine(QLineF(box.left() - 3, y, box.left(), y))
            painter.drawText(QRectF(0, y - 8, box.left() - 6, 16), _Align.AlignRight | _Align.AlignVCenter, text)
        painter.save()
        painter.translate(3, box.center().y())
        painter.rotate(-90)
        painter.drawText(QRectF(-200, 0, 400, 16), _Align.AlignHCenter, label)
        painter.restore()

    def _across(self, values: ArrayLike) -> Array:
        return self.box.left() + self.box.width() * _shares(values, self.x_range)

    def _up(self, values: ArrayLike) -> Array:
        return self.box.bottom() - self.box.height() * _shares(values, self.y_range)

    def _tile(self, tiles: Array) -> None:
        places = np.argwhere(np.isfinite(tiles))
        values = tiles[np.isfinite(tiles)]
        colours = pg.colormap.get("viridis")
        for (column, row), value in zip(places, values, strict=True):
            (left, right), (low, high) = self._across([column - 0.5, column + 0.5]), self._up([row - 0.5, row + 0.5])
            colour = colours.mapToQColor(float((value - values.min()) / (np.ptp(values) or 1)))
            self.painter.fillRect(QRectF(left, high, right - left + 0.5, low - high + 0.5), colour)  # no seams

    def _curve(self, curve: Curve) -> None:
        style = Qt.PenStyle.DashLine if curve.dashed else Qt.PenStyle.SolidLine
        self.painter.setPen(QPen(QColor(curve_colour(curve, self.theme)), 1.3, style, j=Qt.PenJoinStyle.RoundJoin))
        pixels = np.column_stack([self._across(curve.x), self._up(curve.y)])
        box = self.box.adjusted(-0.5, -0.5, 0.5, 0.5)
        for is_drawn, group in groupby(pixels.tolist(), key=lambda pixel: math.isfinite(sum(pixel))):
            if is_drawn and len(piece := list(group)) > 1:
                inside = shapely.clip_by_rect(
                    shapely.LineString(piece), box.left(), box.top(), box.right(), box.bottom()
                )
                for line in shapely.get_parts(inside):
                    self.painter.drawPolyline([QPointF(x, y) for x, y in line.coords])

    def _marks(self, marks: Marks) -> None:
        colour, painter = QColor(getattr(self.theme, marks.tone)), self.painter
        for place in map(QPointF, self._across(marks.x), self._up(marks.y)):
            if not self.box.adjusted(-1, -1, 1, 1).contains(place) or not np.isfinite(place.x() + place.y()):
                continue
            if marks.ruled and len(marks.x) <= MOST_RULES:
                painter.setPen(QPen(colour, 0.8, Qt.PenStyle.DotLine))
                painter.drawLine(QLineF(place.x(), self.box.top(), place.x(), self.box.bottom()))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            if marks.symbol in _CORNERS:
                painter.drawPolygon([place + QPointF(each.real, each.imag) for each in _CORNERS[marks.symbol]])
            else:
                painter.drawEllipse(place, 3.5, 3.5)
        painter.setBrush(Qt.BrushStyle.NoBrush)


def _shares(values: ArrayLike, shown: Range) -> Array:
    """Return how far through a range each value lies."""
    return np.asarray((np.asarray(values, float) - shown[0]) / (shown[1] - shown[0]))
