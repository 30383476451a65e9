"""Ends a step: puts its end on the constraints, checks it against the series, and looks for a near miss in it."""

import math
from typing import Any

from ..algebra.linear import ONE_PASS
from ..algebra.vectors import larger, largest_at, polynomial
from ..jit import inner, stage
from ..machine import COORDINATES, TIME, Machine, copy_state
from ..singularity.nearest_pose import SINGULAR, load_trial, locate_dip
from ..singularity.rank import angle_to_singular, measure
from .projection import POSITION_ROUNDING, project
from .reach import ERROR_MARGIN, LEADING_ORDERS
from .taylor import SETTLED, error_of_one_pass, solve_order
from .track import Mark, Outcome, mark_step

ROUGH_SIGMA = 1e-3  # the accuracy of σ at a step's end, where it only steers
SURPRISE_WEIGHT = 0.1  # an error in acceleration that grows late in a step moves it far less than ½ a t²
SWITCH_BLUR = 1e-9  # of a step: so near a switch, its side is in doubt
STEP_ROUNDING, TIME_ROUNDING = 1e-14, 4e-16  # shares of the step and of the time by which to pass a switch for sure
MOST_DOUBLINGS = 20  # of that margin, so that a guard which truly chatters is not stepped over
LONGEST_PUSH = 1e-4  # of a step: the most that is added to get a slow guard past its rounding
SHORTFALL = 1e-7  # of a guard's way to its switch: the most that rounding may leave of it
NO_HEADWAY = 1e3  # a switch within so many margins has cut the step to nothing
JUMP_MARGIN = 10  # a jump stops the stepping, so it must stand this far clear of the step's error
LEAST_JUMP = 1e-8  # a jump in speed under this share of what a step adds to it is rounding
PLUNGE = 0.02  # σ that falls to this share within a step has met a singular pose
LEAST_DIP = 1e-6  # a smaller relative change of σ² in a step is noise on a constant σ
NEAR_MISS_ANGLE = 0.5  # a pose that comes within this angle (rad) of a singular one is reported
ANGLE_PER_SIGMA = 3  # bounds that angle (rad) by σ as a share of the run's greatest


@stage
def land(machine: Machine, state: Any, step: Any, length: float, error: float) -> bool:
    """End the step at ``length`` unless the projection, or the acceleration found there, belies the series."""
    trial, first, count = machine.trial, machine.first, len(machine.mass)
    duration = step["unit"] * length
    load_trial(machine, step["degree"], length)
    _, sigma, trend = measure(machine, state["ordinary_rank"], ROUGH_SIGMA)
    penalty, moved, sped = project(machine, max(sigma, SINGULAR), state["lightest"])
    if penalty == 0.0:
        return False
    for i in range(count):
        trial[first.accelerations + i, 1] = trial[first.accelerations + i, 0]
    accuracy = ONE_PASS if error_of_one_pass(sigma, state["lightest"]) < error else SETTLED
    solve_order(machine, trial, 0, penalty, accuracy)
    surprise = 0.0
    for i in range(count):
        surprise = larger(surprise, trial[first.accelerations + i, 0] - trial[first.accelerations + i, 1])
    miss = max(moved, sped * duration, SURPRISE_WEIGHT * surprise * duration**2)
    return miss <= _allowance(machine, length, error, sigma) and _arrive(machine, state, step, length, sigma, trend)


@stage
def land_on_switch(machine: Machine, state: Any, step: Any, switch: float, error: float) -> int:
    """End the step just past a switch, where forces may jump and so may a driver's speed."""
    trial, unit, count = machine.trial, step["unit"], len(machine.mass)
    margin = max(STEP_ROUNDING * min(1.0, state["unit"] / unit), TIME_ROUNDING * abs(step["start"] / unit + switch))
    margin *= 2.0 ** min(state["switches"], MOST_DOUBLINGS)  # until it outgrows the rounding in the guard
    state["switches"] = state["switches"] + 1 if switch < NO_HEADWAY * margin else 0
    shortfalls = _count_shortfalls(machine, state, step, switch + margin)
    if shortfalls > 1:  # steps this short move the bodies by less than their rounding
        push = max(switch, margin) * 2.0 ** min(shortfalls - 2, 2 * MOST_DOUBLINGS)
        margin = max(margin, min(push, LONGEST_PUSH * state["unit"] / unit))
    length = switch + margin
    step["blur"] = SWITCH_BLUR * state["unit"] + margin * unit
    load_trial(machine, step["degree"], length)
    _, sigma, trend = measure(machine, state["ordinary_rank"], ROUGH_SIGMA)
    if sigma < PLUNGE * state["sigma"]:  # it stopped on a crossing, where a projection would only add noise
        step["end"], state["sigma"] = trial[TIME, 0], 0.0
        return Outcome.GOING.value
    penalty, moved, sped = project(machine, sigma, state["lightest"])
    step["end"] = trial[TIME, 0]
    if penalty == 0.0 or not math.isfinite(sped):  # the next step will find that it cannot start, and say why
        load_trial(machine, step["degree"], length)
        return Outcome.GOING.value
    span = max(length, min(1.0, state["unit"] / unit))
    allowance = JUMP_MARGIN * _allowance(machine, span, error, sigma)
    if moved > allowance + JUMP_MARGIN * sped * margin * unit:
        return Outcome.POSITION_JUMP.value
    jumps = sped * unit * span > allowance + LEAST_JUMP * largest_at(machine.series, COORDINATES, count, 2)
    if jumps:  # the projection has glued the held joints together, and what really happens is for the caller to find
        for i in range(count):
            trial[machine.first.velocities + i, 0] -= machine.linear.motion[i]
    _arrive(machine, state, step, length, sigma, trend)
    return Outcome.SPEED_JUMP.value if jumps else Outcome.GOING.value


@inner
def _count_shortfalls(machine: Machine, state: Any, step: Any, length: float) -> int:
    """Return how many steps in a row have ended on the switch that this one ends on, and yet not passed it."""
    approached, left = 0, 0.0
    for index in range(len(machine.guards)):
        guard = machine.series[machine.guards[index]]
        if (polynomial(guard, step["degree"] - 2, length)[0] >= 0.0) != (guard[0] >= 0.0):
            approached, left = index + 1 if guard[0] >= 0.0 else -index - 1, abs(guard[0])
    # A table's guard starts afresh at each of its points, and has then not fallen short.
    if approached != 0 and approached == state["approached"] and left <= SHORTFALL * state["way_to_switch"]:
        state["shortfalls"] += 1
    else:
        state["shortfalls"], state["way_to_switch"] = 0, left
    state["approached"] = approached
    return int(state["shortfalls"])


@inner
def _allowance(machine: Machine, length: float, error: float, sigma: float) -> float:
    """Return by how much a position at the end of a step may be off: the error asked for, and rounding."""
    count, motion = len(machine.mass), 0.0
    for k in range(LEADING_ORDERS, 0, -1):
        term = largest_at(machine.series, COORDINATES, count, k)
        motion = length * (motion + (term if math.isfinite(term) else 0.0))
    rounding = POSITION_ROUNDING * (1.0 + largest_at(machine.series, COORDINATES, count, 0))
    return ERROR_MARGIN * error * motion + ERROR_MARGIN * (rounding / min(max(sigma, SINGULAR), 1.0))


@inner
def _arrive(machine: Machine, state: Any, step: Any, length: float, sigma: float, trend: float) -> bool:
    """Close the step, and look for a near miss in it. Refuse it if it has passed a singular pose unawares."""
    trial, first = machine.trial, machine.first
    step["end"] = trial[TIME, 0]
    changes = max(-state["trend"], trend) * (step["end"] - step["start"]) > LEAST_DIP * sigma * sigma
    if step["mark"] == Mark.NONE.value and state["trend"] < 0.0 <= trend and changes:
        copy_state(first, trial[:, 0], machine.spare_state)  # the search needs `trial`
        at, rank, least = locate_dip(machine, step["degree"], 0.0, length, state["ordinary_rank"])
        angle = min(angle_to_singular(machine, least), ANGLE_PER_SIGMA * least / state["greatest_sigma"])
        if not math.isnan(at) and angle < NEAR_MISS_ANGLE:
            mark_step(step, Mark.NEAR_MISS.value, at, rank, least, angle)
        copy_state(first, machine.spare_state, trial[:, 0])
        if least < PLUNGE * min(sigma, state["sigma"]) and step["blur"] == 0.0:
            return False
    state["sigma"], state["trend"], state["greatest_sigma"] = sigma, trend, max(sigma, state["greatest_sigma"])
    return True
