"""Spreads a study's runs over threads, processes or a Dask cluster."""

import os
import threading
from collections.abc import Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from itertools import islice

from ...solver.run.warm_up import warm_up
from .cluster import Cluster
from .factors import Point
from .one_run import Job, Trial
from .pools import Pool, Processes, Threads

_POLL_SECONDS = 0.1
_IN_FLIGHT = 256


def trials(
    job: Job,
    points: Mapping[int, Point],
    stop: threading.Event,
    *,
    workers: int | None,
    processes: bool,
    scheduler: str | None,
) -> Generator[tuple[int, Trial], None, None]:
    """Yield each point's number and trial as it finishes, until all have or ``stop`` is set.

    If the workers are lost, it raises ``WorkersLostError`` after the trials that had arrived.
    """
    with closing(Cluster(scheduler) if scheduler else _local(workers or _cores(), processes)) as pool:
        waiting, running = iter(points.items()), dict[Future[Trial | None], int]()
        try:
            while not stop.is_set():
                for number, point in islice(waiting, _IN_FLIGHT - len(running)):
                    running[pool.submit(job, point)] = number
                if not running:
                    return
                done = wait(running, _POLL_SECONDS, FIRST_COMPLETED).done
                for future in done:
                    if trial := future.result():
                        yield running.pop(future), trial
                if not done:
                    pool.check()
        except Exception as error:
            for future, number in running.items():
                if future.done() and not (future.cancelled() or future.exception()) and (trial := future.result()):
                    yield number, trial
            if loss := pool.loss(error):
                raise loss from None
            raise


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _local(workers: int, processes: bool) -> Pool:
    warm_up()
    return Processes(workers) if processes and workers > 1 else Threads(workers)
