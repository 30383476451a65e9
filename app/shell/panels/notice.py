"""A calm line above the plots that says why nothing moves."""

from html import escape

from PySide6.QtCore import Qt

from mechsim_core import AssemblyError

from ...live.session import Session
from ...widgets.labels import Paragraph


class Notice(Paragraph):
    """Tells of the first compile, of a model that cannot run, of a lock-up, and of warnings. Hidden at other times."""

    def __init__(self, session: Session) -> None:
        super().__init__("notice", rich=True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._session = session
        self.hide()
        session.state_changed.connect(self._refresh)
        session.latest_changed.connect(self._refresh)
        session.document.history_changed.connect(self._refresh)

    def _refresh(self) -> None:
        session = self._session
        if session.document.in_gesture and not session.error and not session.history:
            return  # between the runs of a drag it would blink
        headline, detail = _state(self._session)
        self.setText(f"<b>{escape(headline)}</b> {escape(detail)}")
        self.setVisible(bool(headline))


def _state(session: Session) -> tuple[str, str]:
    if session.is_compiling:
        return "Compiling the solver for this computer.", "This happens once. The mechanism then starts by itself."
    if isinstance(session.error, AssemblyError):
        return "Not assembled:", session.error.cause
    if session.error:
        return "The model cannot run:", str(session.error)
    if session.history is not None and session.history.stop:
        return f"The run ends at t = {session.history.stop.time:.6g} s.", session.history.stop.message
    if session.history is not None and session.history.warnings:
        return "Warning:", " ".join(event.message for event in session.history.warnings)
    return "", ""
