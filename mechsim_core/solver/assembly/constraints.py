"""Solves any chosen set of constraints for a pose or for speeds. Assembly and the start are built on this."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ...elements.equations import Row, RowLabel
from ...kernels.algebra.linear import LAST_DIGITS, Linear, factorise, solve
from ...kernels.closing import close_gaps
from ...kernels.jit import Floats, Indices
from ...kernels.machine import TIME
from ...kernels.singularity.rank import RANK_PENALTY
from ...kernels.tape import Tape, run_tape
from ..cancelling import checkpoint
from ..equations.equations import Equations
from ..equations.sparsity import places_of_entries
from ..equations.system import System, Written

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_Layout = tuple[list[RowLabel], Linear, tuple[NDArray[np.intp], NDArray[np.intp]], Tape, Indices, Indices, Floats]


def _laid_out(equations: Equations, more: Sequence[Row]) -> _Layout:
    rows, program = [*equations.rig.rows, *more], equations.program
    linear, entries = equations.jacobian(rows)
    gaps = [row.gap for row in rows]
    drifts = [equations.rig.rate(gap) for gap in gaps]
    tape = program.tape([*entries, *gaps, *drifts], set(), as_series=False)
    slots = program.slots(gaps), program.slots(drifts)
    return [row.label for row in rows], linear, places_of_entries(linear), tape, *slots, program.new_series(1)


def _laid_out_exact(equations: Equations, more: Sequence[Row]) -> _Layout:
    return _laid_out(equations, [*equations.rig.seats, *more])


class Constraints:
    """The system's own rows and some more. Each method takes ``weights``, one a row; 0 leaves a row out.

    Joints with play and flexible bars count as ``exact`` unless that is turned off, as it is once a run has begun.
    """

    def __init__(self, system: System, more: Written[Row] = (), *, exact: bool = True) -> None:
        self.system = system
        self.rows, self._linear, places, self._tape, self._gaps, self._drifts, self._series = system.compiled(
            _laid_out_exact if exact and system.gives_way else _laid_out, more
        )
        self._entry_weights = self._linear.weights.copy()
        self._row_of_entry, self._column_of_entry = places
        self._ones = np.ones(len(system.mass))
        self._chosen: dict[tuple[str, ...], Floats] = {}

    def of_kind(self, kinds: Iterable[str]) -> Floats:
        """Return the weights that choose the rows of some kinds."""
        if (kinds := tuple(kinds)) not in self._chosen:
            self._chosen[kinds] = np.array([row.kind in kinds for row in self.rows], float)
        return self._chosen[kinds].copy()

    def straightening(self) -> NDArray[np.bool_]:
        """Tell which rows keep a flexible bar straight at the start."""
        own, bars = len(self.system.rows), self.system.flexible
        return np.array([index >= own and row.owner in bars for index, row in enumerate(self.rows)], bool)

    def gaps(self, state: Floats) -> Floats:
        return self._evaluate(state).take(self._gaps)

    def drifts(self, state: Floats) -> Floats:
        """Return the rates of the gaps."""
        return self._evaluate(state).take(self._drifts)

    def close(
        self, state: Floats, weights: Floats, *, warily: bool = False, damping: float = 1.0
    ) -> tuple[Floats, bool]:
        """Move the pose as little as closes the gaps (Levenberg–Marquardt). Return it, and whether they closed.

        Beside a singular pose Newton's steps lead into that pose. Taken ``warily`` they find the nearest branch.
        ``damping`` is a multiple of the usual one.
        """
        checkpoint()
        state, system = state.copy(), self.system
        self._series[TIME : len(state), 0] = state[TIME:]
        self._weigh(weights)
        rows = self._linear, self._tape, self._gaps, weights
        pose = state[system.coordinates]
        return state, close_gaps(*rows, system.radians, damping * self._ones, self._series, pose, warily)

    def with_speeds(self, state: Floats, weights: Floats, *, firm: bool = True) -> Floats:
        """Change the velocities, by the least kinetic energy, so that the rows do not drift.

        Unless ``firm``, a constraint that has all but vanished at a singular pose is let go.
        """
        mass = self.system.mass
        lightest = min([1.0, *filter(None, mass.tolist())])
        mass, penalty = (mass, 3e11 * math.sqrt(lightest)) if firm else (mass + 1e-3 * lightest, 1e6)
        self._factorise(state, weights, mass, penalty)
        state = state.copy()
        state[self.system.velocities] -= self._solve(mass, penalty, 0.0, self._series.take(self._drifts) * weights)
        return state

    def rank(self, state: Floats, weights: Floats, least: float | None = None) -> int:
        """Count the singular values of J that are not rounding, or that are over the ``least``."""
        return len(self._ones) - self._factorise(state, weights, -self._ones, least**-2 if least else RANK_PENALTY)

    def matrix(self, state: Floats, weights: Floats) -> "csr_array[np.float64]":
        """Return J."""
        from scipy.sparse import csr_array

        self._factorise(state, weights, self._ones, 1.0)
        places = self._row_of_entry, self._column_of_entry
        return csr_array((self._linear.jacobian.copy(), places), shape=(len(self.rows), len(self._ones)))

    def free_motion(self, state: Floats, weights: Floats, push: Floats) -> Floats:
        """Return the part of a vector of coordinates that the rows allow."""
        self._factorise(state, weights, self._ones, 1e11)
        return self._solve(self._ones, 1e11, push)

    def massless_motion(self, state: Floats, weights: Floats, push: Floats) -> Floats | None:
        """Return a motion that the rows allow and that moves no mass, if there is one."""
        blocked = RANK_PENALTY * (self.system.mass > 0)
        if not self._factorise(state, weights, blocked - 1.0, RANK_PENALTY):
            return None
        self._factorise(state, weights, blocked + 1.0, RANK_PENALTY)
        return self._solve(blocked + 1.0, RANK_PENALTY, push)

    def self_stress(self, state: Floats, weights: Floats, multipliers: Floats) -> Floats:
        """Return the part of a vector of multipliers that balances itself."""
        linear = self._linear
        self._factorise(state, weights, self._ones, RANK_PENALTY)
        pulls = linear.jacobian * multipliers[self._row_of_entry]
        linear.force[:], linear.target[:] = np.bincount(self._column_of_entry, pulls, len(self._ones)), 0.0
        solve(linear, self._ones, RANK_PENALTY, 1e-25)
        return (multipliers - linear.multipliers) * (weights > 0)

    def _evaluate(self, state: Floats) -> Floats:
        checkpoint()
        self._series[TIME : len(state), 0] = state[TIME:]
        run_tape(self._tape, self._series, 0)
        return self._series

    def _weigh(self, weights: Floats) -> None:
        np.multiply(self._entry_weights, weights[self._row_of_entry], out=self._linear.weights)

    def _factorise(self, state: Floats, weights: Floats, mass: Floats, penalty: float) -> int:
        self._evaluate(state)
        self._weigh(weights)
        return factorise(self._linear, self._series, mass, penalty)[1]

    def _solve(self, mass: Floats, penalty: float, force: Floats | float, target: Floats | float = 0.0) -> Floats:
        """Return the motion, after ``_factorise`` with the same masses and penalty."""
        self._linear.force[:], self._linear.target[:] = force, target
        solve(self._linear, mass, penalty, LAST_DIGITS)
        return self._linear.motion.copy()


@lru_cache(maxsize=256)
def arbitrary(size: int, seed: int = 0) -> Floats:
    """Return a repeatable vector with no symmetry and no small entry. It cannot be written to."""
    values = np.random.default_rng(seed).uniform(-1.0, 1.0, size)
    values += np.copysign(0.5, values)
    values.flags.writeable = False
    return values
