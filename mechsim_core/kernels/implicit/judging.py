"""Judges a solved step: by how well it meets the equations between its nodes, and by whether a formula switches."""

import math
from typing import Any

from ..algebra.linear import LAST_DIGITS
from ..algebra.vectors import larger, largest_at
from ..jit import Indices, inner, stage
from ..machine import COORDINATES, Machine
from ..reading import LANES
from ..reading.lanes import any_of, batch_in
from ..reading.values import evaluate
from ..singularity.nearest_pose import load_trial
from ..stepping.projection import POSITION_ROUNDING
from ..stepping.reach import ERROR_MARGIN, first_switch
from ..stepping.step_length import TINY
from ..stepping.taylor import factorise_dynamics, solve_order
from .band import product
from .newton import Collocation, greatest, load_inputs, solve_changes, spare_of, widened
from .radau import BETWEEN, CENTRE, DEGREE, NODES, SAME, SAME_BETWEEN, TO_POWERS_FROM_START, ZIGZAG

FORCE_EXPONENT = 0.7  # a force may be off by the tolerance to this power: such errors cancel from node to node
LOAD_MEMORY = 0.95  # by step: a load that passes through zero sets no finer standard there
CHECKS = (1, LANES // 2, LANES - 1)  # of the places between the nodes
GUARD_MARGIN = 0.1  # a guard's polynomial may miss by this share of its distance from zero
LOOK_AHEAD = 2.0  # how far those polynomials are searched, in steps


@inner
def _evaluate_all(machine: Machine, collocation: Collocation, duration: float, places: int, same: int) -> None:
    values = batch_in(collocation.values, 0)
    load_inputs(machine, collocation, duration, places, same)
    evaluate(machine.geometry, values, LANES)
    evaluate(machine.dynamics, values, LANES)
    evaluate(machine.feedback, values, LANES)
    evaluate(machine.rates, values, LANES)


@stage
def survey(machine: Machine, collocation: Collocation, duration: float) -> float:
    """Set the extras' rates from the solved nodes, and keep the guards there. Return the largest load."""
    values, unknowns = batch_in(collocation.values, 0), batch_in(collocation.unknowns, 0)
    samples, count, loads = batch_in(collocation.samples, 0), len(machine.mass), 0.0
    _evaluate_all(machine, collocation, duration, NODES, SAME)
    for i in range(len(machine.extra_rates)):
        unknowns[count + len(machine.gaps) + i] = values[machine.extra_rates[i]]
    for index in range(_count_guards(machine)):
        samples[index] = values[_guard(machine, index)]
    evaluate(collocation.loads, values, LANES)
    for index in range(len(collocation.load_slots)):
        loads = widened(loads, values[collocation.load_slots[index]])
    for i in range(count):
        loads = widened(loads, machine.mass[i] * unknowns[i])
    return greatest(loads, spare_of(collocation))


@inner
def _count_guards(machine: Machine) -> int:
    return len(machine.guards) + len(machine.feedback_guards) + len(machine.hold_guards)


@inner
def _guard(machine: Machine, index: int) -> int:
    guards: Indices = machine.guards
    if index >= len(guards):
        index, guards = index - len(guards), machine.feedback_guards
        if index >= len(guards):
            index, guards = index - len(guards), machine.hold_guards
    return int(guards[index])


@stage
def next_switch(machine: Machine, collocation: Collocation, duration: float, tolerance: float) -> float:
    """Return about where a guard first changes sign, in steps, or infinity. The series is left to find exactly where.

    A guard that the nodes do not resolve might do so anywhere, and counts as a switch in the middle.
    """
    tables, values = batch_in(collocation.tables, 0), batch_in(collocation.values, 0)
    samples, spare, found = batch_in(collocation.samples, 0), spare_of(collocation), math.inf
    if _count_guards(machine):
        _evaluate_all(machine, collocation, duration, BETWEEN, SAME_BETWEEN)
    for index in range(_count_guards(machine)):
        slot = _guard(machine, index)
        start = values[slot, 0]
        if start < 0.0 and index >= len(machine.guards) + len(machine.feedback_guards):
            return 0.0
        spare[1] = samples[index] - start
        if index < len(machine.guards):
            misses = abs(product(tables, SAME_BETWEEN, spare, 1) + start - values[slot])
            allowed = GUARD_MARGIN * abs(values[slot]) + tolerance**FORCE_EXPONENT * greatest(spare[1], spare)
            if any_of(misses > allowed):
                found = min(found, CENTRE)
        spare[0] = product(tables, TO_POWERS_FROM_START, spare, 1)
        for k in range(LANES):
            collocation.guard[0, k] = spare[0, k] if k else start
        found = min(found, first_switch(collocation.guard, collocation.only_row, LANES - 1, LOOK_AHEAD))
        if any_of(samples[index] < 0.0) if start >= 0.0 else any_of(samples[index] >= 0.0):
            found = min(found, 1.0)
    return found


@stage
def error_of(machine: Machine, collocation: Collocation, state: Any, load: float, noise: float) -> float:
    """Return the error of the step in ``series``, as a share of what is allowed. The series' solver is the judge."""
    trial, first, count = machine.trial, machine.first, len(machine.mass)
    tables, changes = batch_in(collocation.tables, 0), batch_in(collocation.changes, 0)
    imbalance, tolerance = 0.0, state["tolerance"]
    for place in range(len(collocation.places)):
        changes[place] = 0.0
    for check in CHECKS:
        load_trial(machine, DEGREE, tables[BETWEEN, check] - CENTRE)
        for i in range(count):
            trial[first.accelerations + i, 1] = trial[first.accelerations + i, 0]
        if not solve_trial(machine, state):
            return math.inf
        for i in range(count):
            defect = machine.mass[i] * (trial[first.accelerations + i, 0] - trial[first.accelerations + i, 1])
            imbalance = larger(imbalance, defect)
            if check == LANES // 2:
                changes[collocation.places[i]] = defect * tables[ZIGZAG]
    moved = max(largest_at(machine.series, COORDINATES, count, 1), largest_at(machine.series, COORDINATES, count, 2))
    drift = solve_changes(machine, collocation) / (ERROR_MARGIN * tolerance * moved + POSITION_ROUNDING)
    return float(max(drift, imbalance / (tolerance**FORCE_EXPONENT * load + noise + TINY)))


@inner
def solve_trial(machine: Machine, state: Any) -> bool:
    """Find the accelerations and multipliers in ``trial``. Tell whether there are any."""
    penalty, _ = factorise_dynamics(machine, machine.trial, state["sigma"], state["lightest"])
    return penalty > 0.0 and math.isfinite(solve_order(machine, machine.trial, 0, penalty, LAST_DIGITS))
