"""The open model and its run."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from mechsim_core import MechsimError, Model
from mechsim_core.solver.settings import resolve
from mechsim_core.solver.warm_up import is_compiled

from .history import Batch, History
from .runner import Compiler, Runner, Started

if TYPE_CHECKING:
    from threading import Thread

    from mechsim_core import Pose

_DEFAULT_PAGE = 10.0
_REPORTS_AT_ONCE = 16
_PATIENCE_SECONDS = 5


class Session(QObject):
    """Holds the document, and starts a new run for each new one."""

    opened = Signal()
    """Another mechanism has come, so views forget the user's choices. ``changed`` follows."""
    changed = Signal()
    """There is a new document, and no history yet."""
    started = Signal()
    """``history`` and ``poses`` are there."""
    grown = Signal()
    """``history`` has more rows."""
    state_changed = Signal()
    """``is_compiling`` or ``error`` has changed, or the run has met a warning or its end."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.model = Model()
        self.source = ""
        self.duration = _DEFAULT_PAGE
        """The model's own time for a run (s). The live run goes on past it, a page of this length at a time."""
        self.history: History | None = None
        self.poses: dict[str, Pose] | None = None
        self.error: MechsimError | None = None
        self._compiler: Compiler | None = None
        self._has_kernels = is_compiled()
        self._runner: Runner | None = None
        self._threads: list[Thread] = []

    @property
    def is_compiling(self) -> bool:
        return self._compiler is not None

    def open(self, model: Model, source: str) -> None:
        """Switch to another mechanism. ``source`` is its file or its preset's name."""
        self.source = source
        self._adopt(model)
        self.opened.emit()
        self.restart()

    def edit(self, model: Model) -> None:
        """Take a new version of the same mechanism."""
        self._adopt(model)
        self.restart()

    def restart(self) -> None:
        """Run the model again from its start."""
        self._drop_run()
        if self._has_kernels:
            self._runner = Runner(self.model, self.duration)
            self._threads = [thread for thread in self._threads if thread.is_alive()] + [self._runner.thread]
        elif not self._compiler:
            self._compiler = Compiler()
        self.changed.emit()
        self.state_changed.emit()

    def collect(self, playhead: float, until: float) -> None:
        """Take what the solver has ready, up to the time ``until``, but never push out the rows at the playhead."""
        if self._compiler and not self._compiler.is_busy:
            self._compiler, self._has_kernels = None, True
            self.restart()
        has_grown = has_news = False
        for _ in range(_REPORTS_AT_ONCE):
            history = self.history
            is_sated = history is not None and (history.span.end > until or not history.has_room_after(playhead))
            report = self._runner.take() if self._runner and not is_sated else None
            if report is None:
                break
            if isinstance(report, Started):
                self.history, self.poses = report
                self.started.emit()
            elif isinstance(report, Batch):
                assert history is not None
                history.append(report)
                has_grown = True
                has_news |= bool(history.stop) or any(event.kind == "warning" for event in report.events)
            else:
                self.error, has_news = report, True
        if has_grown:
            self.grown.emit()
        if has_news:
            self.state_changed.emit()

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

    def _adopt(self, model: Model) -> None:
        self._drop_run()
        self.model = model
        try:
            self.duration = resolve(model).time or _DEFAULT_PAGE
        except MechsimError:  # the run will report it
            self.duration = _DEFAULT_PAGE

    def _drop_run(self) -> None:
        if self._runner:
            self._runner.cancel()
        self._runner = self.history = self.poses = self.error = None
