"""The right-hand pane: a tab for the plots, and one for each analysis."""

from pkgutil import resolve_name
from typing import NamedTuple

from PySide6.QtCore import Qt, SignalInstance
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from ..analyses import ANALYSES
from ..canvas.widget import Canvas
from ..export.exporter import Exporter
from ..live.playback import Playback
from ..live.realism import Realism
from ..widgets.display_units import DisplayUnits
from ..widgets.theme import Theme
from .controls import stack

_PLOTS = "Plots"


class Context(NamedTuple):
    """All that a view may use of the window. The session and the document come with the ``playback``."""

    playback: Playback
    canvas: Canvas
    exporter: Exporter
    closing: SignalInstance
    units: DisplayUnits
    realism: Realism


class AnalysisPane(QWidget):
    """A row of ``tabs`` over one view at a time. ``choices`` are the actions that hold their shortcuts, by title."""

    def __init__(self, context: Context, plots: QWidget) -> None:
        super().__init__()
        self._context = context
        self._classes = {analysis.title: analysis.view for analysis in ANALYSES}
        self.views = {_PLOTS: plots}
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setElideMode(Qt.TextElideMode.ElideRight)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._pages = QStackedWidget()
        self._pages.addWidget(plots)
        stack(self, self.tabs, self._pages, stretched=self._pages).setSpacing(0)
        self.choices: dict[str, QAction] = {}
        self._add_tab(_PLOTS, _PLOTS, "Plot the run as it goes.")
        for analysis in ANALYSES:
            self._add_tab(analysis.title, analysis.tab or analysis.title, analysis.summary)
        self.tabs.currentChanged.connect(lambda index: self.show_view(list(self.choices)[index]))

    def currentWidget(self) -> QWidget:  # noqa: N802 (as Qt's own tab widget names it)
        return self.views[list(self.choices)[self.tabs.currentIndex()]]

    def show_view(self, title: str) -> None:
        if title not in self.views:
            self.views[title] = view = resolve_name(self._classes[title])(self._context, title)
            view.set_theme(self._context.canvas.options.theme)
            self._pages.addWidget(view)
        self.tabs.setCurrentIndex(list(self.choices).index(title))
        self._pages.setCurrentWidget(self.views[title])

    def set_theme(self, theme: Theme) -> None:
        for view in self.views.values():
            view.set_theme(theme)  # type: ignore[attr-defined]

    def _add_tab(self, title: str, text: str, summary: str) -> None:
        index = self.tabs.addTab(text)
        keys = QKeySequence(f"Ctrl+{index + 1}")
        self.tabs.setTabToolTip(index, f"{summary} ({keys.toString(QKeySequence.SequenceFormat.NativeText)})")
        self.choices[title] = action = QAction(title, self)
        action.setShortcut(keys)
        action.triggered.connect(lambda: self.show_view(title))
        self.addAction(action)
