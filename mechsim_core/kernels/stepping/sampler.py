"""Evaluates channels at any times within finished steps."""

import numpy as np

from ..jit import Floats, Indices, kernel
from ..machine import RANK, RESIDUAL, SIGMA, Machine
from ..reading import LANES
from ..reading.algebra import Matrix, factorise, larger, smallest_singular_value
from ..reading.lanes import batch_in, where
from ..reading.reactions import Reactions, find_multipliers
from ..reading.values import evaluate, load_states
from ..singularity.rank import RANK_THRESHOLD
from ..tape import Tape
from .track import Track

NEEDS_REACTIONS, NEEDS_RANK, NEEDS_RESIDUAL, NEEDS_WEAK_VECTOR = 1, 2, 4, 8
CHANNEL_SIGMA, WEAK_SIGMA = 1e-9, 1e-5  # accuracies of σ: to be shown, and only to tell which joints are in line
_VECTORS, _BLOCK = 12, 9  # how many vectors `sample` works with, and the least length of each


def room_for(machine: Machine, state: Floats) -> Floats:
    """Return the memory that ``sample`` works in."""
    linear = machine.linear
    vectors = _VECTORS * max(len(linear.force), len(linear.target), _BLOCK)
    return np.zeros(LANES * (len(state) + len(linear.slots) + len(linear.factor) + vectors + 1))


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
    room: Floats,
    table: Floats,
) -> None:
    """Set ``table[channel, i]`` to the value in ``slots[channel]`` at ``times[i]``, which is in step ``which[i]``.

    ``state`` has the slots that the motion does not give. With NEEDS_WEAK_VECTOR the table gets the left singular
    vector of sigma_min instead.
    """
    linear, diagnostics = machine.linear, machine.first.diagnostics
    values, jacobian = batch_in(room, 0), batch_in(room, len(state))
    factor = batch_in(room, len(state) + len(linear.slots))
    room = room[LANES * (len(state) + len(linear.slots) + len(linear.factor)) :]
    each = max(len(linear.force), len(linear.target), _BLOCK)
    weak, spare = batch_in(room, 0), batch_in(room, 11 * each)
    matrix = Matrix(jacobian, factor, batch_in(room, each), batch_in(room, 2 * each), batch_in(room, 3 * each), spare)
    reactions = Reactions(
        batch_in(room, 4 * each),
        batch_in(room, 5 * each),
        batch_in(room, 6 * each),
        batch_in(room, 7 * each),
        batch_in(room, 8 * each),
        batch_in(room, 9 * each),
        batch_in(room, 10 * each),
    )
    for slot in range(len(state)):
        values[slot] = state[slot, 0]

    for start in range(0, len(times), LANES):
        count = min(LANES, len(times) - start)
        load_states(machine.first, track, which[start:], times[start:], values, weak)
        if needs:
            evaluate(machine.geometry, values, count)
            rank = factorise(linear, matrix, values)
            if needs & NEEDS_REACTIONS:
                evaluate(machine.dynamics, values, count)
                find_multipliers(machine, matrix, reactions, values, count)
            if needs & (NEEDS_RANK | NEEDS_WEAK_VECTOR):
                accuracy = CHANNEL_SIGMA if needs & NEEDS_RANK else WEAK_SIGMA
                sigma = smallest_singular_value(linear, matrix, machine.weak, weak, accuracy)
                for row in range(len(machine.weak)):
                    machine.weak[row] = weak[row, LANES - 1]
                # A value within rounding of zero hides in the null spaces, but the rank has seen it.
                sigma = where((rank < ordinary_rank) & ~(sigma <= RANK_THRESHOLD), 0.0, sigma)
                values[diagnostics + RANK], values[diagnostics + SIGMA] = rank, sigma if ordinary_rank else 1.0
            if needs & NEEDS_RESIDUAL:
                evaluate(machine.residual, values, count)
                residual = 0.0
                for row in range(len(machine.gaps)):
                    residual = larger(residual, values[machine.gaps[row]])
                values[diagnostics + RESIDUAL] = residual
        evaluate(outputs, values, count)
        for channel in range(len(table)):
            source, slot = (weak, channel) if needs & NEEDS_WEAK_VECTOR else (values, int(slots[channel]))
            for lane in range(count):
                table[channel, start + lane] = source[slot, lane]
