"""A progress bar on standard error, which appears only once the work has proved to be long."""

import sys
import time

_QUIET_SECONDS = 1.0
_WIDTH = 30


class ProgressBar:
    """Redraws one line on a terminal. Into a file or a pipe it writes a line now and then."""

    def __init__(self) -> None:
        self._on_terminal = sys.stderr.isatty()
        self._began = time.monotonic()
        self._due = self._began + _QUIET_SECONDS
        self._drawn = 0

    def show(self, fraction: float) -> None:
        """Report how much of the work is done, from 0 to 1."""
        now = time.monotonic()
        if now < self._due or fraction <= 0:
            return
        self._due = now + (0.1 if self._on_terminal else 5)
        left = (now - self._began) * (1 - fraction) / fraction
        line = f"[{'#' * round(fraction * _WIDTH):-<{_WIDTH}}] {fraction:4.0%}  {left:.0f} s left"
        if self._on_terminal:
            print(f"\r{line:{self._drawn}}", end="", file=sys.stderr, flush=True)
            self._drawn = len(line)
        else:
            print(line, file=sys.stderr)

    def close(self) -> None:
        """Wipe the bar away."""
        if self._drawn:
            print(f"\r{'':{self._drawn}}\r", end="", file=sys.stderr, flush=True)
