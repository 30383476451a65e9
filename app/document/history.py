"""The model that the window edits: its undo history, its selection, and whether it is saved."""

from collections.abc import Iterable
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from mechsim_core.handling.lengths import with_bars_in_line
from mechsim_core.model.document import Model

Key = tuple[str, ...]
"""The way from the model to a part: ("joints", "A"), ("bodies", "crank", "points", "B"), or ()."""

PART_SECTIONS = ("bodies", "joints", "drivers", "loads", "probes", "tables", "parameters")


@dataclass(frozen=True)
class _Snapshot:
    """A state to return to, labelled with the edit that leads away from it or back to it."""

    model: Model
    selection: tuple[Key, ...]
    label: str = ""


class Document(QObject):
    """Models never change, so the history is a list of them, and undo is exact."""

    changed = Signal()
    """The model is another: by an edit, a preview, undo, redo or opening."""
    opened = Signal()
    """Another model has taken the place of the last. Sent just before `changed`."""
    selection_changed = Signal()
    history_changed = Signal()
    """The undo and redo labels, or `is_modified`, may be different."""

    def __init__(self, model: Model | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.model = Model() if model is None else model
        self.selection: tuple[Key, ...] = ()
        self._saved: Model | None = self.model
        self._past: list[_Snapshot] = []
        self._future: list[_Snapshot] = []
        self._before_gesture: _Snapshot | None = None

    @property
    def is_modified(self) -> bool:
        """Whether the model differs from the one last opened or saved."""
        return self.model != self._saved

    @property
    def in_gesture(self) -> bool:
        """Whether the model is a preview, yet to be committed or cancelled."""
        return self._before_gesture is not None

    @property
    def undo_label(self) -> str | None:
        """The edit that `undo` would take back, if any."""
        return self._past[-1].label if self._past else None

    @property
    def redo_label(self) -> str | None:
        """The edit that `redo` would make again, if any."""
        return self._future[-1].label if self._future else None

    def open(self, model: Model) -> None:
        """Start afresh with `model`: no history, no selection, nothing to save."""
        had_selection = bool(self.selection)
        self.model = self._saved = model
        self.selection = ()
        self._past, self._future, self._before_gesture = [], [], None
        self.opened.emit()
        self.changed.emit()
        if had_selection:
            self.selection_changed.emit()
        self.history_changed.emit()

    def mark_saved(self) -> None:
        """Note that the model, as it is now, is in its file."""
        self._saved = self.model
        self.history_changed.emit()

    def mark_unsaved(self) -> None:
        """Note that no file holds the model, in any of its states."""
        self._saved = None
        self.history_changed.emit()

    def apply(self, model: Model, label: str, *, select: Iterable[Key] | None = None) -> None:
        """Make an edit as one undo step; there is no step if nothing changed."""
        model = with_bars_in_line(self.model, model)
        self._record(model, label)
        self._show(model, self.selection if select is None else select)
        self.history_changed.emit()

    def preview(self, model: Model) -> None:
        """Show a passing state of a gesture, which `commit` or `cancel` ends."""
        if self._before_gesture is None:
            self._before_gesture = _Snapshot(self.model, self.selection)
        self._show(with_bars_in_line(self._before_gesture.model, model), self.selection)

    def commit(self, label: str) -> None:
        """End a gesture, making all its previews one undo step."""
        self.apply(self.model, label)

    def cancel(self) -> None:
        """End a gesture, and return to the model from before it."""
        before, self._before_gesture = self._before_gesture, None
        if before is not None:
            self._show(before.model, before.selection)

    def select(self, keys: Iterable[Key]) -> None:
        """Select those of `keys` that exist."""
        self._show(self.model, keys)

    def undo(self) -> None:
        """Take back the last edit; during a gesture, cancel the gesture."""
        if self.in_gesture:
            self.cancel()
        else:
            self._travel(self._past, self._future)

    def redo(self) -> None:
        """Make again the edit last taken back."""
        if not self.in_gesture:
            self._travel(self._future, self._past)

    def _record(self, model: Model, label: str) -> None:
        before = self._before_gesture or _Snapshot(self.model, self.selection)
        self._before_gesture = None
        if model != before.model:
            self._past.append(_Snapshot(before.model, before.selection, label))
            self._future.clear()

    def _travel(self, source: list[_Snapshot], sink: list[_Snapshot]) -> None:
        if source:
            goal = source.pop()
            sink.append(_Snapshot(self.model, self.selection, goal.label))
            self._show(goal.model, goal.selection)
            self.history_changed.emit()

    def _show(self, model: Model, keys: Iterable[Key]) -> None:
        """Set both before either signal, so that no listener sees a key that does not exist."""
        selection = tuple(key for key in dict.fromkeys(keys) if exists(model, key))
        is_new_model, is_new_selection = model != self.model, selection != self.selection
        self.selection = selection
        if is_new_model:
            self.model = model
            self.changed.emit()
        if is_new_selection:
            self.selection_changed.emit()


def exists(model: Model, key: Key) -> bool:
    """Whether `key` leads to something in `model`."""
    node: object = model
    for step in key:
        node = node.get(step) if isinstance(node, dict) else getattr(node, step, None)
        if node is None:
            return False
    return True


def keys_of_parts(model: Model, names: Iterable[str]) -> tuple[Key, ...]:
    """The keys of the parts that an error or an event names: "crank", "A" or "crank.B"."""
    keys: list[Key] = []
    for name in names:
        body, _, point = name.partition(".")
        if point:
            owner = ("ground",) if body == "ground" else ("bodies", body)
            keys.append((*owner, "points", point))
        else:
            keys.extend((section, name) for section in PART_SECTIONS)
    return tuple(key for key in dict.fromkeys(keys) if exists(model, key))
