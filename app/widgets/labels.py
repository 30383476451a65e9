"""Text that wraps or is cut short, styled by its role, and the room that text needs."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontInfo, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QLabel, QSizePolicy

_USUAL_FONT = 13  # pixels


class Paragraph(QLabel):
    """``role`` names the rule in the window's style sheet. The text is plain unless it is ``rich``."""

    def __init__(self, role: str, text: str = "", *, rich: bool = False) -> None:
        super().__init__(text, wordWrap=True)
        self.setTextFormat(Qt.TextFormat.RichText if rich else Qt.TextFormat.PlainText)
        self.setObjectName(role)


class ElidedLine(QLabel):
    """One line that takes the width it is given. What does not fit ends in "…", and is whole in the tooltip."""

    def __init__(self, role: str) -> None:
        super().__init__(indent=6, textFormat=Qt.TextFormat.PlainText)
        self.setObjectName(role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.contentsRect().adjusted(self.indent(), 0, 0, 0)
        shown = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, room.width())
        self.setToolTip("" if shown == self.text() else f"<p>{escape(self.text())}</p>")
        with QPainter(self) as painter:
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, shown)


def for_font(pixels: int) -> int:
    """Return a width that was chosen for text of the usual size, grown to suit a larger font."""
    return round(pixels * max(1, QFontInfo(QApplication.font()).pixelSize() / _USUAL_FONT))
