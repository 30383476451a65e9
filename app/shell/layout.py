"""Where the window's parts go, and the memory of how the user has sized them."""

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt
from PySide6.QtWidgets import QBoxLayout, QMainWindow, QSplitter, QToolBar, QToolButton, QWidget

from ..widgets.labels import for_font
from .actions import Actions
from .panels.side import SidePanels
from .panels.stage import Stage

_LARGEST_START = QSize(1760, 1000)
_SIDE_WIDTH = 272
_MOST_SIDE_SHARE = 0.3  # of the window, when a large font asks for more
_CANVAS_SHARE = 0.61  # of the width beside the side panels, with the palette
_TOOLS = (("presets", "new", "open", "save"), ("undo", "redo"), ("fit", "snap", "flip", "gravity"), ("table", "plots"))
_WITHOUT_TEXT = ("new", "open", "save", "undo", "redo")
_Direction = QBoxLayout.Direction


class Layout:
    """From left to right: the side panels, the palette, the canvas over its transport, and the plots."""

    def __init__(
        self,
        window: QMainWindow,
        commands: Actions,
        side: SidePanels,
        tools: QWidget,
        stage: Stage,
        transport: QWidget,
        pane: QWidget,
    ) -> None:
        self._window, self._commands, self._side = window, commands, side
        window.addToolBar(self._toolbar())
        window.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        drawing = _box(_Direction.TopToBottom, stage, transport, stretch=stage)
        # The notice comes and goes. Over the canvas, it would shift the drawing under the mouse.
        results = _box(_Direction.TopToBottom, stage.notice, stage.assumed, pane, stretch=pane)
        self.columns = QSplitter(handleWidth=1, childrenCollapsible=False)
        self.columns.addWidget(side)
        self.columns.addWidget(_box(_Direction.LeftToRight, tools, drawing, stretch=drawing))
        self.columns.addWidget(results)
        for column, stretch in enumerate((0, 1, 1)):
            self.columns.setStretchFactor(column, stretch)
        window.setCentralWidget(self.columns)
        window.resize(_LARGEST_START.boundedTo(window.screen().availableSize() - QSize(8, 32)))
        self._splitters = {"columns": self.columns, "side": side}
        self.reset()
        self._recall()

    def reset(self) -> None:
        """Show every panel at its first size."""
        window = self._window
        self._commands["side"].setChecked(True)
        side = max(_SIDE_WIDTH, min(for_font(_SIDE_WIDTH), round(_MOST_SIDE_SHARE * window.width())))
        room = window.width() - side
        self.columns.setSizes([side, round(room * _CANVAS_SHARE), round(room * (1 - _CANVAS_SHARE))])
        self._side.setSizes([2 * window.height(), 3 * window.height()])
        self._side.lists.setCurrentIndex(0)

    def remember(self) -> None:
        settings = QSettings()
        settings.setValue("layout/geometry", self._window.saveGeometry())
        settings.setValue("layout/list", self._side.lists.currentWidget().objectName())
        for name, splitter in self._splitters.items():
            settings.setValue(f"layout/{name}", splitter.saveState())

    def _recall(self) -> None:
        restorers = {name: splitter.restoreState for name, splitter in self._splitters.items()}
        for name, restore in ({"geometry": self._window.restoreGeometry} | restorers).items():
            state = QSettings().value(f"layout/{name}")
            if isinstance(state, QByteArray):
                restore(state)
        lists = self._side.lists
        for index in range(lists.count()):
            if (page := lists.widget(index)) and page.objectName() == QSettings().value("layout/list"):
                lists.setCurrentIndex(index)

    def _toolbar(self) -> QToolBar:
        bar = QToolBar("Toolbar", movable=False, iconSize=QSize(18, 18))
        bar.setObjectName("main")
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for group in _TOOLS:
            if bar.actions():
                bar.addSeparator()
            bar.addActions([self._commands[name] for name in group])
        for name in _WITHOUT_TEXT:
            button = bar.widgetForAction(self._commands[name])
            assert isinstance(button, QToolButton)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        return bar


def _box(direction: QBoxLayout.Direction, *widgets: QWidget, stretch: QWidget) -> QWidget:
    box = QWidget()
    layout = QBoxLayout(direction, box)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for widget in widgets:
        layout.addWidget(widget, int(widget is stretch))
    return box
