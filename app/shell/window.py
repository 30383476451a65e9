"""The main window: makes the parts, joins them, and lists the menus."""

from functools import partial

from PySide6.QtCore import QSettings, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow

from mechsim_core.model.expressions.units import PRESSURE

from ..answers.diagrams import Diagrams
from ..answers.selected import SelectedPart
from ..answers.spelling import Spelling
from ..answers.table import LoadTable
from ..canvas.arrows import Arrow
from ..document.clipboard import Clipboard
from ..document.files import Files
from ..document.gravity import has_gravity, switch_gravity
from ..document.history import Document
from ..document.recovery import Recovery
from ..editor.editor import Editor
from ..editor.palette import Palette
from ..export.exporter import Exporter
from ..imports.catalogue import BACKDROP, IMPORTERS, Importer
from ..live.compiler import Compiler
from ..live.ideal import IdealRun
from ..live.interpreter import collect_garbage
from ..live.playback import Playback
from ..live.realism import Realism
from ..live.reporter import Reporter
from ..live.session import Session
from ..views.pane import AnalysisPane, Context
from ..widgets.display_units import DisplayUnits
from ..widgets.style import apply_theme, preferred_theme
from ..widgets.theme import DARK, LIGHT, Theme
from ..widgets.units_dialog import UnitsDialog
from . import help
from .actions import Actions, Entry, Menus
from .backdrop import BackdropMenu
from .layout import Layout
from .magnifier import MagnifierMenu
from .panels.plot_stack import PlotStack
from .panels.side import SidePanels
from .panels.stage import Stage
from .panels.status import StatusBar
from .panels.transport import Transport

_PASTE_PIXELS = 30
_IN_CONTEXT_MENUS = ("cut", "copy", "paste", "duplicate", "delete", "rename")


class MainWindow(QMainWindow):
    """Edits go into ``document``; ``session`` runs what it holds, and ``playback`` moves through that run."""

    closing = Signal()

    def __init__(self, compiler: Compiler | None = None) -> None:
        QApplication.setStyle("Fusion")
        super().__init__()
        self.theme = preferred_theme()
        self.units = DisplayUnits()
        self.units.changed.connect(self._show_stress)
        self.document = Document(parent=self)
        self.session = Session(self.document, self, compiler)
        self.playback = Playback(self.session)
        self.files = Files(self.session, self)
        self.recovery = Recovery(self.document, self.files, self)
        self.stage = Stage(self.playback)
        self.editor = Editor(self.document, self.playback, self.stage.canvas)
        self.clipboard = Clipboard(self.document, lambda: float(f"{_PASTE_PIXELS / self.stage.canvas.view.scale:.1g}"))
        self.tools = Palette(self.editor)
        self.side = SidePanels(self.document, self.playback, self.units)
        self.ideal = IdealRun(self.playback)
        self.plots = PlotStack(self.playback, self.units, self.ideal)
        spelling, overlay = Spelling(self.units), self.editor.bench.overlay
        self.selected = SelectedPart(self.playback, spelling, self.ideal)
        self.diagrams = Diagrams(self.session, self.stage.canvas, overlay, spelling, self.plots.panes_in_sight)
        self.reporter = Reporter(self.session)
        self.realism = Realism(self.session, self.reporter)
        self.loads = LoadTable(self.reporter, spelling)
        self.plots.add_above(self.loads, self.selected)
        self.exporter = Exporter(self.files, self.playback, self.stage.canvas, self.plots, self.closing, self)
        context = Context(self.playback, self.stage.canvas, self.exporter, self.closing, self.units, self.realism)
        self.analyses = AnalysisPane(context, self.plots)
        self.status = StatusBar(self.playback)
        self.backdrop = BackdropMenu(self.document, self.stage.canvas, partial(self._import, BACKDROP), self)
        self.magnifier = MagnifierMenu(self.document, self)
        self.commands = Actions(self._menus(), self.menuBar(), self.playback, lambda: self.clipboard.parts, self.theme)
        self.editor.context_actions = [self.commands[name] for name in _IN_CONTEXT_MENUS]
        self.editor.context_actions.append(self.magnifier.menuAction())
        self.editor.part_actions = [self.commands["real"], self.commands["ideal"]]
        self.transport = Transport(self.playback, (self.commands[n] for n in ("reset", "back", "play", "forward")))
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        self.arrangement = Layout(self, self.commands, self.side, self.tools, self.stage, self.transport, self.analyses)
        self._may_close = False
        self._set_theme(self.theme)
        self._connect()
        self._show_title()

    def open(self, source: str) -> None:
        """Open a file or a preset, after asking about unsaved work. A part is added to the model instead."""
        if importer := next((each for each in IMPORTERS if source.lower().endswith(each.suffixes)), None):
            self._import(importer, source)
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

    def _menus(self) -> Menus:
        """Return everything that the menus and the toolbars offer."""
        playback, canvas, exporter = self.playback, self.stage.canvas, self.exporter
        files, clipboard, editor, realism = self.files, self.clipboard, self.editor, self.realism
        return {
            "&File": [
                Entry("new", "&New", files.new, "Ctrl+N", "file-outline"),
                Entry("presets", "&Presets…", self.show_gallery, "Ctrl+G", "view-grid-outline"),
                Entry("open", "&Open…", files.ask_to_open, "Ctrl+O", "folder-open-outline"),
                files.recent_menu,
                None,
                Entry("save", "&Save", files.save, "Ctrl+S", "content-save-outline"),
                Entry("save_as", "Save &as…", files.save_as, "Ctrl+Shift+S"),
                None,
                *(Entry(each.name, each.menu, partial(self._import, each)) for each in IMPORTERS),
                None,
                Entry("table", "Export &table…", exporter.table, "Ctrl+Shift+E", "table-arrow-right", needs_run=True),
                Entry("plots", "Export p&lots…", exporter.plots, "", "chart-line", needs_run=True),
                Entry("canvas", "Export can&vas…", exporter.canvas, "", "image-outline"),
                Entry("motion", "Export &motion (video, GIF, DXF)…", exporter.motion, "", "filmstrip", needs_run=True),
                Entry("report", "Export r&eport…", exporter.report, "", "file-pdf-box", needs_run=True),
                None,
                Entry("quit", "&Quit", self.close, "Ctrl+Q"),
            ],
            "&Edit": [
                Entry("undo", "&Undo", self.document.undo, "Ctrl+Z", "undo"),
                Entry("redo", "&Redo", self.document.redo, "Ctrl+Shift+Z; Ctrl+Y", "redo"),
                None,
                Entry("cut", "Cu&t", clipboard.cut, "Ctrl+X", "content-cut", needs_selection=True),
                Entry("copy", "&Copy", clipboard.copy, "Ctrl+C", "content-copy", needs_selection=True),
                Entry("paste", "&Paste", clipboard.paste, "Ctrl+V", "content-paste"),
                Entry("duplicate", "Dup&licate", clipboard.duplicate, "Ctrl+D", needs_selection=True),
                Entry("delete", "&Delete", clipboard.delete, "Del; Backspace", "delete-outline", needs_selection=True),
                Entry("rename", "Re&name", self.rename, "F2", needs_selection=True),
                None,
                Entry("select_all", "Select &all", editor.select_all, "Ctrl+A"),
                None,
                Entry("real", "Make it r&eal", realism.make_real, "Ctrl+R", is_enabled=lambda: realism.can_make_real),
                Entry("ideal", "Make it &ideal", realism.make_ideal, is_enabled=lambda: realism.can_make_ideal),
                None,
                Entry("cam_design", "Design a ca&m…", editor.design_cam, "", "chart-bell-curve"),
                Entry("flip", "&Flip assembly", editor.flip, "Ctrl+F", "flip-vertical"),
                Entry("snap", "&Snap", editor.set_snap, "", "magnet", checked=True),
                Entry("gravity", "&Gravity", partial(switch_gravity, self.document), "", "weight", checked=False),
            ],
            "&Run": [
                Entry("play", "&Play or pause", playback.toggle, "Space", "play"),
                Entry("back", "Step &back", lambda: playback.step(-1), ",", "step-backward", needs_run=True),
                Entry("forward", "Step &forward", lambda: playback.step(1), ".", "step-forward", needs_run=True),
                Entry("reset", "&Reset", playback.reset, "Home", "skip-backward", needs_run=True),
            ],
            "&View": [
                Entry("fit", "&Fit", canvas.fit, "F", "fit-to-screen-outline"),
                Entry("zoom_in", "Zoom &in", lambda: canvas.zoom(1.25), "Ctrl++; Ctrl+=", "magnify-plus-outline"),
                Entry("zoom_out", "Zoom &out", lambda: canvas.zoom(0.8), "Ctrl+-", "magnify-minus-outline"),
                None,
                Entry("shorter", "&Shorter time axis", lambda: playback.zoom(1), "]"),
                Entry("longer", "Lo&nger time axis", lambda: playback.zoom(-1), "["),
                None,
                Entry("grid", "&Grid", canvas.set_grid, checked=True),
                Entry("labels", "&Labels", canvas.set_labels, checked=True),
                Entry("stress", "&Colour by stress", self._show_stress, checked=False),
                self.magnifier,
                self.backdrop,
                Entry("dark", "&Dark theme", self.choose_dark, checked=self.theme.dark),
                Entry("units", "Display &units…", self.choose_units),
                None,
                Entry("side", "Side &panels", self.side.setVisible, "F9", checked=True),
                Entry("layout", "&Reset the layout", lambda: self.arrangement.reset()),
            ],
            "&Arrows": [
                *(Entry(arrow.name, arrow.value, self._show_arrows, checked=False) for arrow in Arrow),
                None,
                Entry("free_body", "&Free-body diagram of the selection", self.diagrams.set_free_body, checked=True),
            ],
            "&Help": [
                Entry("manual", "&Manual", self.show_manual, "F1", "book-open-outline"),
                Entry("tutorial", "&Tutorial", lambda: self.show_manual("tutorial")),
                None,
                Entry("about", "&About mechsim", lambda: help.show_about(self)),
            ],
        }

    def _show_stress(self, _: bool = False) -> None:
        unit = self.units.unit(PRESSURE), self.units.factor(PRESSURE)
        self.stage.canvas.set_stress(unit if self.commands["stress"].isChecked() else None)

    def _show_arrows(self, _: bool) -> None:
        self.stage.canvas.set_arrows({arrow for arrow in Arrow if self.commands[arrow.name].isChecked()})

    def _import(self, importer: Importer, path: str = "") -> None:
        dialog = importer.offer(path, self.document, self.theme, self)
        if dialog and importer is BACKDROP:
            dialog.accepted.connect(self.stage.canvas.show_backdrop)

    def _close_anyway(self) -> None:
        self._may_close = True
        self.close()

    def _connect(self) -> None:
        self.editor.hint.connect(self.status.hint.setText)
        self.closing.connect(self.reporter.close)
        self.closing.connect(self.ideal.close)
        offers = self.loads.offer.clicked, self.plots.real_wanted, self.selected.chart.link_clicked
        for offer in (*offers, self.side.events.real_wanted):
            offer.connect(lambda: self.realism.cure(), Qt.ConnectionType.QueuedConnection)  # it clears what was clicked
        self.realism.made.connect(self.stage.assumed.tell)
        self.stage.assumed.rest_wanted.connect(self.realism.make_all_real)
        self.realism.refused.connect(self.status.say)
        self.loads.peak_chosen.connect(self.stage.point_at)
        self.selected.toggled.connect(self.plots.lend_room)
        self.plots.switched.connect(self.stage.canvas.update)
        self.editor.file_dropped.connect(self.open)
        for part in (self.files, self.clipboard, self.exporter):
            part.said.connect(self.status.say)
        self.files.changed.connect(self._show_title)
        self.files.changed.connect(self.stage.show_heading)
        self.document.history_changed.connect(self._show_title)
        self.document.history_changed.connect(collect_garbage)
        self.document.changed.connect(lambda: self.commands["gravity"].setChecked(has_gravity(self.document.model)))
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
        for part in (self.stage.canvas, self.tools, self.analyses, self.loads, self.selected, self.commands):
            part.set_theme(theme)
