"""Brings the joints that follow others to their places at the start."""

from collections.abc import Callable

import numpy as np

from ...elements.equations import Row
from ...formulas.symbolic import Formula
from ...kernels.jit import Floats, Indices
from ...model.following import refuse_circles
from ..equations.equations import Equations
from ..equations.system import Given
from .constraints import Constraints
from .start import MOTION, ordinary_pose


def with_followers_placed(
    constraints: Constraints, sketch: Floats, chosen: Floats, close: Callable[[Floats, Floats], Floats]
) -> Floats:
    """Assemble the leaders first, and then what follows them. ``close`` assembles a state with some of the rows."""
    system = constraints.system
    followers, (engaged, aims), laws = system.following, system.kept(_switches), system.evaluator(_laws)

    state = sketch.copy()
    state[aims] = system.evaluate(_travels, state)
    state = close(state, chosen * [row.owner not in followers for row in constraints.rows])
    _check_circles(constraints, state)
    for _ in followers:  # each round places at least one more
        system.start_extras(state)
        state[engaged], state[aims] = 0.0, laws(state)
        state = close(state, chosen)
    system.start_extras(state)
    return state


def _check_circles(constraints: Constraints, state: Floats) -> None:
    """A driver leads another if what that one reads is held by all the drivers together, but not without this one."""
    system = constraints.system
    followers = system.following
    ordinary = ordinary_pose(constraints, state).state
    leaders: dict[str, list[str]] = {name: [] for name in followers}
    for read in system.kept(_reads):
        rows = Constraints(system, Given(_read_row, read))
        is_held = [_is_held(rows, ordinary, released) for released in (None, *followers)]
        leaders[read[0]] += [other for other, held in zip(followers, is_held[1:], strict=True) if is_held[0] > held]
    refuse_circles(leaders)


def _is_held(rows: Constraints, state: Floats, released: str | None) -> bool:
    """Tell whether the last row adds nothing to the joints and the drivers, one of which may be ``released``."""
    others = rows.of_kind(MOTION) * [row.owner != released for row in rows.rows]
    return rows.rank(state, np.append(others[:-1], 1.0)) == rows.rank(state, others)


def _switches(equations: Equations) -> tuple[Indices, Indices]:
    """Return the slots of the followers' ``engaged``, and of their ``aim``."""
    slots, followers = equations.program.slots, equations.drivers.followers.values()
    return slots(follower.engaged for follower in followers), slots(follower.aim for follower in followers)


def _laws(equations: Equations) -> list[Formula]:
    return [follower.law for follower in equations.drivers.followers.values()]


def _travels(equations: Equations) -> list[Formula]:
    return [equations.rig.travel[equations.model.drivers[name].joint] for name in equations.drivers.followers]


def _reads(equations: Equations) -> list[tuple[str, int]]:
    """Return each position that could be a row, as a follower and a place among its ``reads``."""
    return [
        (name, place)
        for name, follower in equations.drivers.followers.items()
        for place, position in enumerate(follower.reads)
        if len({index // 3 for index in equations.rig.gradient(position)}) <= 2
    ]


def _read_row(equations: Equations, read: tuple[str, int]) -> list[Row]:
    name, place = read
    return [equations.rig.row("", "initial", equations.drivers.followers[name].reads[place])]
