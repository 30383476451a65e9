"""Asks for a planetary stage's tooth counts."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLabel, QSpinBox, QWidget

from .groups import Teeth

_FIELDS = ("Teeth of the sun", 6, 400), ("Teeth of a planet", 6, 400), ("Planets", 1, 12)


class PlanetaryDialog(QDialog):
    """Gives the ring and the ratio as the counts are typed, and accepts only a stage that can be built."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Planetary stage")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        form = QFormLayout(self)
        self.boxes = []
        for (title, low, high), value in zip(_FIELDS, Teeth(), strict=True):
            box = QSpinBox(minimum=low, maximum=high, value=value)
            box.valueChanged.connect(self._judge)
            form.addRow(title, box)
            self.boxes.append(box)
        self._verdict = QLabel(wordWrap=True)
        self._verdict.setMinimumSize(280, 2 * self.fontMetrics().lineSpacing())
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        form.addRow(self._verdict)
        form.addRow(self._buttons)
        self._judge()
        self.boxes[0].setFocus(Qt.FocusReason.TabFocusReason)
        QTimer.singleShot(0, self, self.boxes[0].selectAll)  # showing a spin box drops its selection

    @property
    def teeth(self) -> Teeth:
        return Teeth(*(box.value() for box in self.boxes))

    def _judge(self) -> None:
        teeth = self.teeth
        ratio = f"The fixed ring has {teeth.ring} teeth.\nSun to carrier is {1 + teeth.ring / teeth.sun:.4g} : 1."
        self._verdict.setText(teeth.fault or ratio)
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(not teeth.fault)
