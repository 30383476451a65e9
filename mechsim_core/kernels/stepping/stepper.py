"""Advances the motion, a Taylor series at a time, or by implicit steps where those pay.

The rule that keeps the branch: a step stays within the radius in which J keeps its rank, unless it passes a
singular pose that has been located and shown to be a true crossing.
"""

import math
from typing import Any

from ..algebra.vectors import largest
from ..implicit.newton import Collocation
from ..implicit.stepper import is_bound_by_stiffness, take_implicit_step
from ..jit import Floats, Indices, Records, inner, kernel, stage
from ..machine import COORDINATES, TIME, Machine, copy_state
from ..singularity.nearest_pose import SINGULAR
from ..singularity.poles import expand_probe, remove_pole
from .landing import land, land_on_switch
from .reach import ERROR_MARGIN, best_truncation, first_switch
from .step_length import choose_length
from .taylor import SOLVED, error_of_one_pass, expand, factorise_dynamics
from .touches import reach_beside_touch
from .track import Mark, Outcome, Track, mark_step

CREEP = 1e-9  # of a step: the way off a point where a formula has no derivative, as sqrt(t) at 0
RETREAT, RETREAT_FROM_CROSSING = 0.5, 0.25  # what is left of a refused step; half would end about on the crossing
SHORTEST = 1e-20  # of a step: ends the retreat at t = 0, where the time's own rounding never would
TERM_DECAY = 2.5  # each order adds about this many times less to a step, and may be that much rougher
CRAWL_STEPS = 1000  # a run is given up if so many steps gain less than either of the next two
CRAWL_OF_TIME, CRAWL_OF_STEP = 1e-7, 0.01  # shares of the time so far, and of one ordinary step


@kernel
def advance(
    machine: Machine, collocation: Collocation, progress: Records, track: Track, until: float
) -> tuple[int, int]:
    """Fill an empty ``track`` until it is full or has passed ``until``. Return the number of steps and the outcome."""
    state, series, count = progress[0], machine.series, 0
    while count + 1 < len(track.steps) and (series[TIME, 0] <= until or state["has_crossed"]):
        if not state["sigma"] >= SINGULAR:
            return count, Outcome.SINGULAR_STATE.value
        is_stiff = state["duration"] > 0.0 or (state["stiff_steps"] >= state["patience"] and not state["has_crossed"])
        if is_stiff and not len(collocation.places):
            return count, Outcome.STIFF.value
        step = track.steps[count + state["has_crossed"]]
        is_implicit = is_stiff and take_implicit_step(machine, collocation, state, step)
        outcome = Outcome.GOING.value if is_implicit else _take_step(machine, state, step)
        if outcome not in (Outcome.GOING.value, Outcome.POSITION_JUMP.value, Outcome.SPEED_JUMP.value):
            return count, outcome
        if state["has_crossed"]:
            _look_back(machine, state, track.steps[count])
            count = _record(machine, track, count)
        state["has_crossed"] = step["mark"] == Mark.CROSSING.value and step["blur"] == 0.0 and not is_implicit
        if state["has_crossed"]:
            step["end"] = state["crossing_time"] = step["mark_time"]
            state["crossing_rank"] = step["mark_rank"]
        count = _record(machine, track, count)
        copy_state(machine.first, machine.trial[:, 0], series[:, 0])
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
    step["degree"], _ = best_truncation(machine, machine.series.shape[1] - 1, back)
    mark_step(step, Mark.CROSSING.value, back, state["crossing_rank"], 0.0, 0.0)


@inner
def _record(machine: Machine, track: Track, count: int) -> int:
    kept, orders = track.coefficients[count], track.steps[count]["degree"] + 1
    for i in range(len(kept)):
        for k in range(kept.shape[1]):
            kept[i, k] = machine.series[COORDINATES + i, k] if k < orders else 0.0
    return count + 1


@stage
def _take_step(machine: Machine, state: Any, step: Any) -> int:
    """Describe one step in ``step``, and leave its end in ``trial``."""
    series, unit, degree = machine.series, state["unit"], machine.series.shape[1] - 1
    step["start"] = step["origin"] = series[TIME, 0]
    step["unit"] = unit
    length, tolerance, switch = 0.0, state["tolerance"], math.inf
    room = min(1.0, (state["regular_until"] - step["start"]) / unit) if len(machine.depths) else 0.0
    room, is_beside_touch = 0.0 if state["has_crossed"] else room, False
    for may_move in (True, False):
        penalty, state["lightest"] = factorise_dynamics(machine, series, state["sigma"], state["lightest"])
        if penalty == 0.0:
            return Outcome.NO_INERTIA.value
        step["degree"], error = expand(machine, unit, penalty, _first_rough_order(machine, state), tolerance, room)
        outcome = _judge_series(machine, state, step["degree"], error)
        if outcome != Outcome.GOING.value:
            return outcome
        if step["degree"] < degree:
            length = reach_beside_touch(machine, step["degree"], tolerance, room)
            is_beside_touch = length > 0.0
            break
        expand_probe(machine, penalty, state["steps"])
        if state["has_crossed"]:
            remove_pole(machine, (state["crossing_time"] - step["start"]) / unit)
        length, tolerance = choose_length(machine, state, step, may_move)
        if length != 0.0:
            break
    if length == 0.0:
        length = CREEP
    else:
        switch = _find_switch(machine, step, step["degree"] - 2, length)

    if not is_beside_touch:
        state["unit"] = unit * min(length, 1.0) if switch <= length else unit * length
    state["has_switched"] = switch <= length
    if switch <= length:
        return land_on_switch(machine, state, step, switch, tolerance)
    state["switches"] = state["approached"] = 0
    while not land(machine, state, step, length, tolerance):
        length *= RETREAT_FROM_CROSSING if step["mark"] == Mark.CROSSING.value else RETREAT
        step["mark"], state["unit"] = Mark.NONE.value, unit * length
        if length < SHORTEST or step["start"] + unit * length == step["start"]:
            return Outcome.COLLAPSED.value
    is_stiff = step["degree"] == degree and is_bound_by_stiffness(machine, degree)
    state["stiff_steps"] = state["stiff_steps"] + 1 if is_stiff else max(0, state["stiff_steps"] - 1)
    return Outcome.GOING.value if step["end"] > step["start"] else Outcome.COLLAPSED.value


@stage
def _judge_series(machine: Machine, state: Any, degree: int, error: float) -> int:
    """Return GOING if a step can be taken along the series just expanded, or else why not."""
    if largest(machine.conflict) > 0.0:
        return Outcome.HOLD.value
    if degree < 2:  # not even the accelerations were found
        is_finite = math.isfinite(largest(machine.spare_force)) and len(machine.hold_guards) > 0
        return Outcome.NO_BALANCE.value if is_finite else Outcome.NOT_A_NUMBER.value
    if _any_negative(machine.series, machine.hold_guards):
        return Outcome.HOLD.value
    if state["has_switched"] and not state["switches"] and _any_negative(machine.series, machine.slip_guards):
        return Outcome.HOLD.value
    return Outcome.COLLAPSED.value if error > SOLVED else Outcome.GOING.value


@stage
def _find_switch(machine: Machine, step: Any, degree: int, length: float) -> float:
    switch = first_switch(machine.series, machine.guards, degree, length)
    switch = min(switch, first_switch(machine.series, machine.hold_guards, degree, length))
    if step["mark"] == Mark.NONE.value:  # over a crossing the multipliers' series does not converge
        switch = min(switch, first_switch(machine.series, machine.feedback_guards, degree, length))
    return switch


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
        return int(machine.series.shape[1])
    excess = ERROR_MARGIN * error_of_one_pass(state["sigma"], state["lightest"]) / state["tolerance"]
    return max(0, int(math.log(excess) / math.log(TERM_DECAY)))


@inner
def _is_crawling(state: Any, time: float) -> bool:
    state["steps"] += 1
    if state["steps"] % CRAWL_STEPS:
        return False
    gained, state["milestone"] = time - state["milestone"], time
    return bool(gained < max(CRAWL_OF_TIME * time, CRAWL_OF_STEP * state["unit"]))
