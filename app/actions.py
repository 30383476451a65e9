"""Everything that the menus and the toolbars offer, as one table."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from .canvas import Arrow
from .help import show_about
from .style import icon
from .theme import Theme

if TYPE_CHECKING:
    from .window import MainWindow

_IN_CONTEXT_MENUS = ("cut", "copy", "paste", "duplicate", "delete", "rename")


@dataclass(frozen=True)
class Entry:
    """One action. With ``checked`` it is a switch that starts so, and ``do`` is given its new state."""

    name: str
    text: str
    do: Callable[..., object]
    shortcut: str = ""
    icon: str = ""
    checked: bool | None = None
    needs_run: bool = False
    needs_selection: bool = False


def _table(window: MainWindow) -> dict[str, list[Entry | QMenu | QAction | None]]:
    """Return the entries of each menu; None is a separator."""
    playback, canvas, exporter = window.playback, window.stage.canvas, window.exporter
    files, clipboard, editor = window.files, window.clipboard, window.editor
    return {
        "&File": [
            Entry("new", "&New", files.new, "Ctrl+N", "file-outline"),
            Entry("presets", "&Presets…", window.show_gallery, "Ctrl+G", "view-grid-outline"),
            Entry("open", "&Open…", files.ask_to_open, "Ctrl+O", "folder-open-outline"),
            files.recent_menu,
            None,
            Entry("save", "&Save", files.save, "Ctrl+S", "content-save-outline"),
            Entry("save_as", "Save &as…", files.save_as, "Ctrl+Shift+S"),
            None,
            Entry("import", "&Import a body from DXF…", window.import_drawing),
            None,
            Entry("table", "Export &table…", exporter.table, "Ctrl+Shift+E", "table-arrow-right", needs_run=True),
            Entry("plots", "Export p&lots…", exporter.plots, "", "chart-line", needs_run=True),
            Entry("canvas", "Export can&vas…", exporter.canvas, "", "image-outline"),
            Entry("motion", "Export &motion (GIF, DXF)…", exporter.motion, "", "filmstrip", needs_run=True),
            None,
            Entry("quit", "&Quit", window.close, "Ctrl+Q"),
        ],
        "&Edit": [
            Entry("undo", "&Undo", window.document.undo, "Ctrl+Z", "undo"),
            Entry("redo", "&Redo", window.document.redo, "Ctrl+Shift+Z; Ctrl+Y", "redo"),
            None,
            Entry("cut", "Cu&t", clipboard.cut, "Ctrl+X", "content-cut", needs_selection=True),
            Entry("copy", "&Copy", clipboard.copy, "Ctrl+C", "content-copy", needs_selection=True),
            Entry("paste", "&Paste", clipboard.paste, "Ctrl+V", "content-paste"),
            Entry("duplicate", "Dup&licate", clipboard.duplicate, "Ctrl+D", needs_selection=True),
            Entry("delete", "&Delete", clipboard.delete, "Del; Backspace", "delete-outline", needs_selection=True),
            Entry("rename", "Re&name", window.rename, "F2", needs_selection=True),
            None,
            Entry("select_all", "Select &all", editor.select_all, "Ctrl+A"),
            None,
            Entry("flip", "&Flip assembly", editor.flip, "Ctrl+F", "flip-vertical"),
            Entry("snap", "&Snap", editor.set_snap, "", "magnet", checked=True),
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
            Entry("dark", "&Dark theme", window.choose_dark, checked=window.theme.dark),
            Entry("units", "Display &units…", window.choose_units),
            None,
            Entry("side", "Side &panels", window.side.setVisible, "F9", checked=True),
            Entry("layout", "&Reset the layout", lambda: window.arrangement.reset()),
        ],
        "&Arrows": [
            Entry(arrow.name, arrow.value, lambda _: canvas.set_arrows(window.commands.arrows()), checked=False)
            for arrow in Arrow
        ],
        "A&nalysis": list(window.analyses.choices.values()),
        "&Help": [
            Entry("manual", "&Manual", window.show_manual, "F1", "book-open-outline"),
            Entry("tutorial", "&Tutorial", lambda: window.show_manual("tutorial")),
            None,
            Entry("about", "&About mechsim", lambda: show_about(window)),
        ],
    }


class Actions:
    """The window's actions by name, and the menus that hold them."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self._actions: dict[str, QAction] = {}
        self._entries: list[Entry] = []
        self.menus: dict[str, QMenu] = {}
        for title, entries in _table(window).items():
            self.menus[title.replace("&", "")] = menu = window.menuBar().addMenu(title)
            for entry in entries:
                if isinstance(entry, QMenu):
                    menu.addMenu(entry)
                elif entry is None:
                    menu.addSeparator()
                else:
                    menu.addAction(self._make(entry) if isinstance(entry, Entry) else entry)
        window.editor.context_actions = [self[name] for name in _IN_CONTEXT_MENUS]
        window.playback.changed.connect(self._show_playing)
        window.document.history_changed.connect(self._show_history)
        for signal in (window.session.opened, window.session.latest_changed, window.document.selection_changed):
            signal.connect(self._enable)
        self._show_history()
        self._enable()

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def arrows(self) -> set[Arrow]:
        """Return the kinds of arrow that are switched on."""
        return {arrow for arrow in Arrow if self[arrow.name].isChecked()}

    def set_theme(self, theme: Theme) -> None:
        for entry in self._entries:
            if entry.icon:
                self[entry.name].setIcon(icon(entry.icon, theme))
        self._show_playing()

    def _make(self, entry: Entry) -> QAction:
        action = QAction(entry.text, self._window)
        if entry.shortcut:
            action.setShortcuts(QKeySequence.listFromString(entry.shortcut))
            _set_tip(action, action.toolTip())
        if entry.checked is None:
            action.triggered.connect(lambda: entry.do())
        else:
            action.setCheckable(True)
            action.setChecked(entry.checked)
            action.toggled.connect(entry.do)
        self._actions[entry.name] = action
        self._entries.append(entry)
        return action

    def _show_playing(self) -> None:
        self["play"].setIcon(icon("pause" if self._window.playback.is_playing else "play", self._window.theme))

    def _show_history(self) -> None:
        document = self._window.document
        for name, label in (("undo", document.undo_label), ("redo", document.redo_label)):
            text = f"{name.capitalize()}: {label}" if label else name.capitalize()
            self[name].setText("&" + text.replace("&", "&&"))
            self[name].setEnabled(label is not None)
            _set_tip(self[name], text)

    def _enable(self) -> None:
        for entry in self._entries:
            if entry.needs_run:
                self[entry.name].setEnabled(bool(self._window.session.latest))
            elif entry.needs_selection:
                self[entry.name].setEnabled(bool(self._window.clipboard.parts))


def _set_tip(action: QAction, text: str) -> None:
    action.setToolTip(f"{text} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
