"""The list of a run's events."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QTreeWidget, QTreeWidgetItem

from ...live.playback import Playback

if TYPE_CHECKING:
    from mechsim_core import Event

_NAMES = {"singular": "Singular pose", "near-singular": "Near miss", "locked": "Lock-up", "failed": "Solver stops"}
_MOST = 2000


class EventList(QTreeWidget):
    """Lists the latest events. Choosing one pauses at its exact time."""

    def __init__(self, playback: Playback) -> None:
        super().__init__()
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self._playback = playback
        self._listed: list[Event] = []
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHeaderLabels(["t, s", "Event"])
        self.setColumnWidth(0, 72)
        self.itemClicked.connect(self._jump)
        self.itemActivated.connect(self._jump)
        playback.session.changed.connect(self._refresh)
        playback.session.grown.connect(self._refresh)

    def _jump(self, item: QTreeWidgetItem) -> None:
        if self._listed:
            self._playback.scrub(self._listed[self.indexOfTopLevelItem(item)].time)

    def _refresh(self) -> None:
        history = self._playback.session.history
        events = history.events[-_MOST:] if history is not None else []
        if not events or not self._listed:
            self.clear()
            self._listed = []
        while self._listed and self._listed[0] is not events[0]:
            del self._listed[0]
            self.takeTopLevelItem(0)
        for event in events[len(self._listed) :]:
            item = QTreeWidgetItem(self, [f"{event.time:.4f}", _NAMES.get(event.kind, event.kind.capitalize())])
            for column in range(2):
                item.setToolTip(column, event.message)
        self._listed = events
        if history and not events:
            QTreeWidgetItem(self, ["", "None so far"]).setFlags(Qt.ItemFlag.NoItemFlags)
