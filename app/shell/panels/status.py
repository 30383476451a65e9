"""The status bar: the hint line, and the mechanism's freedoms."""

from PySide6.QtWidgets import QLabel, QStatusBar

from ...live.session import Session
from ...widgets.labels import ElidedLine

_MESSAGE_MILLISECONDS = 6000
_MEANING = (
    "Mobility: the independent ways in which the mechanism can move, with its drivers off.\n"
    "Redundant constraints: those that repeat others, and so leave some reactions indeterminate.\n"
    "A dash means that the model cannot be assembled yet."
)


class StatusBar(QStatusBar):
    """A passing message covers the hint for a while. The counts are always there."""

    def __init__(self, session: Session) -> None:
        super().__init__(sizeGripEnabled=False)
        self._session = session
        self.hint = ElidedLine("hint")
        self.counts = QLabel()
        self.counts.setToolTip(_MEANING)
        self.counts.setContentsMargins(12, 0, 8, 0)
        self.addWidget(self.hint, 1)
        self.addPermanentWidget(self.counts)
        session.counted.connect(self._show_counts)
        session.changed.connect(self._show_counts)
        self._show_counts()

    def say(self, message: str) -> None:
        self.showMessage(message, _MESSAGE_MILLISECONDS)

    def _show_counts(self) -> None:
        model, found = self._session.model, self._session.mobility
        unknown = "–" if model.bodies else "0"
        mobility, redundant = (found.mobility, found.redundant) if found else (unknown, unknown)
        self.counts.setText(
            f"Mobility {mobility}   ·   Drivers {len(model.drivers)}   ·   Redundant constraints {redundant}"
        )
