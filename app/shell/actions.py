"""Makes the actions and menus of a table, and keeps them enabled, named and coloured."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from ..live.playback import Playback
from ..widgets.style import icon
from ..widgets.theme import Theme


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
    is_enabled: Callable[[], bool] | None = None
    """Asked after each edit, and each change of the selection."""


Menus = dict[str, list[Entry | QMenu | QAction | None]]
"""The entries of each menu; None is a separator."""


class Actions:
    """The window's actions by name, and the menus that hold them."""

    def __init__(
        self, menus: Menus, bar: QMenuBar, playback: Playback, has_selection: Callable[[], object], theme: Theme
    ) -> None:
        self._bar, self._playback, self._has_selection, self._theme = bar, playback, has_selection, theme
        session = playback.session
        self._actions: dict[str, QAction] = {}
        self._entries: list[Entry] = []
        self.menus: dict[str, QMenu] = {}
        for title, entries in menus.items():
            self.menus[title.replace("&", "")] = menu = bar.addMenu(title)
            for entry in entries:
                if isinstance(entry, QMenu):
                    menu.addMenu(entry)
                elif entry is None:
                    menu.addSeparator()
                else:
                    menu.addAction(self._make(entry) if isinstance(entry, Entry) else entry)
        playback.changed.connect(self._show_playing)
        session.document.history_changed.connect(self._show_history)
        for signal in (session.opened, session.latest_changed, session.document.selection_changed):
            signal.connect(self._enable)
        for signal in (session.document.history_changed, session.document.selection_changed):
            signal.connect(self._ask_entries)
        self._show_history()
        self._enable()
        self._ask_entries()

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        for entry in self._entries:
            if entry.icon:
                self[entry.name].setIcon(icon(entry.icon, theme))
        self._show_playing()

    def _make(self, entry: Entry) -> QAction:
        action = QAction(entry.text, self._bar.window())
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
        self["play"].setIcon(icon("pause" if self._playback.is_playing else "play", self._theme))

    def _show_history(self) -> None:
        document = self._playback.session.document
        for name, label in (("undo", document.undo_label), ("redo", document.redo_label)):
            text = f"{name.capitalize()}: {label}" if label else name.capitalize()
            self[name].setText("&" + text.replace("&", "&&"))
            self[name].setEnabled(label is not None)
            _set_tip(self[name], text)

    def _enable(self) -> None:
        for entry in self._entries:
            if entry.needs_run:
                self[entry.name].setEnabled(bool(self._playback.session.latest))
            elif entry.needs_selection:
                self[entry.name].setEnabled(bool(self._has_selection()))

    def _ask_entries(self) -> None:
        for entry in self._entries:
            if entry.is_enabled:
                self[entry.name].setEnabled(entry.is_enabled())


def _set_tip(action: QAction, text: str) -> None:
    action.setToolTip(f"{text} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
