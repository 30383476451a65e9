"""What the export dialogs share: a form, a place for a problem, and the choice of a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QSettings, Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QFormLayout, QVBoxLayout, QWidget

from mechsim_core import MechsimError

from ..panels.labels import Paragraph


class ExportDialog(QDialog):
    """A subclass fills ``form``, and writes the file in ``export``. After a failure the dialog stays, and says why."""

    exported = Signal(str)
    """Carries a sentence that says what was written."""

    def __init__(self, title: str, file_name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(360)
        self._file_name = file_name
        self.form = QFormLayout()
        self.problem = Paragraph("problem")
        self.problem.hide()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.export_button = buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._ask_and_export)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(self.form)
        layout.addWidget(self.problem)
        layout.addWidget(buttons)

    def check(self) -> None:
        """Raise a ``MechsimError`` if the form is not ready."""

    def export(self, path: str) -> None:
        """Write the file, and call ``finish`` once it is there."""
        raise NotImplementedError

    def finish(self, message: str) -> None:
        self.exported.emit(message)
        self.accept()

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Show any ``MechsimError`` of the block in the dialog."""
        self.problem.hide()
        try:
            yield
        except MechsimError as error:
            self.problem.setText(str(error))
            self.problem.show()

    def ask_for_path(self) -> str:
        """Return the file that the user picks, or nothing."""
        settings = QSettings()
        suffix = Path(self._file_name).suffix[1:]
        folder = str(settings.value("export/folder", ""))
        dialog = QFileDialog(self, self.windowTitle(), folder, f"{suffix.upper()} files (*.{suffix})")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix)
        dialog.selectFile(self._file_name)
        if not dialog.exec():
            return ""
        path = dialog.selectedFiles()[0]
        settings.setValue("export/folder", str(Path(path).parent))
        return path

    def _ask_and_export(self) -> None:
        with self.explaining():
            self.check()
            if path := self.ask_for_path():
                self.export(path)
