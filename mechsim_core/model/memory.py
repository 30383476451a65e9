"""Remembers what was worked out from the latest model, since many parts ask the same after each edit."""

from collections.abc import Callable
from copy import copy
from functools import wraps
from typing import TypeVar

from .document import Model
from .fields import changed_numbers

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


def remembered_across_numbers(
    but: Callable[[Model], object] = lambda _: None,
) -> Callable[[Callable[[Model], Found]], Callable[[Model], Found]]:
    """Keep an answer while only numbers change. ``but`` gives all that the answer does take from a model's numbers."""

    def decorate(work: Callable[[Model], Found]) -> Callable[[Model], Found]:
        latest: tuple[Model, object, Found] | None = None

        @wraps(work)
        def recall(model: Model) -> Found:
            nonlocal latest
            known = latest
            if known is None or known[0] is not model:
                taken = but(model)
                if known and known[1] == taken and changed_numbers(known[0], model) is not None:
                    latest = known = model, taken, known[2]
                else:
                    latest = known = model, taken, work(model)
            return copy(known[2])

        return recall

    return decorate
