"""One live plot, with the button that chooses what it shows."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QGridLayout, QLabel, QToolButton, QWidget

from ..live.playback import Playback
from ..plots.catalogue import Plot
from ..plots.chart import Chart
from ..plots.figure import Figure
from ..theme import LIGHT
from .picker import Picker

_REDRAW_MILLISECONDS = 60
_WHEEL_NOTCH = 120


class PlotView(QWidget):
    """Redraws its page when rows arrive for it. From frame to frame only the cursor moves; hidden, it does nothing."""

    def __init__(self, plot: Plot, playback: Playback) -> None:
        super().__init__()
        self.plot = plot
        self.choice: list[str] = []
        self._playback = playback
        self._session = session = playback.session
        self._drawn_until = 0.0
        self._wheel = 0
        self.button = QToolButton()
        self.button.setText("Choose…")
        self.button.setObjectName("chooser")
        self.button.clicked.connect(self._offer_choice)
        self.chart = Chart(LIGHT, corner_width=64)
        self.chart.scrubbed.connect(playback.scrub)
        self.chart.zoomed.connect(self._zoom)
        self.setMinimumHeight(110)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.chart, 0, 0)
        layout.addWidget(self.button, 0, 0, Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignRight)
        self._soon = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._soon.timeout.connect(self.redraw)
        session.opened.connect(self._start_over)
        session.changed.connect(self._forget_run)
        session.state_changed.connect(self._soon.start)
        session.grown.connect(self._note_growth)
        playback.page_changed.connect(self.redraw)
        playback.moved.connect(self._move_cursor)

    def figure(self) -> Figure:
        """Describe the plot as it now stands."""
        history, page = self._session.history, self._playback.page
        if not history:
            return Figure(self.plot.title, page, [], self.plot.hint)
        return self.plot.describe(history, page, self.choice)

    def choose(self, names: list[str]) -> None:
        self.choice = names
        self.redraw()

    def redraw(self) -> None:
        if self.isVisible():
            self._drawn_until = self._session.history.span.end if self._session.history else 0
            self.chart.draw(self.figure())
            self._move_cursor()

    def showEvent(self, event: QShowEvent) -> None:
        self.redraw()

    def _start_over(self) -> None:
        self.button.setVisible(len(self.plot.options(self._session.model)) > 1)
        self.choose(self.plot.first_choice(self._session.model))

    def _forget_run(self) -> None:
        self._drawn_until = 0
        options = set(self.plot.options(self._session.model))
        if not options.issuperset(self.choice):
            self._start_over()

    def _note_growth(self) -> None:
        if self._drawn_until < self._playback.page.end and not self._soon.isActive():
            self._soon.start()

    def _move_cursor(self) -> None:
        if self.isVisible():
            self.chart.set_time(self._playback.time)

    def _zoom(self, turn: int) -> None:
        self._wheel += turn  # a touchpad sends a notch in many small parts
        notches = int(self._wheel / _WHEEL_NOTCH)
        self._wheel -= notches * _WHEEL_NOTCH
        self._playback.zoom(notches)

    def _offer_choice(self) -> None:
        options = self.plot.options(self._session.model)
        popup = QFrame(self, Qt.WindowType.Popup, frameShape=QFrame.Shape.StyledPanel)
        popup.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        form = QFormLayout(popup)
        picker = Picker(options, self.choice[1:] if self.plot.chooses_x_axis else self.choice)
        form.addRow(QLabel(self.plot.hint, wordWrap=True))
        form.addRow(picker)
        if self.plot.chooses_x_axis:
            across = QComboBox()
            across.addItems(options)
            across.setCurrentText(self.choice[0])
            across.currentTextChanged.connect(picker.changed)
            form.addRow("against", across)
            picker.changed.connect(lambda: self.choose([across.currentText(), *picker.chosen]))
        else:
            picker.changed.connect(lambda: self.choose(picker.chosen))
        popup.resize(260, 340)
        place, screen = self.button.mapToGlobal(self.button.rect().bottomRight()), self.screen().availableGeometry()
        popup.move(place.x() - popup.width(), min(place.y(), screen.bottom() - popup.height()))
        popup.show()
