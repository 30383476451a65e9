"""Shows a figure on the screen, under a cursor and the pointer."""

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRect, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from ..widgets.theme import Theme
from .figure import Curve, Figure
from .numbers.writing import Lettering, PointerTag
from .plate import Plate

_LOOSELY = 20
_DOT = 4  # pixels
_READOUT_MILLISECONDS = 100  # nobody can read numbers that change in every frame


class Chart(QWidget):
    """Shows one figure and a time cursor. Dragging asks for a time; the wheel asks for a shorter or longer page."""

    scrubbed = Signal(float)
    clicked = Signal(float)
    zoomed = Signal(int)
    peak_clicked = Signal(float, str)
    """Its instant, and its channel if it has one."""

    def __init__(self, theme: Theme, *, corner_width: int = 0) -> None:
        """The legend keeps ``corner_width`` free on its right."""
        super().__init__()
        self._theme, self._corner_width = theme, corner_width
        self._lettering = Lettering(on_paper=False)
        self._time: float | None = None
        self._dot: tuple[float, float] | None = None
        self._cursor_lines: list[QLineF] = []
        self._cursor_dots: list[QPointF] = []
        self._still: QPixmap | None = None
        self._pointer: QPointF | None = None
        self._pointer_line = QLineF()
        self._is_on_peak = False
        self.pointer_tag: PointerTag | None = None
        self._read_soon = QTimer(self, singleShot=True, interval=_READOUT_MILLISECONDS)
        self._read_soon.timeout.connect(self.read_out)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMouseTracking(True)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.draw(Figure("", (0, 1), []))

    def sizeHint(self) -> QSize:
        return QSize(600, 480)

    def minimumSizeHint(self) -> QSize:
        return QSize(70, 70)

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        self.draw(self.figure)

    def draw(self, figure: Figure) -> None:
        """Replace what is shown."""
        self.figure, self._still = figure, None
        self.plate = Plate(figure, self.width(), self.height(), self._theme, self._lettering, self._corner_width)
        self._place_cursor()
        self.read_out()
        self._point(self._pointer)
        self.update()

    def set_time(self, time: float | None) -> None:
        """Move the cursor: a line where the x axis is time, and otherwise a dot on each curve."""
        if (time, None) != (self._time, self._dot):
            self._time, self._dot = time, None
            self._place_cursor()
            if not self._read_soon.isActive():
                self._read_soon.start()

    def set_dot(self, x: float, y: float) -> None:
        """Put the cursor at one place of the first pane, in place of a time."""
        self._dot = x, y
        self._place_cursor()

    def read_out(self) -> None:
        """Write the values at the cursor now, and not in a moment."""
        self._read_soon.stop()
        if self.plate.readout.show_time(self._time):
            self.update(self.plate.readout.bounds.toAlignedRect())

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._still is None or self._still.devicePixelRatio() != self.devicePixelRatioF():
            self._still = self._paint_still()
        theme, readout = self._theme, self.plate.readout
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._still)
            painter.setFont(self._lettering.font)
            if event.region().intersects(readout.bounds.toRect()):
                readout.paint(painter)
            painter.setPen(theme.ink)
            painter.drawLines(self._cursor_lines)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.paper)
            painter.setBrush(QColor(theme.ink))
            for dot in self._cursor_dots:
                painter.drawEllipse(dot, _DOT, _DOT)
            if self.pointer_tag:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
                painter.setPen(QPen(QColor(theme.muted), 1, Qt.PenStyle.DotLine))
                painter.drawLine(self._pointer_line)
                self.pointer_tag.paint(painter)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.draw(self.figure)

    def leaveEvent(self, event: QEvent) -> None:
        self._point(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoomed.emit(event.angleDelta().y())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        is_held = bool(event.buttons() & Qt.MouseButton.LeftButton)
        self._point(None if is_held else event.position())
        if not is_held:
            return
        if event.type() != QEvent.Type.MouseMove:
            curve = self._peak_at(event.position())
            self._is_on_peak = curve is not None  # a hand that shakes must not scrub away from it
            if curve and curve.readings and curve.readings.peak:
                self.peak_clicked.emit(curve.readings.peak.time, curve.readings.channel)
        if not self._is_on_peak and (time := self._time_at(event.position())) is not None:
            self.scrubbed.emit(time)
            if event.type() == QEvent.Type.MouseButtonPress:
                self.clicked.emit(time)

    mousePressEvent = mouseReleaseEvent = mouseMoveEvent

    def _paint_still(self) -> QPixmap:
        """Only the cursor moves from frame to frame, so the rest is painted once."""
        density = self.devicePixelRatioF()
        still = QPixmap(self.size() * density)
        still.setDevicePixelRatio(density)
        still.fill(QColor(self._theme.paper))
        with QPainter(still) as painter:
            self.plate.paint(painter)
        return still

    def _place_cursor(self) -> None:
        time, all_axes, (start, end) = self._time, self.plate.axes, self.figure.x_range
        lines, dots = [], []
        if self._dot and all_axes:
            dots = all_axes[0].points([self._dot[0]], [self._dot[1]])
        elif time is not None and self.figure.x_label is not None:
            for axes in all_axes:
                places = [curve.place_at(time) for curve in axes.pane.curves if len(curve.times)]
                dots += axes.points([x for x, _ in places], [y for _, y in places])
        elif time is not None and all_axes and start <= time <= end:
            x = round(all_axes[0].across(time))
            lines = [QLineF(x, axes.box.top(), x, axes.box.bottom()) for axes in all_axes]
        if (lines, dots) != (self._cursor_lines, self._cursor_dots):
            for line in (*self._cursor_lines, *lines):
                self.update(_around(line.p1(), line.p2()))
            for dot in (*self._cursor_dots, *dots):
                self.update(_around(dot, dot))
            self._cursor_lines, self._cursor_dots = lines, dots

    def _peak_at(self, position: QPointF) -> Curve | None:
        return next(filter(None, (labels.curve_at(position) for labels in self.plate.peak_labels)), None)

    def _point(self, position: QPointF | None) -> None:
        """Give the values under the pointer; on a peak, those of its very instant."""
        if position is None and self._pointer is None:
            return
        self._pointer, self.pointer_tag, curve = position, None, None
        if position is not None and self.figure.read_curves:
            first = self.plate.axes[0]
            room, curve, time = first.box.united(self.plate.axes[-1].box), self._peak_at(position), None
            if curve and curve.readings and curve.readings.peak:
                time = curve.readings.peak.time
            elif room.contains(position):
                time = self._time_at(position)
            if time is not None:
                self.pointer_tag = PointerTag(self._lettering, self._theme)
                self.pointer_tag.show_time(self.figure, time, position, QRectF(self.rect()))
                place = time if self.figure.x_label is None else self.figure.read_curves[0].place_at(time)[0]
                x = first.across(place) if np.isfinite(place) else position.x()
                self._pointer_line = QLineF(x, room.top(), x, room.bottom())
        self.setCursor(Qt.CursorShape.PointingHandCursor if curve else Qt.CursorShape.ArrowCursor)
        self.update()

    def _time_at(self, position: QPointF) -> float | None:
        if not self.plate.axes:
            return None
        axes = min(self.plate.axes, key=lambda axes: abs(axes.box.center().y() - position.y()))
        if self.figure.x_label is None:
            start, end = self.figure.x_range
            return float(np.clip(axes.x_at(position.x()), start, np.nextafter(end, start)))
        curves = axes.pane.curves
        x, y, times = (np.concatenate([[], *(getattr(c, axis) for c in curves)]) for axis in ("x", "y", "times"))
        # A curve with a period has one value at each x, as a plot against time has.
        looseness = _LOOSELY if any(curve.period for curve in curves) else 1
        distances = np.hypot(axes.across(x) - position.x(), (axes.down(y) - position.y()) / looseness)
        return float(times[np.nanargmin(distances)]) if np.isfinite(distances).any() else None


def _around(first: QPointF, last: QPointF) -> QRect:
    return QRectF(first, last).toRect().adjusted(-_DOT - 2, -_DOT - 2, _DOT + 3, _DOT + 3)
