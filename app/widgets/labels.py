"""Text that wraps, styled by its role."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel


class Paragraph(QLabel):
    """``role`` names the rule in the window's style sheet. The text is plain unless it is ``rich``."""

    def __init__(self, role: str, text: str = "", *, rich: bool = False) -> None:
        super().__init__(text, wordWrap=True)
        self.setTextFormat(Qt.TextFormat.RichText if rich else Qt.TextFormat.PlainText)
        self.setObjectName(role)
