"""The selected joint's or body's own curves, beside the polar plot of a bearing's load."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from mechsim_core.model.document import Pin

from ..live.history import History, Span
from ..live.playback import Playback
from ..plots.channels import free
from ..plots.chart import Chart
from ..plots.conversion import in_units
from ..widgets.theme import LIGHT, Theme
from .polar import PolarPlot, locus
from .spelling import Spelling

_REDRAW_MILLISECONDS = 60
_HEIGHT, _POLAR_WIDTH = 176, 150
_MOST_JOINTS = 4
_STILL = 1e-9  # rad; a body that turns less only slides


def own_channels(history: History, span: Span, name: str) -> list[str]:
    """Return a joint's load and speed, or a body's speed and the loads in its joints."""
    model = history.model
    if name in model.joints:
        second = next((part for part in ("dq", "torque", "ft") if f"{name}.{part}" in history.channels), "fx")
        return [f"{name}.f", f"{name}.{second}"]
    forces = [f"{key}.f" for key, joint in model.joints.items() if name in joint.bodies][:_MOST_JOINTS]
    point = next(iter(model.bodies[name].points), None)
    if point and np.ptp(history.columns(span)[f"{name}.angle"]) < _STILL:
        return [*forces, f"{name}.{point}.vx", f"{name}.{point}.vy"]
    return [*forces, f"{name}.omega"]


class SelectedPart(QWidget):
    """In sight while one joint or body of a model that runs is selected."""

    toggled = Signal(bool)
    """It has come or gone."""

    def __init__(self, playback: Playback, spelling: Spelling) -> None:
        super().__init__()
        self._playback, self._session, self._units = playback, playback.session, spelling.units
        self.part: str | None = None
        self._carrier = 1
        self._drawn: tuple[History | None, float] = None, 0.0
        self.chart, self.polar = Chart(LIGHT), PolarPlot(spelling)
        self.chart.scrubbed.connect(playback.scrub)
        self.other_body = QToolButton()
        self.other_body.setToolTip("The load on this body, in its own axes. Click for the joint's other.")
        self.other_body.setObjectName("chooser")
        self.other_body.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.other_body.clicked.connect(self._swap)
        self._bearing = QWidget(autoFillBackground=True)
        self._bearing.setBackgroundRole(self.palette().ColorRole.Base)
        self._bearing.setFixedWidth(_POLAR_WIDTH)
        column, row = QVBoxLayout(self._bearing), QHBoxLayout(self)
        for layout, widgets in (
            (column, {self.other_body: 0, self.polar: 1}),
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
        self._units.changed.connect(self.redraw)
        playback.page_changed.connect(self.redraw)
        playback.moved.connect(self._move_cursor)

    def sizeHint(self) -> QSize:
        return QSize(2 * _POLAR_WIDTH, _HEIGHT)

    def set_theme(self, theme: Theme) -> None:
        self.chart.set_theme(theme)
        self.polar.set_theme(theme)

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
            body = joint.bodies[self._carrier]
            self.other_body.setText(f"Load on {body} ⇄")
            self.polar.draw(locus(history, page, name, body))
        figure = free(history, page, ["t", *own_channels(history, page, name)])
        figure = in_units(replace(figure, title=name), self._units)
        self.chart.draw(figure, is_passing=self._session.document.in_gesture)
        self._move_cursor()

    def _follow(self) -> None:
        history, selection = self._session.latest, self._session.document.selection
        part = None
        if history and len(selection) == 1 and selection[0][0] in ("joints", "bodies"):
            section, name = map(str, selection[0][:2])
            part = name if name in getattr(history.model, section) else None
        if part != self.part:
            self.part, self._carrier = part, 1
            self.redraw()
            if self.isHidden() == bool(part):
                self.toggled.emit(bool(part))
                self.setVisible(bool(part))
        elif part and history is not self._drawn[0]:
            self.redraw()
        elif part and self._drawn[1] < self._playback.page.end and not self._soon.isActive():
            self._soon.start()

    def _swap(self) -> None:
        self._carrier = 1 - self._carrier
        self.redraw()

    def _move_cursor(self) -> None:
        if self.isVisible():
            self.chart.set_time(self._playback.time)
            self.polar.set_time(self._playback.time)
