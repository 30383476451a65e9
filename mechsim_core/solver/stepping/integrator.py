"""Drives the stepping kernel: holds its state, and gives it room for the steps."""

import math

import numpy as np

from ...kernels.implicit.stepper import CLEAR_SIGMA
from ...kernels.jit import Floats, Indices
from ...kernels.machine import TIME
from ...kernels.singularity.nearest_pose import SINGULAR
from ...kernels.singularity.rank import FINE_SIGMA, Measure, measure
from ...kernels.stepping import stepper
from ...kernels.stepping.projection import project
from ...kernels.stepping.taylor import accelerate, expand, factorise_dynamics
from ...kernels.stepping.track import PROGRESS, STEP, Outcome, Track
from ..equations.system import System
from .implicit import collocation_for, no_collocation

FIRST_UNIT = 1e-3
FIRST_PATIENCE = 100
"""So many stiff steps come before the first implicit one, whose formulas take a while to write."""
NEVER = np.iinfo(np.int64).max
WORK_PER_SLICE = 120_000
"""Steps times slots in one call of the kernel: some ten milliseconds."""


class Integrator:
    def __init__(self, system: System, tolerance: float, ordinary_rank: int) -> None:
        self.system = system
        self.tolerance = tolerance
        self.ordinary_rank = ordinary_rank
        # The cost of a step grows faster than its length beyond about this degree.
        self.degree = round(12.5 - 0.75 * math.log10(tolerance))
        self.machine = system.machine(self.degree)
        self._progress = np.zeros(1, PROGRESS)
        self.progress = self._progress[0]
        self.progress["tolerance"], self.progress["ordinary_rank"] = tolerance, ordinary_rank
        self.progress["unit"], self.progress["lightest"] = FIRST_UNIT, 1.0
        self.progress["patience"], self._collocation = NEVER, no_collocation()

    @property
    def state(self) -> Floats:
        return self.machine.series[: self.system.first.accelerations, 0].copy()

    def measure(self, state: Floats) -> Measure:
        """Measure a state, and leave it in ``machine.trial``."""
        self.machine.trial[TIME : len(state), 0] = state[TIME:]
        return measure(self.machine, self.ordinary_rank, FINE_SIGMA)

    def project(self, sigma: float) -> bool:
        """Put the state last measured on the constraints, if it is clear of a singular pose and they can be met."""
        return not sigma < CLEAR_SIGMA and math.isfinite(project(self.machine, sigma, 1.0).moved)

    def restart(self, state: Floats) -> None:
        """Go on from a state."""
        self.machine.series[TIME : len(state), 0] = state[TIME:]
        self.progress["has_crossed"] = self.progress["has_switched"] = self.progress["approached"] = 0
        self.progress["expects_crossing"] = 1
        self.progress["duration"] = self.progress["regular_until"] = 0.0
        if state[TIME] == 0:
            self.progress["stiff_steps"] = self.progress["has_tried"] = self.progress["recent_load"] = 0
            self.progress["patience"] = FIRST_PATIENCE
            self.progress["steps"] = self.progress["switches"] = self.progress["milestone"] = 0
        _, self.progress["sigma"], self.progress["trend"] = self.measure(state)

    def evaluate(self, states: Floats, slots: Indices, sigma: float) -> Floats:
        """Return the values of some slots, accelerations and multipliers among them, in each state."""
        table, lightest = np.empty((len(states), len(slots))), float(self.progress["lightest"])
        accelerate(self.machine, np.ascontiguousarray(states), max(sigma, SINGULAR), lightest, slots, table)
        return table

    def accelerated(self, state: Floats, kick: Floats | float = 0.0) -> Floats:
        """Return a state with its accelerations, multipliers and guesses after it. ``kick`` is added to J a."""
        slots, sigma = np.arange(self.system.first.diagnostics, dtype=np.uint32), self.measure(state).sigma
        self.machine.kick[:] = kick
        values = self.evaluate(state[None], slots, sigma).ravel()
        self.machine.kick[:] = 0.0
        first = self.system.first  # the kernel makes guesses only where a force reads them, but channels do so too
        values[first.guesses : first.rounding] = values[first.multipliers : first.guesses]
        return values

    def expand_about(self, state: Floats) -> int:
        """Fill ``machine.series`` from a state. Return how many orders of the accelerations it has."""
        machine, sigma = self.machine, self.measure(state).sigma
        machine.series[TIME : len(state), 0] = state[TIME:]
        penalty, _ = factorise_dynamics(machine, machine.series, max(sigma, SINGULAR), float(self.progress["lightest"]))
        degree, _ = (
            expand(machine, float(self.progress["unit"]), penalty, self.degree, 0.0, 0.0) if penalty else (1, 0.0)
        )
        orders = degree - 1
        if sigma < SINGULAR and orders:  # there is no series in a singular pose
            machine.conflict[:], orders = 0.0, 1
        return orders

    def new_track(self, steps: int) -> Track:
        stored = self.system.stored.stop - self.system.stored.start
        return Track(np.zeros(steps, STEP), np.zeros((steps, stored, self.degree + 1)))

    def advance(self, until: float) -> tuple[Track, Outcome]:
        """Take a bounded number of steps, and stop once past ``until``."""
        room = min(max(4, WORK_PER_SLICE // len(self.machine.series)), 500)
        stored = self.system.stored.stop - self.system.stored.start
        track = Track(np.zeros(room, STEP), np.empty((room, stored, self.degree + 1)))  # a short run uses little of it
        count, outcome = stepper.advance(self.machine, self._collocation, self._progress, track, float(until))
        if outcome == Outcome.STIFF:
            outcome, collocation = Outcome.GOING, collocation_for(self.system, self.machine)
            if collocation:
                self._collocation = collocation
            else:
                self.progress["patience"] = NEVER
        filled = track.coefficients[:count]  # fresh memory is slow to touch, so only a small part is copied out
        track = Track(track.steps[:count], filled.copy() if 4 * count < room else filled)
        return track, Outcome(outcome)
