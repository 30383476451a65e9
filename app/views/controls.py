"""Small helpers for the views' controls."""

from collections.abc import Iterable

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QSizePolicy, QVBoxLayout, QWidget

from ..widgets.labels import for_font


def chooser(tip: str = "") -> QComboBox:
    """Return a combo box that takes whatever width it is given."""
    box = QComboBox()
    box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    box.setMinimumWidth(for_font(76))
    box.setToolTip(tip)
    return box


def offer(box: QComboBox, choices: Iterable[str], usual: str = "") -> str:
    """Fill a combo box, keeping its choice if that is still there. Return the choice."""
    choices, chosen = list(choices), box.currentText()
    with QSignalBlocker(box):
        if choices != [box.itemText(index) for index in range(box.count())]:
            box.clear()
            box.addItems(choices)
            box.setCurrentText(chosen if chosen in choices else usual)
    return box.currentText()


def stack(parent: QWidget, *widgets: QWidget, stretched: QWidget) -> QVBoxLayout:
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget, widget is stretched)
    return layout
