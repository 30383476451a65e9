"""Chooses the unit in which each quantity is shown."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from .display_units import CHOICES, DisplayUnits
from .labels import Paragraph


class UnitsDialog(QDialog):
    def __init__(self, units: DisplayUnits, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Display units")
        form = QFormLayout(self)
        for quantity, choices in CHOICES.items():
            box = QComboBox()
            box.addItems(choices)
            box.setCurrentText(units.unit(quantity))
            box.currentTextChanged.connect(partial(units.choose, quantity))
            form.addRow(quantity.name.partition(" ")[2].capitalize(), box)
        hint = Paragraph("hint", "For fields and plots.\nExported tables are always in SI.")
        hint.setWordWrap(False)  # a form gives wrapped text too little height
        form.addRow(hint)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        form.addRow(buttons)
