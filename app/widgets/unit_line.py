"""A field that says in which unit it takes a bare number."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit

from .display_units import is_bare
from .spelling import spelt_out

_GAP = 5


class UnitLine(QLineEdit):
    """Its ``unit`` stands in grey after a bare number, as that is typed."""

    def __init__(self, text: str = "", *, unit: str = "", placeholder: str = "") -> None:
        super().__init__(text, placeholderText=placeholder)
        self.unit = unit

    def completed(self) -> str:
        """Write the unit after each bare term, and return the text."""
        if (text := spelt_out(self.text(), self.unit) if self.unit else self.text()) != self.text():
            self.setText(text)
        return text.strip()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.unit and is_bare(self.text()):
            with QPainter(self) as painter:
                painter.setPen(self.palette().placeholderText().color())
                after = self.rect().adjusted(self.fontMetrics().horizontalAdvance(self.text() + " ") + _GAP, 0, 0, 0)
                painter.drawText(after, Qt.AlignmentFlag.AlignVCenter, self.unit)
