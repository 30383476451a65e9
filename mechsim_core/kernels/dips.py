"""Locates a minimum of sigma_min within a step, and tells a crossing from a near miss."""

import math

from .jit import inner, kernel
from .linear import factorise, solve
from .machine import COORDINATES, TIME, Machine, load_state
from .rank import RANK_THRESHOLD, measure
from .tape import run_tape
from .vectors import dot, fill, largest, largest_at

CROSSING_GAP = 1e-10
"""A near miss counts as a crossing if lengths that differ by this share of the model's size would make it one."""
SINGULAR = 3 * RANK_THRESHOLD
"""With a smaller sigma_min, the state alone no longer tells which way the mechanism goes."""


@inner
def load_trial(machine: Machine, degree: int, at: float) -> None:
    """Set ``trial`` to the state that the present series, cut at ``degree``, gives at a value of its variable."""
    unit = machine.series[TIME, 1]
    machine.trial[TIME, 0] = machine.series[TIME, 0] + unit * at
    load_state(machine.first, machine.series[COORDINATES:], degree, at, unit, machine.trial)


@kernel
def locate_dip(machine: Machine, degree: int, low: float, high: float, ordinary_rank: int) -> tuple[float, int, float]:
    """Return where σ is least between two values of the series' variable (NaN if at an end), the rank there, and σ.

    It finds the zero of σ dσ/dt by the Illinois method, and leaves that state in ``trial``, measured.
    """
    load_trial(machine, degree, low)
    falling = measure(machine, ordinary_rank)[2]
    load_trial(machine, degree, high)
    rank, sigma, rising = measure(machine, ordinary_rank)
    if not falling < 0.0 <= rising:
        return math.nan, rank, sigma
    at, kept, enough = high, 0, 1e-9 * (high - low)
    for _ in range(60):
        previous, at = at, (low * rising - high * falling) / (rising - falling)
        load_trial(machine, degree, at)
        rank, sigma, trend = measure(machine, ordinary_rank)
        if sigma < 1e-11 or abs(at - previous) < enough:
            break
        if sigma < 1e-3 * RANK_THRESHOLD**0.5 and abs(trend) > 0.0:
            # On the V of a crossing Newton's step is all but exact, and σ is about to drown in rounding.
            onward = at - sigma * sigma / (trend * machine.series[TIME, 1])
            if low < onward < high and abs(onward - at) < 1e4 * enough:
                load_trial(machine, degree, onward)
                rank, sigma, trend = measure(machine, ordinary_rank)
                if sigma < RANK_THRESHOLD:
                    return onward, rank, sigma
                continue
        if trend < 0.0:
            low, falling, rising, kept = at, trend, rising / (2 if kept > 0 else 1), 1
        else:
            high, rising, falling, kept = at, trend, falling / (2 if kept < 0 else 1), -1
    return at, rank, sigma


@kernel
def is_crossing(machine: Machine, sigma: float) -> bool:
    """Tell whether the joints close at the singular pose in ``trial``, whose sigma_min is given.

    Damped Newton steps remove every part of Φ but that along the weak direction, which is the gap itself.
    """
    linear, trial = machine.linear, machine.trial
    if not sigma < SINGULAR:
        return False
    for attempt in range(4):
        run_tape(machine.geometry, trial, 0)
        run_tape(machine.residual, trial, 0)
        for row in range(len(linear.target)):
            linear.target[row] = -trial[machine.gaps[row], 0]
        worst = largest(linear.target)
        rounding = 1e-15 * (1.0 + largest_at(trial, COORDINATES, len(machine.mass), 0))
        if worst <= rounding or dot(linear.target, linear.target) / worst <= CROSSING_GAP + 10 * rounding:
            return True
        if attempt == 0:
            factorise(linear, trial, machine.ones, 1e9)
        fill(linear.force, 0.0)
        solve(linear, machine.ones, 1e9, 1.0)
        for i in range(len(linear.motion)):
            trial[COORDINATES + i, 0] += linear.motion[i]
    return False
