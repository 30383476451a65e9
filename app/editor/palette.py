"""The buttons from which tools are chosen and parts are dragged."""

from PySide6.QtCore import QMimeData, QPoint, QSize, Qt
from PySide6.QtGui import QDrag, QMouseEvent
from PySide6.QtWidgets import QApplication, QButtonGroup, QFrame, QGridLayout, QScrollArea, QToolButton, QWidget

from ..widgets.style import icon
from ..widgets.theme import LIGHT, Theme
from .building.catalogue import MIME_TYPE, SECTIONS
from .building.entry import Entry
from .editor import Editor

_COLUMNS = 2
_BUTTON = QSize(70, 38)
_STYLE = """
    QToolButton { font-size: 11px; padding: 0; border: 1px solid transparent; border-radius: 4px; }
    QToolButton:hover, QToolButton:focus, QToolButton:checked { background: rgba(128, 128, 128, 18%); }
    QToolButton:checked { border-color: palette(highlight); }
"""


class PartButton(QToolButton):
    """Chooses a tool when clicked, and gives its part when dragged."""

    def __init__(self, entry: Entry) -> None:
        super().__init__()
        self.entry = entry
        self._pressed_at = QPoint()
        self.setText(entry.title)
        self.setToolTip(f"<b>{entry.title}</b>{f' ({entry.key})' if entry.key else ''}<br>{entry.hint}")
        self.setCheckable(True)
        self.setAutoRaise(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        self.setIconSize(QSize(18, 18))
        self.setStyleSheet(_STYLE)
        self.ensurePolished()
        self.setFixedSize(_BUTTON.expandedTo(QSize(self.fontMetrics().horizontalAdvance(entry.title) + 2, 0)))

    def mime_data(self) -> QMimeData:
        """Return what a drag from this button carries."""
        data = QMimeData()
        data.setData(MIME_TYPE, self.entry.name.encode())
        return data

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position().toPoint()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        distance = (event.position().toPoint() - self._pressed_at).manhattanLength()
        is_held = event.buttons() & Qt.MouseButton.LeftButton
        if self.entry.builder and is_held and distance >= QApplication.startDragDistance():
            self.setDown(False)
            drag = QDrag(self)
            drag.setMimeData(self.mime_data())
            drag.setPixmap(self.icon().pixmap(self.iconSize()))
            drag.setHotSpot(QPoint(-12, -12))
            drag.exec(Qt.DropAction.CopyAction)
        else:
            super().mouseMoveEvent(event)


class Palette(QScrollArea):
    """A button for each entry of the catalogue."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.buttons: dict[str, PartButton] = {}
        group, panel = QButtonGroup(self), QWidget()
        grid = QGridLayout(panel)
        grid.setContentsMargins(3, 3, 3, 3)
        grid.setSpacing(0)
        for entries in SECTIONS.values():
            if self.buttons:
                rule = QFrame(frameShape=QFrame.Shape.HLine, frameShadow=QFrame.Shadow.Sunken)
                grid.addWidget(rule, grid.rowCount(), 0, 1, _COLUMNS)
            top = grid.rowCount()
            for index, entry in enumerate(entries):
                self.buttons[entry.name] = button = PartButton(entry)
                button.clicked.connect(lambda _=False, name=entry.name: editor.choose_tool(name))
                group.addButton(button)
                grid.addWidget(button, top + index // _COLUMNS, index % _COLUMNS)
        grid.setRowStretch(grid.rowCount(), 1)
        self.setWidget(panel)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._panel_width = panel.sizeHint().width()
        self._make_room()
        self.verticalScrollBar().rangeChanged.connect(self._make_room, Qt.ConnectionType.QueuedConnection)
        self.setAccessibleName("Palette")
        self.set_theme(LIGHT)
        editor.tool_changed.connect(self._show_tool)
        self._show_tool(editor.tool.entry.name)

    def set_theme(self, theme: Theme) -> None:
        """Change the icons' colour."""
        for button in self.buttons.values():
            button.setIcon(icon(button.entry.icon, theme))

    def _make_room(self) -> None:
        """On a low screen there is a scroll bar, which must not cover the buttons."""
        bar = self.verticalScrollBar()
        self.setFixedWidth(self._panel_width + (bar.sizeHint().width() if bar.maximum() else 0))

    def _show_tool(self, name: str) -> None:
        self.buttons[name].setChecked(True)
