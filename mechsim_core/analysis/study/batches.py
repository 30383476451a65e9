"""Several runs for each hand-over to a worker, which would otherwise cost as much as a short run."""

import pickle
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from time import perf_counter
from typing import Any, NamedTuple

from .factors import Point
from .one_run import Job, Trial, run_trial

_OVERRUN = 2
"""A batch that has taken this many times what was planned hands back its other points, for all workers to share."""


class Order:
    """A job on its way to workers. It is packed once, and each worker unpacks it once, so its runs share one model."""

    def __init__(self, job: Job) -> None:
        self.job = job

    @cached_property
    def _packed(self) -> bytes:
        return pickle.dumps(self.job)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpacked, (self._packed,)


@lru_cache(maxsize=4)
def _unpacked(packed: bytes) -> Order:
    return Order(pickle.loads(packed))


class Batch(NamedTuple):
    """The trials of the first points that were given, and the time that they took together (s)."""

    trials: list[Trial]
    seconds: float


def run_batch(
    order: Order, points: Sequence[Point], planned: float, is_cancelled: Callable[[], bool] | None = None
) -> Batch:
    """Run points in order, until they are done, cancelled, or well past the ``planned`` seconds."""
    began, trials = perf_counter(), list[Trial]()
    for point in points:
        if (is_cancelled and is_cancelled()) or (trial := run_trial(order.job, point, is_cancelled)) is None:
            break
        trials.append(trial)
        if perf_counter() - began > _OVERRUN * planned:
            break
    return Batch(trials, perf_counter() - began)
