"""Keeps what is written from a model's equations, so that another model of the same topology only refills it."""

from collections import deque
from collections.abc import Callable, Hashable
from functools import lru_cache
from threading import RLock
from typing import Any

import numpy as np

from ...formulas.refilling import Playable, Refill, Replay, refiller
from ...formulas.scalars import Recording
from ...model.expressions.numbers import Numbers
from .equations import Damping, Equations
from .topology import Topology, TracedNumbers

MOST_TOPOLOGIES = 12
MOST_EDITIONS = 8
"""Of one topology. They differ in what was folded away, such as a zero offset, or in the parts that they have."""
MOST_PARTS = 48
"""Of one edition."""

Key = tuple[Callable[..., Any], tuple[Hashable, ...]]


class Edition:
    """The parts that one model wrote, each with the count of the passages that it needs. It holds no formula.

    Only that model adds to it, and nothing in it ever changes, so other threads read it without a lock.
    """

    def __init__(self) -> None:
        self.passages: list[Playable] = []
        self.parts: dict[Key, tuple[int, Refill]] = {}


@lru_cache(MOST_TOPOLOGIES)
def editions_of(form: Hashable, carrying: frozenset[str], damping: Damping | None) -> deque[Edition]:
    """Return a topology's editions, the latest first."""
    return deque(maxlen=MOST_EDITIONS)


class Parts:
    """One model's access to the parts of its topology. It writes those that no edition has for its numbers."""

    def __init__(self, numbers: Numbers, carrying: frozenset[str], damping: Damping | None) -> None:
        self._numbers, self._carrying, self._topology = numbers, carrying, Topology(numbers)
        self._damping, self._editions = damping, editions_of(self._topology.form, carrying, damping)
        self._replays: dict[Edition, Replay] = {}
        self._draft: tuple[Equations, Recording, Edition] | None = None
        self._lock = RLock()

    def get(self, key: Key) -> Any:
        with self._lock:
            for edition in (*self._replays, *self._editions):
                if part := edition.parts.get(key):
                    count, refill = part
                    if (replay := self._replay(edition)).fits(count):
                        return refill(replay.values)
            return self._write(key)

    def _replay(self, edition: Edition) -> Replay:
        if edition not in self._replays:
            self._replays[edition] = Replay(edition.passages, self._numbers, self._topology.given)
        return self._replays[edition]

    def _write(self, key: Key) -> Any:
        if self._draft is None:
            recording = Recording(self._numbers, self._topology.given)
            equations = Equations(TracedNumbers(self._topology.form, recording), self._carrying, self._damping)
            self._draft = equations, recording, Edition()
            # The order of a sum depends on what was written before it, and the motion must not, even in the last digit.
            self._add((Equations.machine, ()))
            self._editions.appendleft(self._draft[2])
        edition = self._draft[2]
        _, refill = edition.parts.get(key) or self._add(key)
        return refill(np.array(self._draft[1].values))

    def _add(self, key: Key) -> tuple[int, Refill]:
        assert self._draft is not None
        (equations, recording, edition), (write, arguments) = self._draft, key
        refill = refiller(write(equations, *arguments))
        edition.passages.append(Playable(recording.cut()))
        part = len(edition.passages), refill
        if len(edition.parts) < MOST_PARTS:
            edition.parts[key] = part
        return part
