"""Notices when another program changes the open file."""

from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

_MILLISECONDS = 1000

Stamp = tuple[int, int] | None
"""A file's time and size; None if it is gone."""


class DiskWatch(QObject):
    """It polls. The system's own notices miss network drives, and editors that replace a file rather than write it."""

    changed = Signal()
    """Sent until ``follow`` is called again, once the other program has finished writing."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._path: Path | None = None
        self._known: Stamp = None
        self._last_seen: Stamp = None
        self._timer = QTimer(self, interval=_MILLISECONDS)
        self._timer.timeout.connect(self.look)
        self._timer.start()

    @property
    def has_changed(self) -> bool:
        return self._stamp() != self._known

    def follow(self, path: Path | None) -> None:
        """Take the file as it is now for the known one."""
        self._path = path
        self._known = self._last_seen = self._stamp()

    def look(self) -> None:
        before, self._last_seen = self._last_seen, self._stamp()
        if self._last_seen == before != self._known:
            self.changed.emit()

    def _stamp(self) -> Stamp:
        try:
            status = self._path.stat() if self._path else None
        except OSError:
            return None
        return (status.st_mtime_ns, status.st_size) if status else None
