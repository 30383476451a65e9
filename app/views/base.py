"""What all analysis views share: they follow the document, compute in a thread, and say why a model does not suit."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from mechsim_core import MechsimError, Model
from mechsim_core.exchange.results.tables import DataTable
from mechsim_core.solver.cancelling import cancelled_by

from ..export.pictures import Drawing
from ..export.table_dialog import AnalysisTableDialog
from ..plots.chart import Chart
from ..shell.faults import logged
from ..widgets.labels import Paragraph
from ..widgets.shown_units import Spelling
from ..widgets.theme import Theme
from .pane import Context

Result = TypeVar("Result")
_NOTICE_MS = 300
"""Quicker work offers no Cancel, which would only flicker."""
_LAST_WAIT = 2.0
"""For cancelled work to end, when the window closes (s)."""


class AnalysisView(QWidget, Generic[Result]):
    """A title and buttons, ``controls``, a line for messages, and ``body``, which is shown while there is a result."""

    is_asked_for = False
    """Whether it runs at the user's request, so that a refusal is a problem and not just a remark.

    Such a view outlasts edits and being hidden, and sees to its own cancelling.
    """

    def __init__(self, context: Context, title: str) -> None:
        super().__init__()
        self.playback, self.canvas, self.exporter = context.playback, context.canvas, context.exporter
        self.session, self.theme = self.playback.session, self.canvas.options.theme
        self.document = self.session.document
        self.spelling = Spelling(context.units)
        self.result: Result | None = None
        self.message = Paragraph("hint")
        self.message.hide()
        self.body = QWidget()
        self._heading, self.controls = QHBoxLayout(), QHBoxLayout()
        self._heading.addWidget(Paragraph("section", title), 1)
        self.cancel_button, self.again_button = QPushButton("Cancel"), QPushButton("Run again")
        self._subject = title.lower().split()[-1]
        self.exports: dict[str, QPushButton] = {}
        self._thread: threading.Thread | None = None
        self._outcome: Result | MechsimError | None = None
        self._is_outdated = True
        self._timer = QTimer(self, interval=15)
        self._timer.timeout.connect(self._poll)
        self._cancelled = threading.Event()
        self._notice = QTimer(self, interval=_NOTICE_MS, singleShot=True)
        self._notice.timeout.connect(self._offer_cancel)
        status = QHBoxLayout()
        self._working = Paragraph("hint", "Working…")
        self._working.hide()
        status.addWidget(self.message, 1)
        status.addWidget(self._working, 1)
        for button, action in ((self.cancel_button, self.cancel), (self.again_button, self.recompute)):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a field that lost the focus would start the work anew
            button.clicked.connect(action)
            status.addWidget(button)
            button.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 8, 4)
        layout.addLayout(self._heading)
        layout.addLayout(self.controls)
        layout.addLayout(status)
        layout.addWidget(self.body, 1)
        layout.addStretch()
        self.document.changed.connect(self.follow_document)
        context.units.changed.connect(self.redraw)
        context.closing.connect(self._finish)

    def job(self, model: Model) -> Callable[[], Result]:
        """Read the controls, and return the work to do away from the window's thread."""
        raise NotImplementedError

    def show_result(self, result: Result) -> None:
        raise NotImplementedError

    def leave(self) -> None:
        """Take back what the view has put on the canvas."""
        self.canvas.options.tints, self.canvas.options.marks = {}, None
        self.canvas.update()

    def follow_document(self) -> None:
        """Called when the view comes up, and after each edit."""
        if self.isVisible():
            self.recompute()

    def recompute(self) -> None:
        self._is_outdated = True
        if not self.is_asked_for:
            if not self.isVisible():
                return
            if not self.document.in_gesture:  # a drag shows each result that it gets, or it might get none
                self._cancelled.set()
            if not self._notice.isActive():
                self._notice.start()
            if self.again_button.isVisible():
                self.again_button.hide()
                self.say("")
        self._timer.start()

    def cancel(self) -> None:
        """Stop the work. The result on show is of an earlier model or other settings, so it goes too."""
        self.forget()
        self.leave()
        self.say("Cancelled.")
        self.again_button.show()

    def forget(self) -> None:
        """Drop the result, and any that is on its way."""
        self._stop_work()
        self.result = None
        self._show_body()

    def add_control(self, label: str, control: QWidget, stretch: int = 1) -> None:
        if label:
            self.controls.addWidget(QLabel(label))
        self.controls.addWidget(control, stretch)

    def add_table(self, table: Callable[[Result], DataTable]) -> None:
        self.add_export("Table…", lambda result: self.export_table(lambda _: table(result), None))

    def add_picture(self, drawing: Callable[[Result], Drawing]) -> None:
        self.add_export("Picture…", lambda result: self.exporter.picture(self._subject, drawing(result)))

    def export_table(self, table: Callable[[str | None], DataTable], reacting: Model | None) -> None:
        self.exporter.ask(AnalysisTableDialog(f"{self.exporter.files.stem}-{self._subject}", table, reacting, self))

    def add_export(self, text: str, export: Callable[[Result], None]) -> None:
        """Add a button, which is enabled while there is a result."""
        button = QPushButton(text, flat=True)
        button.setObjectName("link")
        button.setEnabled(False)
        button.setToolTip(f"Export the {text.removesuffix('…').lower()}")
        button.clicked.connect(lambda: None if self.result is None else export(self.result))
        self._heading.addWidget(button)
        self.exports[text] = button

    def say(self, text: str, *, is_problem: bool = False) -> None:
        self.message.setStyleSheet(f"color: {self.theme.error}" if is_problem else "")
        self.message.setText(text)
        self.message.setVisible(bool(text))

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        for chart in self.findChildren(Chart):
            chart.set_theme(theme)
        self.redraw()

    def redraw(self) -> None:
        if self.result is not None and self.isVisible():
            self.show_result(self.result)

    def showEvent(self, event: QShowEvent) -> None:
        self.follow_document()

    def hideEvent(self, event: QHideEvent) -> None:
        if not self.is_asked_for:
            self._stop_work()
        self.leave()

    def _offer_cancel(self) -> None:
        self._working.show()
        self.cancel_button.show()

    def _withdraw_cancel(self) -> None:
        self._notice.stop()
        self._working.hide()
        self.cancel_button.hide()

    def _stop_work(self) -> None:
        self._is_outdated = True
        if not self.is_asked_for:
            self._cancelled.set()
        self._rest()

    def _rest(self) -> None:
        self._timer.stop()
        self._withdraw_cancel()

    def _finish(self) -> None:
        if not self.is_asked_for:
            self._stop_work()
            if self._thread:
                self._thread.join(_LAST_WAIT)

    def _poll(self) -> None:
        if self._thread and self._thread.is_alive():
            return
        outcome, self._thread, self._outcome = self._outcome, None, None
        if outcome is not None and (not self._is_outdated or self.document.in_gesture):
            self.take(outcome)
            if self._is_outdated and not self.is_asked_for:  # a drag that keeps getting results is not waiting
                self._withdraw_cancel()
                self._notice.start()
        if self.session.is_compiling:
            self.say("Waiting for the solver to be compiled.")
        elif self._is_outdated:
            self._is_outdated, self._cancelled = False, threading.Event()
            self._thread = threading.Thread(
                target=self._work, args=[self.job(self.document.model)], name="analysis", daemon=True
            )
            self._thread.start()
        else:
            self._rest()

    def _work(self, job: Callable[[], Result]) -> None:
        try:
            with cancelled_by(self._cancelled):
                self._outcome = job()
        except MechsimError as error:
            self._outcome = error
        except Exception as error:  # a fault of ours must not leave an old result standing
            self._outcome = MechsimError(logged(error))

    def take(self, outcome: Result | MechsimError) -> None:
        self.result = None if isinstance(outcome, MechsimError) else outcome
        self._show_body()
        if isinstance(outcome, MechsimError):
            self.leave()
            text = str(outcome)
            self.say(f"{text if outcome.key else text[:1].upper() + text[1:]}.", is_problem=self.is_asked_for)
        else:
            self.say("")
            self.redraw()

    def _show_body(self) -> None:
        self.body.setVisible(self.result is not None)
        for button in self.exports.values():
            button.setEnabled(self.result is not None)
