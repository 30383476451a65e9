"""Sums up the touches of each joint with play, which are far too many to list."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Floats
from ...model.document import Model
from ...model.elasticity import is_ideal, play_of
from ...model.expressions.numbers import Numbers
from .peaks import NODES, maxima
from .stretch import Motion, Stretch

_INSIDE = NODES[1:-1]
"""A step ends at a touch or a parting, where the depth's sign is only rounding."""
_CELLS = np.diff([0.0, *(_INSIDE[1:] + _INSIDE[:-1]) / 2, 1.0])
"""The share of a step that each of those stands for."""


class Rattle(NamedTuple):
    """How often a joint's parts have met after being apart, and the share of the time that they were ``apart``.

    ``strike`` is the greatest force (N) between a touch and the depth's next maximum, and ``time`` is when (s).
    With no touch they are 0 and None.
    """

    touches: int
    apart: float
    strike: float
    time: float | None

    @property
    def words(self) -> str:
        counted = f"{self.touches:,} touch{'es' * (self.touches != 1)}, apart {100 * self.apart:.3g}% of the time"
        if self.time is None:
            return counted
        return f"{counted}, hardest strike {self.strike:.4g} N at t = {self.time:.6g} s"


def loose_joints(model: Model) -> list[str]:
    """Return the joints that have a clearance or a backlash."""
    if is_ideal(model):
        return []
    numbers = Numbers(model)
    return [name for name in model.joints if (play := play_of(numbers, name)) and play.clearance > 0]


class RattleCounter:
    """Follows some joints through a run, in constant memory. A joint that touches when it begins has not struck."""

    def __init__(self, joints: Iterable[str]) -> None:
        self._joints = {name: _Joint(name) for name in joints}
        self._duration = 0.0

    @property
    def rattle(self) -> dict[str, Rattle]:
        return {
            name: Rattle(each.touches, min(each.apart / (self._duration or 1), 1.0), each.strike, each.time)
            for name, each in self._joints.items()
        }

    def watch(self, stretch: Stretch) -> None:
        if not self._joints or stretch.is_empty or stretch.end == stretch.start:
            return
        motion = stretch.motion
        _, starts, ends = motion.pieces()
        self._duration += float((ends - starts).sum())
        depths = motion.sample_pieces(_INSIDE, [f"{name}.depth" for name in self._joints])[1]
        for joint, own in zip(self._joints.values(), depths, strict=True):
            if own.size:
                joint.add(motion, own, ends - starts)


class _Joint:
    def __init__(self, name: str) -> None:
        self._force = f"{name}.f"
        self.touches, self.apart, self.strike = 0, 0.0, 0.0
        self.time: float | None = None
        self._depth, self._is_striking = math.nan, False

    def add(self, motion: Motion, depths: Floats, lengths: Floats) -> None:
        """Count ``depths``, by step and node."""
        self.apart += float((depths < 0) @ _CELLS @ lengths)
        now = depths.ravel()
        before = np.append(self._depth, now[:-1])
        touches, places = (before < 0) & (now >= 0), np.arange(len(now))
        self.touches += int(touches.sum())
        last_touch = np.maximum.accumulate(np.where(touches, places, -1 if self._is_striking else -3))
        last_easing = np.maximum.accumulate(np.where(now < before, places, -2))
        is_pressing = last_touch > last_easing
        is_striking = is_pressing | np.append(self._is_striking, is_pressing[:-1])  # the top may lie just beyond
        self._depth, self._is_striking = float(now[-1]), bool(is_pressing[-1])
        if (struck := is_striking.reshape(depths.shape).any(axis=1)).any():
            which, starts, _ = motion.pieces()
            times = starts[struck, None] + lengths[struck, None] * NODES
            forces = motion.read([self._force], which[struck].repeat(len(NODES)), times.ravel())[1]
            (square,), (time,) = maxima(times, forces.reshape(1, *times.shape) ** 2)
            if square > (self.strike * (1 + 1e-9)) ** 2:
                self.strike, self.time = math.sqrt(square), float(time)
