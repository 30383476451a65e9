"""How far the present series may be trusted. All distances are in the series' own variable."""

import math

from ..algebra.vectors import largest_at, largest_in, polynomial
from ..jit import Floats, Indices, inner, kernel
from ..machine import COORDINATES, Machine

MAX_GROWTH = 100.0  # over the last step, where a series that ends sets no bound
MAX_TURN = 2.5  # no body turns further in one step (rad), so that a few samples of a step resolve every channel
ROUNDING = 1e-16  # a term under this changes no coordinate
SMALL_MOTION = 1e-3  # the error of a smaller motion is taken as a share of this
ERROR_MARGIN = 30  # times the tolerance: what a result may be off by, since the last terms only estimate it
LEADING_ORDERS = 4  # these give the size of a step's motion, even from rest
LEADING_TERMS = 3  # so many give the size of a turn or a load, of which any one may pass through zero
FORCE_TOLERANCE = 1e-7  # the motion's own series guards its accuracy, so the forces need no finer one
LEAST_SPEED = 1e-10  # of the speed that the forces give over the model's size: a floor for the power at rest
SWITCH_SAMPLES = 24  # more than a guard's series has turning points, as a rule
CLEAR = 0.99  # a guard whose terms together come to less than this share of its value keeps its sign
BISECTIONS = 56  # a few more than a float has bits
VALUE, SLOPE = 0, 1  # in what `polynomial` returns


@kernel
def motion_reach(machine: Machine, degree: int, tolerance: float) -> float:
    """Return the step at which the last terms, differentiated twice, are ``tolerance`` of the step's own motion."""
    series, count = machine.series, len(machine.mass)
    speed, acceleration = largest_at(series, COORDINATES, count, 1), largest_at(series, COORDINATES, count, 2)
    reach = MAX_GROWTH
    for k in range(degree - 1, degree + 1):
        term = k * k * largest_at(series, COORDINATES, count, k)
        if term > 0.0:
            by_speed = math.pow(tolerance * speed / term, 1.0 / (k - 1))
            by_acceleration = math.pow(tolerance * acceleration / term, 1.0 / (k - 2))
            reach = min(reach, max(by_speed, by_acceleration, math.pow(k * k * ROUNDING / term, 1.0 / k)))
    return reach


@kernel
def loads_reach(machine: Machine, degree: int, tolerance: float) -> float:
    """Return the longest step that resolves each body's turning, the applied forces and the guards."""
    series, reach = machine.series, MAX_GROWTH
    for k in range(1, LEADING_TERMS + 1):
        turn = 0.0
        for i in range(len(machine.mass)):
            turn = max(turn, abs(series[COORDINATES + i, k]) * machine.radians[i])
        reach = min(reach, math.pow(MAX_TURN / turn, 1.0 / k))
    inertia = largest_at(series, machine.first.accelerations, len(machine.mass), 0)
    reach = _resolve(series, machine.forces, degree - 2, reach, max(tolerance, FORCE_TOLERANCE), inertia)
    for index in range(len(machine.resolved)):
        reach = _resolve(series, machine.resolved[index : index + 1], degree - 2, reach, tolerance, 0.0)
    return reach


@inner
def work_reach(machine: Machine, degree: int, reach: float, tolerance: float) -> float:
    """Shorten a step until it resolves the power put in, which may vary faster than the motion does."""
    series, first, count = machine.series, machine.first, len(machine.mass)
    force = largest_at(series, first.accelerations, count, 0)
    force = max(force, largest_at(series, first.multipliers, len(machine.weak), 0))
    speed = largest_at(series, first.velocities, count, 0)
    floor = max(force, speed * speed) * speed + LEAST_SPEED * force * math.sqrt(force)
    power = machine.extra_rates[:1]  # the work done is the first extra
    return _resolve(series, power, degree - 2, reach, ERROR_MARGIN * tolerance, floor)


@inner
def _resolve(series: Floats, slots: Indices, degree: int, reach: float, tolerance: float, floor: float) -> float:
    """Shorten ``reach`` until the last terms of some series are ``tolerance`` of their size, or of ``floor``."""
    for k in range(degree - 1, degree + 1):
        term = largest_in(series, slots, k)
        if term == 0.0:
            continue
        best, lowest = math.pow(tolerance * floor / term, 1.0 / k), 0
        for j in range(k):  # against the first few terms that are there at all
            size = largest_in(series, slots, j)
            if size > 0.0:
                best, lowest = max(best, math.pow(tolerance * size / term, 1.0 / (k - j))), lowest + 1
            if best >= reach or lowest == LEADING_TERMS:
                break
        if best > 0.0:
            reach = min(reach, best)
    return reach


@kernel
def best_truncation(machine: Machine, degree: int, step: float) -> tuple[int, float]:
    """Return the degree at which the series is most exact over a step, and its relative error there.

    Past a crossing rounding makes the high terms grow again, so the series is cut at its smallest term.
    """
    series, count = machine.series, len(machine.mass)
    motion, power, previous = 0.0, 1.0, math.inf
    best, least = degree, math.inf
    for k in range(1, degree + 1):
        power *= step
        term = k * largest_at(series, COORDINATES, count, k) * abs(power)
        if k <= LEADING_ORDERS:
            motion = max(motion, term)
        elif max(term, previous) <= least:
            best, least = k, max(term, previous)
        previous = term
    return best, least / max(motion, SMALL_MOTION)


@kernel
def first_switch(series: Floats, guards: Indices, degree: int, step: float) -> float:
    """Return the first place up to ``step`` at which a guard has just changed sign, or infinity."""
    found = math.inf
    for index in range(len(guards)):
        guard, end = series[guards[index]], min(step, found)
        swing = 0.0
        for k in range(degree, 0, -1):
            swing = (swing + abs(guard[k])) * end
        if swing <= CLEAR * abs(guard[0]):
            continue
        side = guard[0] >= 0.0
        low, low_slope = 0.0, guard[1]
        for sample in range(1, SWITCH_SAMPLES + 1):
            high = end * sample / SWITCH_SAMPLES
            value, slope, _ = polynomial(guard, degree, high)
            last = high
            if (value >= 0.0) == side and low_slope * slope < 0.0:  # it may dip across and back between samples
                last = _bisect(guard, degree, low, high, SLOPE)
                value = polynomial(guard, degree, last)[VALUE]
            if (value >= 0.0) != side:
                found = _bisect(guard, degree, low, last, VALUE)
                break
            low, low_slope = high, slope
    return found


@inner
def _bisect(coefficients: Floats, degree: int, low: float, high: float, derivative: int) -> float:
    """Return a place just past a change of sign in a polynomial or in its first derivative."""
    side = polynomial(coefficients, degree, low)[derivative] >= 0.0
    for _ in range(BISECTIONS):
        middle = 0.5 * (low + high)
        if (polynomial(coefficients, degree, middle)[derivative] >= 0.0) == side:
            low = middle
        else:
            high = middle
    return high
