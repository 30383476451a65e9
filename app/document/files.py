"""New, open and save: the document's file, the recent files, and the care for unsaved work."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import resources
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu, QMessageBox, QWidget

from mechsim_core import MechsimError, Model
from mechsim_core.exchange.atomic import replacing
from mechsim_core.exchange.programs import PROGRAMS, program_of
from mechsim_core.model.storage.files import preset_names
from mechsim_core.model.storage.saving import dumps, lost_comments
from mechsim_core.model.storage.text import MAX_FILE_BYTES, line_end_of

from ..live.session import Session
from ..widgets.boxes import Choice, ask, message_box, warn
from .disk_watch import DiskWatch
from .linked import written_to
from .opened import OpenedModel, open_model

_FILTER = "Models (*.toml);;All files (*)"
_RECENT_KEY = "files/recent"
_MOST_RECENT = 8
_MOST_COMMENTS_SHOWN = 10
_Button, _Role = QMessageBox.StandardButton, QMessageBox.ButtonRole


class Files(QObject):
    """Knows where the document came from. A preset or another program's file has no ``path``: it is never replaced."""

    changed = Signal()
    """The document has another file, or has been saved."""
    said = Signal(str)

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self.path: Path | None = None
        self._session, self._document, self._window = session, session.document, window
        self._text = ""  # as it was opened, for its comments: undo can bring back a part that a save left out
        self._given_up: Counter[str] = Counter()  # the comments that the last save left out
        self.recent_menu = QMenu("Open &recent", window)
        self.recent_menu.aboutToShow.connect(self._list_recent)
        self.watch = DiskWatch(self)
        self.watch.changed.connect(self._notice_change)
        self._is_disputed = False  # the file holds changes that the document has not taken in

    @property
    def opened(self) -> OpenedModel:
        """The document as it is now, with all that saving it needs."""
        return OpenedModel(self._document.model, str(self.path or self._session.source), self._text)

    @property
    def stem(self) -> str:
        """The file's or the preset's name, without its suffix."""
        return Path(self._session.source).name.removesuffix(".toml") or "untitled"

    @property
    def recent(self) -> list[str]:
        """The files last opened or saved, the latest first."""
        return [path for path in str(QSettings().value(_RECENT_KEY, "")).split("\n") if path]

    def new(self) -> None:
        self.when_safe(lambda: self.adopt(OpenedModel(Model())))

    def ask_to_open(self) -> None:
        kinds = ";;".join([_FILTER, *(f"{program.name} ({program.patterns})" for program in PROGRAMS)])
        path, _ = QFileDialog.getOpenFileName(self._window, "Open a model", str(self._folder), kinds)
        if path:
            self.open(path)

    def open(self, source: str) -> None:
        """Open a file or a preset, even a half-built one. If it cannot be read, say why and keep what is open."""
        self.when_safe(partial(self._open, source))

    def adopt(self, opened: OpenedModel) -> None:
        """Make a model the document, with no questions."""
        source, path = opened.source, Path(opened.source)
        self.path, self._text, self._session.source = None, opened.text, source
        self._given_up.clear()
        is_file = source and (path.is_file() or source not in preset_names())
        if is_file and not _is_among_presets(path) and not program_of(path):
            self._remember(path)
        self._agree_with_disk()
        self._document.open(opened.model)
        self.changed.emit()
        if opened.note:
            warn(self._window, "Check the names", f"{path.name}: {opened.note}.")

    def restore(self, opened: OpenedModel) -> None:
        """Make recovered work the document. Its file may have changed since."""
        self.adopt(opened)
        self._document.mark_unsaved()
        with suppress(MechsimError):
            self._is_disputed = bool(self.path) and open_model(opened.source).text != opened.text

    def save(self) -> bool:
        """Save the document, asking where if it has no file. Tell whether it is saved."""
        self._finish_typing()
        if not self.path:
            return self.save_as()
        if self.path.exists() and (self._is_disputed or self.watch.has_changed):
            return self._confirm(f"Another program has changed {self.path.name}. Replace it?") and self.save_to(
                self.path
            )
        return self.save_to(self.path)

    def save_as(self) -> bool:
        self._finish_typing()
        offered = self.path or self._folder / f"{self.stem}.toml"
        name, _ = QFileDialog.getSaveFileName(self._window, "Save the model", str(offered), _FILTER)
        if not name:
            return False
        path = Path(name)
        if not path.suffix:  # the dialog has not asked about the name with its suffix
            path = path.with_suffix(".toml")
            if path.exists() and not self._confirm(f"{path.name} exists. Replace it?"):
                return False
        return self.save_to(path)

    def save_to(self, path: Path) -> bool:
        """Write the document to a file, whole or not at all. Tell whether it is saved, and if not say why."""
        try:
            if _is_among_presets(path):
                raise MechsimError("the presets are never overwritten; choose another folder", file=str(path))
            text = dumps(written_to(self._document.model, path), self._text)
            content = text.replace("\n", line_end_of(self.path) if self.path else "\n").encode()
            if len(content) > MAX_FILE_BYTES:
                raise MechsimError("the file would be too large to open again; shorten its tables", file=str(path))
            lost = Counter(lost_comments(self._text, text))
            if (unasked := lost - self._given_up) and not self._may_drop(list(unasked.elements())):
                return False
            with replacing(path) as file:
                file.write(content)
        except MechsimError as error:
            warn(self._window, "The model cannot be saved", str(error))
            return False
        self._session.source, self._given_up = str(path), lost
        self._remember(path)
        self._agree_with_disk()
        self._document.mark_saved()
        self.changed.emit()
        self.said.emit(f"Saved {path}.")
        return True

    def when_safe(self, then: Callable[[], object]) -> None:
        """Do something that drops the document: at once if it is saved, or else when the user has agreed."""
        self._finish_typing()
        if not self._document.is_modified:
            then()
            return
        box = message_box(self._window, "Unsaved changes", f"Save the changes to “{self.stem}”?")
        box.setStandardButtons(_Button.Save | _Button.Discard | _Button.Cancel)
        box.setDefaultButton(_Button.Save)
        box.button(_Button.Discard).setText("&Don’t save")

        def go_on(answer: int) -> None:
            if answer == _Button.Discard or (answer == _Button.Save and self.save()):
                then()

        box.finished.connect(go_on)
        box.open()

    @property
    def _folder(self) -> Path:
        return Path(self.recent[0]).parent if self.recent else Path.cwd()

    def _finish_typing(self) -> None:
        """Enter a value that is still being typed, which a field does when it loses the focus."""
        if field := self._window.focusWidget():
            field.clearFocus()
            field.setFocus()

    def _open(self, source: str) -> None:
        try:
            opened = open_model(source)
        except MechsimError as error:
            warn(self._window, "The model cannot be opened", str(error))
        else:
            self.adopt(opened)

    def _remember(self, path: Path) -> None:
        self.path = path.absolute()
        paths = list(dict.fromkeys([str(self.path), *self.recent]))
        QSettings().setValue(_RECENT_KEY, "\n".join(paths[:_MOST_RECENT]))

    def _list_recent(self) -> None:
        self.recent_menu.clear()
        for path in self.recent:
            self.recent_menu.addAction(path.replace("&", "&&"), partial(self.open, path))
        if self.recent:
            self.recent_menu.addSeparator()
            self.recent_menu.addAction("Clear this list", lambda: QSettings().remove(_RECENT_KEY))
        else:
            self.recent_menu.addAction("None yet").setEnabled(False)

    def _confirm(self, question: str) -> bool:
        return QMessageBox.question(self._window, "Save the model", question, defaultButton=_Button.No) == _Button.Yes

    def _may_drop(self, comments: list[str]) -> bool:
        shown = [comment if len(comment) <= 100 else f"{comment[:99]}…" for comment in comments[:_MOST_COMMENTS_SHOWN]]
        lines = ["These comments belong to what you have deleted, and will not be saved:", "", *shown]
        if len(comments) > len(shown):
            lines.append(f"and {len(comments) - len(shown)} more")
        box = message_box(self._window, "Comments will be lost", "\n".join(lines))
        if shown != comments:
            box.setDetailedText("\n".join(comments))
        box.setStandardButtons(_Button.Save | _Button.Cancel)
        box.setDefaultButton(_Button.Save)
        return box.exec() == _Button.Save

    def _agree_with_disk(self) -> None:
        self.watch.follow(self.path)
        self._is_disputed = False

    def _notice_change(self) -> None:
        if not self.path or self._document.in_gesture or QApplication.activeModalWidget():
            return  # the watch will ask again
        self.watch.follow(self.path)
        self._is_disputed, name = True, self.path.name
        try:
            opened = open_model(str(self.path))
        except MechsimError as error:
            self._document.mark_unsaved()
            self.said.emit(f"The file on disk has changed, and cannot be read. The model here is kept. {error}")
            return
        if not self._document.is_modified:
            self._reload(opened)
            return
        choices: dict[str, Choice] = {
            "&Keep mine": (_Role.RejectRole, self._document.mark_unsaved),
            "&Reload": (_Role.AcceptRole, partial(self._reload, opened)),
        }
        text = f"Another program has changed {name}, and you have unsaved changes too. Undo can take back a reload."
        ask(self._window, "The file has changed", text, choices)

    def _reload(self, opened: OpenedModel) -> None:
        self._text, self._is_disputed = opened.text, False
        self._given_up.clear()
        self._document.apply(opened.model, "Reload the file")
        self._document.mark_saved()
        self.said.emit(f"Reloaded {opened.source}, which another program has changed.")


def _is_among_presets(path: Path) -> bool:
    return path.resolve().parent == Path(str(resources.files("mechsim_resources.presets"))).resolve()
