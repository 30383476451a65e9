"""Everything that the menus and the toolbars offer, as one table."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from .canvas import Arrow
from .style import icon
from .theme import Theme

if TYPE_CHECKING:
    from .window import MainWindow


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


def _table(window: MainWindow) -> dict[str, list[Entry | None]]:
    """Return the entries of each menu; None is a separator."""
    playback, canvas = window.playback, window.stage.canvas
    return {
        "&File": [
            Entry("presets", "&Presets…", window.show_gallery, "Ctrl+G", "view-grid-outline"),
            Entry("open", "&Open…", window.ask_to_open, "Ctrl+O", "folder-open-outline"),
            None,
            Entry("csv", "Export &CSV…", window.export_table, "Ctrl+Shift+E", "table-arrow-right", needs_run=True),
            Entry("plots_png", "Export p&lots…", window.export_plots, "", "chart-line", needs_run=True),
            Entry("canvas_png", "Export c&anvas…", window.export_canvas, "", "image-outline"),
            None,
            Entry("quit", "&Quit", window.close, "Ctrl+Q"),
        ],
        "&Run": [
            Entry("play", "&Play or pause", playback.toggle, "Space", "play"),
            Entry("back", "Step &back", lambda: playback.step(-1), ",", "step-backward", needs_run=True),
            Entry("forward", "Step &forward", lambda: playback.step(1), ".", "step-forward", needs_run=True),
            Entry("reset", "&Reset", playback.reset, "Home", "skip-backward", needs_run=True),
        ],
        "&View": [
            Entry("fit", "&Fit", canvas.fit, "F", "fit-to-screen-outline"),
            Entry("zoom_in", "Zoom &in", lambda: canvas.zoom(1.25), "Ctrl++", "magnify-plus-outline"),
            Entry("zoom_out", "Zoom &out", lambda: canvas.zoom(0.8), "Ctrl+-", "magnify-minus-outline"),
            None,
            Entry("shorter", "&Shorter time axis", lambda: playback.zoom(1), "]"),
            Entry("longer", "Lo&nger time axis", lambda: playback.zoom(-1), "["),
            None,
            Entry("grid", "&Grid", canvas.set_grid, checked=True),
            Entry("labels", "&Labels", canvas.set_labels, checked=True),
            Entry("dark", "&Dark theme", window.choose_dark, checked=window.theme.dark),
            None,
        ],
        "&Arrows": [
            Entry(arrow.name, arrow.value, lambda _: canvas.set_arrows(window.commands.arrows()), checked=False)
            for arrow in Arrow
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
                if entry:
                    menu.addAction(self._make(entry))
                else:
                    menu.addSeparator()
        window.playback.changed.connect(self._show_playing)
        window.session.changed.connect(self._enable)
        window.session.grown.connect(self._enable)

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
        action = QAction(entry.text, self._window, shortcut=QKeySequence(entry.shortcut))
        if entry.shortcut:
            action.setToolTip(f"{action.toolTip()} ({entry.shortcut})")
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

    def _enable(self) -> None:
        for entry in self._entries:
            self[entry.name].setEnabled(bool(self._window.session.history) or not entry.needs_run)
