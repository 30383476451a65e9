"""The right-hand pane: the plots, or an analysis view in their place."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QStackedWidget, QWidget

from .theme import Theme

if TYPE_CHECKING:
    from .window import MainWindow


@dataclass(frozen=True)
class Analysis:
    """``view`` is a widget's class, as ``".module:Class"``. It is given the window, and has ``set_theme(theme)``."""

    title: str
    view: str


ANALYSES: tuple[Analysis, ...] = (
    Analysis("Structure", ".views.structure:StructureView"),
    Analysis("Cycle", ".views.cycle:CycleView"),
    Analysis("Configuration space", ".views.space:SpaceView"),
    Analysis("Modes", ".views.modes:ModesView"),
    Analysis("Study", ".views.study:StudyView"),
)
"""The Analysis menu, after the plots. A view is neither imported nor built until it is first chosen."""

_PLOTS = "Plots"


class AnalysisPane(QStackedWidget):
    """Shows one view at a time. ``choices`` are the menu's actions, by title."""

    def __init__(self, window: MainWindow, plots: QWidget) -> None:
        super().__init__()
        self._window = window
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
            module, _, name = self._classes[title].partition(":")
            self.views[title] = view = getattr(import_module(module, __package__), name)(self._window)
            view.set_theme(self._window.theme)
            self.addWidget(view)
        self.choices[title].setChecked(True)
        self.setCurrentWidget(self.views[title])

    def set_theme(self, theme: Theme) -> None:
        for view in self.views.values():
            view.set_theme(theme)  # type: ignore[attr-defined]
