"""The main window: makes the parts, joins them, and opens the dialogs."""

from PySide6.QtCore import QSettings, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow

from . import help
from .actions import Actions
from .analyses import AnalysisPane
from .clipboard import Clipboard
from .display_units import DisplayUnits
from .document import Document
from .editor.editor import Editor
from .editor.palette import Palette
from .export.exporter import Exporter
from .files import Files
from .layout import Layout
from .live.playback import Playback
from .live.session import Session
from .panels.plot_stack import PlotStack
from .panels.side import SidePanels
from .panels.stage import Stage
from .panels.status import StatusBar
from .panels.transport import Transport
from .properties import UnitsDialog
from .recovery import Recovery
from .style import apply_theme, preferred_theme
from .theme import DARK, LIGHT, Theme

_PASTE_PIXELS = 30


class MainWindow(QMainWindow):
    """Edits go into ``document``; ``session`` runs what it holds, and ``playback`` moves through that run."""

    closing = Signal()

    def __init__(self) -> None:
        QApplication.setStyle("Fusion")
        super().__init__()
        self.theme = preferred_theme()
        self.units = DisplayUnits()
        self.document = Document(parent=self)
        self.session = Session(self.document, self)
        self.playback = Playback(self.session)
        self.files = Files(self.session, self)
        self.recovery = Recovery(self.document, self.files, self)
        self.exporter = Exporter(self)
        self.stage = Stage(self.playback)
        self.editor = Editor(self.document, self.playback, self.stage.canvas)
        self.clipboard = Clipboard(self.document, lambda: float(f"{_PASTE_PIXELS / self.stage.canvas.view.scale:.1g}"))
        self.tools = Palette(self.editor)
        self.side = SidePanels(self.document, self.playback, self.units)
        self.plots = PlotStack(self.playback, self.units)
        self.analyses = AnalysisPane(self, self.plots)
        self.status = StatusBar(self.session)
        self.commands = Actions(self)
        self.transport = Transport(self.playback, (self.commands[n] for n in ("reset", "back", "play", "forward")))
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        self.arrangement = Layout(self)
        self._may_close = False
        self._set_theme(self.theme)
        self._connect()
        self._show_title()

    def open(self, source: str) -> None:
        """Open a file or a preset, after asking about unsaved work. A drawing is added to the model instead."""
        if source.lower().endswith((".dxf", ".dwg")):
            self.import_drawing(source)
        else:
            self.files.open(source)

    def show_gallery(self) -> None:
        from .gallery import Gallery

        gallery = Gallery(self.theme, self)
        gallery.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        gallery.chosen.connect(self.open, Qt.ConnectionType.QueuedConnection)
        gallery.open()

    def choose_units(self) -> None:
        dialog = UnitsDialog(self.units, self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    def rename(self) -> None:
        self.commands["side"].setChecked(True)
        self.side.rename_selected()

    def show_manual(self, page: str = "") -> None:
        help.open_manual(self, self.theme, page)

    def import_drawing(self, path: str = "") -> None:
        """Add the part in a DXF file as a body."""
        from .imports.drawing_dialog import import_drawing

        import_drawing(self.document, self.theme, self, path)

    def choose_dark(self, dark: bool) -> None:
        QSettings().setValue("window/dark", dark)
        self._set_theme(DARK if dark else LIGHT)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        self.open(next(url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.stage.canvas.setFocus()  # a value that is still being typed counts as work
        if self.document.is_modified and not self._may_close:
            event.ignore()
            self.files.when_safe(self._close_anyway)
            return
        self.closing.emit()
        self.arrangement.remember()
        self.playback.timer.stop()
        self.session.close()
        self.recovery.close()
        super().closeEvent(event)

    def _close_anyway(self) -> None:
        self._may_close = True
        self.close()

    def _connect(self) -> None:
        self.editor.hint.connect(self.status.hint.setText)
        self.editor.file_dropped.connect(self.open)
        self.files.said.connect(self.status.say)
        self.clipboard.said.connect(self.status.say)
        self.files.changed.connect(self._show_title)
        self.files.changed.connect(self.stage.show_heading)
        self.document.history_changed.connect(self._show_title)
        self.document.opened.connect(self.status.clearMessage)
        self.document.opened.connect(self.stage.canvas.setFocus)

    def _show_title(self) -> None:
        path = self.files.path
        self.setWindowTitle(f"{path.name if path else self.document.model.name or self.files.stem}[*] – mechsim")
        self.setWindowModified(self.document.is_modified)

    def _set_theme(self, theme: Theme) -> None:
        self.theme = theme
        apply_theme(self, theme)
        help.set_manual_theme(self, theme)
        for part in (self.stage.canvas, self.tools, self.analyses, self.commands):
            part.set_theme(theme)
