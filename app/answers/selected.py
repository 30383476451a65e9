"""The selected joint's or body's own curves, beside the polar plot of a bearing's load."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from mechsim_core.model.document import Pin
from mechsim_core.model.elasticity import has_play
from mechsim_core.model.expressions.units import LENGTH, Quantity

from ..live.history import History, Span
from ..live.ideal import IdealRun
from ..live.playback import Playback
from ..live.realism import link_for
from ..plots.channels import free
from ..plots.chart import Chart
from ..plots.comparison import with_ideal
from ..plots.conversion import Units, in_units
from ..widgets.theme import LIGHT, Theme
from .journal import MICROMETRE, JournalPlot, journal_path
from .polar import PolarPlot, locus
from .spelling import Spelling

_REDRAW_MILLISECONDS = 60
_HEIGHT, _POLAR_WIDTH, _JOURNAL_WIDTH = 176, 150, 172
_JOURNAL = 2  # a pin's views: its load on the first body, on the second, and this
_MOST_JOINTS = 4
_STILL = 1e-9  # rad; a body that turns less only slides


def own_channels(history: History, span: Span, name: str) -> list[str]:
    """Return a joint's load and its depth or speed, or a body's speed and the loads in its joints."""
    model = history.model
    if name in model.joints:
        second = next((part for part in ("depth", "dq", "torque", "ft") if f"{name}.{part}" in history.channels), "fx")
        return [f"{name}.f", f"{name}.{second}"]
    forces = [f"{key}.f" for key, joint in model.joints.items() if name in joint.all_bodies][:_MOST_JOINTS]
    point = next(iter(model.bodies[name].points), None)
    if point and np.ptp(history.columns(span)[f"{name}.angle"]) < _STILL:
        return [*forces, f"{name}.{point}.vx", f"{name}.{point}.vy"]
    return [*forces, f"{name}.omega"]


class _FineLengths(NamedTuple):
    """The display units, but for the only length that is plotted here, a depth."""

    others: Units

    def unit(self, quantity: Quantity) -> str:
        return "µm" if quantity == LENGTH else self.others.unit(quantity)

    def factor(self, quantity: Quantity) -> float:
        return MICROMETRE if quantity == LENGTH else self.others.factor(quantity)


class SelectedPart(QWidget):
    """In sight while one joint or body of a model that runs is selected."""

    toggled = Signal(bool)
    """It has come or gone."""

    def __init__(self, playback: Playback, spelling: Spelling, ideal: IdealRun) -> None:
        super().__init__()
        self._playback, self._session, self._units = playback, playback.session, spelling.units
        self.part: str | None = None
        self._ideal, self._turns = ideal, 0
        self._drawn: tuple[History | None, float] = None, 0.0
        self.chart, self.polar, self.journal = Chart(LIGHT), PolarPlot(spelling), JournalPlot()
        self.chart.scrubbed.connect(playback.scrub)
        self.other_body = QToolButton()
        self.other_body.setObjectName("chooser")
        self.other_body.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.other_body.clicked.connect(self._swap)
        self._bearing = QWidget(autoFillBackground=True)
        self._bearing.setBackgroundRole(self.palette().ColorRole.Base)
        column, row = QVBoxLayout(self._bearing), QHBoxLayout(self)
        for layout, widgets in (
            (column, {self.other_body: 0, self.polar: 1, self.journal: 1}),
            (row, {self.chart: 1, self._bearing: 0}),
        ):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(0)
            for widget, stretch in widgets.items():
                layout.addWidget(widget, stretch)
        self.setMinimumHeight(1)  # on a small screen it gives way, and never makes the window grow
        self.hide()
        self._soon = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._soon.timeout.connect(self.redraw)
        self._session.document.selection_changed.connect(self._follow)
        self._session.latest_changed.connect(self._follow)
        ideal.changed.connect(self._redraw_soon)
        self._units.changed.connect(self.redraw)
        playback.page_changed.connect(self.redraw)
        playback.moved.connect(self._move_cursor)

    def sizeHint(self) -> QSize:
        return QSize(2 * _POLAR_WIDTH, _HEIGHT)

    def set_theme(self, theme: Theme) -> None:
        self.chart.set_theme(theme)
        self.polar.set_theme(theme)
        self.journal.set_theme(theme)

    def showEvent(self, event: QShowEvent) -> None:
        self.redraw()

    def redraw(self) -> None:
        history, page, name = self._session.latest, self._playback.page, self.part
        if not (history and name and self.isVisible()):
            return
        self._soon.stop()
        self._drawn = history, history.span.end
        joint = history.model.joints.get(name)
        self._bearing.setVisible(isinstance(joint, Pin))
        if isinstance(joint, Pin):
            self._draw_bearing(history, page, name)
        channels, ideal = ["t", *own_channels(history, page, name)], self._ideal.history
        figure = free(history, page, channels)
        if ideal and ideal.span.end > page.start:
            figure = with_ideal(figure, free(ideal, page, [each for each in channels if each in ideal.channels]))
        self.chart.link = link_for(history.model, figure.doubted)
        figure = in_units(replace(figure, title=name), _FineLengths(self._units))
        self.chart.draw(figure, is_passing=self._session.document.in_gesture)
        self._move_cursor()

    def _draw_bearing(self, history: History, page: Span, name: str) -> None:
        pin = history.model.joints[name]
        views = (_JOURNAL, 1, 0) if has_play(pin) else (1, 0)
        view = views[self._turns % len(views)]
        self.journal.setVisible(view == _JOURNAL)
        self.polar.setVisible(view != _JOURNAL)
        self._bearing.setFixedWidth(_JOURNAL_WIDTH if has_play(pin) else _POLAR_WIDTH)
        if view == _JOURNAL:
            self.other_body.setText("Journal's path, µm ⇄")
            self.other_body.setToolTip("In world axes; the dashed circle is the clearance. Click for the pin's load.")
            self.journal.draw(journal_path(history, page, name))
        else:
            self.other_body.setText(f"Load on {pin.bodies[view]} ⇄")
            self.other_body.setToolTip("The load on this body, in its own axes. Click for the pin's next view.")
            self.polar.draw(locus(history, page, name, pin.bodies[view]))

    def _follow(self) -> None:
        history, selection = self._session.latest, self._session.document.selection
        part = None
        if history and len(selection) == 1 and selection[0][0] in ("joints", "bodies"):
            section, name = map(str, selection[0][:2])
            part = name if name in getattr(history.model, section) else None
        if part != self.part:
            self.part, self._turns = part, 0
            self.redraw()
            if self.isHidden() == bool(part):
                self.toggled.emit(bool(part))
                self.setVisible(bool(part))
        elif part and history is not self._drawn[0]:
            self.redraw()
        elif self._drawn[1] < self._playback.page.end:
            self._redraw_soon()

    def _redraw_soon(self) -> None:
        if self.part and not self._soon.isActive():
            self._soon.start()

    def _swap(self) -> None:
        self._turns += 1
        self.redraw()

    def _move_cursor(self) -> None:
        if self.isVisible():
            self.chart.set_time(self._playback.time)
            (self.journal if self.polar.isHidden() else self.polar).set_time(self._playback.time)
