"""The polar plot of a bearing's load: which side of the eye is pressed, and how hard."""

import cmath
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QWidget

from mechsim_core.model.document import GROUND
from mechsim_core.model.expressions.units import FORCE
from mechsim_core.solver.findings.marks import marks_of

from ..canvas.geometry import heading, round_down
from ..canvas.painting.sheet import Sheet
from ..canvas.viewport import Viewport
from ..live.history import Array, History, Span
from ..plots.series import away_from, envelope_of_path
from ..widgets.polylines import stroke
from ..widgets.theme import LIGHT, Theme
from .spelling import Spelling

_MARGIN = 14  # pixels


class Locus(NamedTuple):
    """The force (N) on a body at ``times``, as x + iy in its own axes. It is NaN beside an unbounded instant."""

    times: Array
    forces: NDArray[np.complex128]
    is_indeterminate: bool
    is_unbounded: bool


def locus(history: History, span: Span, joint: str, body: str) -> Locus:
    """Return the load that a joint puts on one of its two bodies."""
    columns, marks, channel = history.columns(span), marks_of(history.model), f"{joint}.f"
    times, sign = columns["t"], 1 if body == history.model.joints[joint].bodies[1] else -1
    turn = 1 if body == GROUND else np.exp(-1j * columns[f"{body}.angle"])
    instants = [event.time for event in history.events_in(span) if marks.is_unbounded_at(channel, event)]
    with np.errstate(invalid="ignore"):
        forces = sign * turn * (columns[f"{joint}.fx"] + 1j * columns[f"{joint}.fy"])
    forces = np.where(away_from(instants, times, span), forces, complex(math.nan, math.nan))
    rows = envelope_of_path(times, forces.real, forces.imag)
    return Locus(times[rows], forces[rows], marks.is_indeterminate(channel, history.indeterminate), bool(instants))


class PolarPlot(QWidget):
    """Shows a locus on rings, with an arrow at the playhead. From frame to frame only the arrow is painted."""

    def __init__(self, spelling: Spelling) -> None:
        super().__init__()
        self.locus: Locus | None = None
        self._spelling, self._theme, self._time = spelling, LIGHT, 0.0
        self._view = Viewport(1, 1)
        self._still: QPixmap | None = None
        self.setAccessibleName("Polar plot of the bearing's load")

    def draw(self, locus: Locus | None) -> None:
        self.locus, self._still = locus, None
        self.update()

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        self.draw(self.locus)

    def set_time(self, time: float) -> None:
        if time != self._time:
            self._time = time
            self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._still = None

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.locus is None:
            return
        self._still = self._still or self._paint_still(self.locus)
        now = complex(np.interp(self._time, self.locus.times, self.locus.forces))
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._still)
            if cmath.isfinite(now) and abs(now) * self._view.scale > 2:
                arrow = [self._view.to_screen(0j), self._view.to_screen(now)]
                Sheet(painter, self._view, self._theme).pixel_arrow(arrow, self._theme.ink)

    def _paint_still(self, locus: Locus) -> QPixmap:
        theme, density, factor = self._theme, self.devicePixelRatioF(), self._spelling.factor(FORCE)
        pixmap = QPixmap(self.size() * density)
        pixmap.setDevicePixelRatio(density)
        pixmap.fill(QColor(theme.paper))
        is_finite = np.isfinite(locus.forces)
        largest = float(np.abs(locus.forces[is_finite]).max(initial=0)) or factor
        step = round_down(largest / factor / 1.5) * factor
        rings = math.ceil(largest / step - 1e-9)
        reach = rings * step
        self._view = view = Viewport(self.width(), self.height())
        view.centre, view.scale = 0j, max(min(self.width(), self.height()) / 2 - _MARGIN, 1) / reach
        with QPainter(pixmap) as painter:
            sheet = Sheet(painter, view, theme)
            font = painter.font()
            font.setPixelSize(11)
            painter.setFont(font)
            sheet.use(theme.grid, width=1)
            sheet.lines([-reach * heading(angle), reach * heading(angle)] for angle in np.arange(4) * math.pi / 4)
            for ring in range(1, rings):
                sheet.circle(0j, ring * step)
            sheet.use(theme.muted, width=0.8)
            sheet.circle(0j, reach)
            sheet.use(theme.series[0], width=1.2, dashed=locus.is_indeterminate)
            stroke(painter, view.all_to_screen(locus.forces))
            sheet.pixel_text(view.to_screen(reach) + 1 - 9j, "x", theme.muted)
            sheet.pixel_text(view.to_screen(1j * reach) - 5 - 19j, "y", theme.muted)
            notes = ["indeterminate"] * locus.is_indeterminate + ["gaps → ∞"] * locus.is_unbounded
            for line, note in enumerate(notes):
                sheet.pixel_text(complex(0, 12 * line - 3), note, theme.error if "∞" in note else theme.warning)
            sheet.pixel_text(complex(0, view.height - 17), f"rim {self._spelling.amount(reach, FORCE)}", theme.muted)
        return pixmap
