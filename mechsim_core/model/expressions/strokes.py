"""A stroke of a sliding joint, and the driver's ``speed`` that makes it.

The file holds only that formula, so the solver and every analysis need know nothing of strokes. It has one of a few
fixed forms, from which the stroke is read back.
"""

import itertools
import re
from typing import NamedTuple

from ..document import Value

_HALF_SINE = re.compile(r"([\d.]+(?:e-?\d+)?) m/s \* pi\*sin\(pi\*t\)")
"""The form that the Motor tool writes, as in released files: out and back in 2 s, by twice the number."""


class Stroke(NamedTuple):
    """A move by ``length`` from the start, in a ``time`` or at a mean ``speed``: one of the two is None."""

    length: str
    time: str | None = None
    speed: str | None = None
    returns: bool = True
    """Out and back, again and again; or else out, to stay there."""
    is_steady: bool = False
    """At one speed, which jumps at the ends; or else at a speed that is half a sine wave."""

    def formula(self) -> str:
        """Return the joint's speed against t."""
        length, pace = f"({self.length})", f"({self.time or self.speed})"
        mean, time = (f"{length}/{pace}", pace) if self.time else (f"sign{length}*{pace}", f"abs({length}/{pace})")
        wave = f"sin(pi*t/{time})"
        if self.returns:
            return f"{mean} * (2*step({wave}) - 1)" if self.is_steady else f"{mean} * pi/2*{wave}"
        return f"{mean} * step({time} - t)" if self.is_steady else f"{mean} * pi/2*{wave} * step({time} - t)"


def stroke_of(speed: Value | None) -> Stroke | None:
    """Return the stroke that a driver's speed spells, or None if it is any other value."""
    if not isinstance(speed, str):
        return None
    if found := _HALF_SINE.fullmatch(speed):
        return Stroke(f"{2000 * float(found[1]):.12g} mm", "1 s")
    for is_timed, returns, is_steady in itertools.product((True, False), repeat=3):
        time, mean = ("PACE", None) if is_timed else (None, "PACE")
        form = Stroke("LENGTH", time, mean, returns, is_steady)
        pattern = re.escape(form.formula())
        for blank in ("LENGTH", "PACE"):
            pattern = pattern.replace(blank, f"(?P<{blank.lower()}>.+?)", 1).replace(blank, f"(?P={blank.lower()})")
        if (found := re.fullmatch(pattern, speed)) and all(map(_is_whole, found.groups())):
            return form._replace(length=found["length"], time=time and found["pace"], speed=mean and found["pace"])
    return None


def _is_whole(text: str) -> bool:
    """Tell whether every bracket in a text is closed in it."""
    depths = list(itertools.accumulate((sign == "(") - (sign == ")") for sign in text))
    return min(depths) >= 0 == depths[-1]
