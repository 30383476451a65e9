"""Draws a figure with pyqtgraph, for the screen and for pictures alike."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QFont, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsItem, QGraphicsTextItem, QVBoxLayout, QWidget

from ..theme import Theme
from .figure import Curve, Figure, Marks, Pane
from .legend import curve_colour, legend
from .series import round_ticks

_SYMBOLS = {"▲": "t1", "▼": "t", "◆": "d", "●": "o"}
_AXIS_WIDTH = 68
_PANE_GAP = 6
_MOST_RULES = 80


class Chart(QWidget):
    """Shows one figure and a time cursor. Dragging asks for a time; the wheel asks for a shorter or longer page."""

    scrubbed = Signal(float)
    zoomed = Signal(int)

    def __init__(self, theme: Theme, *, pen_width: float = 1, corner_width: int = 0) -> None:
        """Pens wider than 1 are slow, and meant for pictures. The legend keeps ``corner_width`` free on its right."""
        super().__init__()
        self.figure = Figure("", (0, 1), [])
        self._theme = theme
        self._pen_width = pen_width
        self._corner_width = corner_width
        self._time: float | None = None
        self._axes: list[Any] = []
        self._cursors: list[Any] = []
        self._grids: list[Any] = []
        self._view = pg.GraphicsLayoutWidget(self)
        self._view.setBackground(theme.paper)
        self._view.ci.setSpacing(_PANE_GAP)
        self._view.viewport().installEventFilter(self)
        self._font = QFont(self.font())
        self._font.setPixelSize(11)
        self._legend = QGraphicsTextItem()
        self._legend.setFont(self._font)
        self._legend.setPos(6, 2)
        self._view.scene().addItem(self._legend)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._view)

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        self._view.setBackground(theme.paper)
        self._make_axes(len(self._axes))
        self.draw(self.figure)

    def draw(self, figure: Figure) -> None:
        """Replace what is shown."""
        self.figure = figure
        if len(figure.panes) != len(self._axes):
            self._make_axes(len(figure.panes))
        self._legend.setHtml(legend(figure, self._theme))
        self._cursors, self._grids = [], []
        for axes, pane in zip(self._axes, figure.panes, strict=True):
            self._draw_pane(axes, pane)
        if self._axes:
            self._axes[-1].setLabel("bottom", self._label(figure.x_label or ""))
            self._axes[-1].getAxis("bottom").setHeight(self._foot)
        self._arrange()
        self.set_time(self._time)

    def set_time(self, time: float | None) -> None:
        """Move the cursor: a line where the x axis is time, and otherwise a dot on each curve."""
        self._time = time
        for cursor, pane in zip(self._cursors, self.figure.panes, strict=True):
            cursor.setVisible(time is not None)
            if time is not None and self.figure.x_label is None:
                cursor.setPos(time)
            elif time is not None:
                curves = [curve for curve in pane.curves if len(curve.times)]
                places = [(np.interp(time, c.times, c.x), np.interp(time, c.times, c.y)) for c in curves]
                cursor.setData(pos=[place for place in places if np.isfinite(place).all()])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._arrange()
        elif isinstance(event, QWheelEvent):
            self.zoomed.emit(event.angleDelta().y())
            return True
        elif isinstance(event, QMouseEvent):
            time = self._time_at(event.position()) if event.buttons() & Qt.MouseButton.LeftButton else None
            if time is not None:
                self.scrubbed.emit(time)
            return True
        return False

    def _time_at(self, position: QPointF) -> float | None:
        if not self._axes:
            return None
        point = self._view.mapToScene(position.toPoint())
        axes = min(self._axes, key=lambda axes: abs(axes.vb.sceneBoundingRect().center().y() - point.y()))
        place = axes.vb.mapSceneToView(point)
        if self.figure.x_label is None:
            start, end = self.figure.x_range
            return float(np.clip(place.x(), start, np.nextafter(end, start)))
        width, height = axes.vb.viewPixelSize()
        curves = self.figure.panes[self._axes.index(axes)].curves
        distances = np.concatenate([np.hypot((c.x - place.x()) / width, (c.y - place.y()) / height) for c in curves])
        times = np.concatenate([curve.times for curve in curves])
        return float(times[np.nanargmin(distances)]) if np.isfinite(distances).any() else None

    @property
    def _foot(self) -> int:
        return 20 if self.figure.x_label is None else 38

    def _arrange(self) -> None:
        self._legend.setTextWidth(self.width() - self._corner_width - 12)
        top = self._legend.boundingRect().height() + 4
        self._view.ci.setContentsMargins(2, top, 20, 2)
        panes = self.figure.panes
        room = self.height() - top - self._foot - _PANE_GAP * len(panes)
        for row, (axes, pane) in enumerate(zip(self._axes, panes, strict=True)):
            height = max(room * pane.weight / sum(each.weight for each in panes), 24)
            self._view.ci.layout.setRowFixedHeight(row, height + self._foot * (pane is panes[-1]))
            ticks = pane.ticks or round_ticks(pane.y_range, min(max(height / 20, 4), 8))
            axes.getAxis("left").setTicks([list(ticks.items())])
            self._grids[row].setData(np.tile(self.figure.x_range, len(ticks)), np.repeat(list(ticks), 2))
        if panes:
            ticks = round_ticks(self.figure.x_range, max(self.width() / 75, 4), "" if self.figure.x_label else " s")
            self._axes[-1].getAxis("bottom").setTicks([list(ticks.items())])
        for item in (self._view.ci, *self._axes):
            item.layout.activate()

    def _make_axes(self, count: int) -> None:
        for row in range(len(self._axes)):
            self._view.ci.layout.setRowFixedHeight(row, 0)
        self._view.ci.clear()
        self._axes = [self._view.addPlot(row, 0, enableMenu=False) for row in range(count)]
        for axes in self._axes:
            axes.hideButtons()
            axes.disableAutoRange()
            axes.getAxis("left").setWidth(_AXIS_WIDTH)
            axes.showAxis("bottom", axes is self._axes[-1])
            for side in ("left", "bottom"):
                axis = axes.getAxis(side)
                axis.setPen(self._theme.muted)
                axis.setTextPen(self._theme.muted)
                axis.setStyle(tickFont=self._font, tickLength=3, hideOverlappingLabels=False)
                axis.enableAutoSIPrefix(False)

    def _label(self, text: str) -> str:
        return f'<span style="font-size:11px; color:{self._theme.muted}">{text}</span>'

    def _draw_pane(self, axes: Any, pane: Pane) -> None:
        axes.clear()
        axes.setRange(xRange=self.figure.x_range, yRange=pane.y_range, padding=0)
        axes.setLabel("left", self._label(pane.label))
        items = []
        for shading in pane.shadings:
            if shading.spans:
                starts, ends = np.transpose(shading.spans)
                low, high = pane.y_range
                brush = self._theme.sides[shading.side]
                items.append(pg.BarGraphItem(x0=starts, x1=ends, y0=low, y1=high, brush=brush, pen=pg.mkPen(None)))
        self._grids.append(pg.PlotCurveItem(pen=self._theme.grid, connect="pairs"))
        items += [self._grids[-1], *(self._curve_item(curve) for curve in pane.curves)]
        items += [item for marks in pane.marks if marks.x for item in self._mark_items(marks, pane)]
        for item in items:
            # Only the cursor moves from frame to frame, so the rest is painted once.
            if self._pen_width == 1:
                item.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
            axes.addItem(item)
        if self.figure.x_label is None:
            cursor = pg.InfiniteLine(pen=pg.mkPen(self._theme.ink))
        else:
            cursor = pg.ScatterPlotItem(size=8, pen=pg.mkPen(self._theme.paper), brush=self._theme.ink)
        axes.addItem(cursor, ignoreBounds=True)
        self._cursors.append(cursor)

    def _curve_item(self, curve: Curve) -> Any:
        style = Qt.PenStyle.DashLine if curve.dashed else Qt.PenStyle.SolidLine
        pen = pg.mkPen(curve_colour(curve, self._theme), width=self._pen_width, style=style)
        return pg.PlotCurveItem(curve.x, curve.y, pen=pen, connect="finite", antialias=True)

    def _mark_items(self, marks: Marks, pane: Pane) -> list[Any]:
        colour = getattr(self._theme, marks.tone)
        symbol = _SYMBOLS[marks.symbol]
        symbols = pg.ScatterPlotItem(marks.x, marks.y, symbol=symbol, size=8, brush=colour, pen=None, useCache=False)
        if not marks.ruled or len(marks.x) > _MOST_RULES:
            return [symbols]
        pen = pg.mkPen(colour, style=Qt.PenStyle.DotLine)
        heights = np.tile(pane.y_range, len(marks.x))
        return [pg.PlotCurveItem(np.repeat(marks.x, 2), heights, pen=pen, connect="pairs"), symbols]
