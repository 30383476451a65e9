"""A Dask cluster that carries out a study's runs. Dask itself would wait for ever on one that is gone."""

import logging
import threading
import time
import traceback
import warnings
from collections.abc import Sequence
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from typing import Any

from ...model.errors import MechsimWarning, ModelError
from .batches import Batch, Order, run_batch
from .factors import Point
from .pools import Pool, WorkersLostError

PATIENCE_SECONDS = 10.0
"""How long a scheduler may take to answer, or to replace its last worker."""
_CHECK_SECONDS = 1.0
_LOGS = ("distributed.client", "distributed.batched", "distributed.core", "tornado.application", "asyncio")
"""Where the client's thread writes pages of tracebacks about a loss that one sentence explains."""


class Cluster(Pool):
    depth, batch_seconds = 256, 0.5  # a cluster may grow with its backlog, and is far slower to hand over to

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise ModelError(
                'a scheduler needs Dask: install mechsim with its extra, as in pip install ".[cluster]"'
            ) from None
        self._name = f"the scheduler at {address}"
        try:
            self._client: Any = Client(address, timeout=PATIENCE_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ModelError(f"{self._name} cannot be reached: {error}") from None
        self._thread = self._client.sync(_own_thread)
        for log in _LOGS:
            logging.getLogger(log).addFilter(self._is_from_elsewhere)
        self._executor = self._client.get_executor(pure=False)
        self._checked = time.monotonic()
        self._last_had_workers = self._checked if self._client.scheduler_info().get("workers") else None
        if self._last_had_workers is None:  # a batch system may take hours to grant the first
            warnings.warn(f"{self._name} has no workers yet; waiting for one", MechsimWarning, stacklevel=1)

    def submit(self, order: Order, points: Sequence[Point]) -> Future[Batch]:
        future: Future[Batch] = self._executor.submit(run_batch, order, points, self.batch_seconds)
        return future

    def close(self) -> None:
        with suppress(OSError):  # the results are in, whatever has become of the scheduler
            self._client.close()
        for log in _LOGS:
            logging.getLogger(log).removeFilter(self._is_from_elsewhere)

    def check(self) -> None:
        now = time.monotonic()
        if now < self._checked + _CHECK_SECONDS:
            return
        self._checked = now
        if self._client.sync(self._client.scheduler.ncores, callback_timeout=PATIENCE_SECONDS):
            self._last_had_workers = now
        elif self._last_had_workers is not None and now > self._last_had_workers + PATIENCE_SECONDS:
            raise WorkersLostError(f"{self._name} has lost all its workers")

    def loss(self, error: Exception) -> WorkersLostError | None:
        from distributed import KilledWorker

        if isinstance(error, KilledWorker):
            return WorkersLostError(f"the workers of {self._name} keep dying")
        if isinstance(error, CancelledError | OSError) or self._client.status != "running":
            return WorkersLostError(f"{self._name} has closed, or no longer answers")
        # Dask's executor trips over a result that leaves with its worker before it has been fetched.
        if [frame.name for frame in traceback.extract_tb(error.__traceback__)][-1:] == ["_cascade_future"]:
            return WorkersLostError(f"{self._name} has lost a worker, and a result with it")
        return None

    def _is_from_elsewhere(self, record: logging.LogRecord) -> bool:
        return bool(record.thread != self._thread)


async def _own_thread() -> int:
    return threading.get_ident()
