"""Advances the motion, a Taylor series at a time.

The rule that keeps the branch: a step stays within the radius in which J keeps its rank, unless it passes a
singular pose that has been located and shown to be a true crossing.
"""

import math
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from .dips import SINGULAR, is_crossing, load_trial, locate_dip
from .jit import Floats, Indices, Records, inner, kernel, stage
from .linear import ONE_PASS
from .machine import COORDINATES, TIME, Machine
from .poles import expand_probe, pole_ahead, regular_radius, remove_pole, share_of_other_poles
from .projection import project
from .rank import angle_to_singular, measure
from .reach import best_truncation, first_switch, loads_reach, motion_reach, work_reach
from .taylor import SOLVED, error_of_one_pass, expand, factorise_dynamics, solve_order
from .vectors import larger, largest, largest_at

RADIUS_SHARE = 0.7
OVERSHOOT = 1.8
"""A step over a crossing is this many times as long as the way to it."""
CROSSING_ERROR = 1e-6
"""The worst relative error of a step over a crossing, at any tolerance; rounding usually leaves 1e-11."""
GAP_ERROR = 3e-2
"""A series this poor is still good enough to measure a gap with."""
NEAR_MISS_ANGLE = 0.5
"""A pose that comes within this angle (rad) of a singular one is reported as a near miss."""
CRAWL_STEPS = 1000
SWITCH_BLUR = 1e-9


class Outcome(IntEnum):
    GOING = 0
    SINGULAR_STATE = 1  # too near a singular pose to expand about
    COLLAPSED = 2
    CHATTERING = 3
    NOT_A_NUMBER = 4
    NO_INERTIA = 5
    POSITION_JUMP = 6
    HOLD = 7  # a joint's mode no longer fits
    REVIEW = 8  # time to ask whether the model is stiff
    NO_BALANCE = 9  # of the forces that depend on the reactions
    SPEED_JUMP = 10  # a driver's; the velocities are still those from before it


class Mark(IntEnum):
    NONE = 0
    CROSSING = 1
    NEAR_MISS = 2
    AT_REST = 3  # in a singular pose


PROGRESS = np.dtype(
    [
        ("tolerance", np.float64),
        ("ordinary_rank", np.int64),
        ("unit", np.float64),  # seconds in a unit of the series' variable: about one step
        ("sigma", np.float64),
        ("greatest_sigma", np.float64),
        ("trend", np.float64),  # σ dσ/dt
        ("lightest", np.float64),  # the least mass that any free motion moves
        ("steps", np.int64),
        ("review", np.int64),  # the value of `steps` at which to stop for that
        ("switches", np.int64),  # how many steps in a row a switch has cut to nothing
        ("has_switched", np.int64),  # whether one ended the last step
        ("expects_crossing", np.int64),
        ("has_crossed", np.int64),  # whether the last step passed the crossing that the next two describe
        ("crossing_time", np.float64),
        ("crossing_rank", np.int64),
        ("milestone", np.float64),  # the time when `steps` was last a multiple of CRAWL_STEPS
    ]
)
STEP = np.dtype(
    [
        ("start", np.float64),
        ("end", np.float64),
        ("origin", np.float64),  # the polynomials' variable is (t − origin)/unit
        ("unit", np.float64),
        ("degree", np.int64),
        ("blur", np.float64),  # if a switch ends the step: for how long before its end the side is in doubt
        ("mark", np.int64),  # what the next four describe
        ("mark_time", np.float64),
        ("mark_rank", np.int64),
        ("mark_sigma", np.float64),
        ("mark_angle", np.float64),
    ]
)


class Track(NamedTuple):
    """Steps, and for each the polynomials of the coordinates and extras."""

    steps: Records
    coefficients: Floats


@kernel
def advance(machine: Machine, progress: Records, track: Track, until: float) -> tuple[int, int]:
    """Fill an empty ``track`` until it is full or has passed ``until``. Return the number of steps and the outcome."""
    state, series, count = progress[0], machine.series, 0
    while count + 1 < len(track.steps) and (series[TIME, 0] <= until or state["has_crossed"]):
        if not state["sigma"] >= SINGULAR:
            return count, Outcome.SINGULAR_STATE.value
        if state["steps"] >= state["review"] and not state["has_crossed"]:
            return count, Outcome.REVIEW.value
        step = track.steps[count + state["has_crossed"]]
        outcome = _take_step(machine, state, step)
        if outcome not in (Outcome.GOING.value, Outcome.POSITION_JUMP.value, Outcome.SPEED_JUMP.value):
            return count, outcome
        if state["has_crossed"]:
            _look_back(machine, state, track.steps[count])
            count = _record(machine, track, count)
        state["has_crossed"] = step["mark"] == Mark.CROSSING.value and step["blur"] == 0.0
        if state["has_crossed"]:
            step["end"] = state["crossing_time"] = step["mark_time"]
            state["crossing_rank"] = step["mark_rank"]
        count = _record(machine, track, count)
        for slot in range(TIME, machine.first.accelerations):
            series[slot, 0] = machine.trial[slot, 0]
        if outcome != Outcome.GOING.value:
            return count, outcome
        if _is_crawling(state, series[TIME, 0]):
            return count, Outcome.CHATTERING.value if state["switches"] else Outcome.COLLAPSED.value
    return count, Outcome.GOING.value


@inner
def _look_back(machine: Machine, state: Any, step: Any) -> None:
    """Describe the way from the crossing just passed by the present series, which is far more exact there."""
    now, unit = machine.series[TIME, 0], machine.series[TIME, 1]
    back = (state["crossing_time"] - now) / unit
    step["start"], step["end"], step["origin"], step["unit"] = state["crossing_time"], now, now, unit
    step["degree"] = best_truncation(machine, machine.series.shape[1] - 1, back)[0]
    _mark(step, Mark.CROSSING.value, back, state["crossing_rank"], 0.0, 0.0)


@inner
def _record(machine: Machine, track: Track, count: int) -> int:
    for i in range(track.coefficients.shape[1]):
        for k in range(track.steps[count]["degree"] + 1):
            track.coefficients[count, i, k] = machine.series[COORDINATES + i, k]
    return count + 1


@stage
def _take_step(machine: Machine, state: Any, step: Any) -> int:
    """Describe one step in ``step``, and leave its end in ``trial``."""
    series, unit = machine.series, state["unit"]
    step["start"] = step["origin"] = series[TIME, 0]
    step["unit"] = unit
    length, tolerance, switch = 0.0, state["tolerance"], math.inf
    for attempt in range(2):
        penalty, state["lightest"] = factorise_dynamics(machine, series, state["sigma"], state["lightest"])
        if penalty == 0.0:
            return Outcome.NO_INERTIA.value
        degree, error = expand(machine, unit, penalty, _first_rough_order(machine, state))
        if largest(machine.conflict) > 0.0:
            return Outcome.HOLD.value
        if degree < 2:
            is_finite = math.isfinite(largest(machine.spare_force)) and len(machine.hold_guards) > 0
            return Outcome.NO_BALANCE.value if is_finite else Outcome.NOT_A_NUMBER.value
        if _any_negative(series, machine.hold_guards):
            return Outcome.HOLD.value
        if state["has_switched"] and not state["switches"] and _any_negative(series, machine.slip_guards):
            return Outcome.HOLD.value
        if error > SOLVED:
            return Outcome.COLLAPSED.value
        step["degree"] = degree
        if degree < series.shape[1] - 1:  # a formula has no derivative here, as sqrt(t) at 0: creep off that point
            length = 1e-9
            break
        expand_probe(machine, penalty, state["steps"])
        if state["has_crossed"]:
            remove_pole(machine, (state["crossing_time"] - step["start"]) / unit)
        length, tolerance = _choose_length(machine, state, step, attempt == 0)
        if length == 0.0:
            continue
        switch = first_switch(series, machine.guards, degree - 2, length)
        switch = min(switch, first_switch(series, machine.hold_guards, degree - 2, length))
        if step["mark"] == Mark.NONE.value:  # over a crossing the multipliers' series does not converge
            switch = min(switch, first_switch(series, machine.feedback_guards, degree - 2, length))
        break

    state["unit"] = unit * min(length, 1.0) if switch <= length else unit * length
    state["has_switched"] = switch <= length
    if switch <= length:
        return _land_on_switch(machine, state, step, switch, tolerance)
    state["switches"] = 0
    while not _land(machine, state, step, length, tolerance):
        length *= 0.25 if step["mark"] == Mark.CROSSING.value else 0.5
        step["mark"], state["unit"] = Mark.NONE.value, unit * length
        if length < 1e-20 or step["start"] + unit * length == step["start"]:
            return Outcome.COLLAPSED.value
    return Outcome.GOING.value if step["end"] > step["start"] else Outcome.COLLAPSED.value


@inner
def _any_negative(series: Floats, guards: Indices) -> bool:
    for index in range(len(guards)):  # noqa: SIM110 - Numba has no generator expressions
        if series[guards[index], 0] < 0.0:
            return True
    return False


@inner
def _first_rough_order(machine: Machine, state: Any) -> int:
    """Refine only the orders that the tolerance needs. Across a crossing errors grow, so there refine them all."""
    if state["expects_crossing"] or state["has_crossed"] or len(machine.hold_guards):
        return 1000
    excess = 30 * error_of_one_pass(state["sigma"], state["lightest"]) / state["tolerance"]
    return max(0, int(math.log(excess) / math.log(2.5)))


@stage
def _choose_length(machine: Machine, state: Any, step: Any, may_move: bool) -> tuple[float, float]:
    """Return the step's length and its relative error, and mark the step if it passes a crossing.

    A length of 0 asks for a new expansion, because the present state has been moved, if it ``may_move``.
    """
    degree, tolerance = step["degree"], state["tolerance"]
    resolved = loads_reach(machine, degree, tolerance)
    place, misfit = pole_ahead(machine)
    is_refined = state["expects_crossing"] or state["has_crossed"]
    if is_refined and misfit < 0.1 and OVERSHOOT * place < resolved:
        length = OVERSHOOT * place
        cut, error = best_truncation(machine, degree, length)
        is_as_good_as_it_gets = cut <= degree - 3  # rounding limits it, so coming nearer would not help
        if error <= (GAP_ERROR if is_as_good_as_it_gets else min(tolerance, CROSSING_ERROR)):
            at, rank, sigma = locate_dip(machine, cut, 0.0, length, state["ordinary_rank"])
            # With a second singular pose in reach, come nearer first, as long as rounding allows.
            is_alone = share_of_other_poles(machine, at) < 5e-5 or state["sigma"] < 1e-3
            if at < 0.8 * length and is_alone and is_crossing(machine, sigma):
                if may_move and error > max(tolerance, 1e-9):
                    _close_gap(machine, state)
                    return 0.0, 0.0
                if error <= CROSSING_ERROR:
                    step["degree"], state["expects_crossing"] = cut, 0
                    _mark(step, Mark.CROSSING.value, at, rank, 0.0, 0.0)
                    return length, max(tolerance, cut * error)
    reach = motion_reach(machine, degree, tolerance)
    length = min(resolved, reach, RADIUS_SHARE * regular_radius(machine))
    state["expects_crossing"] = misfit < 0.1
    if misfit < 0.1:  # come only as near as the step over it needs, since rounding grows as the distance cubed
        length = min(length, max(place - 0.45 * reach, 0.45 * place))
    return max(work_reach(machine, degree, length, tolerance), 1e-300), tolerance


@stage
def _close_gap(machine: Machine, state: Any) -> None:
    """Stretch the joints by the gap that ``is_crossing`` has found, so that the crossing is exact."""
    for row in range(len(machine.offset)):
        machine.offset[row] = -machine.linear.target[row]
    for slot in range(TIME, machine.first.accelerations):
        machine.trial[slot, 0] = machine.series[slot, 0]
    project(machine, state["sigma"], state["lightest"])
    for slot in range(TIME, machine.first.accelerations):
        machine.series[slot, 0] = machine.trial[slot, 0]


@stage
def _land(machine: Machine, state: Any, step: Any, length: float, error: float) -> bool:
    """End the step at ``length`` unless the projection, or the acceleration found there, belies the series."""
    trial, first, count = machine.trial, machine.first, len(machine.mass)
    duration = step["unit"] * length
    load_trial(machine, step["degree"], length)
    _, sigma, trend = measure(machine, state["ordinary_rank"], 1e-3)
    penalty, moved, sped = project(machine, max(sigma, SINGULAR), state["lightest"])
    if penalty == 0.0:
        return False
    for i in range(count):
        trial[first.accelerations + i, 1] = trial[first.accelerations + i, 0]
    solve_order(machine, trial, 0, penalty, ONE_PASS if error_of_one_pass(sigma, state["lightest"]) < error else 1e-13)
    surprise = 0.0
    for i in range(count):
        surprise = larger(surprise, trial[first.accelerations + i, 0] - trial[first.accelerations + i, 1])
    if not max(moved, sped * duration, 0.1 * surprise * duration**2) <= _allowance(machine, length, error, sigma):
        return False
    return _arrive(machine, state, step, length, sigma, trend)


@stage
def _land_on_switch(machine: Machine, state: Any, step: Any, switch: float, error: float) -> int:
    """End the step just past a switch, where forces may jump and so may a driver's speed."""
    trial, unit = machine.trial, step["unit"]
    margin = max(1e-14 * min(1.0, state["unit"] / unit), 4e-16 * abs(step["start"] / unit + switch))
    margin *= 2.0 ** min(state["switches"], 20)  # until it outgrows the rounding in the guard
    state["switches"] = state["switches"] + 1 if switch < 1e3 * margin else 0
    length = switch + margin
    step["blur"] = SWITCH_BLUR * state["unit"] + margin * unit
    load_trial(machine, step["degree"], length)
    _, sigma, trend = measure(machine, state["ordinary_rank"], 1e-3)
    if sigma < 0.02 * state["sigma"]:  # it stopped on a crossing, where a projection would only add noise
        step["end"], state["sigma"] = trial[TIME, 0], 0.0
        return Outcome.GOING.value
    penalty, moved, sped = project(machine, sigma, state["lightest"])
    step["end"] = trial[TIME, 0]
    if penalty == 0.0 or not math.isfinite(sped):  # the next step will find that it cannot start, and say why
        load_trial(machine, step["degree"], length)
        return Outcome.GOING.value
    span = max(length, min(1.0, state["unit"] / unit))
    allowance = 10 * _allowance(machine, span, error, sigma)
    if moved > allowance + 10 * sped * margin * unit:
        return Outcome.POSITION_JUMP.value
    jumps = sped * unit * span > allowance + 1e-8 * largest_at(machine.series, COORDINATES, len(machine.mass), 2)
    if jumps:  # the projection has glued the held joints together, and what really happens is for the caller to find
        for i in range(len(machine.mass)):
            trial[machine.first.velocities + i, 0] -= machine.linear.motion[i]
    _arrive(machine, state, step, length, sigma, trend)
    return Outcome.SPEED_JUMP.value if jumps else Outcome.GOING.value


@inner
def _allowance(machine: Machine, length: float, error: float, sigma: float) -> float:
    """Return by how much a position at the end of a step may be off: the error asked for, and rounding."""
    count, motion = len(machine.mass), 0.0
    for k in range(4, 0, -1):
        term = largest_at(machine.series, COORDINATES, count, k)
        motion = length * (motion + (term if math.isfinite(term) else 0.0))
    rounding = 1e-14 * (1.0 + largest_at(machine.series, COORDINATES, count, 0)) / min(max(sigma, SINGULAR), 1.0)
    return 30 * error * motion + 30 * rounding


@inner
def _arrive(machine: Machine, state: Any, step: Any, length: float, sigma: float, trend: float) -> bool:
    """Close the step, and look for a near miss in it. Refuse it if it has passed a singular pose unawares."""
    trial, first = machine.trial, machine.first
    step["end"] = trial[TIME, 0]
    changes = max(-state["trend"], trend) * (step["end"] - step["start"]) > 1e-6 * sigma * sigma
    if step["mark"] == Mark.NONE.value and state["trend"] < 0.0 <= trend and changes:
        for slot in range(TIME, first.accelerations):  # the search needs `trial`
            machine.spare_state[slot] = trial[slot, 0]
        at, rank, least = locate_dip(machine, step["degree"], 0.0, length, state["ordinary_rank"])
        angle = min(angle_to_singular(machine, least), 3 * least / state["greatest_sigma"])
        if not math.isnan(at) and angle < NEAR_MISS_ANGLE:
            _mark(step, Mark.NEAR_MISS.value, at, rank, least, angle)
        for slot in range(TIME, first.accelerations):
            trial[slot, 0] = machine.spare_state[slot]
        if least < 0.02 * min(sigma, state["sigma"]) and step["blur"] == 0.0:
            return False
    state["sigma"], state["trend"], state["greatest_sigma"] = sigma, trend, max(sigma, state["greatest_sigma"])
    return True


@inner
def _mark(step: Any, mark: int, at: float, rank: int, sigma: float, angle: float) -> None:
    step["mark"], step["mark_time"] = mark, step["origin"] + step["unit"] * at
    step["mark_rank"], step["mark_sigma"], step["mark_angle"] = rank, sigma, angle


@inner
def _is_crawling(state: Any, time: float) -> bool:
    state["steps"] += 1
    if state["steps"] % CRAWL_STEPS:
        return False
    gained, state["milestone"] = time - state["milestone"], time
    return bool(gained < max(1e-7 * time, 0.01 * state["unit"]))
