"""Tunes the whole interpreter for a window that starts quickly and draws without pauses."""

import gc
import sys
from collections.abc import Callable

_SWITCH_SECONDS = 0.0005  # how long the window waits for the interpreter while the solver's thread prepares a run


def favour_the_window() -> Callable[[], None]:
    """Return what to call once the first run has started, and so every library is loaded.

    Searching the libraries for garbage takes a tenth of a second each time, and finds none.
    """
    usual = gc.get_threshold()
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.set_threshold(1_000_000)

    def settle() -> None:
        if gc.get_threshold() != usual:
            gc.freeze()
            gc.set_threshold(*usual)

    return settle
