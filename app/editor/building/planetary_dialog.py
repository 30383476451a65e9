"""Asks for a planetary stage's tooth counts."""

from functools import partial
from itertools import zip_longest

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLabel, QPushButton, QSpinBox, QWidget

from .groups import TOOTH_COUNTS, Teeth

_FIELDS = ("Teeth of the sun", TOOTH_COUNTS), ("Teeth of a planet", TOOTH_COUNTS), ("Planets", range(1, 13))
_OFFERS = 3


class PlanetaryDialog(QDialog):
    """Gives the ring and the ratio as the counts are typed, and offers the nearest that work if they do not."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Planetary stage")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        form = QFormLayout(self)
        self.boxes = []
        for (title, counts), value in zip(_FIELDS, Teeth(), strict=True):
            box = QSpinBox(minimum=counts[0], maximum=counts[-1], value=value)
            box.valueChanged.connect(self._judge)
            form.addRow(title, box)
            self.boxes.append(box)
        self._verdict = QLabel(wordWrap=True)
        self._verdict.setMinimumSize(280, 2 * self.fontMetrics().lineSpacing())
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        form.addRow(self._verdict)
        self._nearest: list[Teeth] = []
        self.offers = [QPushButton(autoDefault=False) for _ in range(_OFFERS)]
        for index, offer in enumerate(self.offers):
            offer.clicked.connect(partial(self._take, index))
            form.addRow(offer)
        form.addRow(self._buttons)
        form.setSizeConstraint(QFormLayout.SizeConstraint.SetFixedSize)  # it grows and shrinks with the offers
        self._judge()
        self.boxes[0].setFocus(Qt.FocusReason.TabFocusReason)
        QTimer.singleShot(0, self, self.boxes[0].selectAll)  # showing a spin box drops its selection

    @property
    def teeth(self) -> Teeth:
        return Teeth(*(box.value() for box in self.boxes))

    def _take(self, index: int) -> None:
        for box, count in zip(self.boxes, self._nearest[index], strict=True):
            box.setValue(count)

    def _judge(self) -> None:
        teeth = self.teeth
        ratio = f"The fixed ring has {teeth.ring} teeth.\nSun to carrier is {teeth.ratio:.4g} : 1."
        self._verdict.setText(f"{teeth.fault}\nThe nearest that work:" if teeth.fault else ratio)
        self._nearest = teeth.nearest(_OFFERS) if teeth.fault else []
        for offer, stage in zip_longest(self.offers, self._nearest):
            offer.setVisible(stage is not None)
            if stage is not None:
                offer.setText(f"Sun {stage.sun}, planet {stage.planet}, ring {stage.ring}:  {stage.ratio:.4g} : 1")
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(not teeth.fault)
