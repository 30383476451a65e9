"""One live plot, with the button that chooses what it shows."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QGridLayout, QLabel, QToolButton, QWidget

from mechsim_core import edit

from ...document.history import keys_of_parts
from ...live.history import History
from ...live.ideal import IdealRun
from ...live.playback import Playback
from ...live.realism import link_for
from ...plots.catalogue import PLOTS, Plot
from ...plots.chart import Chart
from ...plots.comparison import with_ideal, with_pinned
from ...plots.conversion import in_units
from ...plots.figure import Figure
from ...widgets.display_units import DisplayUnits
from ...widgets.picker import Picker
from ...widgets.theme import LIGHT

_REDRAW_MILLISECONDS = 60
_STAGGER = 20  # ms; rows that trickle in redraw one plot in a frame
_WHEEL_NOTCH = 120
_THINNING_SHOWS = 2  # on a time axis that is over so many times shorter than a page
_THINNED = "Only peaks are kept of the ringing: shorten the run's time to see its shape."


class PlotView(QWidget):
    """Redraws its page when rows arrive for it. From frame to frame only the cursor moves; hidden, it does nothing."""

    def __init__(self, plot: Plot, playback: Playback, units: DisplayUnits, ideal: IdealRun) -> None:
        super().__init__()
        self.plot = plot
        self._pinned: History | None = None
        self._units, self._ideal = units, ideal
        self._drawn: History | None = None
        self._playback = playback
        self._session = session = playback.session
        self._drawn_until = 0.0
        self._wheel = 0
        self._view = session.model.view
        self.button = QToolButton()
        self.button.setText("Choose…")
        self.button.setObjectName("chooser")
        self.button.clicked.connect(self._offer_choice)
        self.chart = Chart(LIGHT, corner_width=64)
        self.chart.scrubbed.connect(playback.scrub)
        self.chart.peak_clicked.connect(self._go_to_peak)
        self.chart.zoomed.connect(self._zoom)
        self.setMinimumHeight(110)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.chart, 0, 0)
        layout.addWidget(self.button, 0, 0, Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignRight)
        self._soon = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS + _STAGGER * PLOTS.index(plot))
        self._soon.timeout.connect(self.redraw)
        session.opened.connect(self.redraw)
        session.latest_changed.connect(self._note_rows)
        units.changed.connect(self.redraw)
        if plot.shows_ideal:
            ideal.changed.connect(self._redraw_soon)
        session.changed.connect(self._note_view)
        playback.page_changed.connect(self.redraw)
        playback.moved.connect(self._move_cursor)

    @property
    def choice(self) -> list[str]:
        """The names that are plotted."""
        history = self._session.latest
        return self.plot.choice(history.model, self._session.model.view) if history else []

    def figure(self) -> Figure:
        """Describe the plot as it now stands."""
        history, page = self._session.latest, self._playback.page
        if not history:
            return Figure(self.plot.title, page, [], self.plot.hint)
        choice, pinned = self.choice, self._pinned
        figure = self.plot.describe(history, page, choice)
        if self.plot.shows_ideal and (ideal := self._described(self._ideal.history, choice)):
            figure = with_ideal(figure, ideal)
        if pinned is not history and (kept := self._described(pinned, choice)):
            figure = with_pinned(figure, kept)
        if history.is_thinned and page.length < self._session.duration / _THINNING_SHOWS:
            figure = replace(figure, note=f"{figure.note} {_THINNED}".strip())
        return in_units(figure, self._units)

    def pin(self, history: History | None) -> None:
        """Draw another run's curves behind this one's."""
        self._pinned = history
        self.redraw()

    def choose(self, names: list[str] | None) -> None:
        """Plot these names, and note them in the model; None goes back to the model's first choice."""
        document = self._session.document
        document.apply(edit(document.model, {("view", "curves", self.plot.key): names}), "Choose curves")

    def redraw(self) -> None:
        if self.isVisible():
            self._soon.stop()
            self._drawn = history = self._session.latest
            self._drawn_until = history.span.end if history else 0
            self.button.setVisible(len(self.plot.options(history.model)) > 1 if history else False)
            self.chart.set_time(self._playback.time)
            figure = self.figure()
            self.chart.link = link_for(history.model, figure.doubted) if history else ""
            self.chart.draw(figure, is_passing=self._session.document.in_gesture)

    def showEvent(self, event: QShowEvent) -> None:
        self.redraw()

    def _described(self, other: History | None, choice: list[str]) -> Figure | None:
        """Describe this plot for another run, with as much of the choice as that has."""
        page = self._playback.page
        if not other or other.span.end <= page.start:
            return None
        options = self.plot.options(other.model)
        if self.plot.chooses_x_axis and choice[0] not in options:
            return None
        return self.plot.describe(other, page, [name for name in choice if name in options])

    def _note_view(self) -> None:
        old, new = self._view, self._session.model.view
        self._view = new
        if (old.reactions, old.plot, old.curves) != (new.reactions, new.plot, new.curves):
            self.redraw()

    def _go_to_peak(self, time: float, channel: str) -> None:
        """Pause at a peak, and select the part that it belongs to: for a driver, its joint."""
        self._playback.scrub(time)
        document, owner = self._session.document, channel.partition(".")[0]
        driver = document.model.drivers.get(owner)
        if keys := keys_of_parts(document.model, [driver.joint if driver else owner]):
            document.select(keys)

    def _note_rows(self) -> None:
        if self._session.latest is not self._drawn:
            self.redraw()
        elif self._drawn_until < self._playback.page.end:
            self._redraw_soon()

    def _redraw_soon(self) -> None:
        if not self._soon.isActive():
            self._soon.start()

    def _move_cursor(self) -> None:
        if self.isVisible():
            self.chart.set_time(self._playback.time)
            if not self._playback.is_playing:
                self.chart.read_out()

    def _zoom(self, turn: int) -> None:
        self._wheel += turn  # a touchpad sends a notch in many small parts
        notches = int(self._wheel / _WHEEL_NOTCH)
        self._wheel -= notches * _WHEEL_NOTCH
        self._playback.zoom(notches)

    def _offer_choice(self) -> None:
        options = self.plot.options(self._drawn.model) if self._drawn else []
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
