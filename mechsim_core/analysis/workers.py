"""Spreads a study's runs over threads, processes or a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import ExitStack
from functools import partial
from itertools import islice
from typing import Any

from ..model.errors import MechsimError, ModelError
from ..model.factors import Point
from ..solver.warm_up import warm_up
from .trial import Job, Trial, run_trial

_POLL_SECONDS = 0.1
_IN_FLIGHT = 256
_stopped_in_this_process: Callable[[], bool] | None = None


def trials(
    job: Job,
    points: Mapping[int, Point],
    stop: threading.Event,
    *,
    workers: int | None,
    processes: bool,
    scheduler: str | None,
) -> Generator[tuple[int, Trial], None, None]:
    """Yield each point's number and trial as it finishes, until all have or ``stop`` is set."""
    with ExitStack() as cleanup:
        executor, work = _cluster(scheduler, cleanup) if scheduler else _local(workers or _cores(), processes, cleanup)
        waiting, running = iter(points.items()), dict[Any, int]()
        while not stop.is_set():
            running |= {
                executor.submit(work, job, point): number
                for number, point in islice(waiting, _IN_FLIGHT - len(running))
            }
            if not running:
                return
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                try:
                    yield running.pop(future), future.result()
                except BrokenExecutor:
                    raise MechsimError("a worker process has died; run the study again to go on from here") from None


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _local(workers: int, processes: bool, cleanup: ExitStack) -> tuple[Executor, Callable[..., Any]]:
    """Threads start at once, and suit long runs, which release the GIL. Many short ones need processes."""
    warm_up()
    executor: Executor
    if processes and workers > 1:
        context = multiprocessing.get_context("spawn")
        over: Any = context.Event()
        executor, work = ProcessPoolExecutor(workers, context, _start_process, (over,)), partial(_in_process)
    else:
        over = threading.Event()
        executor, work = ThreadPoolExecutor(workers, "study"), partial(run_trial, is_cancelled=over.is_set)
    cleanup.callback(executor.shutdown, cancel_futures=True)
    cleanup.callback(over.set)
    return executor, work


def _start_process(over: Any) -> None:
    global _stopped_in_this_process
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    _stopped_in_this_process = over.is_set


def _in_process(job: Job, point: Point) -> Trial | None:
    return run_trial(job, point, _stopped_in_this_process)


def _cluster(address: str, cleanup: ExitStack) -> tuple[Executor, Callable[..., Any]]:
    try:
        from distributed import Client
    except ImportError:
        raise ModelError(
            'a scheduler needs Dask: install mechsim with its extra, as in pip install ".[cluster]"'
        ) from None
    try:
        client = cleanup.enter_context(Client(address, timeout=10, set_as_default=False))
    except (OSError, ValueError) as error:
        raise ModelError(f"the scheduler at {address} cannot be reached: {error}") from None
    return client.get_executor(pure=False), run_trial
