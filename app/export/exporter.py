"""Opens the window's export dialogs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import pictures
from .dialog import ExportDialog
from .picture_dialog import PictureDialog
from .table_dialog import RunTableDialog

if TYPE_CHECKING:
    from ..window import MainWindow


class Exporter:
    def __init__(self, window: MainWindow) -> None:
        self._window = window

    def table(self) -> None:
        window = self._window
        self.ask(RunTableDialog(window.session.model, window.files.stem, window.playback.page.end, window))

    def plots(self) -> None:
        window, history = self._window, self._window.session.latest
        if history and (figures := window.plots.figures()):
            self.picture("plots", pictures.of_figures(figures, history.indeterminate, window.theme))
        else:
            window.status.say("Switch on a plot to export it.")

    def canvas(self) -> None:
        canvas = self._window.stage.canvas
        self._window.playback.set_playing(False)
        self.picture("canvas", pictures.of_picture(canvas.picture, canvas.options, canvas.chosen_view))

    def motion(self) -> None:
        from .motion_dialog import MotionDialog

        window = self._window
        options = window.stage.canvas.options
        self.ask(MotionDialog(window.session.model, window.files.stem, window.playback.speed, options, window))

    def picture(self, subject: str, drawing: pictures.Drawing) -> None:
        self.ask(PictureDialog(subject, self._window.files.stem, drawing, self._window))

    def ask(self, dialog: ExportDialog) -> None:
        dialog.model_file = self._window.files.path
        dialog.exported.connect(self._window.status.say)
        self._window.closing.connect(dialog.reject)
        dialog.open()
