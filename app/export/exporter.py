"""Opens the window's export dialogs."""

from PySide6.QtCore import QObject, Signal, SignalInstance
from PySide6.QtWidgets import QWidget

from ..canvas.widget import Canvas
from ..document.files import Files
from ..live.playback import Playback
from ..shell.panels.plot_stack import PlotStack
from . import pictures
from .dialog import ExportDialog
from .picture_dialog import PictureDialog
from .table_dialog import RunTableDialog


class Exporter(QObject):
    said = Signal(str)

    def __init__(
        self,
        files: Files,
        playback: Playback,
        canvas: Canvas,
        plots: PlotStack,
        closing: SignalInstance,
        window: QWidget,
    ) -> None:
        super().__init__(window)
        self.files, self._playback, self._session = files, playback, playback.session
        self._canvas, self._plots, self._closing, self._window = canvas, plots, closing, window

    def table(self) -> None:
        self.ask(RunTableDialog(self._session.model, self.files.stem, self._playback.page.end, self._window))

    def plots(self) -> None:
        history = self._session.latest
        if history and (figures := self._plots.figures()):
            self.picture("plots", pictures.of_figures(figures, history.indeterminate, self._canvas.options.theme))
        else:
            self.said.emit("Switch on a plot to export it.")

    def canvas(self) -> None:
        canvas = self._canvas
        self._playback.set_playing(False)
        self.picture("canvas", pictures.of_picture(canvas.picture, canvas.options, canvas.chosen_view))

    def motion(self) -> None:
        from .motion_dialog import MotionDialog

        self.ask(
            MotionDialog(self._session.model, self.files.stem, self._playback.speed, self._canvas.options, self._window)
        )

    def report(self) -> None:
        from .report.dialog import SizingReportDialog

        self.ask(SizingReportDialog(self._session.model, self.files.stem, self._window))

    def picture(self, subject: str, drawing: pictures.Drawing) -> None:
        named = drawing.named(self._session.model.name or self.files.stem)
        self.ask(PictureDialog(subject, self.files.stem, named, self._window))

    def ask(self, dialog: ExportDialog) -> None:
        dialog.model_file = self.files.path
        dialog.exported.connect(self.said)
        self._closing.connect(dialog.reject)
        dialog.open()
