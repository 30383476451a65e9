"""The forces in a mechanism that is held still at each q. They are known even where its own motion never goes."""

import math
from typing import NamedTuple

import numpy as np

from ...formulas.symbolic import Formula
from ...kernels.jit import Floats
from ...solver.equations.system import System
from .motion import BESIDE_CROSSING
from .turning import Turning


class AtRest(NamedTuple):
    """``effort`` at the cycle's joint holds it still, with no friction. ``reactions`` are by channel, in SI.

    They are each joint's ``f`` and each held driver's ``effort``, and are NaN at a singular pose and a dead point.
    """

    effort: Floats
    reactions: dict[str, Floats]
    indeterminate: tuple[str, ...]


def at_rest(course: Turning, q: Floats) -> AtRest:
    """The loads must not read the time."""

    def stored(system: System) -> list[Formula]:
        return [*system.rig.coordinates, *(extra.value for extra in system.rig.extras)]

    simulation, still = course.simulation, np.zeros((len(course.system.mass), len(q)))
    names = [*(f"{name}.f" for name in course.model.joints), *(f"{name}.effort" for name in simulation.model.drivers)]
    with np.errstate(all="ignore"):
        found = simulation.engine.rows(course.formulas(stored, q), still, still, names)
    crossings = [*course.singular, *(at + course.high - course.low for at in course.singular if not course.limits)]
    is_unknown = np.abs(q[:, None] - crossings).min(axis=1, initial=1.0) < BESIDE_CROSSING
    if course.ends:
        is_unknown[[0, -1]] |= [end != "stop" for end in course.ends]
    reactions = {name: np.where(is_unknown, math.nan, found[name]) for name in names}
    return AtRest(reactions.pop(f"{course.driver}.effort"), reactions, simulation.indeterminate)
