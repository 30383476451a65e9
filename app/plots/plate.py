"""Lays a figure out, and paints it with any QPainter: on the screen or on a page."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ..live.history import Array
from ..widgets.polylines import polygon_of, stroke
from ..widgets.theme import Theme
from .axes import Axes
from .figure import Curve, Figure, Marks
from .legend import curve_colour, legend
from .numbers.writing import Lettering, PeakLabels, Readout
from .series import x_ticks, y_ticks

_LEFT, _RIGHT = 71, 21  # pixels beside the panes
_TICK = 3
_PAPER_CURVE_WIDTH = 1.3
_SYMBOLS = {"▲": (-4 + 4j, -4j, 4 + 4j), "▼": (-4 - 4j, 4j, 4 - 4j), "◆": (-4j, -3.2, 4j, 3.2)}
_VIRIDIS = "440154", "472d7b", "3b528b", "2c728e", "21918c", "28ae80", "5ec962", "addc30", "fde725"


class Plate:
    """A figure at one size, with all that stays still while the playhead moves."""

    def __init__(
        self, figure: Figure, width: float, height: float, theme: Theme, lettering: Lettering, corner_width: int = 0
    ) -> None:
        """The legend keeps ``corner_width`` free on its right."""
        self.figure, self._theme, self._lettering = figure, theme, lettering
        self._on_paper = lettering.on_paper
        self._x_ticks = x_ticks(figure, width)
        self._legend = lettering.typeset(legend(figure, theme), width - corner_width - 12)
        top = self._legend.size().height() + 4
        self.readout = Readout(lettering, theme)
        if not self._on_paper:
            top += self.readout.lay_out(figure, QPointF(6, round(top) - 5), width - 12)
        gap, least = (12, 10) if self._on_paper else (6, 24)
        room = height - top - (20 if figure.x_label is None else 38) - gap * len(figure.panes)
        self.axes: list[Axes] = []
        for pane in figure.panes:
            share = max(room * pane.weight / sum(each.weight for each in figure.panes), least)
            box = QRectF(_LEFT, round(top), max(width - _LEFT - _RIGHT, 1), round(share))
            self.axes.append(Axes(pane, figure.x_range, box))
            top += share + gap
        self.peak_labels = [PeakLabels(lettering, theme, axes.peaks(), axes.box) for axes in self.axes]

    def paint(self, painter: QPainter) -> None:
        painter.translate(6, 2)
        self._legend.drawContents(painter)
        painter.translate(-6, -2)
        painter.setFont(self._lettering.font)
        for axes, labels in zip(self.axes, self.peak_labels, strict=True):
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, self._on_paper)
            self._paint_ground(painter, axes)
            self._paint_y_axis(painter, axes)
            if axes is self.axes[-1]:
                self._paint_x_axis(painter, axes)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for curve in axes.pane.curves:
                self._paint_curve(painter, axes, curve)
            for marks in axes.pane.marks:
                if marks.x:
                    self._paint_marks(painter, axes, marks)
            labels.paint(painter)

    def _paint_ground(self, painter: QPainter, axes: Axes) -> None:
        box = axes.box
        if axes.pane.tiles is not None:
            _paint_tiles(painter, axes, axes.pane.tiles)
        for shading in axes.pane.shadings:
            colour = QColor(self._theme.sides[shading.side])
            for left, right in axes.across(np.reshape(shading.spans, (-1, 2))).clip(box.left(), box.right()).tolist():
                painter.fillRect(QRectF(left, box.top(), right - left, box.height()), colour)

    def _paint_y_axis(self, painter: QPainter, axes: Axes) -> None:
        box, lettering, (low, high) = axes.box, self._lettering, axes.pane.y_range
        ticks = {axes.down(y): text for y, text in y_ticks(axes.pane, box.height()).items() if low <= y <= high}
        left, right = box.left(), box.right()
        if axes.pane.tiles is None:
            painter.setPen(self._theme.grid)
            painter.drawLines([QLineF(left, y, right, y) for y in ticks])
        painter.setPen(self._theme.muted)
        painter.drawLines([QLineF(box.topLeft(), box.bottomLeft()), *(QLineF(left - _TICK, y, left, y) for y in ticks)])
        for y, text in ticks.items():
            lettering.write(painter, left - _TICK - 5, y, text, behind=1)
        painter.save()
        painter.translate(9, round(box.center().y()))
        painter.rotate(-90)
        lettering.write(painter, 0, 0, axes.pane.label, behind=0.5)
        painter.restore()

    def _paint_x_axis(self, painter: QPainter, axes: Axes) -> None:
        box, foot = axes.box, axes.box.bottom()
        places = ((axes.across(x), text) for x, text in self._x_ticks.items())
        ticks = {x: text for x, text in places if box.left() - 1 <= x <= box.right() + 1}
        line = QLineF(box.bottomLeft(), box.bottomRight())
        painter.drawLines([line, *(QLineF(x, foot, x, foot + _TICK) for x in ticks)])
        for x, text in ticks.items():
            self._lettering.write(painter, x, foot + 12, text, behind=0.5)
        if self.figure.x_label:
            self._lettering.write(painter, box.center().x(), foot + 32, self.figure.x_label, behind=0.5)

    def _paint_curve(self, painter: QPainter, axes: Axes, curve: Curve) -> None:
        style = Qt.PenStyle.DashLine if curve.dashed else Qt.PenStyle.SolidLine
        width = _PAPER_CURVE_WIDTH if self._on_paper else 1
        pen = QPen(QColor(curve_colour(curve, self._theme)), width, style, j=Qt.PenJoinStyle.RoundJoin)
        is_wide = not self._on_paper and not curve.dashed and painter.device().devicePixelRatioF() > 1
        pen.setCosmetic(not self._on_paper and not is_wide)  # one of the screen's own pixels is by far the quickest
        painter.setPen(pen)
        for line in axes.lines(curve):
            if is_wide:
                stroke(painter, line)
            else:
                painter.drawPolyline(polygon_of(line))

    def _paint_marks(self, painter: QPainter, axes: Axes, marks: Marks) -> None:
        colour, box = QColor(getattr(self._theme, marks.tone)), axes.box
        points = axes.points(marks.x, marks.y)
        if marks.has_rules:
            painter.setPen(QPen(colour, 1, Qt.PenStyle.DotLine))
            painter.drawLines([QLineF(point.x(), box.top(), point.x(), box.bottom()) for point in points])
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        corners = np.array(_SYMBOLS.get(marks.symbol, ()))
        for point in points:
            if len(corners):
                painter.drawPolygon(polygon_of(corners + complex(point.x(), point.y())))
            else:
                painter.drawEllipse(point, 4, 4)


def _paint_tiles(painter: QPainter, axes: Axes, tiles: Array) -> None:
    """An image would be no vector, and readers would blur it."""
    columns, rows = np.nonzero(np.isfinite(tiles))
    if not len(rows):
        return
    values = tiles[columns, rows]
    shares = (values - values.min()) / (np.ptp(values) or 1)
    stops = np.array([list(bytes.fromhex(colour)) for colour in _VIRIDIS])
    colours = np.transpose([np.interp(shares, np.linspace(0, 1, len(stops)), part) for part in stops.T])
    firsts, lasts = axes.pixels(columns - 0.5, rows + 0.5), axes.pixels(columns + 0.5, rows - 0.5)
    sizes = lasts - firsts + (0.5 + 0.5j)  # no seams
    for corner, size, colour in zip(firsts.tolist(), sizes.tolist(), colours.round().astype(int).tolist(), strict=True):
        painter.fillRect(QRectF(corner.real, corner.imag, size.real, size.imag), QColor(*colour))


def paint_figures(painter: QPainter, width: float, height: float, figures: Sequence[Figure], theme: Theme) -> None:
    """Paint figures one above another. It needs no screen."""
    lettering = Lettering(on_paper=True)
    for number, figure in enumerate(figures):
        share = height / len(figures)
        painter.save()
        painter.translate(0, number * share)
        Plate(figure, int(width), int(share), theme, lettering).paint(painter)
        painter.restore()
