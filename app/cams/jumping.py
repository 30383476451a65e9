"""Finds a follower's jump speed beside the typing, since that takes several runs."""

import math
import threading
from concurrent.futures import Future, ThreadPoolExecutor

from PySide6.QtCore import QObject, QTimer, Signal

from mechsim_core import MechsimError
from mechsim_core.analysis.cams.jump import Jump, jump_of
from mechsim_core.model.expressions.units import ANGLE, ANGULAR_SPEED
from mechsim_core.solver.cancelling import cancelled_by

from ..widgets.shown_units import Spelling
from .train import Train


class JumpFinder(QObject):
    """Only the last question is answered."""

    found = Signal(object)
    """A ``Jump``."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._cancelled = threading.Event()
        self._work: Future[Jump | None] | None = None
        self._poll = QTimer(self, interval=20)
        self._poll.timeout.connect(self._look)

    def ask(self, train: Train) -> None:
        self.cancel()
        self._cancelled = threading.Event()
        workers = ThreadPoolExecutor(1, "jump speed")
        self._work = workers.submit(_find, train, self._cancelled)
        workers.shutdown(wait=False)
        self._poll.start()

    def cancel(self) -> None:
        self._cancelled.set()
        self._poll.stop()

    def _look(self) -> None:
        if self._work and self._work.done():
            self._poll.stop()
            self.found.emit(self._work.result())


def jump_words(jump: Jump, speed: float | None, spelling: Spelling) -> str:
    """Say where the follower jumps in the display units, and how that compares with the cam's ``speed`` (rad/s)."""
    if not jump.speed or jump.angle is None:
        return jump.message
    does, _, rest = jump.message.partition(" from ")
    _, _, cautions = rest.partition("turn. ")
    limit, angle = spelling.text(jump.speed, ANGULAR_SPEED, 4), spelling.text(jump.angle, ANGLE, 3)
    margin = ""
    if speed and math.isfinite(ratio := jump.speed / speed):
        margin = f" That is {ratio:.3g} times its speed." if ratio > 1 else " The cam runs faster than that."
    return f"{does} from {limit}, at {angle} of the cam's turn.{margin} {cautions}".strip()


def _find(train: Train, cancelled: threading.Event) -> Jump | None:
    with cancelled_by(cancelled):
        try:
            return jump_of(train.model, train.name)
        except MechsimError as error:
            return Jump(None, None, f"The jump speed is not known: {error.cause}")
    return None
