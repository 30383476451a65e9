"""Reads formulas off finished steps."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...formulas.symbolic import Formula
from ...kernels.jit import Floats
from ...kernels.stepping import sampler
from ...kernels.stepping.track import Track
from ..cancelling import checkpoint
from .integrator import Integrator

Steps = NDArray[np.intp]
"""Places in a track."""


class Readout:
    """A list of formulas, compiled to be evaluated at many times."""

    def __init__(self, integrator: Integrator, formulas: Sequence[Formula], needs: int = 0) -> None:
        checkpoint()
        system = integrator.system
        rig, program = system.rig, system.program
        self._rank = integrator.ordinary_rank
        # With a vector of its own, reading never disturbs the motion, even in the last digit.
        self._machine = integrator.machine._replace(weak=np.zeros(len(rig.rows)))
        self._tape = program.tape(formulas, set(), as_series=False)
        self._slots = program.slots(formulas)
        self._state = program.new_series(1)

        reading = set(map(rig.graph.node_of, rig.multipliers + rig.guesses))
        outputs = [rig.graph.node_of(formula) for formula in formulas]
        nodes = rig.graph.below(outputs)
        for node in nodes:
            if not reading.isdisjoint(rig.graph.operands[node]):
                reading.add(node)
        self.reads_reactions = np.array([node in reading for node in outputs], bool)
        rank, sigma, residual = (rig.graph.node_of(value) in nodes for value in system.diagnostics)
        self._needs = (
            needs
            | sampler.NEEDS_REACTIONS * bool(self.reads_reactions.any())
            | sampler.NEEDS_RANK * (rank or sigma)
            | sampler.NEEDS_RESIDUAL * residual
        )

    def __call__(self, track: Track, steps: Steps, times: Floats) -> Floats:
        """Return a row for each formula and a column for each time, which lies in the step given for it."""
        checkpoint()
        table = np.empty((len(self._slots), len(times)))
        if len(times):
            which, times = steps.astype(np.uint32), np.ascontiguousarray(times, float)
            machine, state, room = self._machine, self._state, sampler.room_for(self._machine, self._state)
            sampler.sample(
                machine, self._rank, track, which, times, self._tape, self._slots, self._needs, state, room, table
            )
        return table
