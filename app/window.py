"""The main window: lays out the panels, and opens the dialogs."""

from pathlib import Path

from PySide6.QtCore import QSettings, QSize, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import (
    QApplication,
    QDockWidget,
    QFileDialog,
    QMainWindow,
    QMessageBox,
    QSplitter,
    QToolBar,
    QVBoxLayout,
    QWidget,
)

from mechsim_core import MechsimError, load

from .actions import Actions
from .export.dialog import ExportDialog
from .export.picture_dialog import PictureDialog
from .export.pictures import plots_image
from .export.table_dialog import TableDialog
from .live.playback import Playback
from .live.session import Session
from .panels.events import EventList
from .panels.parameters import ParameterPanel
from .panels.plot_stack import PlotStack
from .panels.stage import Stage
from .panels.transport import Transport
from .style import apply_theme, icon, preferred_theme
from .theme import DARK, LIGHT, Theme

_LARGEST_START = QSize(1760, 1000)
_SIDE_WIDTH = 200


class MainWindow(QMainWindow):
    """The canvas and the plots side by side, with the parameters and the events at the edge."""

    def __init__(self) -> None:
        QApplication.setStyle("Fusion")
        super().__init__()
        self.theme = preferred_theme()
        self.session = Session(self)
        self.playback = Playback(self.session)
        self.stage = Stage(self.playback)
        self.plots = PlotStack(self.playback)
        self.parameters = ParameterPanel(self.session)
        self.events = EventList(self.playback)
        self.commands = Actions(self)
        self.transport = Transport(self.playback, (self.commands[n] for n in ("reset", "back", "play", "forward")))
        self._lay_out()
        self._set_theme(self.theme)
        self.session.opened.connect(self._show_title)

    def open(self, source: str) -> None:
        """Open a file or a preset. If it is bad, say why, and keep the model that is open."""
        try:
            self.session.open(load(source), source)
        except MechsimError as error:
            box = QMessageBox(QMessageBox.Icon.Warning, "The model cannot be opened", str(error), parent=self)
            box.setTextFormat(Qt.TextFormat.PlainText)
            box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            box.open()

    def ask_to_open(self) -> None:
        folder = str(Path(self.session.source).parent)
        path, _ = QFileDialog.getOpenFileName(self, "Open a model", folder, "Models (*.toml);;All files (*)")
        if path:
            self.open(path)

    def show_gallery(self) -> None:
        from .gallery import Gallery

        gallery = Gallery(self.theme, self)
        gallery.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        gallery.chosen.connect(self.open)
        gallery.open()

    def export_table(self) -> None:
        self._export(TableDialog(self.session.model, self._stem, self))

    def export_plots(self) -> None:
        figures = self.plots.figures()
        if figures:
            self._export(PictureDialog("plots", self._stem, lambda w, h: plots_image(figures, w, h, self.theme), self))
        else:
            self.statusBar().showMessage("Switch on a plot to export it.")

    def export_canvas(self) -> None:
        self.playback.set_playing(False)
        self._export(PictureDialog("canvas", self._stem, self.stage.canvas.to_image, self))

    def choose_dark(self, dark: bool) -> None:
        QSettings().setValue("window/dark", dark)
        self._set_theme(DARK if dark else LIGHT)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.playback.timer.stop()
        self.session.close()
        for dialog in self.findChildren(ExportDialog):
            dialog.reject()
        super().closeEvent(event)

    @property
    def _stem(self) -> str:
        return Path(self.session.source).name.removesuffix(".toml")

    def _export(self, dialog: ExportDialog) -> None:
        dialog.exported.connect(self.statusBar().showMessage)
        dialog.open()

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.session.model.name or self._stem} – mechsim")
        self.statusBar().clearMessage()
        self.stage.canvas.setFocus()

    def _set_theme(self, theme: Theme) -> None:
        self.theme = theme
        apply_theme(self, theme)
        self.setWindowIcon(icon("cog-outline", theme))
        for part in (self.stage.canvas, self.plots, self.commands):
            part.set_theme(theme)

    def _lay_out(self) -> None:
        self.resize(_LARGEST_START.boundedTo(self.screen().availableSize() - QSize(8, 32)))
        tools = QToolBar("Toolbar", movable=False, iconSize=QSize(18, 18))
        tools.setObjectName("main")
        tools.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for group in (("presets", "open"), ("csv", "plots_png", "canvas_png"), ("fit",)):
            if tools.actions():
                tools.addSeparator()
            tools.addActions([self.commands[name] for name in group])
        self.addToolBar(tools)
        middle = QWidget()
        column = QVBoxLayout(middle)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.stage, 1)
        column.addWidget(self.transport)
        splitter = QSplitter(handleWidth=1)
        splitter.addWidget(middle)
        splitter.addWidget(self.plots)
        splitter.setSizes([self.width()] * 2)
        self.setCentralWidget(splitter)
        docks = [self._dock("Parameters", self.parameters), self._dock("Events", self.events)]
        self.resizeDocks(docks, [_SIDE_WIDTH] * 2, Qt.Orientation.Horizontal)
        self.resizeDocks(docks, [self.height()] * 2, Qt.Orientation.Vertical)
        status = self.statusBar()
        status.messageChanged.connect(lambda message: status.setVisible(bool(message)))
        status.hide()

    def _dock(self, title: str, panel: QWidget) -> QDockWidget:
        dock = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetMovable | dock.DockWidgetFeature.DockWidgetClosable)
        dock.setWidget(panel)
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, dock)
        self.commands.menus["View"].addAction(dock.toggleViewAction())
        return dock
