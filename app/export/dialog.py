"""What the export dialogs share: a form, the choice of a format and a file, work in a thread, and what went wrong."""

import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QSettings, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QProgressBar,
    QVBoxLayout,
    QWidget,
)

from mechsim_core import MechsimError
from mechsim_core.exchange.atomic import check_place, is_same_file, write_bytes
from mechsim_core.exchange.results.tables import Progress
from mechsim_core.solver.cancelling import cancelled_by

from ..widgets.labels import Paragraph

Job = Callable[[str, Progress], str]
"""Writes the file at a path, away from the window's thread, and returns a sentence that says what it wrote."""


def writing(content: bytes, lead: str) -> Job:
    """Return the job of writing what is already made. Its sentence is ``lead`` and then the path."""

    def write(path: str, _: Progress) -> str:
        write_bytes(path, content)
        return f"{lead} {path}."

    return write


class ExportDialog(QDialog):
    """A subclass fills ``form``, and makes a ``job`` of it. After a failure the dialog stays, and says why."""

    exported = Signal(str)

    def __init__(self, title: str, stem: str, formats: Mapping[str, str], parent: QWidget) -> None:
        """``formats`` has each format's name and its suffix. The last choice is remembered."""
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(400)
        self._stem, self._formats = stem, formats
        self.model_file: Path | None = None
        self._working: Future[str] | None = None
        self._cancelled = threading.Event()
        self._share_done = 0.0
        self.form, self.format = QFormLayout(), QComboBox()
        self.format.addItems(list(formats))
        memory = f"export/{type(self).__name__}"
        self.format.setCurrentText(str(QSettings().value(memory, "")))
        self.format.textActivated.connect(lambda name: QSettings().setValue(memory, name))
        self.form.addRow("Format", self.format)
        self.problem, self._progress = Paragraph("problem"), QProgressBar()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.export_button = self.buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.buttons.accepted.connect(self._start)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(self.form)
        for widget in (self._progress, self.problem, self.buttons):
            layout.addWidget(widget)
        self.problem.hide()
        self._progress.hide()
        self._poll = QTimer(self, interval=30)
        self._poll.timeout.connect(self._look_at_work)

    @property
    def suffix(self) -> str:
        return self._formats[self.format.currentText()]

    def job(self) -> Job:
        """Read the form, and return the work. Raise a ``MechsimError`` if the form is not ready."""
        raise NotImplementedError

    def finish(self, message: str) -> None:
        self.exported.emit(message)
        self.accept()

    def done(self, code: int) -> None:
        self._cancelled.set()
        self._poll.stop()
        super().done(code)

    def ask_for_path(self) -> str:
        """Return the file that the user picks, or nothing."""
        settings, suffix = QSettings(), self.suffix
        folder = str(settings.value("export/folder", ""))
        dialog = QFileDialog(self, self.windowTitle(), folder, f"{suffix.upper()} files (*.{suffix})")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix)
        dialog.selectFile(f"{self._stem}.{suffix}")
        if not dialog.exec():
            return ""
        path = dialog.selectedFiles()[0]
        settings.setValue("export/folder", str(Path(path).parent))
        return path

    def _start(self) -> None:
        with self._explaining():
            job = self.job()
            if path := self.ask_for_path():
                if self.model_file and is_same_file(path, self.model_file):
                    raise MechsimError("the export would overwrite the model; choose another file", file=path)
                check_place(path)
                typed = Path(path).suffix[1:].lower()
                if typed != self.suffix and typed in self._formats.values():  # the name that is typed prevails
                    self.format.setCurrentIndex(list(self._formats.values()).index(typed))
                    job = self.job()
                workers = ThreadPoolExecutor(1, "export")
                self._working = workers.submit(self._work, job, path)
                workers.shutdown(wait=False)
                self._set_busy(True)

    def _work(self, job: Job, path: str) -> str:
        with cancelled_by(self._cancelled):
            return job(path, self._note_progress)
        raise CancelledError

    def _note_progress(self, share: float) -> None:
        if self._cancelled.is_set():
            raise CancelledError
        self._share_done = share

    def _set_busy(self, busy: bool) -> None:
        self.export_button.setEnabled(not busy)
        self._progress.setVisible(busy)
        (self._poll.start if busy else self._poll.stop)()

    def _look_at_work(self) -> None:
        self._progress.setValue(round(100 * self._share_done))
        if self._working and self._working.done():
            self._set_busy(False)
            with self._explaining():
                self.finish(self._working.result())

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        self.problem.hide()
        try:
            yield
        except MechsimError as error:
            self.problem.setText(str(error))
            self.problem.show()
