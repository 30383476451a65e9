"""The run that follows the document."""

from __future__ import annotations

from threading import Thread
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from mechsim_core import MechsimError, Model, Pose
from mechsim_core.kernels.cache import is_compiled
from mechsim_core.model.document import View
from mechsim_core.solver.settings import resolve

from ..document.history import Document
from .compiler import Compiler
from .history import History
from .run import Run
from .runner import MobilityCounter

if TYPE_CHECKING:
    from mechsim_core.handling.mobility import Mobility

_DEFAULT_PAGE = 10.0
_NO_VIEW = View()
_PATIENCE_SECONDS = 5
_QUICK_SECONDS = 0.016


class Session(QObject):
    """Runs the document's model, and again after each edit.

    ``history``, ``poses`` and ``error`` always belong to ``model``. Edits can come faster than runs, so one run
    finishes its first page before the newest model starts, and ``latest`` holds that page for curves and traces.
    """

    opened = Signal()
    """Another mechanism has come, so views forget the user's choices. ``changed`` follows."""
    changed = Signal()
    """``model`` is new. There is no history yet, unless the edit has left the motion as it was."""
    started = Signal()
    """``history`` and ``poses`` are there. Sent again after an edit that leaves the motion as it was."""
    grown = Signal()
    """``history`` has more rows."""
    latest_changed = Signal()
    """``latest`` is another history, or has more rows."""
    state_changed = Signal()
    """``is_compiling`` or ``error`` has changed, or the run has met a warning or its end."""
    counted = Signal()
    """``mobility`` is up to date."""

    def __init__(self, document: Document, parent: QObject | None = None, compiler: Compiler | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.model = document.model
        self.source = ""
        """The model's file or its preset's name; empty for a new model."""
        self.duration = _DEFAULT_PAGE
        """The model's own time for a run (s). The live run goes on past it, a page of this length at a time."""
        self.history: History | None = None
        self.poses: dict[str, Pose] | None = None
        self.error: MechsimError | None = None
        self.latest: History | None = None
        """The newest rows worth drawing. Just after an edit they are an earlier model's: see their ``model``."""
        self.mobility: Mobility | None = None
        """None while it is unknown, as when the model cannot be assembled."""
        self._compiler = compiler
        self._has_kernels = is_compiled()
        self._run: Run | None = None
        self._is_outdated = False
        self._is_announced = False
        self._is_quick = False
        self._counter: MobilityCounter | None = None
        self._needs_count = False
        self._threads: list[Thread] = []
        document.opened.connect(self._open)
        document.changed.connect(self._follow)

    @property
    def is_compiling(self) -> bool:
        return self._compiler is not None and not self._has_kernels

    @property
    def is_awaited(self) -> bool:
        """Whether a gesture is waiting for the first page of its run."""
        run = self._run
        return self.document.in_gesture and run is not None and (self._is_outdated or not run.is_worth_showing)

    def restart(self) -> None:
        """Run the model again from its start."""
        self.history = self.poses = self.error = self._counter = None
        self._is_outdated = True
        # A gesture's slow run would hold its drawing up, so ``collect`` starts that afterwards.
        run, can_begin = self._run, self._is_quick or not self.document.in_gesture
        if not run or not self.model.bodies or (run.is_worth_showing and can_begin):
            self._start()
        self.changed.emit()
        self.state_changed.emit()

    def await_quick_run(self) -> bool:
        """Wait for a run that takes less than a frame, to be painted with its drawing. Tell whether it has come."""
        run = self._run if self._is_quick and not self._is_outdated else None
        return run is not None and run.runner.has_first_page.wait(2 * _QUICK_SECONDS)

    def collect(self, playhead: float, until: float) -> None:
        """Take what the solver has ready, up to the time ``until``, but never push out the rows at the playhead."""
        if self._compiler and not self._has_kernels and not self._compiler.is_busy:
            self._has_kernels = True
            self.restart()
        run = self._run
        if run is None:
            return
        if not self.document.in_gesture:
            run.runner.go_on()
        has_grown, has_news = run.collect(playhead, until)
        if self.document.in_gesture and not run.is_worth_showing:
            return  # a drag has no time for drawing a page twice
        if not self._is_outdated:
            self._announce(run, has_grown, has_news)
        if run.is_worth_showing:
            self._is_quick = run.runner.cost < _QUICK_SECONDS
            if has_grown or self.latest is not run.history:
                self._set_latest(run.history)
            if self._is_outdated:
                self._start()
            else:
                self._count()

    def close(self) -> None:
        """Stop all work, without waiting for it."""
        self._drop_run()
        if self._compiler:
            self._compiler.cancel()
            self._compiler = None

    def wait(self) -> None:
        """After ``close``, let the solver's threads end before the process does."""
        for thread in self._threads:
            thread.join(_PATIENCE_SECONDS)

    def _open(self) -> None:
        self._drop_run()
        self.history = self.poses = self.error = self.latest = self.mobility = None
        self._adopt()
        self.opened.emit()
        self.restart()
        self.counted.emit()

    def _follow(self) -> None:
        before = self.model
        if self.document.model is before:  # it has just been opened
            return
        self._adopt()
        if mechanics(self.model) != mechanics(before) or self.error:  # the error may lie in [view]
            self.restart()
        else:
            self._is_announced = False
            self.changed.emit()

    def _adopt(self) -> None:
        self.model = self.document.model
        try:
            self.duration = resolve(self.model).time or _DEFAULT_PAGE
        except MechsimError:  # the run will report it
            self.duration = _DEFAULT_PAGE

    def _start(self) -> None:
        self._drop_run()
        self._is_outdated, self._is_announced, self._needs_count = False, False, True
        if not self._has_kernels:
            self._compiler = self._compiler or Compiler()
        elif self.model.bodies:
            self._run = Run(self.model, self.duration)
            self._watch(self._run.runner.thread)
        else:
            self.mobility = None
            self._set_latest(None)
            self.counted.emit()

    def _announce(self, run: Run, has_grown: bool, has_news: bool) -> None:
        self.history, self.poses, self.error = run.history, run.poses, run.error
        if run.history is not None and not self._is_announced:
            self._is_announced, has_grown = True, bool(run.history)
            self.started.emit()
        if has_grown:
            self.grown.emit()
        if has_news:
            self.state_changed.emit()

    def _set_latest(self, history: History | None) -> None:
        self.latest = history
        self.latest_changed.emit()

    def _count(self) -> None:
        """Count the freedoms once the curves are drawn and the gesture is over, so that it delays neither."""
        if self._needs_count and not self.document.in_gesture:
            self._needs_count, self._counter = False, MobilityCounter(self.model)
            self._watch(self._counter.thread)
        elif self._counter and not self._counter.thread.is_alive():
            self.mobility, self._counter = self._counter.mobility, None
            self.counted.emit()

    def _watch(self, thread: Thread) -> None:
        self._threads = [other for other in self._threads if other.is_alive()] + [thread]

    def _drop_run(self) -> None:
        if self._run:
            self._run.runner.cancel()
        self._run = self._counter = None


def mechanics(model: Model) -> Model:
    """Return the model without all that cannot change its motion."""
    return model.model_copy(update={"name": "", "description": "", "view": _NO_VIEW, "studies": {}, "distances": {}})
