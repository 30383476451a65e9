"""Keeps unsaved work safe from a crash, and offers it back."""

from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from mechsim_core import MechsimError

from ..widgets.boxes import ask, warn
from .backups import Backup, claim_abandoned
from .files import Files
from .history import Document
from .opened import OpenedModel

_DELAY_MILLISECONDS = 1500
_Role = QMessageBox.ButtonRole


class Recovery(QObject):
    faulted = Signal(str)
    """Send it from any thread, with the message for an unexpected error."""

    def __init__(self, document: Document, files: Files, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._files, self._window = document, files, window
        self._backup = Backup()
        self._told: set[str] = set()
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self.keep)
        document.history_changed.connect(self._follow)
        self.faulted.connect(self._report_fault)

    def keep(self) -> None:
        """Copy the work aside now, if any is unsaved."""
        try:
            if self._document.is_modified:
                self._backup.write(self._files.opened)
        except MechsimError as error:
            self._tell_once("Unsaved work is not protected", f"It cannot be copied aside, so save often. {error}")

    def offer(self) -> None:
        """Ask about the newest work that an earlier window left unsaved."""
        if (backup := claim_abandoned()) is None:
            return
        try:
            opened = backup.read()
        except MechsimError as error:
            backup.path.replace(backup.path.with_suffix(".damaged"))
            backup.release()
            warn(self._window, "Unsaved work cannot be recovered", str(error))
            return
        name = Path(opened.source).name or opened.model.name or "untitled"
        text = f"mechsim ended with unsaved changes to “{name}”, last made on {backup.written_at:%Y-%m-%d at %H:%M}."
        choices = {
            "&Recover": (_Role.AcceptRole, lambda: self._files.when_safe(lambda: self._recover(backup, opened))),
            "&Discard": (_Role.DestructiveRole, lambda: self._discard(backup)),
            "&Later": (_Role.RejectRole, backup.release),
        }
        ask(self._window, "Recover unsaved work?", text, choices)

    def close(self) -> None:
        """The user has saved the work, or let it go."""
        self._timer.stop()
        self._backup.discard()

    def _follow(self) -> None:
        if not self._document.is_modified:
            self.close()
        elif not self._timer.isActive():  # not restarted, so that steady work is copied too
            self._timer.start()

    def _recover(self, backup: Backup, opened: OpenedModel) -> None:
        self._files.restore(opened)
        self.close()
        self._backup = backup  # it holds this very work

    def _discard(self, backup: Backup) -> None:
        backup.discard()
        self.offer()

    def _report_fault(self, message: str) -> None:
        self.keep()
        self._tell_once("Something went wrong", f"{message}\n\nYour model is still open, and can be saved.")

    def _tell_once(self, title: str, text: str) -> None:
        """A fault in drawing comes again with every frame, and not always in the same words."""
        if text not in self._told and not self._window.findChild(QMessageBox, title):
            self._told.add(text)
            warn(self._window, title, text)
