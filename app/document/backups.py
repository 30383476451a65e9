"""Copies of unsaved work, and which of them were left behind by a window that did not close."""

import json
import uuid
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from platformdirs import user_data_path
from PySide6.QtCore import QLockFile

from mechsim_core import MechsimError, ModelError
from mechsim_core.exchange.atomic import replacing
from mechsim_core.model.plain import from_plain, to_plain

from .opened import OpenedModel


def backup_folder() -> Path:
    return user_data_path("mechsim", appauthor=False) / "recovery"


class Backup:
    """One copy. A lock beside it tells other windows that its owner is alive."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or backup_folder() / f"{uuid.uuid4().hex}.json"
        self._lock = QLockFile(str(self.path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # only the owner's death frees it, however long it has been held

    @property
    def written_at(self) -> datetime:
        return datetime.fromtimestamp(self.path.stat().st_mtime)

    def claim(self) -> bool:
        """Take the lock, unless a living process has it."""
        if self._lock.isLocked() or self._lock.tryLock(0):
            return True
        # What the lock file says may be missing, damaged or about another host. But a living owner also holds the
        # operating system's lock on it, and then it cannot be removed.
        return self._lock.removeStaleLockFile() and self._lock.tryLock(0)

    def release(self) -> None:
        """Leave the copy for a later start."""
        self._lock.unlock()

    def write(self, opened: OpenedModel) -> None:
        # JSON, because writing a large model's TOML around its comments is slow enough to be felt.
        content = json.dumps({"source": opened.source, "text": opened.text, "model": to_plain(opened.model)})
        with suppress(OSError):  # the write will name the cause
            self.path.parent.mkdir(parents=True, exist_ok=True)
        self.claim()
        with replacing(self.path) as file:
            file.write(content.encode())

    def read(self) -> OpenedModel:
        try:
            content = json.loads(self.path.read_bytes())
            return OpenedModel(from_plain(content["model"]), content["source"], content["text"])
        except (OSError, ValueError, LookupError, TypeError, MechsimError) as error:
            raise ModelError(f"the copy cannot be read: {error}", file=str(self.path)) from None

    def discard(self) -> None:
        with suppress(OSError):
            self.path.unlink()
        self.release()


def claim_abandoned() -> Backup | None:
    """Return the newest copy whose owner has died."""
    with suppress(OSError):
        backups = sorted(map(Backup, backup_folder().glob("*.json")), key=lambda backup: backup.written_at)
        return next((backup for backup in reversed(backups) if backup.claim()), None)
    return None
