"""Remembers what was worked out from the latest model, since many parts ask the same after each edit."""

from collections.abc import Callable
from copy import copy
from functools import wraps
from typing import TypeVar

from .document import Model

Found = TypeVar("Found")


def remembered(work: Callable[[Model], Found]) -> Callable[[Model], Found]:
    """Models never change, so the same object gives the same answer. Each caller gets a list or a dict of its own."""
    latest: tuple[Model, Found] | None = None

    @wraps(work)
    def recall(model: Model) -> Found:
        nonlocal latest
        known = latest  # another thread may replace it meanwhile
        if known is None or known[0] is not model:
            latest = known = model, work(model)
        return copy(known[1])

    return recall
