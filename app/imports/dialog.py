"""What the import dialogs share: a form whose outcome is shown as it is filled in."""

from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QFormLayout, QVBoxLayout, QWidget

from mechsim_core import MechsimError, Model

from ..document.history import Document, Key
from ..widgets.labels import Paragraph


def ask_for_file(parent: QWidget, title: str, kinds: str) -> str:
    settings = QSettings()
    path, _ = QFileDialog.getOpenFileName(
        parent, title, str(settings.value("import/folder", "")), f"{kinds};;All files (*)"
    )
    if path:
        settings.setValue("import/folder", str(Path(path).parent))
    return path


class ImportDialog(QDialog):
    """A subclass fills ``form``, and calls ``judge`` after each change. Accepting makes one edit of the document."""

    def __init__(self, title: str, document: Document, preview: QWidget, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(420)
        self.document, self._preview = document, preview
        self.form, self.summary, self.problem = QFormLayout(), Paragraph("hint"), Paragraph("problem")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._apply)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(self.form)
        for widget in (preview, self.summary, self.problem, buttons):
            layout.addWidget(widget, widget is preview)

    def outcome(self) -> tuple[Model, Key | None]:
        """Return the model as the form would leave it and the part concerned, and show both. Or raise why not."""
        raise NotImplementedError

    def judge(self) -> None:
        try:
            self.outcome()
            self.problem.clear()
        except MechsimError as error:
            self.problem.setText(str(error))
        is_good = not self.problem.text()
        self.problem.setVisible(not is_good)
        self.summary.setVisible(is_good)
        self._preview.setVisible(is_good)
        self.import_button.setEnabled(is_good)

    def _apply(self) -> None:
        model, key = self.outcome()
        self.document.apply(model, self.windowTitle(), select=[key] if key else None)
        self.accept()
