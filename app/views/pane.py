"""The right-hand pane: the plots, or an analysis view in their place."""

from functools import partial
from pkgutil import resolve_name
from typing import NamedTuple

from PySide6.QtCore import SignalInstance
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QStackedWidget, QWidget

from ..analyses import ANALYSES
from ..canvas.widget import Canvas
from ..export.exporter import Exporter
from ..live.playback import Playback
from ..widgets.theme import Theme

_PLOTS = "Plots"


class Context(NamedTuple):
    """All that a view may use of the window. The session and the document come with the ``playback``."""

    playback: Playback
    canvas: Canvas
    exporter: Exporter
    closing: SignalInstance


class AnalysisPane(QStackedWidget):
    """Shows one view at a time. ``choices`` are the menu's actions, by title."""

    def __init__(self, context: Context, plots: QWidget) -> None:
        super().__init__()
        self._context = context
        self._classes = {analysis.title: analysis.view for analysis in ANALYSES}
        self.views = {_PLOTS: plots}
        self.addWidget(plots)
        self.choices: dict[str, QAction] = {}
        group = QActionGroup(self)
        for number, title in enumerate((_PLOTS, *self._classes), 1):
            self.choices[title] = action = QAction(title, group, checkable=True, checked=title == _PLOTS)
            action.setShortcut(QKeySequence(f"Ctrl+{number}"))
            action.triggered.connect(partial(self.show_view, title))

    def show_view(self, title: str) -> None:
        if title not in self.views:
            self.views[title] = view = resolve_name(self._classes[title])(self._context, title)
            view.set_theme(self._context.canvas.options.theme)
            self.addWidget(view)
        self.choices[title].setChecked(True)
        self.setCurrentWidget(self.views[title])

    def set_theme(self, theme: Theme) -> None:
        for view in self.views.values():
            view.set_theme(theme)  # type: ignore[attr-defined]
