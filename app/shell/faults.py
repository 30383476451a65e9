"""What happens when mechsim itself goes wrong, in any thread: a log is written, and the user is told where."""

import logging
import platform
import sys
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from platformdirs import user_log_path

_LOG_BYTES = 1_000_000


def log_path() -> Path:
    return user_log_path("mechsim", appauthor=False) / "mechsim.log"


def logged(error: BaseException) -> str:
    """Write an unexpected error to the log, and return a message for the user."""
    message = f"mechsim has met a fault of its own: {error!r}."
    heading = f"Python {platform.python_version()} on {platform.platform()}, in {threading.current_thread().name}"
    record = logging.makeLogRecord({"msg": heading, "exc_info": (type(error), error, error.__traceback__)})
    layout = logging.Formatter("%(asctime)s %(message)s")
    with suppress(OSError):
        log_path().parent.mkdir(parents=True, exist_ok=True)
        with closing(RotatingFileHandler(log_path(), "a", _LOG_BYTES, 1, "utf-8", errors="backslashreplace")) as log:
            log.setFormatter(layout)
            log.emit(record)
        return f"{message} The details are in {log_path()}."
    return f"{message} No log can be written, so here are the details.\n{layout.format(record)}"


def catch_faults(tell: Callable[[str], None]) -> None:
    """From now on, log every error that nothing else catches, and ``tell`` of it from the thread that met it."""
    sys.excepthook = lambda kind, error, trace: tell(logged(error))
    threading.excepthook = lambda fault: tell(logged(fault.exc_value or fault.exc_type()))
