"""Standard output and standard error, whatever they are joined to."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast


class OutputError(Exception):
    """Standard output cannot take what is printed."""


@contextmanager
def guarded() -> Iterator[None]:
    """Within the block, printing raises nothing but ``OutputError``, and that only for a result that is lost."""
    output, messages = _Guard(_ready("stdout"), is_result=True), _Guard(_ready("stderr"), is_result=False)
    with redirect_stdout(cast("TextIO", output)), redirect_stderr(cast("TextIO", messages)):
        yield


class _Guard:
    def __init__(self, stream: TextIO, *, is_result: bool) -> None:
        self._stream, self._is_result = stream, is_result

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:
            from mechsim_core.exchange.atomic import cause_of

            with suppress(OSError):  # or Python would try again as it exits
                os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            # A reader may have had enough, as in `mechsim presets | head -1`; the files are still to be written.
            if self._is_result and not isinstance(error, BrokenPipeError):
                raise OutputError(f"standard output cannot be written: {cause_of(error)}") from None


def _ready(name: str) -> TextIO:
    stream: TextIO | None = getattr(sys, name)
    if stream is None:  # a program may be started with no console
        stream = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w", encoding="utf-8")
        setattr(sys, name, stream)
    elif isinstance(stream, io.TextIOWrapper):
        # Into a file or a pipe Windows would write its code page, which has no θ or ε.
        is_chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
        stream.reconfigure(encoding=None if is_chosen else "utf-8", errors="backslashreplace")
    return stream
