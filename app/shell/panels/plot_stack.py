"""The column of live plots."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolBar, QVBoxLayout, QWidget

from mechsim_core import edit
from mechsim_core.model.elasticity import is_ideal

from ...live.ideal import IdealRun
from ...live.playback import Playback
from ...plots.catalogue import PLOTS, shown_plots
from ...plots.figure import Figure, Pane
from ...widgets.display_units import DisplayUnits
from ...widgets.theme import Theme
from .plot_view import PlotView

_FEWEST_SHOWN = 3
_COMFORTABLE_HEIGHT = 200


class PlotStack(QWidget):
    """Stacks the plots that are switched on, under a row of switches."""

    switched = Signal()
    real_wanted = Signal()

    def __init__(self, playback: Playback, units: DisplayUnits, ideal: IdealRun) -> None:
        super().__init__()
        self._session = playback.session
        self.views = {plot.title: PlotView(plot, playback, units, ideal) for plot in PLOTS}
        self.switches: dict[str, QAction] = {}
        bar = QToolBar()
        bar.setObjectName("switches")
        self._column = layout = QVBoxLayout(self)
        self._lent = 0
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        layout.addWidget(bar)
        for title, view in self.views.items():
            self.switches[title] = switch = QAction(title, self, checkable=True, toolTip=view.plot.hint)
            switch.toggled.connect(view.setVisible)
            switch.toggled.connect(self.switched)
            switch.triggered.connect(self._save_switches)
            bar.addAction(switch)
            layout.addWidget(view, 1)
            view.hide()
            view.chart.link_clicked.connect(self.real_wanted)
        self.pin = QAction("Keep", self, checkable=True, toolTip="Keep this run's curves, to compare with the next")
        self.pin.toggled.connect(self._pin)
        bar.addSeparator()
        bar.addAction(self.pin)
        self.ideal = QAction("Ideal", self, checkable=True, checked=True, visible=False)
        self.ideal.setToolTip("Dot the curves of exact joints and rigid bodies over the real ones")
        self.ideal.toggled.connect(ideal.set_wanted)
        bar.addAction(self.ideal)
        layout.addStretch()
        self._suited = list(PLOTS)
        self._saved: dict[str, bool] = {}
        self._session.opened.connect(self._start_over)
        self._session.started.connect(self._follow_model)
        self._session.changed.connect(self._follow_view)

    def set_theme(self, theme: Theme) -> None:
        for view in self.views.values():
            view.chart.set_theme(theme)

    def figures(self) -> list[Figure]:
        """Describe the plots that are switched on."""
        return [view.figure() for title, view in self.views.items() if self.switches[title].isChecked()]

    def add_above(self, *panels: QWidget) -> None:
        for index, panel in enumerate(panels):
            self._column.insertWidget(index, panel)

    def lend_room(self, is_lent: bool) -> None:
        """Show one plot fewer for a while, unless the user has chosen them."""
        self._lent = int(is_lent)
        self._set_switches()

    def panes_in_sight(self) -> list[Pane]:
        return [pane for view in self.views.values() if view.isVisible() for pane in view.chart.figure.panes]

    def _pin(self, is_pinned: bool) -> None:
        for view in self.views.values():
            view.pin(self._session.latest if is_pinned else None)

    def _save_switches(self) -> None:
        """Note the switches in the model. A plot that is off and does not suit is left out, to come on once it does."""
        document = self._session.document
        is_on = {plot: self.switches[plot.title].isChecked() for plot in PLOTS}
        plots = {plot.key: is_on[plot] for plot in PLOTS if is_on[plot] or plot in self._suited}
        document.apply(edit(document.model, {"view.plots": plots}), "Choose plots")

    def _start_over(self) -> None:
        self._suited = list(PLOTS if self._session.model.drivers else PLOTS[1:])
        self._set_switches()

    def _follow_model(self) -> None:
        """Only a model that runs is asked, since a half-built one may refer to parts that it lacks."""
        self._suited = [plot for plot in PLOTS if plot.suits(self._session.model)]
        self._set_switches()

    def _follow_view(self) -> None:
        self.ideal.setVisible(not is_ideal(self._session.model))
        if self._session.model.view.plots != self._saved:
            self._set_switches()

    def _set_switches(self) -> None:
        view = self._session.model.view
        self._saved = view.plots
        shown = shown_plots(view, self._suited, max(_FEWEST_SHOWN, self.height() // _COMFORTABLE_HEIGHT) - self._lent)
        for plot in PLOTS:
            self.switches[plot.title].setChecked(plot in shown)
