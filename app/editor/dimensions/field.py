"""The field in which a dimension is typed, on the canvas."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QLabel, QVBoxLayout, QWidget

from mechsim_core.model.errors import MechsimError

from ...widgets.unit_line import UnitLine

_WIDTH = 240


class DimensionField(QFrame):
    """Enter hands the text over. A refusal is shown under it, and the text stays; Esc or a click elsewhere gives up."""

    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas)
        self._canvas, self._middle = canvas, QPoint()
        self._take: Callable[[str], None] | None = None
        self.line, self.refusal = UnitLine(), QLabel()
        self.line.setAccessibleName("Dimension")
        self.line.installEventFilter(self)
        self.refusal.setWordWrap(True)
        self.refusal.setTextFormat(Qt.TextFormat.PlainText)
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 2, 2, 2)
        column.addWidget(self.line)
        column.addWidget(self.refusal)
        self.setAutoFillBackground(True)
        self.hide()

    def ask(self, text: str, middle: QPoint, colour: str, take: Callable[[str], None]) -> None:
        """Open about a pixel, with the value selected. ``take`` may raise a MechsimError, shown in ``colour``."""
        self._take, self._middle = take, middle
        self.refusal.setStyleSheet(f"color: {colour}")
        self.refusal.hide()
        self.line.setText(text)
        self._fit(max(self.line.fontMetrics().horizontalAdvance(text) + 40, _WIDTH // 2))
        self.show()
        self.line.setFocus()
        start = text.find(" = ") + 3 if " = " in text else 0
        self.line.setSelection(start, len(text) - start)

    def give_up(self) -> None:
        if self.line.hasFocus():
            self._canvas.setFocus()
        self.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut and not self.line.hasFocus() and self.isActiveWindow():
            self.hide()
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._enter()
        elif event.key() == Qt.Key.Key_Escape:
            self.give_up()
        else:
            return False
        return True

    def _enter(self) -> None:
        try:
            if self._take and self.line.isModified():  # the text that it opened with is rounded
                self._take(self.line.text())
        except MechsimError as error:
            self.refusal.setText(error.cause[:1].upper() + error.cause[1:])
            self.refusal.show()
            self._fit(max(self.width(), _WIDTH))
        else:
            self.give_up()

    def _fit(self, width: int) -> None:
        top = self.line.sizeHint().height() + 4
        height = top + (0 if self.refusal.isHidden() else self.refusal.heightForWidth(width - 4) + 10)
        x = max(min(self._middle.x() - width // 2, self._canvas.width() - width), 0)
        y = max(min(self._middle.y() - top // 2, self._canvas.height() - height), 0)
        self.setFixedSize(width, height)
        self.move(x, y)
