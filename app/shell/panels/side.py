"""The side column: two sets of tabs."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from ...document.history import Document
from ...live.playback import Playback
from ...properties import Inspector, ModelTree, ParameterPanel, ProblemList
from ...widgets.display_units import DisplayUnits
from .events import EventList


class SidePanels(QSplitter):
    """Lists to choose from above, and values to edit below, so that the inspector never covers the list in use."""

    def __init__(self, document: Document, playback: Playback, units: DisplayUnits) -> None:
        super().__init__(Qt.Orientation.Vertical, handleWidth=1, childrenCollapsible=False)
        self._document = document
        self.tree = ModelTree(document)
        self.problems = ProblemList(document, playback.session)
        self.events = EventList(playback)
        self.inspector = Inspector(document, units)
        self.parameters = ParameterPanel(document, units)
        self.lists = self._add_tabs({"Model": self.tree, "Problems": self.problems, "Events": self.events})
        self.values = self._add_tabs({"Properties": self.inspector, "Parameters": self.parameters})
        self.problems.count_changed.connect(self._show_problem_count)
        document.selection_changed.connect(self._follow_selection)
        document.opened.connect(self._start_over)

    def rename_selected(self) -> None:
        self.lists.setCurrentWidget(self.tree)
        self.tree.rename_selected()

    def _add_tabs(self, panels: dict[str, QWidget]) -> QTabWidget:
        tabs = QTabWidget(documentMode=True)
        tabs.tabBar().setDrawBase(False)
        tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for title, panel in panels.items():
            panel.setObjectName(title)
            tabs.addTab(panel, title)
        self.addWidget(tabs)
        return tabs

    def _show_problem_count(self, count: int) -> None:
        self.lists.setTabText(self.lists.indexOf(self.problems), f"Problems ({count})" if count else "Problems")

    def _follow_selection(self) -> None:
        if self._document.selection and not self.parameters.isAncestorOf(self.window().focusWidget() or self):
            self.values.setCurrentWidget(self.inspector)

    def _start_over(self) -> None:
        self.values.setCurrentWidget(self.parameters if self._document.model.parameters else self.inspector)
