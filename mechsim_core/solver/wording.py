"""Small pieces of the solver's messages."""

import math
from collections.abc import Iterable

MOST_NAMES = 8


def listed(names: Iterable[str]) -> str:
    """Return "A, B and C", cut short if it would be long."""
    shown = list(dict.fromkeys(names))
    if len(shown) > MOST_NAMES:
        shown[MOST_NAMES - 1 :] = [f"{len(shown) - MOST_NAMES + 1} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def amount(value: float, unit: str) -> str:
    """Return a length (m) or an angle (rad) in the unit that an engineer would say it in."""
    if unit == "rad":
        return f"{math.degrees(value):.4g} deg"
    return f"{value:.4g} m" if abs(value) >= 1 else f"{value * 1e3:.4g} mm"
