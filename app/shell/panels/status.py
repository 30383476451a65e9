"""The status bar: the hint line, a slow solver's pace, and the mechanism's freedoms."""

from PySide6.QtWidgets import QLabel, QStatusBar

from mechsim_core.model.elasticity import is_ideal

from ...live.playback import Playback
from ...widgets.labels import ElidedLine

_MESSAGE_MILLISECONDS = 6000
_MEANING = (
    "Mobility: the independent ways in which the mechanism can move, with its drivers off.\n"
    "Redundant constraints: those that repeat others, and so leave some reactions indeterminate.\n"
    "A dash means that the model cannot be assembled yet."
)
_AS_IDEAL = (
    "\nThe counts take joints as exact and bars as rigid. The run does not:\n"
    "play and bending add freedoms, and may settle how redundant constraints share a load."
)
_WHY_SLOW = (
    "The motion is shown as fast as it can be computed, and is no less accurate for that.\n"
    "What has been computed plays again at full speed."
)
_FASTER = "\nTo go faster, give play to fewer joints, or bars fewer segments, or loosen the tolerance."


class StatusBar(QStatusBar):
    """A passing message covers the hint for a while. The counts are always there."""

    def __init__(self, playback: Playback) -> None:
        super().__init__(sizeGripEnabled=False)
        self._playback = playback
        self._session = session = playback.session
        self.hint = ElidedLine("hint")
        self.pace = QLabel()
        self.pace.setObjectName("pace")
        self.pace.hide()
        self.counts = QLabel()
        self.counts.setContentsMargins(12, 0, 8, 0)
        self.addWidget(self.hint, 1)
        self.addPermanentWidget(self.pace)
        self.addPermanentWidget(self.counts)
        playback.held_changed.connect(self._show_pace)
        session.counted.connect(self._show_counts)
        session.changed.connect(self._show_counts)
        self._show_counts()

    def say(self, message: str) -> None:
        self.showMessage(message, _MESSAGE_MILLISECONDS)

    def _show_pace(self) -> None:
        held_to = self._playback.held_to
        self.pace.setVisible(held_to is not None)
        if held_to is not None:
            self.pace.setText(f"Slowed to {held_to:.2g}× by computing" if held_to else "Computing…")
            self.pace.setToolTip(_WHY_SLOW + _FASTER * (not is_ideal(self._session.model)))

    def _show_counts(self) -> None:
        model, found = self._session.model, self._session.mobility
        unknown = "–" if model.bodies else "0"
        mobility, redundant = (found.mobility, found.redundant) if found else (unknown, unknown)
        counts = f"Mobility {mobility}   ·   Drivers {len(model.drivers)}   ·   Redundant constraints {redundant}"
        self.counts.setText(counts if is_ideal(model) else f"Taken as rigid and exact:   {counts}")
        self.counts.setToolTip(_MEANING + _AS_IDEAL * (not is_ideal(model)))
