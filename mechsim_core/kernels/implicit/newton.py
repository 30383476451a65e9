"""Solves the equations of motion at all the nodes of a step together, by Newton's method.

The unknowns are the accelerations, the multipliers and the extras' rates, in that order. Each node has its own slopes,
since a stiff link turns within a step.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..algebra.vectors import larger, largest_at
from ..jit import Floats, Indices, Records, by_reference, inlined, inner
from ..machine import COORDINATES, ONE, TIME, Machine
from ..reading import LANES
from ..reading.lanes import Batch, Lanes, batch_in, where
from ..reading.values import evaluate
from ..stepping.taylor import BEST_PENALTY
from ..tape import Tape
from .band import block_at, factorise_band, product, solve_band
from .radau import NODES, ONCE, SAME, TWICE

MOST_ROUNDS = 12
SLOW = 0.05  # after a round that leaves more than this of the last change, the slopes are taken afresh
STALL = 0.4  # and one that leaves more than this has reached rounding, if its change may be that
SETTLED_MOVE = 1e-15  # of the step's own motion: a stiff damper feels a change that no position shows
NOISY_MOVE = 1e-13  # of the coordinates: a change that may be only rounding
STATE_ROUNDING = 1e-15  # of a coordinate or a speed, as the formula of a force sees it

ENTRY = np.dtype(
    [
        ("row", np.uint32),  # a place in the band, as `column` is
        ("column", np.uint32),
        ("through", np.uint32),  # the table that leads from the unknown to the input
        ("by", np.uint32),  # the input's slot
        ("slot", np.uint32),
        ("weight", np.float64),
    ],
    align=True,
)
"""A slope of an equation by an input, negated: ``weight`` times the value in ``slot``."""


@by_reference
class Collocation(NamedTuple):
    balance: Tape  # what each unknown's equation leaves over; for an extra, its rate
    slopes: Tape  # reads `balance`
    loads: Tape
    leftovers: Indices
    load_slots: Indices  # each load's force on each coordinate: their sums all but cancel, and are no measure of them
    entries: Records
    places: Indices  # of each unknown in the band; empty until the model has shown itself stiff
    ends: Indices
    width: int
    cost: float  # of a step, in steps of the series
    constants: Floats  # see `radau`
    guard: Floats  # one guard's polynomial
    only_row: Indices
    filled: Indices
    start: Floats  # the state
    # Room for batches.
    tables: Floats
    values: Floats
    matrix: Floats
    unknowns: Floats
    changes: Floats  # by place in the band
    trends: Floats  # the accelerations' coefficients about the last step's end
    samples: Floats  # the guards at the nodes


@inner
def greatest(value: Lanes, spare: Batch) -> float:
    """Return the largest magnitude in any lane, or infinity for NaN."""
    spare[0], size = value, 0.0
    for lane in range(LANES):
        size = larger(size, spare[0, lane])
    return size


@inlined
def widened(sizes: Lanes, value: Lanes) -> Lanes:
    """Return in each lane the larger of a size and a value's magnitude. NaN counts as infinite."""
    return where(abs(value) <= sizes, sizes, where(abs(value) > sizes, abs(value), math.inf))


@inlined
def spare_of(collocation: Collocation) -> Batch:
    return batch_in(collocation.changes, len(collocation.places))


@inner
def load_inputs(machine: Machine, collocation: Collocation, duration: float, places: int, same: int) -> None:
    """Set the tapes' inputs at some ``places`` of the step, whose three tables begin at ``same``."""
    first, start, count, rows = machine.first, collocation.start, len(machine.mass), len(machine.gaps)
    tables, values = batch_in(collocation.tables, 0), batch_in(collocation.values, 0)
    unknowns, times = batch_in(collocation.unknowns, 0), duration * tables[places]
    values[ONE], values[TIME] = 1.0, start[TIME] + times
    for i in range(count):
        speed = start[first.velocities + i]
        values[COORDINATES + i] = start[COORDINATES + i] + (speed * times + product(tables, same + TWICE, unknowns, i))
        values[first.velocities + i] = speed + product(tables, same + ONCE, unknowns, i)
        values[first.accelerations + i] = product(tables, same, unknowns, i)
    for row in range(rows):
        values[first.multipliers + row] = values[first.guesses + row] = product(tables, same, unknowns, count + row)
    for i in range(first.velocities - first.extras):
        values[first.extras + i] = start[first.extras + i] + product(tables, same + ONCE, unknowns, count + rows + i)


@inner
def solve_nodes(machine: Machine, collocation: Collocation, state: Any, duration: float) -> float:
    """Improve ``unknowns`` until they meet the equations. Return the rounding in a force, or NaN on failure."""
    count, rows, places = len(machine.mass), len(machine.gaps), collocation.places
    values, unknowns = batch_in(collocation.values, 0), batch_in(collocation.unknowns, 0)
    changes = batch_in(collocation.changes, 0)
    noisy = NOISY_MOVE * (1.0 + largest_at(machine.series, COORDINATES, count, 0))
    settled = SETTLED_MOVE * duration * largest_at(machine.series, machine.first.velocities, count, 0)
    shares_matter = len(machine.feedback_forces) > 0 and rows > state["ordinary_rank"]
    previous, is_stale, noise = math.inf, True, math.nan
    for done in range(MOST_ROUNDS):
        load_inputs(machine, collocation, duration, NODES, SAME)
        evaluate(collocation.balance, values, LANES)
        if is_stale:
            noise = _factorise(machine, collocation, state)
        for i in range(len(places)):
            left = values[collocation.leftovers[i]]
            changes[places[i]] = left if i < count + rows else left - unknowns[i]
        move = solve_changes(machine, collocation)
        for i in range(len(places)):
            unknowns[i] = unknowns[i] + changes[places[i]]
        if not math.isfinite(move):
            return math.nan
        if shares_matter and done <= 2:  # friction reads the multipliers of least norm, which grow from nothing
            for row in range(rows if done == 1 else 0):
                unknowns[count + row] = 0.0
            continue
        rest = move * (move / previous if done > 1 and previous < math.inf else 1.0)  # the first round tells no rate
        if done and (rest <= settled or STALL * previous < move < noisy):
            return noise
        is_stale, previous = move > max(SLOW * previous, noisy), move
    return noise if previous < noisy else math.nan


@inner
def solve_changes(machine: Machine, collocation: Collocation) -> float:
    """Turn ``changes`` from the equations' leftovers into what cancels them. Return how far that moves a coordinate."""
    tables, changes, moves = batch_in(collocation.tables, 0), batch_in(collocation.changes, 0), 0.0
    solve_band(batch_in(collocation.matrix, 0), collocation.width, collocation.ends, changes)
    for i in range(len(machine.mass)):
        moves = widened(moves, product(tables, TWICE, changes, int(collocation.places[i])))
    return greatest(moves, spare_of(collocation))


@inner
def _factorise(machine: Machine, collocation: Collocation, state: Any) -> float:
    """Make and factor Newton's matrix. Return how much of a force may be the state's rounding."""
    count, rows, places, width = len(machine.mass), len(machine.gaps), collocation.places, collocation.width
    tables, values = batch_in(collocation.tables, 0), batch_in(collocation.values, 0)
    matrix, noises = batch_in(collocation.matrix, 0), batch_in(collocation.changes, 0)
    evaluate(collocation.slopes, values, LANES)
    for row in range(len(places)):
        noises[row] = 0.0
    for column in range(block_at(width, len(places), len(places))):
        matrix[column] = 0.0
    for index in range(len(collocation.entries)):
        entry = collocation.entries[index]
        slope, through = entry["weight"] * values[entry["slot"]], int(entry["through"])
        slope = where(abs(slope) < math.inf, slope, 0.0)  # as that of a direction, at a bushing's centre
        block = block_at(width, int(entry["row"]), int(entry["column"]))
        for lane in range(LANES):
            matrix[block + lane] = matrix[block + lane] + slope * tables[through + lane]
        size = abs(values[entry["by"]]) + (1.0 if through == TWICE else 0.0)
        noises[entry["row"]] = noises[entry["row"]] + abs(slope) * size

    stiffest, noise = 1.0, 0.0
    for i in range(count):
        place = int(places[i])
        stiffest = max(stiffest, abs(matrix[block_at(width, place, place) + LANES // 2, LANES - 1]))
        noise = widened(noise, noises[place])
    penalty = BEST_PENALTY * math.sqrt(stiffest * state["lightest"]) / min(state["sigma"], 1.0)
    for i in range(count, len(places)):
        block = block_at(width, int(places[i]), int(places[i]))
        for lane in range(LANES):
            matrix[block + lane] = matrix[block + lane] + (-1.0 / penalty if i < count + rows else 1.0) * tables[lane]
    factorise_band(matrix, width, collocation.ends, tables, collocation.filled)
    return STATE_ROUNDING * greatest(noise, spare_of(collocation))
