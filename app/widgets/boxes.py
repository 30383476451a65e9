"""Message boxes that show their text as it is, and do not block."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

Choice = tuple[QMessageBox.ButtonRole, Callable[[], object]]


def message_box(parent: QWidget, title: str, text: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, title, text, parent=parent)
    box.setObjectName(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def warn(parent: QWidget, title: str, text: str) -> None:
    message_box(parent, title, text).open()


def ask(parent: QWidget, title: str, text: str, choices: Mapping[str, Choice]) -> None:
    """Offer a button for each choice. The first is the default, and Esc takes the one that rejects."""
    box = message_box(parent, title, text)
    buttons = {box.addButton(label, role): do for label, (role, do) in choices.items()}
    box.setDefaultButton(next(iter(buttons)))
    box.finished.connect(lambda: next((do() for button, do in buttons.items() if button is box.clickedButton()), None))
    box.open()
