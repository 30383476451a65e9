"""Evaluates channels at any times within finished steps."""

import math

from ..algebra.linear import solve
from ..algebra.sharing import ACCURACY, share_by_stiffness
from ..algebra.vectors import fill, larger, largest, largest_in
from ..jit import Floats, Indices, inner, kernel, stage
from ..machine import RANK, RESIDUAL, SIGMA, TIME, Machine, load_state
from ..singularity.rank import RANK_PENALTY, factorise_geometry, smallest_singular_value
from ..tape import Tape, run_tape
from .taylor import MAX_FEEDBACK_PASSES, apply_feedback
from .track import Track

NEEDS_REACTIONS, NEEDS_RANK, NEEDS_RESIDUAL, NEEDS_WEAK_VECTOR = 1, 2, 4, 8
CHANNEL_SIGMA, WEAK_SIGMA = 1e-9, 1e-5  # accuracies of σ: to be shown, and only to tell which joints are in line
BALANCED = 1e-6  # a solve that stalls above this has found no reactions that carry the loads
REACTIONS_SETTLED = 1e-11  # a relative change in a pass of feedback that is down to the solve's own noise


@kernel
def sample(
    machine: Machine,
    ordinary_rank: int,
    track: Track,
    which: Indices,
    times: Floats,
    outputs: Tape,
    slots: Indices,
    needs: int,
    state: Floats,
    table: Floats,
) -> None:
    """Set ``table[channel, i]`` to the value in ``slots[channel]`` at ``times[i]``, which is in step ``which[i]``.

    With NEEDS_WEAK_VECTOR the table gets the left singular vector of sigma_min instead.
    """
    diagnostics = machine.first.diagnostics
    for i in range(len(times)):
        step = track.steps[which[i]]
        state[TIME, 0] = times[i]
        at = (times[i] - step["origin"]) / step["unit"]
        load_state(machine.first, track.coefficients[which[i]], step["degree"], at, step["unit"], state)
        if needs:
            rank = factorise_geometry(machine, state)
            if needs & NEEDS_REACTIONS:
                _find_multipliers(machine, state)
            if needs & (NEEDS_RANK | NEEDS_WEAK_VECTOR):
                state[diagnostics + RANK, 0] = rank
                accuracy = CHANNEL_SIGMA if needs & NEEDS_RANK else WEAK_SIGMA
                state[diagnostics + SIGMA, 0] = smallest_singular_value(machine, rank, ordinary_rank, accuracy)
            if needs & NEEDS_RESIDUAL:
                run_tape(machine.residual, state, 0)
                state[diagnostics + RESIDUAL, 0] = largest_in(state, machine.gaps, 0)
        run_tape(outputs, state, 0)
        for channel in range(len(table)):
            table[channel, i] = machine.weak[channel] if needs & NEEDS_WEAK_VECTOR else state[slots[channel], 0]


@inner
def _balance(machine: Machine, state: Floats) -> bool:
    solved = solve(machine.linear, machine.minus_ones, RANK_PENALTY, ACCURACY) < BALANCED
    if len(machine.compliance):
        share_by_stiffness(machine, state)
    return solved


@stage
def _find_multipliers(machine: Machine, state: Floats) -> None:
    """Find the multipliers of least norm that balance the applied and the inertia forces; NaN if none are found."""
    linear, first = machine.linear, machine.first
    run_tape(machine.dynamics, state, 0)
    fill(linear.target, 0.0)
    for i in range(len(linear.force)):
        linear.force[i] = state[machine.forces[i], 0] - machine.mass[i] * state[first.accelerations + i, 0]
        machine.spare_force[i] = linear.force[i]
    solved = _balance(machine, state)
    settled = solved and len(machine.feedback_forces) == 0
    for done in range(MAX_FEEDBACK_PASSES if solved and not settled else 0):
        apply_feedback(machine, state, 0, done)
        _balance(machine, state)
        change = 0.0
        for row in range(len(linear.multipliers)):
            change = larger(change, linear.multipliers[row] - state[first.guesses + row, 0])
        if change <= REACTIONS_SETTLED * largest(linear.multipliers):
            settled = True
            break
    for row in range(len(linear.multipliers)):
        state[first.multipliers + row, 0] = state[first.guesses + row, 0] = (
            linear.multipliers[row] if settled else math.nan
        )
