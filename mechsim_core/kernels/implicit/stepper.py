"""Takes implicit steps for as long as they pay, and then hands back to the series."""

import math
from typing import Any

from ..algebra.vectors import largest_at
from ..jit import inner, stage
from ..machine import COORDINATES, TIME, Machine, copy_state
from ..reading import LANES
from ..reading.lanes import batch_in
from ..singularity.nearest_pose import SINGULAR, is_crossing, load_trial, locate_dip
from ..singularity.rank import FINE_SIGMA, measure
from ..stepping.landing import ANGLE_PER_SIGMA, LEAST_DIP, NEAR_MISS_ANGLE
from ..stepping.projection import project
from ..stepping.reach import ROUNDING
from ..stepping.step_length import TINY
from ..stepping.track import Mark, mark_step
from . import radau
from .band import product
from .judging import LOAD_MEMORY, error_of, next_switch, solve_trial, survey
from .newton import Collocation, solve_nodes, spare_of
from .radau import CENTRE, DEGREE

FLAT_ORDER, FLAT = 8, 3e3  # a series whose terms fall less than this from that order on is bound by a fast motion
LEAST_PATIENCE, MOST_PATIENCE = 3, 400  # such steps before a try; twice as many after each try that does not pay
FIRST_GAIN = 2.0  # the first implicit step is so many times as long as one that only just pays
PAID = 5.0  # a spell has paid once a step is so many times that long
LONGEST_MOVE = 0.5  # in a step: radians, or sizes of the model
MOST_GROWTH, MOST_SHRINKING, CAUTION = 2.5, 0.25, 0.8  # of a step, from one try to the next
APPROACH = 0.97  # of the way to a switch
CLEAR_SIGMA = 10 * SINGULAR  # a step that is no series must end here, so that the series can go on
SHARP = 0.2  # σ that dips under this share of itself at the ends has met a singular pose, or all but
EARLIEST, LATEST = 0.1, 0.4  # a crossing must lie so far from the step's middle, which is no node, and from its ends


@inner
def is_bound_by_stiffness(machine: Machine, degree: int) -> bool:
    """Tell whether the series just stepped along owes its length to a fast motion that is all but still."""
    series, count = machine.series, len(machine.mass)
    last = max(largest_at(series, COORDINATES, count, degree), largest_at(series, COORDINATES, count, degree - 1))
    length = (machine.trial[TIME, 0] - series[TIME, 0]) / series[TIME, 1]
    middle = largest_at(series, COORDINATES, count, FLAT_ORDER) * length**FLAT_ORDER
    return bool(last > 0.0 and middle < max(FLAT * last * length**degree, ROUNDING))


@inner
def take_implicit_step(machine: Machine, collocation: Collocation, state: Any, step: Any) -> bool:
    """Describe one step in ``step`` and ``series``, and leave its end in ``trial``. Or hand back, and return False."""
    first, least = machine.first, collocation.cost * state["unit"]
    copy_state(first, machine.series[:, 0], collocation.start)
    if state["duration"] == 0.0:
        state["duration"], state["last_duration"] = FIRST_GAIN * least, 0.0
        state["patience"] = min(2 * state["patience"], MOST_PATIENCE) if state["has_tried"] else LEAST_PATIENCE
        state["has_tried"] = 1
    speed = TINY
    for i in range(len(machine.mass)):
        speed = max(speed, abs(collocation.start[first.velocities + i]) * max(machine.radians[i], 1.0))
    state["duration"] = min(state["duration"], LONGEST_MOVE / speed)
    while state["duration"] >= least:
        duration = state["duration"]
        if _attempt(machine, collocation, state, step, duration):
            if duration > PAID * least:
                state["patience"] = LEAST_PATIENCE
            state["has_switched"] = state["switches"] = state["approached"] = 0
            return True
        copy_state(first, collocation.start, machine.series[:, 0])
        step["mark"] = Mark.NONE.value
    state["duration"], state["stiff_steps"], state["expects_crossing"] = 0.0, 0, 1
    return False


@stage
def _attempt(machine: Machine, collocation: Collocation, state: Any, step: Any, duration: float) -> bool:
    """Take a step if it is good. Either way, set the duration of the next."""
    state["duration"] = MOST_SHRINKING * duration
    if not _predict(machine, collocation, state, duration):
        return False
    noise = solve_nodes(machine, collocation, state, duration)
    if math.isnan(noise):
        return False
    load = max(survey(machine, collocation, duration), LOAD_MEMORY * state["recent_load"])
    switch = next_switch(machine, collocation, duration, state["tolerance"])
    if switch <= 1.0:
        state["duration"] = CAUTION * switch * duration
        return False
    _write_series(machine, collocation, step, duration)
    error = error_of(machine, collocation, state, load, noise)
    growth = min(MOST_GROWTH, max(MOST_SHRINKING, CAUTION * (error + TINY) ** (-1.0 / LANES)))
    if not error <= 1.0:
        state["duration"] = growth * duration
        return False
    if not _land(machine, state, step):
        return False
    tables, unknowns = batch_in(collocation.tables, 0), batch_in(collocation.unknowns, 0)
    trends = batch_in(collocation.trends, 0)
    for i in range(len(machine.mass)):
        trends[i] = product(tables, radau.TO_TREND, unknowns, i)
    state["duration"] = min(growth, APPROACH * (switch - 1.0)) * duration + TINY
    state["last_duration"], state["recent_load"] = duration, load
    return True


@stage
def _predict(machine: Machine, collocation: Collocation, state: Any, duration: float) -> bool:
    """Scale the tables for a step, and guess the unknowns. Tell whether the equations can be met at its start."""
    first, trial, count = machine.first, machine.trial, len(machine.mass)
    tables, unknowns = batch_in(collocation.tables, 0), batch_in(collocation.unknowns, 0)
    trends, values = batch_in(collocation.trends, 0), batch_in(collocation.values, 0)
    for row in range(len(collocation.constants)):
        scale = duration ** (row // LANES % 3) if row < radau.TO_POWERS else 1.0
        for lane in range(LANES):
            tables[row, lane] = scale * collocation.constants[row, lane]
    copy_state(first, collocation.start, trial[:, 0])
    if not solve_trial(machine, state):
        return False
    values[first.rounding] = trial[first.rounding, 0]
    for i in range(len(collocation.places)):
        unknowns[i] = trial[first.accelerations + i, 0] if i < count + len(machine.gaps) else 0.0
    for i in range(count if state["last_duration"] else 0):
        ahead, guess = tables[radau.NODES] * (duration / state["last_duration"]), 0.0
        for k in range(radau.TREND_TERMS - 1, -1, -1):
            guess = guess * ahead + trends[i, k]
        unknowns[i] = guess
    return True


@stage
def _write_series(machine: Machine, collocation: Collocation, step: Any, duration: float) -> None:
    """Integrate the accelerations and the extras' rates into polynomials about the step's middle."""
    series, first, start, count = machine.series, machine.first, collocation.start, len(machine.mass)
    tables, unknowns, powers = batch_in(collocation.tables, 0), batch_in(collocation.unknowns, 0), spare_of(collocation)
    step["start"], step["end"], step["degree"] = start[TIME], start[TIME] + duration, DEGREE
    series[TIME, 0] = step["origin"] = start[TIME] + CENTRE * duration
    series[TIME, 1] = step["unit"] = duration
    for slot in range(COORDINATES, first.velocities):
        i = slot - COORDINATES
        unknown = i if i < count else i + len(machine.gaps)
        mean, once, twice = unknowns[unknown, LANES // 2], 0.0, 0.0
        powers[1] = unknowns[unknown] - mean  # the table is large, and so would its rounding of a constant be
        powers[0] = product(tables, radau.TO_POWERS, powers, 1)
        powers[0, 0] = powers[0, 0] + mean
        for lane in range(LANES):
            once += duration * tables[radau.TO_MIDDLE_ONCE, lane] * unknowns[unknown, lane]
            twice += duration * tables[radau.TO_MIDDLE_TWICE, lane] * unknowns[unknown, lane]
        if i < count:
            speed = start[first.velocities + i]
            series[slot, 0] = start[slot] + duration * (CENTRE * speed + twice)
            series[slot, 1] = duration * (speed + once)
            for k in range(LANES):
                series[slot, k + 2] = duration * duration * powers[0, k] / ((k + 1) * (k + 2))
        else:
            series[slot, 0], series[slot, DEGREE] = start[slot] + once, 0.0
            for k in range(LANES):
                series[slot, k + 1] = duration * powers[0, k] / (k + 1)


@stage
def _land(machine: Machine, state: Any, step: Any) -> bool:
    """Put the step's end on the constraints, unless it passes a singular pose that is no true crossing."""
    ordinary, duration, most = state["ordinary_rank"], step["unit"], max(state["greatest_sigma"], state["sigma"])
    load_trial(machine, DEGREE, 1.0 - CENTRE)
    _, sigma, trend = measure(machine, ordinary, FINE_SIGMA)
    if state["trend"] < 0.0 <= trend and max(-state["trend"], trend) * duration > LEAST_DIP * sigma * sigma:
        at, rank, least = locate_dip(machine, DEGREE, -CENTRE, 1.0 - CENTRE, ordinary)
        is_sharp = least < SHARP * min(sigma, most, math.sqrt(-state["trend"] * duration))
        if is_sharp and not (is_crossing(machine, least) and EARLIEST < abs(at) < LATEST):
            return False
        angle = 0.0 if is_sharp else ANGLE_PER_SIGMA * least / most
        if angle < NEAR_MISS_ANGLE and not math.isnan(at):
            mark_step(step, Mark.CROSSING.value if is_sharp else Mark.NEAR_MISS.value, at, rank, least, angle)
        load_trial(machine, DEGREE, 1.0 - CENTRE)
    machine.trial[TIME, 0] = step["end"]
    if sigma < CLEAR_SIGMA or not math.isfinite(project(machine, sigma, state["lightest"]).moved):
        return False
    state["sigma"], state["trend"], state["greatest_sigma"] = sigma, trend, max(sigma, most)
    return True
