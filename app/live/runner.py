"""Runs the solver away from the window's thread. Needs no Qt."""

from __future__ import annotations

import cmath
import math
import queue
import threading
from contextlib import suppress
from time import thread_time
from typing import TYPE_CHECKING, NamedTuple

from mechsim_core import MechsimError, Model
from mechsim_core.model.elasticity import is_ideal
from mechsim_core.model.expressions.numbers import Numbers

from ..shell.faults import logged
from .history import Batch, History, are_enough, sample

if TYPE_CHECKING:
    from mechsim_core import Pose, Simulation
    from mechsim_core.handling.mobility import Mobility

HISTORY_BYTES, _USUAL_BYTES = 128e6, 48e6
_PAGES_KEPT = 20  # twice the longest time axis, and to spare
_SLICES_PER_PAGE = 8
_LONGEST_GATHERING = 0.15  # s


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
        self._cancelled, self._may_go_on = threading.Event(), threading.Event()
        self.has_first_page = threading.Event()
        """Set once the first page is reported, or why there is none."""
        self.cost = math.inf
        """The processor's time (s) that the first page took."""
        self.thread = threading.Thread(target=self._work, name="solver", daemon=True)
        self.thread.start()

    def take(self) -> Report | None:
        """Return the next report, if one is ready."""
        try:
            return self._reports.get_nowait()
        except queue.Empty:
            return None

    def go_on(self) -> None:
        """Let the run pass its first page. A drag never needs more, and would be slowed by it."""
        self._may_go_on.set()

    def cancel(self) -> None:
        """Ask the thread to end after its present slice. Does not wait for it."""
        self._cancelled.set()
        self.go_on()
        while self.take() is not None:
            pass

    def _work(self) -> None:
        try:
            self._run()
        except MechsimError as error:
            self._reports.put(error)
        except Exception as error:  # a fault of ours must not look like a run that is merely slow
            self._reports.put(MechsimError(logged(error)))
        self._note_first_page()

    def _run(self) -> None:
        from mechsim_core import Simulation
        from mechsim_core.solver.run.passages import PassageFinder, giving_groups
        from mechsim_core.solver.run.rattle import RattleCounter, loose_joints

        simulation = Simulation(self._model)
        self._rattle, self._sides = RattleCounter(loose_joints(self._model)), PassageFinder(giving_groups(self._model))
        batch = self._advance(simulation)
        room = min(max(_PAGES_KEPT * batch.values.nbytes, _USUAL_BYTES), HISTORY_BYTES)
        history = History(self._model, simulation, room if is_ideal(self._model) else HISTORY_BYTES)
        self._reports.put(Started(history, _first_poses(history, batch)))
        self._reports.put(batch)
        while simulation.status == "running" and not self._cancelled.is_set():
            if simulation.time >= self._page:
                self._note_first_page()
            if simulation.time < self._page or self._may_go_on.is_set():
                self._reports.put(self._advance(simulation))
            else:
                self._may_go_on.wait()

    def _note_first_page(self) -> None:
        if not self.has_first_page.is_set():
            self.cost = thread_time()
            self.has_first_page.set()

    def _advance(self, simulation: Simulation) -> Batch:
        from mechsim_core.solver.run.simulation import advance_to

        # Slices end on the page's own marks, so that rounding never leaves a page just short of whole.
        done = int(simulation.time / self._page * _SLICES_PER_PAGE + 1e-9)
        goal, deadline = self._page * max((done + 1) / _SLICES_PER_PAGE, 1), thread_time() + _LONGEST_GATHERING
        stretches, passages = [], []
        for stretch in advance_to(simulation, goal):
            stretches.append(stretch)
            self._rattle.watch(stretch)
            passages += self._sides.watch(stretch)
            if are_enough(stretches) or self._cancelled.is_set() or thread_time() > deadline:
                break
        batch = sample(stretches, self._page)
        return batch._replace(indeterminate=simulation.indeterminate, rattle=self._rattle.rattle, passages=passages)


def _first_poses(history: History, batch: Batch) -> dict[str, Pose]:
    """Read the poses off a run's first row, which saves assembling the model a second time."""
    from mechsim_core import Pose, assemble

    model = history.model
    if not batch.values.size or not all(body.points for body in model.bodies.values()):
        return assemble(model)
    first = batch.values[: len(history.channels), 0]  # the centre lines of flexible bars follow
    row, numbers = dict(zip(history.channels, first.tolist(), strict=True)), Numbers(model)
    poses = {}
    for name, body in model.bodies.items():
        point, (x, y) = next(iter(body.points.items()))
        angle, place = row[f"{name}.angle"], complex(row[f"{name}.{point}.x"], row[f"{name}.{point}.y"])
        origin = place - complex(numbers.of(x), numbers.of(y)) * cmath.rect(1, angle)
        poses[name] = Pose(origin.real, origin.imag, angle)
    return poses


class MobilityCounter:
    """Counts a model's freedoms in a thread. ``mobility`` stays None if the model cannot be assembled."""

    def __init__(self, model: Model) -> None:
        self.mobility: Mobility | None = None
        self.thread = threading.Thread(target=self._work, args=(model,), name="solver", daemon=True)
        self.thread.start()

    def _work(self, model: Model) -> None:
        from mechsim_core.handling.mobility import mobility_of

        with suppress(MechsimError):
            self.mobility = mobility_of(model)
