"""The playhead: the one instant that the canvas and the plots show."""

import math
from time import perf_counter

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from mechsim_core import MechsimError
from mechsim_core.model.expressions.numbers import Numbers

from .history import Span
from .pace import Pace
from .session import Session

_FRAME_MILLISECONDS, _AWAITING_MILLISECONDS = 16, 2
_LONGEST_FRAME = 0.1  # s; after a stall the motion goes on from where it was
_STEP = 1 / 30  # s of playback
_ZOOMS = range(-3, 13)


class Playback(QObject):
    """Moves through a session's history in real time, and draws more of it from the solver as it goes."""

    moved = Signal()
    """``time`` has changed, or the row at that time has come."""
    page_changed = Signal()
    changed = Signal()
    """``is_playing`` or ``speed`` has changed."""
    held_changed = Signal()
    """``held_to`` may have changed."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.time = 0.0
        self.is_playing = False
        self.speed = 1.0
        """Simulated seconds in each second."""
        self.page = Span(0, session.duration)
        """The span that the plots show. It jumps when the playhead leaves it."""
        self._pace = Pace()
        self._zoom = 0
        self._has_run_out = False
        self._goal: float | None = None
        self._last_tick = perf_counter()
        self.timer = QTimer(self, interval=_FRAME_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
        self.timer.timeout.connect(self._tick)
        self.timer.start()
        session.opened.connect(self._begin)
        session.changed.connect(self._rewind)
        # Queued, it comes after every view has taken the edit, and before any is painted.
        session.changed.connect(self._keep_up, Qt.ConnectionType.QueuedConnection)
        session.grown.connect(self.moved)

    @property
    def held_to(self) -> float | None:
        """The speed to which a slow solver holds the playhead; None while it keeps up, or in a pause."""
        return self._pace.held_to

    def set_playing(self, playing: bool) -> None:
        """Play or pause. Playing from where the mechanism stopped starts it again."""
        if playing and self._has_ended():
            self.reset()
        self.is_playing, self._has_run_out, self._goal = playing, False, None
        self._forget_pace()
        self.changed.emit()

    def toggle(self) -> None:
        self.set_playing(not self.is_playing)

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self._forget_pace()
        self.changed.emit()

    def step(self, frames: int) -> None:
        """Pause, and move a little forward or back; the lower the speed, the less."""
        self.scrub(self.time + frames * _STEP * self.speed)

    def scrub(self, time: float) -> None:
        """Pause at a time."""
        self.set_playing(False)
        self.seek(time)

    def visit(self, time: float) -> None:
        """Pause at a time, even one that the run has forgotten or has yet to reach."""
        if self.session.history and time < self.session.history.span.start:
            self.session.restart()
        self.scrub(time)
        self._goal = None if self.time == time else time

    def reset(self) -> None:
        """Go back to the start, running the model again if the start has been forgotten."""
        self._goal = None
        if self.session.history and self.session.history.span.start > 0:
            self.session.restart()
        self.seek(0)

    def seek(self, time: float) -> None:
        """Move to the computed time nearest to ``time``."""
        start, end = self.session.history.span if self.session.history else (0, 0)
        self.time = min(max(time, start), end)
        length = self.session.duration / 2**self._zoom
        number = math.floor(self.time / length)
        page = Span(number * length, (number + 1) * length)
        if page != self.page:
            self.page = page
            self.page_changed.emit()
        self.moved.emit()

    def zoom(self, steps: int) -> None:
        """Halve the page's length ``steps`` times, or double it if ``steps`` is negative."""
        self._zoom = min(max(self._zoom + steps, _ZOOMS[0]), _ZOOMS[-1])
        self.seek(self.time)

    def _begin(self) -> None:
        model = self.session.model
        self._zoom = 0
        try:
            speed = Numbers(model).of(model.view.speed)
        except MechsimError:  # the problems list will report it
            speed = 1
        self.speed = speed if speed > 0 else 1
        self.set_playing(True)

    def _rewind(self) -> None:
        if self.session.history:  # the edit has left the motion as it was
            return
        self._goal = None
        self._forget_pace()
        self._set_pace()
        self.seek(0)
        if self._has_run_out:  # it was a lock-up that paused the last run, and not the user
            self.set_playing(True)

    def _keep_up(self) -> None:
        if self.session.is_awaited and self.session.await_quick_run():
            self._tick()

    def _set_pace(self) -> None:
        wanted = _AWAITING_MILLISECONDS if self.session.is_awaited else _FRAME_MILLISECONDS
        if wanted != self.timer.interval():
            self.timer.setInterval(wanted)

    def _forget_pace(self) -> None:
        self._pace = Pace()
        self.held_changed.emit()

    def _advance(self, elapsed: float) -> None:
        before, held_to, wanted = self.time, self.held_to, min(elapsed, _LONGEST_FRAME) * self.speed
        self.seek(before + wanted)
        self._pace.add_frame(elapsed, wanted, self.time - before)
        if self.held_to != held_to:
            self.held_changed.emit()

    def _has_ended(self) -> bool:
        history = self.session.history
        return bool(history and history.stop and self.time >= history.span.end)

    def _tick(self) -> None:
        now = perf_counter()
        elapsed, self._last_tick = now - self._last_tick, now
        # The next page is fetched shortly before it is due, so that it appears whole.
        is_page_ending = self.page.end - self.time < max(self.speed / 2, self.page.length / 20)
        until = max(self.page.end + self.page.length * is_page_ending, self.session.duration)
        self.session.collect(self.time, max(until, self._goal or 0))
        self._set_pace()
        if self._goal is not None and self.session.history:
            self.seek(self._goal)
            if self.time == self._goal or self._has_ended():
                self._goal = None
        if self.is_playing and self.session.history:
            self._advance(elapsed)
            if self._has_ended():
                self.set_playing(False)
                self._has_run_out = True
