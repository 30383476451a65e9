"""Draws a figure with pyqtgraph, on the screen or on a page."""

from collections.abc import Hashable, Sequence
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
import shiboken6
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, QThread, QTimer, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QGraphicsLineItem, QGraphicsTextItem, QVBoxLayout, QWidget

from ..widgets.theme import Theme
from .figure import Curve, Figure
from .legend import legend
from .numbers.writing import Lettering, PeakLabels, PointerTag, Readout
from .pane_items import PaneItems, keep_picture
from .paper import PaperItems
from .series import steadied, x_ticks, y_ticks

_AXIS_WIDTH = 68
_OVER_THE_CURVES = 10
_LOOSELY = 20
_SETTLE_MILLISECONDS = 400
_READOUT_MILLISECONDS = 100  # nobody can read numbers that change in every frame


class Chart(QWidget):
    """Shows one figure and a time cursor. Dragging asks for a time; the wheel asks for a shorter or longer page."""

    scrubbed = Signal(float)
    clicked = Signal(float)
    zoomed = Signal(int)
    peak_clicked = Signal(float, str)
    """Its instant, and its channel if it has one."""
    link_clicked = Signal()

    def __init__(self, theme: Theme, *, corner_width: int = 0, on_paper: bool = False) -> None:
        """The legend keeps ``corner_width`` free on its right."""
        super().__init__()
        self.figure = self._shown = Figure("", (0, 1), [])
        self.link = ""
        """The words of a link under the legend, on its right, from the next ``draw`` on."""
        self._theme = theme
        self._corner_width = corner_width
        self._medium = PaperItems if on_paper else PaneItems
        self._time: float | None = None
        self._axes: list[Any] = []
        self._items: list[PaneItems] = []
        self._last_set: dict[Hashable, object] = {}
        self._view = pg.GraphicsLayoutWidget(self)
        self._view.setBackground(theme.paper)
        self._view.ci.setSpacing(self._medium.gap)
        self._view.viewport().installEventFilter(self)
        self._lettering = Lettering(on_paper=on_paper)
        self._font = self._lettering.font
        self._legend = QGraphicsTextItem()
        self._legend.setFont(self._font)
        self._legend.setPos(6, 2)
        self._view.scene().addItem(self._legend)
        self._link = self._view.scene().addSimpleText("", self._font)
        self._on_paper = on_paper
        self.peak_labels: list[PeakLabels] = []
        self.readout, self.pointer_tag = Readout(self._lettering, theme), PointerTag(self._lettering, theme)
        self._pointer: QPointF | None = None
        self._pointer_line = QGraphicsLineItem()
        self._is_on_peak = self._has_own_dot = False
        for layer, item in enumerate((self.readout, self._pointer_line, self.pointer_tag), 1):
            item.setZValue(layer)
            item.setVisible(not on_paper)
            self._view.scene().addItem(item)
        keep_picture(self.pointer_tag, True)
        self._settle_soon = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._settle_soon.timeout.connect(self._settle)
        self._read_soon = QTimer(self, singleShot=True, interval=_READOUT_MILLISECONDS)
        self._read_soon.timeout.connect(self.read_out)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._view)

    @property
    def link_box(self) -> QRectF:
        """Where the link is; empty if there is none."""
        return self._link.sceneBoundingRect() if self._link.text() else QRectF()

    def set_theme(self, theme: Theme) -> None:
        self._theme = self.readout.theme = self.pointer_tag.theme = theme
        self._view.setBackground(theme.paper)
        self._make_axes(len(self._axes))
        self.draw(self.figure)

    def draw(self, figure: Figure, *, is_passing: bool = False) -> None:
        """Replace what is shown. Passing figures, as of a drag, leave the axes still until they stop coming."""
        self.figure, self._shown = figure, steadied(figure, self._shown) if is_passing else figure
        if is_passing:
            self._settle_soon.start()
        else:
            self._settle_soon.stop()
        # The scene would ask for a paint of its own, after the window's: a drag's plots would trail its drawing.
        modes = self._view.ViewportUpdateMode
        self._view.setViewportUpdateMode(modes.NoViewportUpdate if is_passing else modes.MinimalViewportUpdate)
        if len(figure.panes) != len(self._axes):
            self._make_axes(len(figure.panes))
        if self._is_new("legend", html := legend(figure, self._theme)):
            self._legend.setHtml(html)
        for row, (items, pane) in enumerate(zip(self._items, figure.panes, strict=True)):
            if self._is_new(("label", row), pane.label):
                items.axes.setLabel("left", self._label(pane.label))
        if self._axes and self._is_new("x label", figure.x_label):
            self._axes[-1].setLabel("bottom", self._label(figure.x_label or ""))
            self._axes[-1].getAxis("bottom").setHeight(self._foot)
        self._arrange()
        is_lasting = not (is_passing or self._on_paper)
        for items, pane in zip(self._items, self._shown.panes, strict=True):
            items.draw(pane, figure.x_range)
            items.keep_pictures(is_lasting)
            items.set_cursor(self._time, is_line=figure.x_label is None)
        for writing in (self.readout, *self.peak_labels):
            keep_picture(writing, is_lasting)
        self._write_numbers()
        self._view.viewport().update()

    def print(self, figure: Figure, painter: QPainter, box: QRectF) -> None:
        """Paint a figure into a box. The chart must be made ``on_paper``, and serves once."""
        self.resize(box.size().toSize())
        self._view.ci.setGeometry(QRectF(self.rect()))
        self.draw(figure)
        for item in self._view.scene().items():
            if isinstance(item, pg.GraphicsItem):
                item.setExportMode(True, {"resolutionScale": painter.transform().m11()})
        self._view.scene().prepareForPaint()
        self._view.scene().render(painter, box, QRectF(self.rect()), Qt.AspectRatioMode.IgnoreAspectRatio)

    def set_time(self, time: float | None) -> None:
        """Move the cursor: a line where the x axis is time, and otherwise a dot on each curve."""
        if time == self._time and not self._has_own_dot:
            return
        self._time, self._has_own_dot = time, False
        for items in self._items:
            items.set_cursor(time, is_line=self.figure.x_label is None)
        self._repaint_if_passing()
        if time is not None and not self._read_soon.isActive():
            self._read_soon.start()

    def read_out(self) -> None:
        """Write the values at the cursor now, and not in a moment."""
        self._read_soon.stop()
        self.readout.show_time(self._time)
        self._repaint_if_passing()

    def set_dot(self, x: float, y: float) -> None:
        """Put the cursor at one place of the first pane, in place of a time."""
        self._has_own_dot = True
        for items in self._items[:1]:
            items.set_dot(x, y)
        self._repaint_if_passing()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._arrange()
            self._write_numbers()
        elif event.type() == QEvent.Type.Leave:
            self._point(None)
        elif isinstance(event, QWheelEvent):
            self.zoomed.emit(event.angleDelta().y())
            return True
        elif isinstance(event, QMouseEvent):
            self._follow_mouse(event)
            return True
        return False

    def _repaint_if_passing(self) -> None:
        if self._settle_soon.isActive():
            self._view.viewport().update()

    def _settle(self) -> None:
        self.draw(self.figure)

    def _follow_mouse(self, event: QMouseEvent) -> None:
        is_held = bool(event.buttons() & Qt.MouseButton.LeftButton)
        self._point(None if is_held else event.position())
        if not is_held:
            return
        if event.type() != QEvent.Type.MouseMove and self.link_box.contains(event.position()):
            self._is_on_peak = True
            self.link_clicked.emit()
        elif event.type() != QEvent.Type.MouseMove:
            curve = self._peak_at(event.position())
            self._is_on_peak = curve is not None  # a hand that shakes must not scrub away from it
            if curve and curve.readings and curve.readings.peak:
                self.peak_clicked.emit(curve.readings.peak.time, curve.readings.channel)
        if not self._is_on_peak and (time := self._time_at(event.position())) is not None:
            self.scrubbed.emit(time)
            if event.type() == QEvent.Type.MouseButtonPress:
                self.clicked.emit(time)

    def _peak_at(self, position: QPointF) -> Curve | None:
        return next(filter(None, (labels.curve_at(position) for labels in self.peak_labels)), None)

    def _write_numbers(self) -> None:
        for labels, items in zip(self.peak_labels, self._items, strict=True):
            labels.place(items.peaks(), items.axes.vb.rect())
        self.read_out()
        self._point(self._pointer)

    def _point(self, position: QPointF | None) -> None:
        """Give the values under the pointer; on a peak, those of its very instant."""
        self._pointer, time, curve = position, None, None
        self._repaint_if_passing()
        room = QRectF()
        if position is not None and self.figure.read_curves:
            room = self._axes[0].vb.sceneBoundingRect().united(self._axes[-1].vb.sceneBoundingRect())
            curve = self._peak_at(position)
            if curve and curve.readings and curve.readings.peak:
                time = curve.readings.peak.time
            elif room.contains(position):
                time = self._time_at(position)
        is_hand = curve is not None or (position is not None and self.link_box.contains(position))
        if self._is_new("hand", is_hand):
            self._view.viewport().setCursor(
                Qt.CursorShape.PointingHandCursor if is_hand else Qt.CursorShape.ArrowCursor
            )
        self.pointer_tag.setVisible(time is not None)
        self._pointer_line.setVisible(time is not None)
        if position is not None and time is not None:
            self.pointer_tag.show_time(self.figure, time, position, QRectF(self.rect()))
            place = time if self.figure.x_label is None else self.figure.read_curves[0].place_at(time)[0]
            x = self._axes[0].vb.mapViewToScene(QPointF(place, 0)).x() if np.isfinite(place) else position.x()
            self._pointer_line.setPen(self._items[0].pen(self._theme.muted, Qt.PenStyle.DotLine))
            self._pointer_line.setLine(x, room.top(), x, room.bottom())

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
        if any(curve.period for curve in curves):  # it has one value at each x, as a plot against time has
            height *= _LOOSELY
        distances = np.concatenate([np.hypot((c.x - place.x()) / width, (c.y - place.y()) / height) for c in curves])
        times = np.concatenate([curve.times for curve in curves])
        return float(times[np.nanargmin(distances)]) if np.isfinite(distances).any() else None

    @property
    def _foot(self) -> int:
        return 20 if self.figure.x_label is None else 38

    def _is_new(self, what: Hashable, value: object) -> bool:
        """Note a value, and tell whether it differs from the last. Text and layout are too slow to set for nothing."""
        is_new = what not in self._last_set or self._last_set[what] != value
        self._last_set[what] = value
        return is_new

    def _arrange(self) -> None:
        if self._is_new("width", self.width()):
            self._legend.setTextWidth(self.width() - self._corner_width - 12)
        top = self._legend.boundingRect().height() + 4
        if not self._on_paper:
            self.readout.setPos(6, round(top) - 5)
            if self._is_new("link", self.link):
                self._link.setText(self.link)
                self._link.setBrush(pg.mkBrush(self._theme.accent))
            width = self.width() - 14 - self.link_box.width()
            self._link.setPos(round(width) + 6, round(top) - 4)
            top += self.readout.lay_out(self.figure, width + 2)
        panes, x_range = self._shown.panes, self._shown.x_range
        room = self.height() - top - self._foot - self._medium.gap * len(panes)
        heights = [
            max(room * pane.weight / sum(each.weight for each in panes), self._medium.least_height) for pane in panes
        ]
        for row, (items, pane, height) in enumerate(zip(self._items, panes, heights, strict=True)):
            ticks = y_ticks(pane, height)
            if self._is_new(("ticks", row), (ticks, x_range)):
                items.axes.getAxis("left").setTicks([list(ticks.items())])
                items.set_grid(x_range, list(ticks))
        ticks = x_ticks(self.figure, self.width())
        if panes and self._is_new("x ticks", ticks):
            self._axes[-1].getAxis("bottom").setTicks([list(ticks.items())])
        if self._is_new("layout", (top, heights, self._foot, self.width())):
            self._view.ci.setContentsMargins(2, top, 20, 2)
            for row, height in enumerate(heights):
                self._view.ci.layout.setRowFixedHeight(row, height + self._foot * (row == len(panes) - 1))
            for item in (self._view.ci, *self._axes):
                item.layout.activate()

    def _make_axes(self, count: int) -> None:
        for row in range(len(self._axes)):
            self._view.ci.layout.setRowFixedHeight(row, 0)
        self._view.ci.clear()
        sides = ({side: self._medium.axis(side) for side in ("left", "bottom")} for _ in range(count))
        self._axes = [self._view.addPlot(row, 0, enableMenu=False, axisItems=each) for row, each in enumerate(sides)]
        self._items = [self._medium(axes, self._theme) for axes in self._axes]
        self._last_set.clear()
        self.peak_labels = [PeakLabels(self._lettering, self._theme) for _ in self._axes]
        for labels, axes in zip(self.peak_labels, self._axes, strict=True):
            labels.setParentItem(axes.vb)
            labels.setZValue(_OVER_THE_CURVES)
        for axes, items in zip(self._axes, self._items, strict=True):
            axes.hideButtons()
            axes.disableAutoRange()
            axes.getAxis("left").setWidth(_AXIS_WIDTH)
            axes.showAxis("bottom", axes is self._axes[-1])
            for side in ("left", "bottom"):
                axis = axes.getAxis(side)
                axis.setPen(items.pen(self._theme.muted))
                axis.label.setFont(self._font)
                axis.setTextPen(self._theme.muted)
                axis.setStyle(tickFont=self._font, tickLength=3, hideOverlappingLabels=False)
                axis.enableAutoSIPrefix(False)
                for item in (axis, axis.label):
                    keep_picture(item, not self._on_paper)

    def _label(self, text: str) -> str:
        return f'<span style="font-size:11px; color:{self._theme.muted}">{escape(text)}</span>'


def paint_figures(painter: QPainter, width: float, height: float, figures: Sequence[Figure], theme: Theme) -> None:
    """Paint figures one above another. It needs no screen."""
    if not QThread.isMainThread():
        raise RuntimeError("A chart is a widget: paint it in the main thread, and hand other threads the bytes.")
    for number, figure in enumerate(figures):
        chart, share = Chart(theme, on_paper=True), height / len(figures)
        chart.print(figure, painter, QRectF(0, number * share, int(width), int(share)))
        shiboken6.delete(chart)  # now, and not in whichever thread next collects garbage
