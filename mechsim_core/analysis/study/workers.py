"""Spreads a study's runs over threads, processes or a Dask cluster."""

import math
import os
import threading
from collections import deque
from collections.abc import Generator, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait

from ...solver.run.warm_up import warm_up
from .batches import Batch, Order
from .cluster import Cluster
from .factors import Point
from .one_run import Job, Trial
from .pools import Pool, Processes, Threads, WorkersLostError, can_fork, can_spawn

_POLL_SECONDS = 0.1
_WORTH_FORKING = 32
"""Runs. Fewer are either over before a process is copied, or so long that threads do as well."""
_WORTH_SPAWNING = 3.0
"""Seconds of work, done and foreseen, that win back the start of new interpreters."""


class Workers:
    """What runs are carried out on. It serves any number of calls of ``trials``, one after another, until closed.

    It begins with threads, and goes over to processes when there is work enough and they are ready. ``processes``
    forces that choice, and a Dask ``scheduler`` replaces both.
    """

    def __init__(self, count: int | None = None, processes: bool | None = None, scheduler: str | None = None) -> None:
        self._count, self._scheduler = count or _cores(), scheduler
        self._wants_processes = processes if self._count > 1 and not scheduler else False
        self._first: Pool | None = None
        self._processes: Processes | None = None
        self._has_gone_over = False
        self._order: Order | None = None
        self._asked, self._worked, self._pace = 0, 0.0, 0.0  # runs, their seconds, and the seconds of a recent one

    def trials(
        self, job: Job, points: Mapping[int, Point], stop: threading.Event
    ) -> Generator[tuple[int, Trial], None, None]:
        """Yield each point's number and trial as it finishes, until all have or ``stop`` is set.

        If the workers are lost, it raises ``WorkersLostError`` after the trials that had arrived.
        """
        if self._order is None or self._order.job is not job:
            self._order, self._pace = Order(job), 0.0
        waiting, running = deque(points), dict[Future[Batch], list[int]]()
        try:
            self._prepare(len(points))
            while (waiting or running) and not stop.is_set():
                pool = self._pool(len(waiting))
                while waiting and len(running) < pool.depth:
                    numbers = [waiting.popleft() for _ in range(self._batch_size(pool, len(waiting)))]
                    running[pool.submit(self._order, [points[number] for number in numbers])] = numbers
                done = wait(running, _POLL_SECONDS, FIRST_COMPLETED).done
                for future in done:
                    batch, numbers = future.result(), running.pop(future)
                    waiting.extendleft(reversed(numbers[len(batch.trials) :]))
                    self._worked, self._pace = self._worked + batch.seconds, batch.seconds / max(len(batch.trials), 1)
                    yield from zip(numbers, batch.trials, strict=False)
                if not done:
                    pool.check()
        except Exception as error:
            for future, numbers in running.items():
                if future.done() and not (future.cancelled() or future.exception()):
                    yield from zip(numbers, future.result().trials, strict=False)
            for pool in self._pools():
                if loss := pool.loss(error):
                    raise loss from None
            raise
        finally:
            for pool in self._pools():
                pool.abandon()

    def close(self) -> None:
        for pool in self._pools():
            pool.close()
        self._first, self._processes, self._has_gone_over = None, None, False

    def _pools(self) -> Iterator[Pool]:
        return filter(None, (self._first, self._processes))

    def _prepare(self, runs: int) -> None:
        self._asked += runs
        if self._scheduler:
            self._first = self._first or Cluster(self._scheduler)
            return
        warm_up()
        is_worth = self._wants_processes or (self._wants_processes is None and self._asked >= _WORTH_FORKING)
        if runs and is_worth and not self._processes:
            self.close()  # no copy is safe beside threads, even idle ones
            if self._wants_processes or can_fork():
                self._start_processes()

    def _pool(self, waiting: int) -> Pool:
        """Return the pool for the next batches."""
        is_worth = waiting >= self._count and self._worked + waiting * self._pace > _WORTH_SPAWNING
        if is_worth and self._wants_processes is None and not self._processes and can_spawn():
            self._start_processes()
        if self._processes and not self._has_gone_over:
            try:
                self._has_gone_over = self._processes.is_ready()
            except BrokenExecutor:
                if self._wants_processes:
                    raise
                self._processes.close()
                self._processes, self._wants_processes = None, False
        if self._processes and self._has_gone_over:
            return self._processes
        self._first = self._first or Threads(self._count)
        return self._first

    def _start_processes(self) -> None:
        """Where nobody asked for them and they cannot be had, the threads go on."""
        try:
            self._processes = Processes(self._count)
        except WorkersLostError:
            if self._wants_processes:
                raise
            self._wants_processes = False

    def _batch_size(self, pool: Pool, waiting: int) -> int:
        """Towards the end batches shrink, so that all workers finish together."""
        if not self._pace:
            return 1
        return math.ceil(min(pool.batch_seconds / self._pace, waiting / pool.depth))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
