"""The graphics items of one pane. Making an item costs far more than giving it new data, so they are kept."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QGuiApplication, QPainter, QPen
from PySide6.QtWidgets import QGraphicsEllipseItem, QGraphicsItem

from ..live.history import Array
from ..widgets.theme import Theme
from .figure import Curve, Marks, Pane, Range, Shading
from .legend import curve_colour

COLOUR_MAP = "viridis"
_SYMBOLS = {"▲": "t1", "▼": "t", "◆": "d", "●": "o"}
_SHADING, _GRID, _CURVES, _IDEAL, _MARKS, _CURSOR = range(6)  # from the back to the front


def keep_picture(item: QGraphicsItem, is_kept: bool) -> None:
    """Have Qt paint an item once and copy it from then on, which pays only if it outlasts the frame."""
    mode = QGraphicsItem.CacheMode.DeviceCoordinateCache if is_kept else QGraphicsItem.CacheMode.NoCache
    if item.cacheMode() != mode:
        item.setCacheMode(mode)


class _Line(pg.PlotCurveItem):  # type: ignore[misc]
    """A curve that claims the whole pane, since finding its own bounds takes as long as painting it."""

    room = QRectF()

    def boundingRect(self) -> QRectF:
        return self.room

    def fit(self, room: QRectF) -> None:
        if room != self.room:
            self.prepareGeometryChange()
            self.room = room


class Dot(QGraphicsEllipseItem):
    """The cursor on a curve. Its size is in pixels."""

    def __init__(self) -> None:
        super().__init__(-4, -4, 8, 8)
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIgnoresTransformations)

    def set_theme(self, theme: Theme) -> None:
        self.setPen(pg.mkPen(theme.paper))
        self.setBrush(pg.mkBrush(theme.ink))

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(self.pen())
        painter.setBrush(self.brush())
        painter.drawEllipse(self.rect())


class PaneItems:
    """Draws pane after pane on one pair of axes. An item is known by its look, and hidden while it is not needed."""

    axis, gap, least_height = pg.AxisItem, 6, 24
    """The class of the axes, and the room (pixels) between panes and for each."""

    def __init__(self, axes: Any, theme: Theme) -> None:
        self.axes = axes
        self._theme = theme
        self._items: dict[Hashable, Any] = {}
        self._used: set[Hashable] = set()
        self._pane = Pane("", (0, 1), [])
        self._grid = self._add(_Line(pen=self.pen(theme.grid)), _GRID)
        self._line = self._add(pg.InfiniteLine(pen=pg.mkPen(theme.ink)), _CURSOR)
        self._dots: list[Dot] = []

    def pen(self, colour: str, style: Qt.PenStyle = Qt.PenStyle.SolidLine, width: float = 1) -> QPen:
        return QPen(pg.mkPen(colour, style=style, width=width))

    def draw(self, pane: Pane, x_range: Range) -> None:
        if self.axes.vb.viewRange() != [list(x_range), list(pane.y_range)]:
            self.axes.vb.setRange(xRange=x_range, yRange=pane.y_range, padding=0)
        self._fill(pane)
        room = self._room()
        for item in (self._grid, *self._items.values()):
            if isinstance(item, _Line):
                item.fit(room)

    def keep_pictures(self, are_kept: bool) -> None:
        """While a run plays only the cursor moves, so the rest need be painted only once."""
        for item in (self._grid, *self._items.values()):
            keep_picture(item, are_kept)

    def _room(self) -> QRectF:
        return QRectF(self.axes.vb.viewRect())

    def _fill(self, pane: Pane) -> None:
        self._pane, self._used = pane, set()
        if pane.tiles is not None and np.isfinite(pane.tiles).any():
            tiles = np.where(np.isfinite(pane.tiles), pane.tiles, np.nan)
            low, high = float(np.nanmin(tiles)), float(np.nanmax(tiles))
            self._tile(tiles, low, high if high > low else low + 1)
        for shading in pane.shadings:
            if shading.spans:
                self._shade(shading)
        for number, curve in enumerate(pane.curves):
            self._draw_curve(number, curve)
        for marks in pane.marks:
            if marks.x:
                self._mark(marks)
        for look, item in self._items.items():
            item.setVisible(look in self._used)

    def set_grid(self, x_range: Range, heights: list[float]) -> None:
        self._grid.setData(np.tile(x_range, len(heights)), np.repeat(heights, 2), connect="pairs")

    def set_cursor(self, time: float | None, *, is_line: bool) -> None:
        """Show an instant as a line across the pane, or else as a dot on each curve."""
        self._line.setVisible(time is not None and is_line)
        places = []
        if time is not None and is_line:
            self._line.setPos(time)
        elif time is not None:
            places = [curve.place_at(time) for curve in self._pane.curves if len(curve.times) and not curve.is_ideal]
        self._place_dots(places)

    def peaks(self) -> list[tuple[QPointF, Curve]]:
        """Return each curve that has a peak, highest first, with the peak's place in the pixels of the axes."""
        (left, right), (low, high) = self.axes.vb.viewRange()
        box = self.axes.vb.rect()
        found = [(c.readings.peak, c) for c in self._pane.curves if c.readings and c.readings.peak]
        places = []
        for peak, curve in sorted(found, key=lambda each: -abs(each[0].value)):
            across = min(max((peak.x - left) / (right - left), 0), 1) if np.isfinite(peak.x) else 1
            down = (high - peak.value) / (high - low) if np.isfinite(peak.value) else 0.04
            places.append((QPointF(across * box.width(), down * box.height()), curve))
        return places

    def set_dot(self, x: float, y: float) -> None:
        self._place_dots([(x, y)])

    def _place_dots(self, places: list[tuple[float, float]]) -> None:
        """Each is an item of its own, so that moving it repaints only its few pixels."""
        places = [place for place in places if np.isfinite(place).all()]
        while len(self._dots) < len(places):
            dot = Dot()
            dot.set_theme(self._theme)
            self._dots.append(self._add(dot, _CURSOR))
        for number, dot in enumerate(self._dots):
            dot.setVisible(number < len(places))
            if number < len(places):
                dot.setPos(*places[number])

    def _tile(self, tiles: Array, low: float, high: float) -> None:
        item = self._item(_SHADING, "tiles", lambda: pg.ImageItem(colorMap=COLOUR_MAP, axisOrder="col-major"))
        item.setImage(tiles, levels=(low, high))
        item.setRect(-0.5, -0.5, *tiles.shape)

    def _shade(self, shading: Shading) -> None:
        (starts, ends), (low, high) = np.transpose(shading.spans), self._pane.y_range
        place = {"x0": starts, "x1": ends, "y0": low, "y1": high}
        brush = self._theme.sides[shading.side]
        item = self._item(_SHADING, shading.side, lambda: pg.BarGraphItem(**place, brush=brush, pen=pg.mkPen(None)))
        item.setOpts(**place)

    def _draw_curve(self, number: int, curve: Curve) -> None:
        colour = curve_colour(curve, self._theme)
        style = Qt.PenStyle.DashLine if curve.dashed else Qt.PenStyle.SolidLine
        layer, style = (_IDEAL, Qt.PenStyle.DotLine) if curve.is_ideal else (_CURVES, style)
        item = self._item(layer, (number, colour, style), lambda: self._new_curve(colour, style))
        is_whole = bool(np.isfinite(curve.x).all() and np.isfinite(curve.y).all())
        item.setData(curve.x, curve.y, connect="all" if is_whole else "finite", skipFiniteCheck=is_whole)

    def _new_curve(self, colour: str, style: Qt.PenStyle) -> Any:
        # A pen counts in the screen's own pixels, so on a dense screen it must be wider to be seen as well.
        is_widened = style == Qt.PenStyle.SolidLine
        width = QGuiApplication.primaryScreen().devicePixelRatio() if is_widened else 1
        item = _Line(pen=self.pen(colour, style, width), antialias=style != Qt.PenStyle.DotLine)  # soft dots fade
        if is_widened and width > 1:
            item.setSegmentedLineMode("on")  # far quicker than one wide path
        return item

    def _mark(self, marks: Marks) -> None:
        colour, symbol = getattr(self._theme, marks.tone), _SYMBOLS[marks.symbol]
        if marks.has_rules:
            pen = self.pen(colour, Qt.PenStyle.DotLine)
            rules = self._item(_MARKS, (marks.label, colour), lambda: _Line(pen=pen))
            rules.setData(np.repeat(marks.x, 2), np.tile(self._pane.y_range, len(marks.x)), connect="pairs")
        symbols = self._item(
            _MARKS,
            (marks.label, colour, symbol),
            lambda: pg.ScatterPlotItem(symbol=symbol, size=8, brush=colour, pen=None, useCache=False),
        )
        symbols.setData(marks.x, marks.y)

    def _item(self, layer: int, look: Hashable, make: Callable[[], Any]) -> Any:
        key = layer, look
        if key not in self._items:
            self._items[key] = self._add(make(), layer)
        self._used.add(key)
        return self._items[key]

    def _add(self, item: Any, layer: int) -> Any:
        item.setZValue(layer)
        self.axes.vb.addItem(item, ignoreBounds=True)
        return item
