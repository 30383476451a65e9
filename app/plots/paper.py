"""A chart's items, fitted for a page.

SVG and PDF readers disagree about clipping and about lines under a stretching transform, and SVG keeps only six digits.
So these items get their data in pixels, already cut at the axes.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
import shapely
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QGraphicsItem, QGraphicsRectItem

from ..live.history import Array, Span
from .figure import Curve, Marks, Pane, Range
from .pane_items import COLOUR_MAP, PaneItems

_CURVE_WIDTH = 1.3


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def boundingRect(self) -> QRectF:
        """A label that reaches beyond this is left out."""
        return QRectF(self.rect().adjusted(-60, -20, 60, 20))

    def paint(self, painter: QPainter, *_: object) -> None:
        """Record no QPicture, which would be replayed at the ratio of the page's resolution to the screen's."""
        painter.setFont(self.style["tickFont"])
        self.drawPicture(painter, *self.generateDrawSpecs(painter))


class PaperItems(PaneItems):
    axis, gap, least_height = _Axis, 12, 10

    def pen(self, colour: str, style: Qt.PenStyle = Qt.PenStyle.SolidLine, width: float = 1) -> QPen:
        return QPen(pg.mkColor(colour), width, style, j=Qt.PenJoinStyle.RoundJoin)

    def set_grid(self, x_range: Range, heights: list[float]) -> None:
        self._heights = heights  # the pane has no size yet

    def _fill(self, pane: Pane) -> None:
        self.axes.vb.setFlag(QGraphicsItem.GraphicsItemFlag.ItemClipsChildrenToShape, False)
        width = self.axes.vb.width()
        super().set_grid((0, width), list(self._up(self._heights if pane.tiles is None else [])))
        shadings = [replace(s, spans=[Span(*self._across(x).clip(0, width)) for x in s.spans]) for s in pane.shadings]
        curves, marks = list(map(self._cut, pane.curves)), list(map(self._inside, pane.marks))
        super()._fill(replace(pane, y_range=(0, self.axes.vb.height()), curves=curves, marks=marks, shadings=shadings))

    def _room(self) -> QRectF:
        return QRectF(self.axes.vb.rect())

    def _across(self, values: ArrayLike) -> Array:
        left, right = self.axes.vb.viewRange()[0]
        return np.asarray((np.asarray(values, float) - left) / (right - left) * self.axes.vb.width())

    def _up(self, values: ArrayLike) -> Array:
        low, high = self.axes.vb.viewRange()[1]
        return np.asarray((high - np.asarray(values, float)) / (high - low) * self.axes.vb.height())

    def _cut(self, curve: Curve) -> Curve:
        pixels = np.column_stack([self._across(curve.x), self._up(curve.y)])
        pieces = np.split(pixels, np.flatnonzero(~np.isfinite(pixels).all(axis=1)))
        lines = [shapely.LineString(piece) for piece in (pieces[0], *(p[1:] for p in pieces[1:])) if len(piece) > 1]
        box = self.axes.vb.rect().adjusted(-0.5, -0.5, 0.5, 0.5).getCoords()
        parts, gap = shapely.get_parts(shapely.clip_by_rect(shapely.MultiLineString(lines), *box)), [np.nan, np.nan]
        x, y = np.vstack([gap, *(np.vstack([part.coords, gap]) for part in parts)]).T
        return replace(curve, x=x, y=y)

    def _inside(self, marks: Marks) -> Marks:
        x, y, box = self._across(marks.x), self._up(marks.y), self.axes.vb.rect()
        is_in = (x >= -1) & (x <= box.width() + 1) & (y >= -1) & (y <= box.height() + 1)
        return replace(marks, x=list(x[is_in]), y=list(y[is_in]), ruled=marks.has_rules)

    def _tile(self, tiles: Array, low: float, high: float) -> None:
        """An image would be no vector, and readers would blur it."""
        for column, row in np.argwhere(np.isfinite(tiles)):
            (left, right), (foot, top) = self._across([column - 0.5, column + 0.5]), self._up([row - 0.5, row + 0.5])
            tile = QGraphicsRectItem(left, top, right - left + 0.5, foot - top + 0.5)  # no seams
            tile.setPen(Qt.PenStyle.NoPen)
            tile.setBrush(pg.colormap.get(COLOUR_MAP).mapToQColor(float((tiles[column, row] - low) / (high - low))))
            tile.setParentItem(self.axes.vb)

    def _new_curve(self, colour: str, style: Qt.PenStyle) -> Any:
        return pg.PlotCurveItem(pen=self.pen(colour, style, _CURVE_WIDTH), antialias=True)

    def _add(self, item: Any, layer: int) -> Any:
        item.setZValue(layer)
        item.setParentItem(self.axes.vb)
        return item
