"""The threads or processes of this machine that carry out a study's runs."""

import multiprocessing
import os
import signal
import sys
import threading
from abc import ABC, abstractmethod
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from ctypes import c_bool

from ...model.errors import MechsimError
from .factors import Point
from .one_run import Job, Trial, run_trial

_MOST_PROCESSES_ON_WINDOWS = 61
_is_over = c_bool()
"""In a worker process, the flag that it shares with its parent."""


class WorkersLostError(MechsimError):
    """A study has lost what it runs on. Neither the model nor the study is at fault."""


class Pool(ABC):
    @abstractmethod
    def submit(self, job: Job, point: Point) -> Future[Trial | None]: ...

    @abstractmethod
    def close(self) -> None:
        """Drop the runs that have not finished."""

    def check(self) -> None:
        """Raise an error if waiting for the runs is of no use."""
        return

    def loss(self, error: Exception) -> WorkersLostError | None:
        """Explain an error, if it means that the workers are lost."""
        return None


class Threads(Pool):
    """They start at once, and suit long runs, which release the GIL."""

    def __init__(self, count: int) -> None:
        self._over = threading.Event()
        self._executor = ThreadPoolExecutor(count, "study")

    def submit(self, job: Job, point: Point) -> Future[Trial | None]:
        return self._executor.submit(run_trial, job, point, self._over.is_set)

    def close(self) -> None:
        self._over.set()
        self._executor.shutdown(cancel_futures=True)


class Processes(Pool):
    """They suit many short runs. They leave Ctrl-C to their parent, and end with it however it ends."""

    def __init__(self, count: int) -> None:
        if sys.platform == "win32":
            count = min(count, _MOST_PROCESSES_ON_WINDOWS)
        context = multiprocessing.get_context("spawn")
        self._over = context.RawValue(c_bool)  # an Event has a lock, which a worker could die holding
        self._executor = ProcessPoolExecutor(count, context, _start_process, (self._over,))
        # Submitting starts the processes. They inherit this thread's deafness, which covers their imports, and no
        # KeyboardInterrupt can leave one half started.
        self._submitter = ThreadPoolExecutor(1, "study", _block_interrupts)

    def submit(self, job: Job, point: Point) -> Future[Trial | None]:
        try:
            return self._submitter.submit(self._executor.submit, _run_in_process, job, point).result()
        except OSError as error:
            raise WorkersLostError(f"a worker process cannot be started ({error})") from None

    def close(self) -> None:
        self._over.value = True
        self._submitter.shutdown()
        self._executor.shutdown(cancel_futures=True)

    def loss(self, error: Exception) -> WorkersLostError | None:
        return WorkersLostError("a worker process has died") if isinstance(error, BrokenExecutor) else None


def _block_interrupts() -> None:
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])


def _start_process(is_over: c_bool) -> None:
    global _is_over
    _is_over = is_over
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run_in_process(job: Job, point: Point) -> Trial | None:
    return None if _is_over.value else run_trial(job, point, lambda: _is_over.value)
