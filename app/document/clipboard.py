"""Cut, copy, paste, duplicate and delete, for whatever is selected."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication

from mechsim_core import MechsimError
from mechsim_core.model import restructuring

from .history import Document, Key


class Clipboard(QObject):
    """Parts travel as model-file text, so they can go to another window or a text editor, and come from one."""

    said = Signal(str)
    """Why a command was refused."""

    def __init__(self, document: Document, step: Callable[[], float]) -> None:
        """``step`` gives the distance (m) by which a copy is set off from its original."""
        super().__init__(document)
        self._document = document
        self._step = step
        self._pastes = 0

    @property
    def parts(self) -> list[Key]:
        """The selection, without the model itself."""
        return [key for key in self._document.selection if key]

    def copy(self) -> None:
        self._try("copy", self._copy)

    def cut(self) -> None:
        self._try("cut", self._cut)

    def paste(self) -> None:
        self._pastes += 1
        self._try("paste", lambda: self._insert(QGuiApplication.clipboard().text(), self._pastes, "Paste"))

    def duplicate(self) -> None:
        self._try("duplicate", lambda: self._insert(self._text(), 1, self._label("Duplicate")))

    def delete(self) -> None:
        self._try("delete", lambda: self._remove("Delete"))

    def _text(self) -> str:
        return restructuring.copied(self._document.model, self.parts)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._text())
        self._pastes = 0

    def _cut(self) -> None:
        text = self._text()
        self._remove("Cut")
        QGuiApplication.clipboard().setText(text)
        self._pastes = -1  # the first paste goes back where it was

    def _remove(self, verb: str) -> None:
        self._document.apply(restructuring.delete(self._document.model, self.parts), self._label(verb))

    def _insert(self, text: str, steps: int, label: str) -> None:
        distance = steps * self._step()
        model, keys = restructuring.pasted(self._document.model, text, (distance, -distance))
        self._document.apply(model, label, select=[tuple(map(str, key)) for key in keys])

    def _label(self, verb: str) -> str:
        return f"{verb} {self.parts[0][-1]}" if len(self.parts) == 1 else f"{verb} {len(self.parts)} parts"

    def _try(self, verb: str, command: Callable[[], None]) -> None:
        if self._document.in_gesture:
            return
        try:
            command()
        except MechsimError as error:
            self.said.emit(f"Cannot {verb}: {error}")
