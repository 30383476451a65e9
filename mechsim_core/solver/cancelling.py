"""Lets one thread stop another's work. The steps that every long loop is made of call ``checkpoint``."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from threading import Event

_stop: ContextVar[Event | None] = ContextVar("stop", default=None)


@contextmanager
def cancelled_by(stop: Event) -> Iterator[None]:
    """Leave the block at its first checkpoint after ``stop`` is set. What it was working on is then of no use."""
    token = _stop.set(stop)
    try:
        with suppress(CancelledError):
            yield
    finally:
        _stop.reset(token)


def checkpoint() -> None:
    """Do nothing, unless this thread's work has been cancelled."""
    if (stop := _stop.get()) and stop.is_set():
        raise CancelledError
