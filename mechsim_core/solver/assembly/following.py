"""Brings the joints that follow others to their places at the start."""

from collections.abc import Callable

import numpy as np

from ...kernels.jit import Floats
from ...model.following import refuse_circles
from .constraints import Constraints
from .start import MOTION, ordinary_pose


def with_followers_placed(
    constraints: Constraints, sketch: Floats, chosen: Floats, close: Callable[[Floats, Floats], Floats]
) -> Floats:
    """Assemble the leaders first, and then what follows them. ``close`` assembles a state with some of the rows."""
    system = constraints.system
    rig, followers = system.rig, system.drivers.followers
    engaged = system.program.slots(follower.engaged for follower in followers.values())
    aims = system.program.slots(follower.aim for follower in followers.values())
    laws = [follower.law for follower in followers.values()]

    state = sketch.copy()
    state[aims] = system.evaluate([rig.travel[system.model.drivers[name].joint] for name in followers], state)
    state = close(state, chosen * [row.owner not in followers for row in constraints.rows])
    _check_circles(constraints, state)
    for _ in followers:  # each round places at least one more
        system.start_extras(state)
        state[engaged], state[aims] = 0.0, system.evaluate(laws, state)
        state = close(state, chosen)
    system.start_extras(state)
    return state


def _check_circles(constraints: Constraints, state: Floats) -> None:
    """A driver leads another if what that one reads is held by all the drivers together, but not without this one."""
    system = constraints.system
    rig, followers = system.rig, system.drivers.followers
    ordinary = ordinary_pose(constraints, state).state
    leaders: dict[str, list[str]] = {name: [] for name in followers}
    for name, follower in followers.items():
        for position in follower.reads:
            if len({index // 3 for index in rig.gradient(position)}) > 2:
                continue
            rows = Constraints(system, [rig.row("", "initial", position)])
            is_held = [_is_held(rows, ordinary, released) for released in (None, *followers)]
            leaders[name] += [other for other, held in zip(followers, is_held[1:], strict=True) if is_held[0] > held]
    refuse_circles(leaders)


def _is_held(rows: Constraints, state: Floats, released: str | None) -> bool:
    """Tell whether the last row adds nothing to the joints and the drivers, one of which may be ``released``."""
    others = rows.of_kind(MOTION) * [row.owner != released for row in rows.rows]
    return rows.rank(state, np.append(others[:-1], 1.0)) == rows.rank(state, others)
