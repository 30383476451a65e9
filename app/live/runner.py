"""Runs the solver away from the window's thread. Needs no Qt."""

from __future__ import annotations

import multiprocessing
import queue
import signal
import threading
import traceback
from typing import TYPE_CHECKING, NamedTuple

from mechsim_core import MechsimError, Model

from .history import Batch, History, sample

if TYPE_CHECKING:
    from mechsim_core import Pose

HISTORY_BYTES = 128e6
_SLICES_PER_PAGE = 8


class Started(NamedTuple):
    """The model is assembled. ``history`` is empty, and from now on belongs to the receiver."""

    history: History
    poses: dict[str, Pose]


Report = Started | Batch | MechsimError


class Runner:
    """One endless run in its own thread. It waits whenever nobody takes its reports, so it never runs far ahead."""

    def __init__(self, model: Model, page: float) -> None:
        self._model = model
        self._page = page
        self._reports: queue.Queue[Report] = queue.Queue(maxsize=_SLICES_PER_PAGE)
        self._cancelled = threading.Event()
        self.thread = threading.Thread(target=self._work, name="solver", daemon=True)
        self.thread.start()

    def take(self) -> Report | None:
        """Return the next report, if one is ready."""
        try:
            return self._reports.get_nowait()
        except queue.Empty:
            return None

    def cancel(self) -> None:
        """Ask the thread to end after its present slice. Does not wait for it."""
        self._cancelled.set()
        while self.take() is not None:
            pass

    def _work(self) -> None:
        try:
            self._run()
        except MechsimError as error:
            self._reports.put(error)
        except Exception as error:  # a fault of ours must not look like a run that is merely slow
            traceback.print_exc()
            self._reports.put(MechsimError(f"mechsim has met a fault of its own: {error!r}"))

    def _run(self) -> None:
        from mechsim_core import Simulation, assemble

        simulation = Simulation(self._model)
        self._reports.put(Started(History(self._model, simulation, HISTORY_BYTES), assemble(self._model)))
        while not self._cancelled.is_set():
            stretch = simulation.advance(simulation.time + self._page / _SLICES_PER_PAGE)
            self._reports.put(sample(stretch, self._page)._replace(indeterminate=simulation.indeterminate))
            if simulation.status != "running":
                return


class Compiler:
    """Fills the kernels' cache in another process. In a thread it would hold the GIL, and could not be stopped."""

    def __init__(self) -> None:
        self._process = multiprocessing.get_context("spawn").Process(target=_compile, daemon=True)
        self._process.start()

    @property
    def is_busy(self) -> bool:
        return self._process.is_alive()

    def cancel(self) -> None:
        self._process.kill()
        self._process.join()


def _compile() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the window answers Ctrl-C, and then ends this process
    from mechsim_core.solver.warm_up import warm_up

    warm_up()
