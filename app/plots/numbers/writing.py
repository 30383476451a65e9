"""The graphics items that write numbers on a chart. They paint plain text, as rich text is too slow for a frame."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QStaticText
from PySide6.QtWidgets import QGraphicsItem

from ...widgets.theme import Theme
from ..figure import Curve, Figure
from ..legend import curve_colour

_LINE, _PAD, _DOT = 14, 4, 3  # pixels
_GRIP = 7  # a click so near to a peak is on it
_TEXTS_KEPT = 200


class Words(NamedTuple):
    box: QRectF
    text: str
    colour: str


class Lettering:
    """A chart's font. On the screen a text is shaped once, since most come again in the next frame."""

    def __init__(self, *, on_paper: bool) -> None:
        self.on_paper = on_paper
        self.font = QFont()
        self.font.setPixelSize(11)
        if on_paper:
            self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        metrics = QFontMetricsF(self.font)
        self._ascent, self._height = metrics.ascent(), metrics.height()
        self.width_of = lru_cache(_TEXTS_KEPT)(lambda text: metrics.horizontalAdvance(text))
        self._shaped = lru_cache(_TEXTS_KEPT)(_plain)

    def write(self, painter: QPainter, left: float, middle: float, text: str) -> None:
        """Write a line. The painter must have ``font``."""
        top = middle - self._height / 2
        if self.on_paper:
            painter.drawText(QPointF(left, top + self._ascent), text)
        else:
            painter.drawStaticText(round(left), round(top), self._shaped(text))


def _plain(text: str) -> QStaticText:
    shaped = QStaticText(text)
    shaped.setTextFormat(Qt.TextFormat.PlainText)
    return shaped


class Writing(QGraphicsItem):
    """Some texts, each in its own box."""

    def __init__(self, lettering: Lettering, theme: Theme) -> None:
        super().__init__()
        self.theme = theme
        self.words: list[Words] = []
        self._lettering = lettering
        self._bounds = QRectF()

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setFont(self._lettering.font)
        for box, text, colour in self.words:
            painter.setPen(colour)
            self._lettering.write(painter, box.left() + _PAD, box.center().y(), text)

    def _write(self, words: list[Words], bounds: QRectF) -> None:
        if bounds != self._bounds:
            self.prepareGeometryChange()
        elif words == self.words:
            return
        self.words, self._bounds = words, bounds
        self.update()

    def _width_of(self, text: str) -> float:
        return self._lettering.width_of(text) + 2 * _PAD


class Readout(Writing):
    """The values at the playhead, in the legend's order and colours. Each keeps its place while it changes."""

    def __init__(self, lettering: Lettering, theme: Theme) -> None:
        super().__init__(lettering, theme)
        self._cells: list[QRectF] = []
        self._time: float | None = None
        self._figure = Figure("", (0, 1), [])

    def lay_out(self, figure: Figure, width: float) -> float:
        """Make room for a figure's values, and return the height that they take."""
        self._figure, self._cells, self._time = figure, [], None
        widest = [f"━ ≈ {curve.readings.spell(0)}8888" for curve in figure.read_curves if curve.readings]
        x, y = 0.0, 0.0
        for text in ["at 88.888 s", *widest] if widest else []:
            size = max(self._width_of(text), self._width_of("━ unbounded") * bool(self._cells))
            x, y = (0, y + _LINE) if x and x + size > width else (x, y)
            self._cells.append(QRectF(x, y, size, _LINE))
            x += size
        self._write([], QRectF(0, 0, width, y + _LINE if widest else 0))
        return self._bounds.height()

    def show_time(self, time: float | None) -> None:
        if time == self._time:
            return
        self._time, words = time, []
        if time is not None and self._cells:
            place = time_text(time, self._figure) if self._figure.is_timed else self._figure.x_text_at(time)
            texts = [(f"at {place}", self.theme.muted)]
            texts += [(_value(c, time), curve_colour(c, self.theme)) for c in self._figure.read_curves]
            words = [Words(cell, *text) for cell, text in zip(self._cells, texts, strict=True)]
        self._write(words, self._bounds)


class PointerTag(Writing):
    """The values under the pointer, in a box beside it."""

    def show_time(self, figure: Figure, time: float, pointer: QPointF, room: QRectF) -> None:
        place = figure.x_text_at(time)
        lines = [(", ".join(filter(None, [place, time_text(time, figure) * figure.is_timed])), self.theme.ink)]
        lines += [(_value(c, time, c.name), curve_colour(c, self.theme)) for c in figure.read_curves]
        lines = lines[: max(int((room.height() - 2 * _PAD) // _LINE), 2)]
        size = QSizeF(max(self._width_of(text) for text, _ in lines), len(lines) * _LINE + _PAD)
        is_right = pointer.x() + _LINE + size.width() < room.right()
        x = pointer.x() + _LINE if is_right else max(pointer.x() - _LINE - size.width(), 0)
        self.setPos(round(x), round(max(min(pointer.y() + _LINE, room.bottom() - size.height() - 1), 0)))
        words = [Words(QRectF(0, _PAD / 2 + n * _LINE, size.width(), _LINE), *line) for n, line in enumerate(lines)]
        self._write(words, QRectF(QPointF(), size))

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setPen(self.theme.muted)
        painter.setBrush(QColor(self.theme.paper))
        painter.drawRect(self._bounds.adjusted(0, 0, -1, -1))
        super().paint(painter)


class PeakLabels(Writing):
    """A dot on each peak of a pane, and its value wherever a higher peak's has left room."""

    def __init__(self, lettering: Lettering, theme: Theme) -> None:
        super().__init__(lettering, theme)
        self._dots: list[tuple[QPointF, Curve]] = []
        self._labelled: list[Curve] = []

    def place(self, peaks: Sequence[tuple[QPointF, Curve]], room: QRectF) -> None:
        """Give it the peaks, highest first, in the pixels of ``room``."""
        self._dots, self._labelled = list(peaks), []
        words: list[Words] = []
        for dot, curve in peaks:
            text = curve.readings.peak_text if curve.readings else ""
            width = self._width_of(text)
            tops = (min(max(dot.y() + rise, room.top()), room.bottom() - _LINE) for rise in (-_LINE, 0))
            boxes = (QRectF(x, y, width, _LINE) for y in tops for x in (dot.x() + _PAD, dot.x() - _PAD - width))
            free = (box for box in boxes if room.contains(box) and not any(box.intersects(w.box) for w in words))
            if box := next(free, None):
                words.append(Words(box, text, curve_colour(curve, self.theme)))
                self._labelled.append(curve)
        self._write(words, room.adjusted(-_PAD, -_PAD, _PAD, _PAD) if peaks else QRectF())
        self.update()

    def curve_at(self, scene_point: QPointF) -> Curve | None:
        """Return the curve whose peak, or its label, is at a place."""
        point = self.mapFromScene(scene_point)
        near = [((dot - point).manhattanLength(), curve) for dot, curve in self._dots]
        distance, curve = min(near, key=lambda each: each[0], default=(_GRIP, None))
        labelled = (each for words, each in zip(self.words, self._labelled, strict=True) if words.box.contains(point))
        return curve if distance < _GRIP else next(labelled, None)

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        veil = QColor(self.theme.paper)
        veil.setAlphaF(0.85)
        painter.setBrush(veil)
        for words in self.words:
            painter.drawRoundedRect(words.box, _DOT, _DOT)
        for dot, curve in self._dots:
            if curve.readings and not curve.readings.unbounded:  # those have a mark of their own
                painter.setBrush(QColor(curve_colour(curve, self.theme)))
                painter.drawEllipse(dot, _DOT, _DOT)
        super().paint(painter)


def time_text(time: float, figure: Figure) -> str:
    """Spell an instant finely enough to tell one pixel of the plot from the next."""
    times = next((curve.readings.times for curve in figure.read_curves if curve.readings), np.zeros(0))
    length = float(times[-1] - times[0]) if len(times) > 1 else 1
    return f"{time:.{3 + sum(length < limit for limit in (0.5, 0.05, 0.005))}f} s"


def _value(curve: Curve, time: float, name: str = "") -> str:
    text = curve.readings.text_at(time) if curve.readings else ""
    return " ".join(filter(None, ["╍" if curve.dashed else "━", name, text]))
