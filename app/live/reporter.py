"""Keeps the sizing report of the model that runs."""

from __future__ import annotations

import multiprocessing
import signal
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from mechsim_core import MechsimError, Model
from mechsim_core.model.elasticity import is_ideal
from mechsim_core.solver.cancelling import cancelled_by

from ..shell.faults import logged
from .session import Session

if TYPE_CHECKING:
    from mechsim_core import Report

_POLL_MILLISECONDS = 100  # also a pause in which a run of edits starts no work
_LAST_WAIT, _CANCEL_SECONDS = 2.0, 0.05  # s


class _Job(threading.Thread):
    def __init__(self, model: Model) -> None:
        super().__init__(name="report", daemon=True)
        self.model, self.cancelled = model, threading.Event()
        self.outcome: Report | MechsimError | None = None
        self.start()

    def run(self) -> None:
        with cancelled_by(self.cancelled):
            for stage in _stages(self.model) if is_ideal(self.model) else self._from_a_process():
                self.outcome = stage

    def _from_a_process(self) -> Iterator[Report | MechsimError]:
        """A model that rings takes many seconds, in which a thread would share the interpreter with run and window."""
        context = multiprocessing.get_context("spawn")
        receiver, sender = context.Pipe(duplex=False)
        process = context.Process(target=_send_stages, args=(self.model, sender), daemon=True)
        try:
            with sender:
                process.start()
            while not self.cancelled.is_set():
                if receiver.poll(_CANCEL_SECONDS):
                    if (sent := receiver.recv()) is None:
                        return
                    yield MechsimError(sent) if isinstance(sent, str) else replace(sent, model=self.model)
        except (OSError, EOFError):  # no process can be had, or it has died
            yield from _stages(self.model)
        finally:
            receiver.close()
            if process.pid:
                process.kill()
                process.join()


def _stages(model: Model) -> Iterator[Report | MechsimError]:
    from mechsim_core.analysis.sizing.report import report_in_stages

    try:
        yield from report_in_stages(model)
    except MechsimError as error:
        yield error
    except Exception as error:  # a fault of ours must not look like work that is merely slow
        yield MechsimError(logged(error))


def _send_stages(model: Model, sender: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C, and then ends this process
    with suppress(OSError):  # the window has gone
        for stage in _stages(model):
            sender.send(str(stage) if isinstance(stage, MechsimError) else stage)
        sender.send(None)


class Reporter(QObject):
    """Works apart, once the plots have their first page and no gesture is going on. An edit cancels it."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._model = session, session.model
        self.outcome: Report | MechsimError | None = None
        """Always of the present model; None until there is one."""
        self._job: _Job | None = None
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)
        session.changed.connect(self._follow)

    @property
    def is_working(self) -> bool:
        return self._timer.isActive()

    @property
    def is_slow(self) -> bool:
        """Whether the model rings, so that its report takes long enough for the wait to need a word."""
        return not is_ideal(self._model)

    def close(self) -> None:
        self._timer.stop()
        if self._job:
            self._job.cancelled.set()
            self._job.join(_LAST_WAIT)

    def _follow(self) -> None:
        before, self._model = self._model, self._session.model
        if self._model is before or self._session.history:  # the motion is as it was
            return
        if self._job:
            self._job.cancelled.set()
        self.outcome = None
        self._timer.start()
        self.changed.emit()

    def _poll(self) -> None:
        session, job = self._session, self._job
        if job and job.is_alive():
            if job.outcome is not self.outcome and not job.cancelled.is_set():  # the figures come before the check
                self.outcome = job.outcome
                self.changed.emit()
            return
        self._job = None
        if job and not job.cancelled.is_set():
            self._finish(job.outcome)
        elif not session.model.joints or (session.error and not session.history):
            self._finish(None)
        elif session.history is not None and session.latest is session.history and not session.document.in_gesture:
            self._job = _Job(session.model)

    def _finish(self, outcome: Report | MechsimError | None) -> None:
        self._timer.stop()
        self.outcome = outcome
        self.changed.emit()
