"""What the Help menu opens: the manual's window and the About box."""

import platform
import sys
from collections.abc import Callable
from html import escape
from importlib import metadata, resources

from PySide6.QtCore import QSize, Qt, qVersion
from PySide6.QtGui import QAction, QIcon, QKeySequence, QTextCursor, QTextDocument
from PySide6.QtWidgets import (
    QLabel,
    QLineEdit,
    QListWidget,
    QMainWindow,
    QMessageBox,
    QSplitter,
    QToolBar,
    QWidget,
)

from ..widgets.labels import for_font
from ..widgets.style import icon
from ..widgets.theme import Theme
from . import manual
from .manual_view import ManualView, count_matches

_Key = QKeySequence.StandardKey


def program_icon() -> QIcon:
    """Return mechsim's own icon, which is sharp at any size."""
    return QIcon(str(resources.files("mechsim_resources") / "icon.svg"))


def open_manual(parent: QWidget, theme: Theme, page: str = "") -> "ManualWindow":
    """Bring up a window's manual where it was left, or at a page such as ``editor`` or ``files.md#limits``."""
    window = parent.findChild(ManualWindow) or ManualWindow(parent)
    window.set_theme(theme)
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.show()
    if page or not window.view.page:
        name, sign, heading = page.partition("#")
        file = f"{name.removesuffix('.md')}.md"
        window.view.go_to(file + sign + heading if file in manual.pages() else manual.INDEX)
    window.raise_()
    window.activateWindow()
    return window


def set_manual_theme(parent: QWidget, theme: Theme) -> None:
    """Recolour a window's manual, if it has been opened."""
    if window := parent.findChild(ManualWindow):
        window.set_theme(theme)


def show_about(parent: QWidget) -> QMessageBox:
    """Show the version, the licence, and what a report of a fault should quote."""
    about = metadata.metadata("mechsim")
    versions = [f"Python {platform.python_version()}", f"Qt {qVersion()}"]
    versions += [f"{name} {metadata.version(name)}" for name in ("NumPy", "SciPy", "Numba")]
    licences = "MIT licence. It uses Qt and PySide6 under the LGPL, version 3."
    if getattr(sys, "frozen", False):
        licences += " The licence of every part is in LICENCES.txt, which came with the program."
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("About mechsim")
    box.setIconPixmap(program_icon().pixmap(80))
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(
        f"<h2>mechsim {about['Version']}</h2><p>{about['Summary']}.</p><p>{licences}</p>"
        f"<p><small>{', '.join(versions)}<br>{escape(platform.platform())}</small></p>"
    )
    box.open()
    return box


class ManualWindow(QMainWindow):
    """The list of pages beside one of them. Finding goes through the whole manual."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowIcon(program_icon())
        self._titles = manual.pages()
        self._names = list(self._titles)
        self.view = ManualView()
        self.contents = QListWidget()
        self.contents.addItems(list(self._titles.values()))
        self.words = QLineEdit(placeholderText="Find in the manual", clearButtonEnabled=True)
        self.words.setMaximumWidth(for_font(280))
        self.tally = QLabel(indent=8)
        self._icons: dict[str, QAction] = {}
        self._add_tools()
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(self.contents)
        splitter.addWidget(self.view)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([for_font(190), 850])
        self.setCentralWidget(splitter)
        self.resize((self.screen().availableSize() * 0.9).boundedTo(QSize(1040, 780)))
        self.contents.currentRowChanged.connect(self._turn_to)
        self.view.sourceChanged.connect(self._show_place)
        self.words.textChanged.connect(self._start_finding)
        self.words.returnPressed.connect(self.find_next)
        self.view.setFocus()

    def set_theme(self, theme: Theme) -> None:
        self.view.set_theme(theme)
        self.view.mark(self.words.text())
        for name, action in self._icons.items():
            action.setIcon(icon(name, theme))
        self.tally.setStyleSheet(f"color: {theme.muted};")
        self.contents.setStyleSheet(f"""
            QListWidget {{ background: palette(window); border: none; outline: none; padding: 6px; }}
            QListWidget::item {{ padding: 5px 8px; border-radius: 4px; }}
            QListWidget::item:hover {{ background: {theme.grid}; }}
            QListWidget::item:selected {{ background: {theme.accent}; color: {theme.paper}; }}
        """)

    def find_next(self, *, backward: bool = False) -> None:
        """Select the next match, on this page or else on the next page that has one."""
        words = self.words.text()
        flags = QTextDocument.FindFlag.FindBackward if backward else QTextDocument.FindFlag(0)
        if self.view.find(words, flags):
            return
        here = self._names.index(self.view.page)
        others = self._names[here + 1 :] + self._names[:here]
        for page in [*(reversed(others) if backward else others), self.view.page]:
            if count_matches(page, words):
                self.view.go_to(page)
                self.view.moveCursor(QTextCursor.MoveOperation.End if backward else QTextCursor.MoveOperation.Start)
                self.view.find(words, flags)
                return

    def _add_tools(self) -> None:
        bar = QToolBar(movable=False)
        bar.setObjectName("main")
        bar.toggleViewAction().setVisible(False)
        self.addToolBar(bar)
        back = self._action("Back", _Key.Back, self.view.backward, "arrow-left")
        forward = self._action("Forward", _Key.Forward, self.view.forward, "arrow-right")
        self.view.backwardAvailable.connect(back.setEnabled)
        self.view.forwardAvailable.connect(forward.setEnabled)
        bar.addActions([back, forward])
        bar.addWidget(self.words)
        bar.addAction(
            self._action("Previous match", _Key.FindPrevious, lambda: self.find_next(backward=True), "chevron-up")
        )
        bar.addAction(self._action("Next match", _Key.FindNext, self.find_next, "chevron-down"))
        bar.addWidget(self.tally)
        self._action("Find", _Key.Find, self._ask_for_words)
        self._action("Close", _Key.Close, self.close)
        self._action("Stop finding", _Key.Cancel, self.words.clear)

    def _action(self, text: str, key: QKeySequence.StandardKey, do: Callable[[], object], picture: str = "") -> QAction:
        action = QAction(text, self)
        action.setShortcuts(key)
        action.setToolTip(f"{text} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
        action.triggered.connect(lambda: do())
        self.addAction(action)
        if picture:
            self._icons[picture] = action
        return action

    def _turn_to(self, row: int) -> None:
        if self._names[row] != self.view.page:
            self.view.go_to(self._names[row])

    def _show_place(self) -> None:
        self.contents.setCurrentRow(self._names.index(self.view.page))
        self.setWindowTitle(f"{self._titles[self.view.page]} – mechsim manual")
        self.view.mark(self.words.text())

    def _ask_for_words(self) -> None:
        self.words.setFocus()
        self.words.selectAll()

    def _start_finding(self, words: str) -> None:
        counts = [count_matches(page, words) for page in self._names]
        for row, (title, count) in enumerate(zip(self._titles.values(), counts, strict=True)):
            self.contents.item(row).setText(f"{title} ({count})" if count else title)
        self.tally.setText(f"{sum(counts) or 'None'} found" if words else "")
        cursor = self.view.textCursor()
        cursor.setPosition(cursor.selectionStart())  # so that a longer word can match in the same place
        self.view.setTextCursor(cursor)
        self.view.mark(words)
        self.find_next()
