"""Runs the ideal twin of a model whose joints or bars give way, to be plotted beside it."""

from PySide6.QtCore import QObject, Signal

from mechsim_core import Model
from mechsim_core.model.elasticity import idealised, is_ideal

from .history import History
from .playback import Playback
from .run import Run
from .session import mechanics

_LAST_WAIT = 2.0  # s


class IdealRun(QObject):
    """Keeps up with the page in sight. It starts once the model's own run has, and never during a gesture."""

    changed = Signal()
    """``history`` is another, or has more rows."""

    def __init__(self, playback: Playback) -> None:
        super().__init__(playback)
        self._playback, self._session = playback, playback.session
        self._is_wanted = True
        self._run: Run | None = None
        self._twin: tuple[Model, float] | None = None
        self._twin_of: Model | None = None
        playback.timer.timeout.connect(self._keep_up)

    @property
    def history(self) -> History | None:
        """The rows to draw beside the session's ``latest``; None while there are none for that model."""
        latest = self._session.latest
        is_due = self._run and latest is not None and latest.model is self._twin_of
        return self._run.history if self._run and is_due else None

    def set_wanted(self, is_wanted: bool) -> None:
        self._is_wanted = is_wanted
        self._drop()
        self.changed.emit()

    def close(self) -> None:
        run = self._run
        self.set_wanted(False)
        if run:
            run.runner.thread.join(_LAST_WAIT)

    def _keep_up(self) -> None:
        latest, page = self._session.latest, self._playback.page
        if not latest or not self._is_wanted or self._session.document.in_gesture:
            return
        if self._run and self._run.history and self._run.history.span.start > self._playback.time:
            self._drop()  # it has forgotten what is now in sight
        has_changed = latest.model is not self._twin_of
        if has_changed:
            self._follow(latest.model)
        if self._run:
            self._run.runner.go_on()
            reach = self._run.history.span.end if self._run.history else 0
            has_grown, _ = self._run.collect(self._playback.time, page.end + page.length)
            if has_changed or (has_grown and reach < page.end):
                self.changed.emit()

    def _follow(self, model: Model) -> None:
        twin = None if is_ideal(model) else (mechanics(idealised(model)), self._session.duration)
        if twin != self._twin:
            self._drop()
            self._run = twin and Run(*twin)
        self._twin, self._twin_of = twin, model

    def _drop(self) -> None:
        if self._run:
            self._run.runner.cancel()
        self._run = self._twin = self._twin_of = None
