"""Draws one page of the manual, follows its links, and finds words in it."""

from collections.abc import Iterator

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QFontDatabase,
    QImage,
    QResizeEvent,
    QTextCursor,
    QTextDocument,
    QTextDocumentFragment,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from ..widgets.theme import Theme
from . import manual

_MARGIN = 24
_WIDEST_TEXT = 900  # pixels; longer lines are hard to read


def count_matches(page: str, words: str) -> int:
    """Tell how often a page holds these words, in any case."""
    text = QTextDocumentFragment.fromHtml(manual.html(page)).toPlainText()
    return text.lower().count(words.lower()) if words else 0


class ManualView(QTextBrowser):
    """Its sources are relative, as in ``files.md#limits``."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        font = self.font()
        font.setPointSizeF(max(font.pointSizeF(), 10.5))
        self.setFont(font)
        self.document().setDocumentMargin(_MARGIN)
        self._marker = QColor()
        self._pictures: dict[str, QImage] = {}
        self.page = ""  # source() is still the old one while sourceChanged is sent
        self.sourceChanged.connect(self._note_page)
        self.anchorClicked.connect(self._follow)

    def go_to(self, place: str) -> None:
        """Show a page, or a heading in it."""
        self.setSource(QUrl(place), QTextDocument.ResourceType.HtmlResource)

    def set_theme(self, theme: Theme) -> None:
        code_font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
        self.document().setDefaultStyleSheet(manual.style_sheet(theme, code_font))
        self.setStyleSheet(f"QTextBrowser {{ background: {theme.paper}; color: {theme.ink}; }}")
        self._marker = QColor(f"#60{theme.warning[1:]}")
        if self.page:
            scrolled = self.verticalScrollBar().value()
            self.reload()
            self.verticalScrollBar().setValue(scrolled)

    def mark(self, words: str) -> None:
        """Shade every match on this page."""
        marks = [QTextEdit.ExtraSelection() for _ in self._matches(words)]
        for mark, match in zip(marks, self._matches(words), strict=True):
            mark.cursor = match
            mark.format.setBackground(self._marker)
        self.setExtraSelections(marks)

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        path = QUrl(name).path().lstrip("/")
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return manual.html(path)
        self._pictures[path] = QImage(str(manual.FOLDER / path))
        return self._fitted(self._pictures[path])

    def resizeEvent(self, event: QResizeEvent) -> None:
        side = max(0, (self.width() - _WIDEST_TEXT) // 2)
        self.setViewportMargins(side, 0, side, 0)
        for path, picture in self._pictures.items():
            self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(path), self._fitted(picture))
        super().resizeEvent(event)

    def _fitted(self, picture: QImage) -> QImage:
        """Qt's own scaling drops pixels, which makes the words in a screenshot unreadable."""
        ratio = self.devicePixelRatioF()
        width = min(picture.width(), self.viewport().width() - 2 * _MARGIN)
        fitted = picture.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
        fitted.setDevicePixelRatio(ratio)
        return fitted

    def _matches(self, words: str) -> Iterator[QTextCursor]:
        match = self.document().find(words)
        while not match.isNull():
            yield match
            match = self.document().find(words, match)

    def _note_page(self, source: QUrl) -> None:
        self.page = source.fileName()

    def _follow(self, link: QUrl) -> None:
        if link.scheme():
            QDesktopServices.openUrl(link)
        elif not link.path() or link.path() in manual.pages():
            self.go_to(f"{link.path() or self.page}#{link.fragment()}".rstrip("#"))
        else:
            QDesktopServices.openUrl(QUrl.fromLocalFile(manual.FOLDER / link.path()))
