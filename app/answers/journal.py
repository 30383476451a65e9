"""The path of a pin's journal within its clearance."""

import math
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QVBoxLayout, QWidget

from mechsim_core.model.elasticity import play_of
from mechsim_core.model.expressions.numbers import Numbers

from ..live.history import Array, History, Span
from ..plots.pane_items import Dot, keep_picture
from ..plots.series import envelope_of_path, round_ticks
from ..widgets.theme import LIGHT, Theme

MICROMETRE = 1e-6
_MARGIN, _BUCKETS = 1.12, 2000
_LONGEST_STROKE = 0.25  # of the axes; between rows that are further apart, a line would show a flight that never was
_CIRCLE = np.exp(1j * np.linspace(0, math.tau, 97))


class JournalPath(NamedTuple):
    """The journal's centre from the bearing's at ``times``, as x + iy in world axes, and the radial clearance (µm)."""

    times: Array
    places: NDArray[np.complex128]
    clearance: float


def journal_path(history: History, span: Span, pin: str) -> JournalPath:
    """Return the path of a pin that has play. Beyond the clearance, the journal is pressed into the bearing."""
    columns, play = history.columns(span), play_of(Numbers(history.model), pin)
    assert play is not None
    places = np.asarray(columns[f"{pin}.ex"] + 1j * columns[f"{pin}.ey"], np.complex128) / MICROMETRE
    return JournalPath(columns["t"].copy(), places, play.clearance / MICROMETRE)


class JournalPlot(QWidget):
    """Shows a path and its clearance circle on equal axes, with a dot at the playhead."""

    def __init__(self) -> None:
        super().__init__()
        self.path: JournalPath | None = None
        self._view = pg.PlotWidget(self, enableMenu=False)
        self.axes = axes = self._view.getPlotItem()
        axes.layout.setContentsMargins(0, 2, 10, 0)
        axes.hideButtons()
        axes.setMouseEnabled(False, False)
        axes.setAspectLocked()
        self._circle, self._line, self._dot = pg.PlotCurveItem(antialias=True), pg.PlotCurveItem(), Dot()
        for item in (self._line, self._circle, self._dot):
            axes.addItem(item, ignoreBounds=True)
        font = QFont()
        font.setPixelSize(11)
        for side in ("left", "bottom"):
            axes.getAxis(side).setStyle(tickFont=font, tickLength=3, hideOverlappingLabels=False)
        for item in (self._line, self._circle, axes.getAxis("left"), axes.getAxis("bottom")):
            keep_picture(item, True)
        axes.getAxis("left").setWidth(40)
        axes.getAxis("bottom").setHeight(20)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._view)
        self.setAccessibleName("The journal's path within its clearance")
        self.set_theme(LIGHT)

    def set_theme(self, theme: Theme) -> None:
        self._view.setBackground(theme.paper)
        self._line.setPen(theme.series[0])
        self._circle.setPen(pg.mkPen(theme.ink, style=Qt.PenStyle.DashLine))
        self._dot.set_theme(theme)
        for side in ("left", "bottom"):
            self.axes.getAxis(side).setPen(theme.muted)
            self.axes.getAxis(side).setTextPen(theme.muted)

    def draw(self, path: JournalPath) -> None:
        self.path = path
        drawn = path.places[envelope_of_path(path.times, path.places.real, path.places.imag, _BUCKETS)]
        self._circle.setData(path.clearance * _CIRCLE.real, path.clearance * _CIRCLE.imag)
        reach = _MARGIN * max(path.clearance, float(np.abs(path.places).max(initial=0))) or 1
        is_joined = np.abs(np.diff(drawn, append=drawn[-1:])) < _LONGEST_STROKE * reach
        self._line.setData(drawn.real, drawn.imag, connect=is_joined)
        self.axes.setRange(xRange=(-reach, reach), yRange=(-reach, reach), padding=0)
        ticks = round_ticks((-reach, reach), 8)
        outer = [(value, text) for value, text in ticks.items() if abs(value) in (0, max(ticks))]  # more would collide
        for side in ("left", "bottom"):
            self.axes.getAxis(side).setTicks([outer])

    def set_time(self, time: float) -> None:
        if self.path is not None:
            place = complex(np.interp(time, self.path.times, self.path.places))
            self._dot.setPos(place.real, place.imag)
