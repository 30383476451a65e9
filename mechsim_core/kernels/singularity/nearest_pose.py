"""Locates a minimum of sigma_min within a step, and tells a crossing from a near miss."""

import math

from ..algebra.linear import LAST_DIGITS, NEWTON_STEPS, ONE_PASS, SAFETY, factorise, solve
from ..algebra.vectors import dot, fill, largest, largest_at
from ..jit import inner, kernel
from ..machine import COORDINATES, TIME, Machine, load_state
from ..tape import run_tape
from .rank import FINE_SIGMA, MAX_ITERATIONS, RANK_THRESHOLD, Measure, measure

CROSSING_GAP = 1e-10
"""A near miss counts as a crossing if lengths that differ by this share of the model's size would make it one."""
SINGULAR = 3 * RANK_THRESHOLD  # with a smaller sigma_min, the state alone no longer tells which way the mechanism goes
DIP_ACCURACY = 1e-7  # of the span searched; σ itself is known no better
DEEP_DIP = 3e-4  # under this share of σ at the ends, the dip is a V whose tip is lost in rounding
TIP_SPACING = 3e-3  # of the span: far enough from that tip for σ to be sound
GAP_PENALTY = 1e9  # damps the directions with σ under 3e-5, so that Newton leaves the weak one alone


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
    _, first_sigma, falling = _measure_at(machine, degree, low, ordinary_rank)
    rank, sigma, rising = _measure_at(machine, degree, high, ordinary_rank)
    if not falling < 0.0 <= rising:
        return math.nan, rank, sigma
    at, kept, width, deep = high, 0, high - low, DEEP_DIP * max(first_sigma, sigma)
    for _ in range(MAX_ITERATIONS):
        previous, at = at, (low * rising - high * falling) / (rising - falling)
        rank, sigma, trend = _measure_at(machine, degree, at, ordinary_rank)
        if sigma < max(deep, RANK_THRESHOLD):
            return locate_tip(machine, degree, at, width, ordinary_rank)
        if abs(at - previous) < DIP_ACCURACY * width:
            break
        if trend < 0.0:
            low, falling, rising, kept = at, trend, rising / (2 if kept > 0 else 1), 1
        else:
            high, rising, falling, kept = at, trend, falling / (2 if kept < 0 else 1), -1
    return at, rank, sigma


@inner
def locate_tip(machine: Machine, degree: int, at: float, span: float, ordinary_rank: int) -> tuple[float, int, float]:
    """Do as ``locate_dip`` for a dip to zero that is known to lie very near ``at``, in a step of the length ``span``.

    Near its zero σ drowns in rounding, so this finds the least of the cubic through σ² at four points around it.
    """
    slope, bend, twist, spacing = 0.0, 0.0, 0.0, TIP_SPACING * span
    for place in (-2.0, -1.0, 1.0, 2.0):
        square = _measure_at(machine, degree, at + place * spacing, ordinary_rank).sigma ** 2
        is_inner = abs(place) == 1.0
        slope += square * place * (2 / 3 if is_inner else -1 / 24)
        bend += square * (-1 / 3 if is_inner else 1 / 3)
        twist += square * place * (-1.0 if is_inner else 1 / 4)
    shift = -slope / bend
    shift -= 0.5 * twist * shift * shift / bend
    at += spacing * shift if abs(shift) < 1.0 else 0.0
    rank, sigma, _ = _measure_at(machine, degree, at, ordinary_rank)
    return at, rank, sigma


@inner
def _measure_at(machine: Machine, degree: int, at: float, ordinary_rank: int) -> Measure:
    load_trial(machine, degree, at)
    return measure(machine, ordinary_rank, FINE_SIGMA)


@kernel
def is_crossing(machine: Machine, sigma: float) -> bool:
    """Tell whether the joints close at the singular pose in ``trial``, whose sigma_min is given.

    Damped Newton steps remove every part of Φ but that along the weak direction, which is the gap itself.
    It is left, negated, in the linear system's ``target``.
    """
    linear, trial = machine.linear, machine.trial
    if not sigma < SINGULAR:
        return False
    for attempt in range(NEWTON_STEPS):
        run_tape(machine.geometry, trial, 0)
        run_tape(machine.residual, trial, 0)
        for row in range(len(linear.target)):
            linear.target[row] = -trial[machine.gaps[row], 0]
        worst = largest(linear.target)
        rounding = LAST_DIGITS * (1.0 + largest_at(trial, COORDINATES, len(machine.mass), 0))
        # The change in one row that would cancel it all; a pin shares a length between two rows, hence the √2.
        gap = dot(linear.target, linear.target) / worst / math.sqrt(2.0)
        if worst <= rounding or gap <= CROSSING_GAP + SAFETY * rounding:
            return True
        if attempt == 0:
            factorise(linear, trial, machine.ones, GAP_PENALTY)
        fill(linear.force, 0.0)
        solve(linear, machine.ones, GAP_PENALTY, ONE_PASS)
        for i in range(len(linear.motion)):
            trial[COORDINATES + i, 0] += linear.motion[i]
    return False
