"""What all analysis views share: they follow the document, compute in a thread, and say why a model does not suit."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Generic, TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from mechsim_core import MechsimError, Model
from mechsim_core.exchange.tables import DataTable

from ..export.pictures import Drawing
from ..export.table_dialog import AnalysisTableDialog
from ..faults import logged
from ..panels.labels import Paragraph
from ..theme import Theme

if TYPE_CHECKING:
    from ..window import MainWindow

Result = TypeVar("Result")


class AnalysisView(QWidget, Generic[Result]):
    """A title and buttons, ``controls``, a line for messages, and ``body``, which is shown while there is a result."""

    is_asked_for = False
    """Whether it runs at the user's request, so that a refusal is a problem and not just a remark."""

    def __init__(self, window: MainWindow, title: str) -> None:
        super().__init__()
        self.main, self.document, self.theme = window, window.document, window.theme
        self.result: Result | None = None
        self.message = Paragraph("hint")
        self.body = QWidget()
        self._heading, self.controls = QHBoxLayout(), QHBoxLayout()
        self._heading.addWidget(Paragraph("section", title), 1)
        self._subject = title.lower().split()[-1]
        self.exports: dict[str, QPushButton] = {}
        self._thread: threading.Thread | None = None
        self._outcome: Result | MechsimError | None = None
        self._is_outdated = True
        self._timer = QTimer(self, interval=15)
        self._timer.timeout.connect(self._poll)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 8, 4)
        layout.addLayout(self._heading)
        layout.addLayout(self.controls)
        layout.addWidget(self.message)
        layout.addWidget(self.body, 1)
        layout.addStretch()
        self.document.changed.connect(self.follow_document)

    def job(self, model: Model) -> Callable[[], Result]:
        """Read the controls, and return the work to do away from the window's thread."""
        raise NotImplementedError

    def show_result(self, result: Result) -> None:
        raise NotImplementedError

    def leave(self) -> None:
        """Take back what the view has put on the canvas."""
        options = self.main.stage.canvas.options
        options.tints, options.marks = {}, None
        self.main.stage.canvas.update()

    def follow_document(self) -> None:
        """Called when the view comes up, and after each edit."""
        if self.isVisible():
            self.recompute()

    def recompute(self) -> None:
        self._is_outdated = True
        self._timer.start()

    def forget(self) -> None:
        """Drop the result, and any that is on its way."""
        self._timer.stop()
        self._is_outdated, self.result = True, None
        self._show_body()

    def add_control(self, label: str, control: QWidget, stretch: int = 1) -> None:
        if label:
            self.controls.addWidget(QLabel(label))
        self.controls.addWidget(control, stretch)

    def add_table(self, table: Callable[[Result], DataTable]) -> None:
        self.add_export("Table…", lambda result: self.export_table(lambda _: table(result), None))

    def add_picture(self, drawing: Callable[[Result], Drawing]) -> None:
        self.add_export("Picture…", lambda result: self.main.exporter.picture(self._subject, drawing(result)))

    def export_table(self, table: Callable[[str | None], DataTable], reacting: Model | None) -> None:
        self.main.exporter.ask(AnalysisTableDialog(f"{self.main.files.stem}-{self._subject}", table, reacting, self))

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
        self.redraw()

    def redraw(self) -> None:
        if self.result is not None and self.isVisible():
            self.show_result(self.result)

    def showEvent(self, event: QShowEvent) -> None:
        self.follow_document()

    def hideEvent(self, event: QHideEvent) -> None:
        self.leave()

    def _poll(self) -> None:
        if self._thread and self._thread.is_alive():
            return
        outcome, self._thread, self._outcome = self._outcome, None, None
        if outcome is not None and (not self._is_outdated or self.document.in_gesture):
            self.take(outcome)
        if self.main.session.is_compiling:
            self.say("Waiting for the solver to be compiled.")
        elif self._is_outdated:
            self._is_outdated = False
            self._thread = threading.Thread(
                target=self._work, args=[self.job(self.document.model)], name="analysis", daemon=True
            )
            self._thread.start()
        else:
            self._timer.stop()

    def _work(self, job: Callable[[], Result]) -> None:
        try:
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
