"""Fills the kernels' cache in other processes. In a thread it would hold the GIL, and could not be stopped."""

import gc
import multiprocessing
import signal
import uuid
from collections.abc import Callable
from multiprocessing.connection import wait
from typing import Any

from mechsim_core.kernels.cache import cache_folder

_CONTEXT = multiprocessing.get_context("spawn")


class Compiler:
    """Two processes share what a first run needs. One of them then goes on with the rest, while the mechanism moves."""

    def __init__(self) -> None:
        # Nothing is sent: each pipe closes when its share is done, or when its process dies.
        (start_done, starting), (steps_done, stepping) = _CONTEXT.Pipe(duplex=False), _CONTEXT.Pipe(duplex=False)
        self._shares = steps_done, start_done
        self._processes = [_started(_compile_steps, stepping, start_done), _started(_compile_start, starting)]
        starting.close()
        stepping.close()

    @property
    def is_busy(self) -> bool:
        """Whether a run would still have to wait."""
        shares = zip(self._processes, self._shares, strict=True)
        return any(process.is_alive() and not wait([done], timeout=0) for process, done in shares)

    def finish(self) -> None:
        """Wait for all of the work."""
        for process in self._processes:
            process.join()

    def cancel(self) -> None:
        for process in self._processes:
            process.kill()
        self.finish()


def can_keep_kernels() -> bool:
    """Tell whether the cache can be written. If not, what other processes compile is lost."""
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        probe = cache_folder() / uuid.uuid4().hex
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True


def _started(work: Callable[..., None], *pipes: Any) -> Any:
    process = _CONTEXT.Process(target=work, args=pipes, daemon=True)
    process.start()
    return process


def _compile_start(working: Any) -> None:
    _settle_in()
    from mechsim_core.solver.run.warm_up import prepare_start

    with working:
        prepare_start()


def _compile_steps(working: Any, start_done: Any) -> None:
    _settle_in()
    from mechsim_core.solver.run.warm_up import prepare_steps, warm_up

    with working:
        prepare_steps()
    wait([start_done])
    warm_up()


def _settle_in() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C, and then ends this process
    gc.disable()  # nearly all that Numba makes stays in use
