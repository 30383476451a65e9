"""Moves a pose as little as closes some gaps (Levenberg–Marquardt)."""

from .algebra.linear import ONE_PASS, Linear, factorise, solve
from .algebra.vectors import dot, fill, largest
from .jit import Floats, Indices, inner, kernel
from .machine import COORDINATES
from .singularity.nearest_pose import CROSSING_GAP
from .tape import Tape, run_tape

MAX_TURN = 0.2
"""Small Newton steps (rad) follow a path from the sketch, and so stay on its side of every singular pose."""
MAX_ITERATIONS = 300
FIRST_DAMPING, LEAST_DAMPING, MOST_DAMPING = 1e-10, 1e-14, 1e6
ROUNDING = 4e-16  # of the largest coordinate: no gap can be closed further


@kernel
def close_gaps(
    linear: Linear,
    tape: Tape,
    gaps: Indices,
    weights: Floats,
    radians: Floats,
    ones: Floats,
    series: Floats,
    pose: Floats,
    warily: bool,
) -> bool:
    """Move ``pose`` until the slots ``gaps``, times their ``weights``, vanish. Tell whether they did.

    ``series`` has the rest of the state, and ``tape`` gives the gaps and J. J's entries must be weighted already.
    """
    target, move = linear.target, linear.motion
    rounding, damping = ROUNDING * (1.0 + largest(pose)), FIRST_DAMPING
    fill(linear.force, 0.0)
    fill(move, 0.0)
    _try_move(linear, tape, gaps, weights, series, pose, 0.0)
    for _ in range(MAX_ITERATIONS):
        widest, misfit = largest(target), dot(target, target)
        if not (widest > rounding and misfit > 0.0) or damping > MOST_DAMPING:
            break
        damping = max(damping, 0.3 * widest) if warily else damping
        factorise(linear, series, ones, 1.0 / damping)
        solve(linear, ones, 1.0 / damping, ONE_PASS)
        turn = 0.0
        for i in range(len(pose)):
            turn = max(turn, abs(move[i] * radians[i]))
        _try_move(linear, tape, gaps, weights, series, pose, MAX_TURN / max(turn, MAX_TURN))
        gain = 1.0 - dot(target, target) / misfit
        if gain > 0.0:
            for i in range(len(pose)):
                pose[i] = series[COORDINATES + i, 0]
            damping = max(damping / (1e3 if warily else 10), LEAST_DAMPING)
        else:
            fill(move, 0.0)
            _try_move(linear, tape, gaps, weights, series, pose, 0.0)
            if widest < 100 * rounding:
                break
        # A long move that gains next to nothing is pushing against a fold; damping turns it downhill.
        if not gain > (0.01 if turn > MAX_TURN else 0.0):
            damping = max(damping * 100, 1e-8)
        if 0.0 <= gain < 1e-10:
            break
    return largest(target) <= CROSSING_GAP + 10 * rounding


@inner
def _try_move(
    linear: Linear, tape: Tape, gaps: Indices, weights: Floats, series: Floats, pose: Floats, share: float
) -> None:
    """Evaluate the pose that is a share of ``motion`` away, and set ``target`` to what would close its gaps."""
    for i in range(len(pose)):
        series[COORDINATES + i, 0] = pose[i] + share * linear.motion[i]
    run_tape(tape, series, 0)
    for row in range(len(gaps)):
        linear.target[row] = -weights[row] * series[gaps[row], 0]
