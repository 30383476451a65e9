"""Reads formulas off finished steps."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...formulas.symbolic import Formula
from ...kernels.jit import Floats, Indices
from ...kernels.machine import ONE
from ...kernels.stepping import sampler
from ...kernels.stepping.track import Track
from ...kernels.tape import Tape
from ..cancelling import checkpoint
from ..equations.equations import Equations
from ..equations.system import Written
from .integrator import Integrator

Steps = NDArray[np.intp]
"""Places in a track."""


class Readout:
    """A list of formulas, compiled to be evaluated at many times."""

    def __init__(self, integrator: Integrator, formulas: Written[Formula], needs: int = 0) -> None:
        machine = integrator.machine
        self._rank = integrator.ordinary_rank
        # With a vector of its own, reading never disturbs the motion, even in the last digit.
        self._machine = machine._replace(weak=np.zeros(len(machine.weak)))
        self._tape, self._slots, size, self.reads_reactions, own_needs = integrator.system.compiled(_reading, formulas)
        self._needs = needs | own_needs
        # The machine's tapes run in this array too. Only the inputs are sure to have the same slots on both sides.
        self._state = np.zeros((max(size, len(machine.series)), 1))
        self._state[ONE] = 1.0

    @cached_property
    def _room(self) -> Floats:
        return sampler.room_for(self._machine, self._state)

    def __call__(self, track: Track, steps: Steps, times: Floats) -> Floats:
        """Return a row for each formula and a column for each time, which lies in the step given for it."""
        checkpoint()
        table = np.empty((len(self._slots), len(times)))
        if len(times):
            which, times = steps.astype(np.uint32), np.ascontiguousarray(times, float)
            machine, state, room = self._machine, self._state, self._room
            sampler.sample(
                machine, self._rank, track, which, times, self._tape, self._slots, self._needs, state, room, table
            )
        return table


def _reading(equations: Equations, formulas: Sequence[Formula]) -> tuple[Tape, Indices, int, NDArray[np.bool_], int]:
    """Return a tape, its outputs' slots, the count of all slots, which outputs read reactions, and what they need."""
    rig, graph, program = equations.rig, equations.rig.graph, equations.program
    tape, slots = program.tape(formulas, set(), as_series=False), program.slots(formulas)
    reading = set(map(graph.node_of, rig.multipliers + rig.guesses))
    outputs = [graph.node_of(formula) for formula in formulas]
    nodes = graph.below(outputs)
    for node in nodes:
        if not reading.isdisjoint(graph.operands[node]):
            reading.add(node)
    reads_reactions = np.array([node in reading for node in outputs], bool)
    rank, sigma, residual = (graph.node_of(value) in nodes for value in equations.diagnostics)
    needs = (
        sampler.NEEDS_REACTIONS * bool(reads_reactions.any())
        | sampler.NEEDS_RANK * (rank or sigma)
        | sampler.NEEDS_RESIDUAL * residual
    )
    return tape, slots, len(program.new_series(1)), reads_reactions, needs
