"""The list of a run's events."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHeaderView, QTreeWidget, QTreeWidgetItem

from mechsim_core.solver.findings.cures import curable

from ...live.playback import Playback
from ...live.realism import MAKE_REAL, WHY_REAL

if TYPE_CHECKING:
    from mechsim_core import Event, Passage, Rattle

    from ...live.history import History

_NAMES = {"singular": "Singular pose", "near-singular": "Near miss", "locked": "Lock-up", "failed": "Solver stops"}
_MOST = 2000
_OFFER = 2  # its column


class EventList(QTreeWidget):
    """Lists the latest events, under a line for each joint that rattles. Choosing one pauses at its exact time."""

    real_wanted = Signal()

    def __init__(self, playback: Playback) -> None:
        super().__init__()
        self.setRootIsDecorated(False)
        self._playback = playback
        self._history: History | None = None
        self._listed: list[Event | Passage] = []
        self._summaries: list[QTreeWidgetItem] = []
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHeaderLabels(["t, s", "Event", ""])
        self.setColumnWidth(0, 72)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.setColumnWidth(_OFFER, self.fontMetrics().horizontalAdvance(MAKE_REAL) + 16)
        self.itemClicked.connect(self._jump)
        self.itemActivated.connect(self._jump)
        playback.session.changed.connect(self._refresh)
        playback.session.grown.connect(self._refresh)

    def _jump(self, item: QTreeWidgetItem, column: int) -> None:
        if column == _OFFER and item.text(_OFFER):
            self.real_wanted.emit()
        elif (time := item.data(0, Qt.ItemDataRole.UserRole)) is not None:
            self._playback.scrub(time)

    def _refresh(self) -> None:
        history = self._playback.session.history
        events: list[Event | Passage] = [*history.events[-_MOST:]] if history is not None else []
        if history is not None and history.passages:
            events = sorted([*events, *history.passages], key=lambda event: event.time)[-_MOST:]
        rattle = history.rattle if history is not None else {}
        if history is not self._history or len(rattle) != len(self._summaries) or not (self._listed or rattle):
            self.clear()
            self.setUniformRowHeights(not rattle)
            self.hideColumn(_OFFER)
            self._history, self._listed, self._summaries = history, [], [QTreeWidgetItem(self) for _ in rattle]
        for item, (joint, each) in zip(self._summaries, rattle.items(), strict=True):
            tip = (
                f"{joint}: {each.words}. That is of the run so far, up to t = {history.span.end:.4g} s."
                if history
                else ""
            )
            _fill(item, each.time, _summary(joint, each), tip)
        self._list(events)
        if history and not events and not rattle:
            QTreeWidgetItem(self, ["", "None so far"]).setFlags(Qt.ItemFlag.NoItemFlags)

    def _list(self, events: list[Event | Passage]) -> None:
        """Keep the lines that still hold. A passage is known only once it is over, and may come in before others."""
        top = len(self._summaries)
        while self._listed and (not events or self._listed[0] is not events[0]):
            del self._listed[0]
            self.takeTopLevelItem(top)
        while self._listed and (
            len(self._listed) > len(events) or self._listed[-1] is not events[len(self._listed) - 1]
        ):
            self._listed.pop()
            self.takeTopLevelItem(top + len(self._listed))
        for event in events[len(self._listed) :]:
            _fill(item := QTreeWidgetItem(self), event.time, _name(event), event.message)
            if (
                self._history is not None
                and (names := getattr(event, "unbounded", ()))
                and curable(self._history.model, names)
            ):
                item.setText(_OFFER, MAKE_REAL)
                item.setToolTip(_OFFER, WHY_REAL)
                item.setForeground(_OFFER, self.palette().link())
                self.showColumn(_OFFER)
        self._listed = events


def _summary(joint: str, rattle: Rattle) -> str:
    """The list is narrow, so its line for a joint is broken."""
    lines = [
        f"{joint}: {rattle.touches:,} touch{'es' * (rattle.touches != 1)}",
        f"apart {rattle.apart:.0%} of the time",
    ]
    return "\n".join(lines + [f"hardest strike {rattle.strike:.4g} N"] * bool(rattle.touches))


def _name(event: Event | Passage) -> str:
    if isinstance(event, tuple):
        return f"{event.joint} {'switches' if event.switches else 'keeps its'} side"
    return _NAMES.get(event.kind, event.kind.capitalize())


def _fill(item: QTreeWidgetItem, time: float | None, text: str, tip: str) -> None:
    item.setData(0, Qt.ItemDataRole.UserRole, time)
    for column, cell in enumerate(("" if time is None else f"{time:.4f}", text)):
        item.setText(column, cell)
        item.setToolTip(column, tip)
