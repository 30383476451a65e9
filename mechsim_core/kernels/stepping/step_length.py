"""Chooses a step's length: short of the nearest singular pose, or well over it if it is a true crossing."""

import math
from typing import Any

from ..jit import stage
from ..machine import Machine, copy_state
from ..singularity.nearest_pose import is_crossing, locate_dip, locate_tip
from ..singularity.poles import pole_ahead, regular_radius, share_of_other_poles
from .projection import project
from .reach import best_truncation, loads_reach, motion_reach, work_reach
from .track import Mark, mark_step

RADIUS_SHARE = 0.7  # of the distance to a loss of rank, which is only an estimate
ONE_POLE = 0.1  # a real pole that leaves less of the probe unexplained may be a crossing
APPROACH = 0.45  # a step toward it stops this share of a reach short, or else goes this share of the way
OVERSHOOT = 1.8  # a step over a crossing is this many times the way to it, so as to end well clear
LATEST_CROSSING = 0.8  # of that step; a dip found later would leave its end too near
LONE_POLE = 5e-5  # other poles with a greater share of the probe may be a second singular pose in reach
NEAREST_SIGMA = 1e-3  # nearer than this, rounding forbids a closer look at them
LOST_ORDERS = 3  # a series that is best cut this far short is limited by rounding
CROSSING_ERROR = 1e-6  # the worst relative error over a crossing, at any tolerance; rounding usually leaves 1e-11
SPOILT_REACH = 5  # rounding shortens the loads' reach by less than this factor
SPOILT_LOADS = 1e-2  # the last sound terms of loads that it spoils may be this share of them
GAP_ERROR = 3e-2  # a series this poor is still good enough to measure a gap with
GAPLESS_ERROR = 1e-9  # a series this good shows no gap worth closing
TINY = 1e-300  # stands in for a zero that would mean something else, or be divided by


@stage
def choose_length(machine: Machine, state: Any, step: Any, may_move: bool) -> tuple[float, float]:
    """Return the step's length and its relative error, and mark the step if it passes a crossing.

    A length of 0 asks for a new expansion, because the present state has been moved, if it ``may_move``.
    """
    degree, tolerance = step["degree"], state["tolerance"]
    resolved = loads_reach(machine, degree, tolerance)
    place, misfit = pole_ahead(machine)
    is_refined = state["expects_crossing"] or state["has_crossed"]
    if is_refined and misfit < ONE_POLE and OVERSHOOT * place < SPOILT_REACH * resolved:
        length = OVERSHOOT * place
        cut, error = best_truncation(machine, degree, length)
        is_as_good_as_it_gets = cut <= degree - LOST_ORDERS  # so coming nearer would not help
        # A stiff part turns that rounding into force, so the loads' last terms would forbid the step from any distance.
        is_resolved = length < resolved or (
            is_as_good_as_it_gets and error <= CROSSING_ERROR and length < loads_reach(machine, cut, SPOILT_LOADS)
        )
        if is_resolved and error <= (GAP_ERROR if is_as_good_as_it_gets else min(tolerance, CROSSING_ERROR)):
            at, rank, sigma = _locate_pole(machine, state, cut, place)
            if at < LATEST_CROSSING * length and is_crossing(machine, sigma):
                if may_move and error > max(tolerance, GAPLESS_ERROR):
                    _close_gap(machine, state)
                    return 0.0, 0.0
                if error <= CROSSING_ERROR:
                    step["degree"], state["expects_crossing"] = cut, 0
                    mark_step(step, Mark.CROSSING.value, at, rank, 0.0, 0.0)
                    return length, max(tolerance, cut * error)
    reach = motion_reach(machine, degree, tolerance)
    regular = RADIUS_SHARE * regular_radius(machine)
    length = min(resolved, reach, regular)
    state["regular_until"] = step["start"] + step["unit"] * (
        APPROACH * min(place, regular) if misfit < ONE_POLE else regular
    )
    if misfit < ONE_POLE:  # come only as near as the step over it needs, since rounding grows as the distance cubed
        length = min(length, max(place - APPROACH * reach, APPROACH * place))
    length = max(work_reach(machine, degree, length, tolerance), TINY)
    state["expects_crossing"] = misfit < ONE_POLE  # or a fold, where rough orders spoil the reactions
    return length, tolerance


@stage
def _locate_pole(machine: Machine, state: Any, degree: int, place: float) -> tuple[float, int, float]:
    """Do as ``locate_dip`` for the probe's pole. The place is NaN if a second singular pose may be in reach."""
    if state["sigma"] < NEAREST_SIGMA:
        return locate_dip(machine, degree, 0.0, OVERSHOOT * place, state["ordinary_rank"])
    if not share_of_other_poles(machine, place) < LONE_POLE:
        return math.nan, 0, math.nan
    at, rank, sigma = locate_tip(machine, degree, place, OVERSHOOT * place, state["ordinary_rank"])
    return at if share_of_other_poles(machine, at) < LONE_POLE else math.nan, rank, sigma


@stage
def _close_gap(machine: Machine, state: Any) -> None:
    """Stretch the joints by the gap that ``is_crossing`` has found, so that the crossing is exact."""
    for row in range(len(machine.offset)):
        machine.offset[row] = -machine.linear.target[row]
    copy_state(machine.first, machine.series[:, 0], machine.trial[:, 0])
    project(machine, state["sigma"], state["lightest"])
    copy_state(machine.first, machine.trial[:, 0], machine.series[:, 0])
