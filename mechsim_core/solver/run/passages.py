"""Finds where a two-link group comes into line, and the side on which it leaves.

A mechanism that gives way loses no rank where its ideal twin does, so the solver has nothing to mark there.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Floats
from ...model.document import Model
from ...model.dyads import find_dyads
from ...model.elasticity import is_ideal
from .stretch import Stretch

NEAR, CLEAR = math.sin(math.radians(20)), math.sin(math.radians(25))
"""Of |sin θ₂|: a passage lasts from the first to the second. Play of 2% of a link stays within them."""
_SHARES = np.linspace(0.0, 1.0, 17)


class Passage(NamedTuple):
    """The group about an inner ``joint`` is in line at ``time`` (s), or as near as it comes: within ``angle`` (rad).

    It leaves on ``side`` 1 (sin θ₂ > 0) or 2. It ``switches`` if it came from the other one.
    """

    joint: str
    time: float
    angle: float
    side: int
    switches: bool

    @property
    def message(self) -> str:
        side = f"Γ{'₁₂'[self.side - 1]}"
        if self.switches:
            return f"The links at {self.joint} pass through a line, where exact joints are singular, and switch side."
        reach = f"within {math.degrees(self.angle):.2g}° of a line" if self.angle else "into line"
        return f"The links at {self.joint} come {reach} and keep their side, {side}."


def giving_groups(model: Model) -> list[str]:
    """Return the inner joints of a model's two-link groups; none if it is ideal, since its events tell all."""
    return [] if is_ideal(model) else [dyad.joints[1] for dyad in find_dyads(model)]


def passage_lines(passages: Iterable[Passage]) -> Iterator[str]:
    """Yield a sentence for each group."""
    groups: dict[str, list[Passage]] = {}
    for passage in passages:
        groups.setdefault(passage.joint, []).append(passage)
    for joint, own in groups.items():
        kept = [each for each in own if not each.switches]
        line = f"The links at {joint} come into line, or nearly, {_times(len(own))} from t = {own[0].time:.6g} s"
        if not kept:
            yield f"{line}, and always switch side."
        elif len(kept) == len(own):
            yield f"{line}, and always keep their side."
        else:
            yield f"{line}. They keep their side {_times(len(kept))}, first at t = {kept[0].time:.6g} s, else switch."


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count:,} times"


class PassageFinder:
    """Follows the groups about some inner joints through a run."""

    def __init__(self, joints: Iterable[str]) -> None:
        self._groups = [_Group(name) for name in joints]

    def watch(self, stretch: Stretch) -> list[Passage]:
        """Return the passages that end in a stretch. They may have begun before it."""
        if not self._groups or stretch.is_empty:
            return []
        times, angles = stretch.motion.sample_pieces(_SHARES, [f"{group.joint}.theta2" for group in self._groups])
        sines = np.sin(angles).reshape(len(angles), times.size)
        return [each for group, own in zip(self._groups, sines, strict=True) for each in group.add(times.ravel(), own)]


class _Group:
    def __init__(self, joint: str) -> None:
        self.joint = joint
        self._sign = 0.0  # of the side that it was last clear on
        self._nearest = math.inf, 0.0  # |sin θ₂| and the time, since then
        self._last = math.nan, math.nan

    def add(self, times: Floats, sines: Floats) -> Iterator[Passage]:
        times, sines = np.append(self._last[0], times), np.append(self._last[1], sines)
        self._last = times[-1], sines[-1]
        sides = np.sign(sines) * (np.abs(sines) >= CLEAR)
        starts = 1 + np.flatnonzero(sides[1:] != sides[:-1])
        for start, end in zip([0, *starts], [*starts, len(sines)], strict=True):
            if math.isnan(sines[start]):
                continue
            since = max(start - 1, 0)
            self._approach(times[since:end], sines[since:end])
            if sign := float(sides[start]):
                sine, time = self._nearest
                if self._sign and sine < NEAR:
                    yield Passage(self.joint, time, math.asin(sine), 1 if sign > 0 else 2, sign != self._sign)
                self._sign, self._nearest = sign, (math.inf, 0.0)

    def _approach(self, times: Floats, sines: Floats) -> None:
        if len(crossed := np.flatnonzero(sines[:-1] * sines[1:] <= 0)):
            at = int(crossed[0])
            share = sines[at] / (sines[at] - sines[at + 1] or 1.0)
            found = 0.0, float(times[at] + share * (times[at + 1] - times[at]))
        else:
            at = int(np.nanargmin(np.abs(sines)))
            found = abs(float(sines[at])), float(times[at])
        self._nearest = min(self._nearest, found)
