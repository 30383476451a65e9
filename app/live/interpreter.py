"""Tunes the whole interpreter for a window that starts quickly and draws without pauses."""

import gc
import sys
from collections.abc import Callable

_SWITCH_SECONDS = 5e-5  # the window waits this long for a busy thread after each of a frame's many calls into Qt
_USUAL, _NEVER = gc.get_threshold(), 1_000_000
_FULL_SEARCH_AT_LAST = 1000  # searches of the younger objects


def favour_the_window() -> Callable[[], None]:
    """Return what to call once the first run has started, and so every library is loaded.

    Searching the libraries for garbage takes a tenth of a second each time, and finds none.
    """
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.set_threshold(_NEVER)

    def settle() -> None:
        if gc.get_threshold()[0] == _NEVER:
            gc.freeze()
            gc.set_threshold(*_USUAL[:2], _FULL_SEARCH_AT_LAST)

    return settle


def collect_garbage() -> None:
    """Make the full search that has been put off: a large model's takes several frames, which an edit hides."""
    if gc.get_threshold()[2] == _FULL_SEARCH_AT_LAST and gc.get_count()[2] > _USUAL[2]:
        gc.collect()
