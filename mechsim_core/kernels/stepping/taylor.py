"""Expands the motion about the present state in a Taylor series.

M a + Jᵀλ = force and J a = target hold at every instant, so they hold order by order. Every order has the same
matrix, and one factorisation serves the whole step. Along a smooth branch the series does not notice a crossing.
"""

import math

from ..algebra.linear import LAST_DIGITS, ONE_PASS, SAFETY, UNDERFLOW, factorise, solve, times_jacobian
from ..algebra.varying import subtract_known
from ..algebra.vectors import larger, largest, largest_at
from ..jit import Floats, Indices, inlined, inner, kernel, stage
from ..machine import COORDINATES, TIME, Machine
from ..tape import run_tape
from .touches import reach_beside_touch

BEST_PENALTY = 5e7  # about 1/√ε, at which the penalty and rounding leave the same error
ONE_PASS_ERROR = 1e-7  # a few times what they then leave together
PIVOT_SHARE = 0.03  # of the mass that the penalty was chosen for; with a smaller pivot it is chosen again
LIGHTER, PENALTY_TRIES = 1e-3, 8  # a pivot lost in rounding tells nothing, so the mass falls by at most this a try
LOOSENING, LOOSEST = 4, 1e-10  # of the accuracy by order: an error at a high order has few orders left to grow in
MAX_FEEDBACK_PASSES = 2000  # friction near to wedging converges slowly
HASTEN_EVERY, CREEPING = 8, 0.5  # every so many passes, jump to the limit if each leaves more than this of the change
SETTLED, ROUGHLY_SETTLED = 1e-13, 1e-6  # relative changes that are only the noise of a refined and a one-pass solve
REACTION_WEIGHT = 1e-2  # the multipliers are noisier than the motion, so their change counts for less
DIVERGED = 1e6  # feedback whose change has grown so many times will not settle
DUST, DUST_OF_LOADS = 1e-26, 1e-22  # what rounding leaves of an acceleration at rest: outright, and by unit of load
SOLVED = 1e-7  # a linear solve whose relative error stays above this has failed
ROUNDING_OF_LOADS = 1e-13  # a reaction under this share of the largest load may be nothing but rounding
FORCED = 1e-9  # a held joint is forced to move if it misses its target by this share of the largest acceleration


@kernel
def factorise_dynamics(machine: Machine, state: Floats, sigma: float, lightest: float) -> tuple[float, float]:
    """Factor with the penalty at which refinement is fastest. Return it, or 0 on failure, and the smallest pivot.

    A pass leaves 1/(penalty σ²) of the error through the penalty, and ε penalty/``lightest`` through rounding.
    """
    run_tape(machine.geometry, state, 0)
    for _ in range(PENALTY_TRIES):
        penalty = BEST_PENALTY * math.sqrt(lightest) / min(sigma, 1.0)
        pivot, _ = factorise(machine.linear, state, machine.mass, penalty)
        if pivot > PIVOT_SHARE * lightest:
            return penalty, min(pivot, 1.0)
        lightest = max(pivot, LIGHTER * lightest)
    return 0.0, 1.0


@inner
def error_of_one_pass(sigma: float, lightest: float) -> float:
    """Return a safe bound on the relative error of an unrefined solve after ``factorise_dynamics``."""
    return ONE_PASS_ERROR / (min(sigma, 1.0) * math.sqrt(lightest))


@inner
def solve_order(machine: Machine, series: Floats, k: int, penalty: float, accuracy: float) -> float:
    """Find order ``k`` of the accelerations and multipliers, given ``geometry`` to that order. Return the error."""
    linear, first, k = machine.linear, machine.first, k & 0xFFFF  # which shows the compiler that it is not negative
    run_tape(machine.dynamics, series, k)
    for i in range(len(linear.force)):
        linear.force[i] = series[machine.forces[i], k]
    for row in range(len(linear.target)):
        linear.target[row] = series[machine.targets[row], k] + machine.kick[row]
    multipliers, accelerations = series[first.multipliers :], series[first.accelerations :]
    subtract_known(machine.varying, linear, series, multipliers, accelerations, k)

    error = solve(linear, machine.mass, penalty, accuracy)
    if len(machine.feedback_forces) or len(machine.hold_rows):
        loads = max(largest(linear.force), largest(linear.multipliers), largest(linear.motion))
        speed = largest_at(series, first.velocities, len(linear.force), 0)
        whirl = speed * largest_at(series, first.velocities, len(linear.force), k)
        series[first.rounding, k] = ROUNDING_OF_LOADS * max(loads, whirl)
    if len(machine.hold_rows) and _holds_conflict(machine, series, k, max(accuracy, error)):
        error = math.inf
    elif len(machine.feedback_forces):
        error = _settle_feedback(machine, series, k, penalty, accuracy)
    for i in range(len(linear.motion)):
        accelerations[i, k] = linear.motion[i]
    for row in range(len(linear.multipliers)):
        multipliers[row, k] = linear.multipliers[row]
    return error


@stage
def _holds_conflict(machine: Machine, series: Floats, k: int, accuracy: float) -> bool:
    """Tell whether the drivers force a held joint to move, which no friction can stop, and fill ``conflict``."""
    linear = machine.linear
    times_jacobian(linear, linear.motion, linear.slack)
    motion = max(largest(linear.motion), largest(linear.target))
    dust = _dust_at_rest(series[machine.first.rounding, 0] if k else 0.0)
    allowed = FORCED * motion + SAFETY * min(accuracy, 1.0) * largest(linear.force) + dust
    if accuracy >= ONE_PASS:
        allowed = math.inf
    is_forced = False
    for index in range(len(machine.hold_rows)):
        miss = linear.slack[machine.hold_rows[index]] - linear.target[machine.hold_rows[index]]
        machine.conflict[index] = miss if abs(miss) > allowed else 0.0
        is_forced |= abs(miss) > allowed
    return is_forced


def dust_at_rest(rounding: float) -> float:
    """Return the acceleration that the ``rounding`` of the loads can leave at higher orders, in a mechanism at rest."""
    return DUST + DUST_OF_LOADS * rounding / ROUNDING_OF_LOADS


_dust_at_rest = inlined(dust_at_rest)


@stage
def _settle_feedback(machine: Machine, series: Floats, k: int, penalty: float, accuracy: float) -> float:
    """Add the forces that depend on the multipliers until the motion settles, which is at once if they do no work."""
    linear, guesses = machine.linear, series[machine.first.guesses :]
    for i in range(len(linear.force)):
        machine.spare_force[i] = linear.force[i]
    first_change = 0.0
    for done in range(MAX_FEEDBACK_PASSES):
        apply_feedback(machine, series, k, done)
        for i in range(len(linear.motion)):
            machine.spare_motion[i] = linear.motion[i]
        error, change = solve(linear, machine.mass, penalty, accuracy), 0.0
        for i in range(len(linear.motion)):
            change = larger(change, linear.motion[i] - machine.spare_motion[i])
        scale = max(largest(linear.motion), largest(linear.force))
        has_friction = len(machine.hold_guards) > 0  # which reads the multipliers, whether it does work or not
        for row in range(len(linear.multipliers) if has_friction else 0):
            change = larger(change, REACTION_WEIGHT * (linear.multipliers[row] - guesses[row, k]))
            scale = max(scale, abs(linear.multipliers[row]))
        noise = max(SETTLED, SAFETY * error if accuracy < ONE_PASS else ROUGHLY_SETTLED)
        if change <= noise * scale + math.sqrt(UNDERFLOW):
            return error
        first_change = first_change or change
        if not change < DIVERGED * first_change:
            break
    return math.inf


@inner
def apply_feedback(machine: Machine, series: Floats, k: int, done: int) -> None:
    """Take the latest multipliers as the guess, and set ``force`` to ``spare_force`` plus what they give rise to.

    If the passes ``done`` so far creep toward a limit, guess that limit instead (Aitken).
    """
    linear, guesses, along, before = machine.linear, series[machine.first.guesses :], 0.0, 0.0
    for row in range(len(linear.multipliers) if done >= HASTEN_EVERY - 2 else 0):
        change = linear.multipliers[row] - guesses[row, k]
        along += change * machine.last_change[row]
        before += machine.last_change[row] ** 2
        machine.last_change[row] = change
    creeps = done % HASTEN_EVERY == HASTEN_EVERY - 1 and CREEPING * before < along < before
    for row in range(len(linear.multipliers)):
        guesses[row, k] = linear.multipliers[row]
        if creeps:
            guesses[row, k] += along / (before - along) * machine.last_change[row]
    run_tape(machine.feedback, series, k)
    for i in range(len(linear.force)):
        linear.force[i] = machine.spare_force[i] + series[machine.feedback_forces[i], k]


@kernel
def expand(
    machine: Machine, unit: float, penalty: float, rough_from: int, tolerance: float, room: float
) -> tuple[int, float]:
    """Fill ``series`` from its order 0, in the variable (t − t₀)/``unit``. The matrix must be factored there.

    Orders from ``rough_from`` on are solved in one pass, unrefined. Given ``room`` for a step, it stops beside a touch
    as soon as the ``tolerance`` allows.
    Return the degree that the coordinates reach, which is short of full where a formula has no derivative, and
    the worst error of the linear solves.
    """
    series, first = machine.series, machine.first
    series[TIME, 1] = unit
    orders, worst = series.shape[1] - 2, 0.0
    accuracy = max(LAST_DIGITS, LOOSEST * math.pow(LOOSENING, -rough_from))  # to be loosest at the first rough order
    for k in range(orders):
        run_tape(machine.geometry, series, k)
        error = solve_order(machine, series, k, penalty, accuracy if k < rough_from else ONE_PASS)
        if not math.isfinite(error):
            return k + 1, worst
        worst = max(worst, error if k < rough_from else 0.0)
        accuracy = min(LOOSENING * accuracy, LOOSEST)
        run_tape(machine.rates, series, k)
        once, twice = unit / (k + 1), unit / (k + 2)
        for i in range(len(machine.mass)):
            series[COORDINATES + i, k + 1] = once * series[first.velocities + i, k]
            series[first.velocities + i, k + 1] = velocity = once * series[first.accelerations + i, k]
            series[COORDINATES + i, k + 2] = twice * velocity
        for i in range(len(machine.extra_rates)):
            series[first.extras + i, k + 1] = once * series[machine.extra_rates[i], k]
            series[first.extras + i, k + 2] = 0.0
        if room > 0.0 and reach_beside_touch(machine, k + 2, tolerance, room):
            return k + 2, worst
    return orders + 1, worst


@kernel
def accelerate(machine: Machine, states: Floats, sigma: float, lightest: float, slots: Indices, table: Floats) -> None:
    """Solve the equations of motion in each state, and put the values of some slots in its row of ``table``."""
    trial = machine.trial
    for index in range(len(states)):
        for slot in range(TIME, states.shape[1]):
            trial[slot, 0] = states[index, slot]
        penalty, lightest = factorise_dynamics(machine, trial, sigma, lightest)
        is_solved = math.isfinite(solve_order(machine, trial, 0, penalty, LAST_DIGITS)) and penalty > 0.0
        run_tape(machine.rates, trial, 0)
        for column in range(len(slots)):
            table[index, column] = trial[slots[column], 0] if is_solved else math.nan
