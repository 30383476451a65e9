"""The threads or processes of this machine that carry out a study's runs."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from ctypes import c_long
from multiprocessing.context import SpawnContext, SpawnProcess
from pathlib import Path
from types import ModuleType
from typing import Any

from ...model.errors import MechsimError
from ...solver.run.warm_up import warm_up
from .batches import Batch, Order, run_batch
from .factors import Point

_MOST_PROCESSES_ON_WINDOWS = 61
_round = c_long()
"""In a worker process, the count of ``abandon`` that it shares with its parent."""
_starting = threading.Lock()


class WorkersLostError(MechsimError):
    """A study has lost what it runs on. Neither the model nor the study is at fault."""


class Pool(ABC):
    depth: int
    """How many batches to have under way."""
    batch_seconds = 0.1
    """Long beside a hand-over, and short for one who watches the progress."""

    @abstractmethod
    def submit(self, order: Order, points: Sequence[Point]) -> Future[Batch]: ...

    @abstractmethod
    def close(self) -> None:
        """Drop the runs that have not finished, and end the workers."""

    def abandon(self) -> None:
        """Break off the runs that have been submitted, as far as can be. The pool stays of use."""
        return

    def check(self) -> None:
        """Raise an error if waiting for the runs is of no use."""
        return

    def loss(self, error: Exception) -> WorkersLostError | None:
        """Explain an error, if it means that the workers are lost."""
        return None


class Threads(Pool):
    """They start at once, and suit long runs, which release the GIL."""

    def __init__(self, count: int) -> None:
        self.depth, self._over = count, threading.Event()
        self._executor = ThreadPoolExecutor(count, "study")

    def submit(self, order: Order, points: Sequence[Point]) -> Future[Batch]:
        return self._executor.submit(run_batch, order, points, self.batch_seconds, self._over.is_set)

    def abandon(self) -> None:
        self._over.set()
        self._over = threading.Event()

    def close(self) -> None:
        self.abandon()
        self._executor.shutdown(cancel_futures=True)


class Processes(Pool):
    """They suit many short runs. They leave Ctrl-C to their parent, and end with it however it ends.

    Where ``can_fork``, they are copies of this one and work at once. Otherwise each takes a second to load mechsim.
    """

    def __init__(self, count: int) -> None:
        if sys.platform == "win32":
            count = min(count, _MOST_PROCESSES_ON_WINDOWS)
        self.depth, self._is_forked, self._spawner = 2 * count, can_fork(), _Spawner()
        context = multiprocessing.get_context("fork") if self._is_forked else self._spawner
        self._round = context.RawValue(c_long)  # an Event has a lock, which a worker could die holding
        self._greetings: list[Future[int]] = []
        try:
            self._executor = ProcessPoolExecutor(count, context, _start_process, (self._round,))
        except (OSError, NotImplementedError) as error:
            raise WorkersLostError(f"a worker process cannot be started ({error})") from None
        try:
            with _deaf():  # submitting starts the processes
                self._greetings += [self._executor.submit(os.getpid) for _ in range(1 if self._is_forked else count)]
        except BaseException as error:
            self.close()
            if isinstance(error, OSError):
                raise WorkersLostError(f"a worker process cannot be started ({error})") from None
            raise

    def is_ready(self) -> bool:
        """Tell whether a run would start at once. It raises an error if a process has died on the way."""
        return self._is_forked or any(greeting.done() and greeting.result() for greeting in self._greetings)

    def submit(self, order: Order, points: Sequence[Point]) -> Future[Batch]:
        return self._executor.submit(_run_in_process, order, points, self.batch_seconds, self._round.value)

    def abandon(self) -> None:
        self._round.value += 1

    def close(self) -> None:
        self.abandon()
        if not any(greeting.done() for greeting in self._greetings):  # their start is not worth waiting for
            for process in self._spawner.made:
                if process.pid:
                    process.terminate()
        self._executor.shutdown()

    def loss(self, error: Exception) -> WorkersLostError | None:
        return WorkersLostError("a worker process has died") if isinstance(error, BrokenExecutor) else None


def can_fork() -> bool:
    """Tell whether a copy of this process is safe: no other thread may hold a lock, and macOS allows none."""
    return sys.platform == "linux" and threading.active_count() == 1 and not multiprocessing.current_process().daemon


def can_spawn() -> bool:
    """Tell whether new interpreters can be started unasked. A program that embeds Python would start itself."""
    is_python = Path(sys.executable or "").name.lower().startswith("python") and not getattr(sys, "frozen", False)
    return is_python and not multiprocessing.current_process().daemon


class _Interpreter(SpawnProcess):
    """It is not told of the caller's script, which it would run again: a study needs nothing from there."""

    def start(self) -> None:
        with _starting:
            script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
            try:
                super().start()
            finally:
                sys.modules["__main__"] = script


class _Spawner(SpawnContext):
    def __init__(self) -> None:
        self.made: list[_Interpreter] = []

    def Process(self, **given: Any) -> _Interpreter:  # type: ignore[override]  # noqa: N802
        self.made.append(_Interpreter(**given))
        return self.made[-1]


@contextmanager
def _deaf() -> Iterator[None]:
    """Put off Ctrl-C. A process inherits that, which covers its imports."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_process(shared_round: c_long) -> None:
    global _round
    _round = shared_round
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a copy has its parent's handlers
    threading.Thread(target=_end_with_parent, daemon=True).start()
    warm_up()
    gc.freeze()  # a collection would copy every page that is shared with the parent, and finalise the parent's objects


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run_in_process(order: Order, points: Sequence[Point], seconds: float, round_: int) -> Batch:
    return run_batch(order, points, seconds, lambda: _round.value != round_)
