"""Takes a step that starts in a singular pose, where no series can be expanded.

The series is expanded about the step's *end* instead, and that end is adjusted until the series leads back to the
start. A run needs this when it starts in a singular pose, or when a load switches exactly there.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.polynomial.polynomial import polyval

from ...kernels.algebra.linear import factorise
from ...kernels.jit import Floats
from ...kernels.machine import TIME
from ...kernels.singularity.nearest_pose import CROSSING_GAP, SINGULAR, is_crossing, locate_dip
from ...kernels.stepping.landing import SWITCH_BLUR
from ...kernels.stepping.reach import MAX_GROWTH, best_truncation, first_switch, loads_reach, motion_reach
from ...kernels.stepping.step_length import CROSSING_ERROR
from ...kernels.stepping.taylor import SOLVED, expand, factorise_dynamics
from ...kernels.stepping.track import Mark, Track
from ...kernels.tape import run_tape
from ..assembly.constraints import Constraints, arbitrary
from ..assembly.start import BRANCH_TRIALS, DRIVEN, MOTION
from .integrator import Integrator

SPAN = 0.04
"""How far (rad) the step goes."""
LOOSE_PENALTY = 1e5
"""Weak enough that the constraint which has vanished is let go."""
SHOTS = 30


def bridge(integrator: Integrator, constraints: Constraints) -> Track | None:
    """Take one step from the integrator's state, and return it; None if no smooth branch leads away."""
    start = integrator.state
    try:
        track, end = Bridge(integrator, constraints, start).step()
    except _NoBranchError:
        track, end = None, start
    integrator.restart(end)
    return track


def _value(series: Floats, at: float) -> Floats:
    return np.asarray(polyval(at, series.T), float)


class _NoBranchError(Exception):
    pass


class Bridge:
    """The step from a singular ``start``."""

    def __init__(self, integrator: Integrator, constraints: Constraints, start: Floats) -> None:
        self.integrator, self.constraints, self.start = integrator, constraints, start
        self.system, self.machine = integrator.system, integrator.machine
        self.rank, self.sigma, _ = integrator.measure(start)

    def step(self) -> tuple[Track, Floats]:
        machine, degree, unit = self.machine, self.integrator.degree, float(self.integrator.progress["unit"])
        # A first guess at the motion, in which the mechanism has the extra freedom that J allows it here.
        run_tape(machine.geometry, machine.series, 0)
        loose = machine._replace(mass=machine.mass + 1e-6)
        factorise(machine.linear, machine.series, loose.mass, LOOSE_PENALTY)
        reached, _ = expand(loose, unit, LOOSE_PENALTY, degree, 0.0, 0.0)
        if reached < degree:
            raise _NoBranchError
        sizes = np.array([self.system.extent(term) for term in machine.series[self.system.coordinates].T])
        moving = np.flatnonzero(sizes[1:] * MAX_GROWTH ** np.arange(1, degree + 1) > 1e-3 * CROSSING_GAP) + 1
        # Once it moves, the guess soon breaks the constraint that was let go, and its further terms mean nothing.
        trusted = min(int(moving[0]) + 2, degree) if len(moving) else degree
        sizes = np.append(0.0, sizes[1 : trusted + 1])
        with np.errstate(divide="ignore", over="ignore"):
            length = float(np.min((SPAN / sizes[1:]) ** (1 / np.arange(1, trusted + 1))))
        if not len(moving):
            length = loads_reach(machine, degree, 1e-10)
        # So near the pose its branches are within the gap of each other, and a dying motion need not choose one.
        reach = min(motion_reach(machine, degree, 1e-10), loads_reach(machine, degree, 1e-10))
        extents = [self.system.extent(term) for term in machine.series[self.system.coordinates, 1:].T]
        is_dying = reach < MAX_GROWTH and polyval(reach, [self.sigma, *extents]) < 3 * CROSSING_GAP**0.5
        if len(moving) and is_dying:
            lasting = min(reach, first_switch(machine.series, machine.guards, degree - 2, reach) * (1 + 1e-12))
            if not self.is_driven(self.start[TIME] + unit * lasting / 2):
                return self.rest(lasting, reach, degree)
        switch = first_switch(machine.series, machine.guards, min(trusted, degree - 2), length)
        until_switch = min(length, switch + 1e-12 * length + 4 * math.ulp(self.start[TIME]) / unit)
        if polyval(until_switch, sizes) < CROSSING_GAP and self.sigma < SINGULAR:
            end = _value(machine.series[: len(self.start), : trusted + 1], until_switch)
            lag = (self.constraints.gaps(end) - self.constraints.gaps(self.start)) * self.constraints.of_kind(DRIVEN)
            if np.abs(lag).max(initial=0.0) > 1e-3 * CROSSING_GAP:  # the guess has let go of a driver that moves
                raise _NoBranchError
            return self.rest(until_switch, length, trusted)

        guess = machine.series[: len(self.start), : trusted + 1].copy()
        for end, duration in self.aims(guess, length, unit):
            if found := self.shoot(end, duration):
                return found
        raise _NoBranchError

    def aims(self, guess: Floats, length: float, unit: float) -> Iterator[tuple[Floats, float]]:
        """Yield guesses at the step's end, with their durations: the first guess, ever shorter, and then each branch.

        From rest, the first guess may lead onto a branch along which the loads push the other way.
        """
        for halvings in range(16):
            yield _value(guess, length / 2**halvings), unit * length / 2**halvings
        system, constraints, motion = self.system, self.constraints, self.constraints.of_kind(MOTION)
        place, loose = system.coordinates, _value(guess, length)
        wanted, branches = (loose - self.start)[place], []
        if system.extent(self.start[system.velocities]) * unit * length > 0.01 * system.extent(wanted):
            return
        for seed in range(BRANCH_TRIALS):
            aside = (-1) ** seed * constraints.free_motion(self.start, motion, arbitrary(len(wanted), seed // 2))
            end = loose.copy()
            end[place] += aside * 1.5 * system.extent(wanted) / (system.extent(aside) or 1.0)
            end, closed = constraints.close(end, motion, warily=True)
            way = (end - self.start)[place]
            if closed and system.extent(way) > 1e-3 * SPAN and (push := system.mass @ (way * wanted)) > 0:
                share = push / (system.mass @ way**2)
                end[place] = self.start[place] + share * way
                branches.append((share * push, end))
        # The one on which it gains the most energy is the nearest to the free motion, as Gauss's principle asks.
        for _, end in sorted(branches, key=lambda branch: -branch[0])[:3]:
            yield end, unit * length

    def is_driven(self, time: float) -> bool:
        """Tell whether a driver moves. If so, a series that reaches only a little way is not that of a dying motion."""
        still = self.start.copy()
        still[TIME], still[self.system.velocities] = time, 0.0
        return bool((self.constraints.drifts(still) * self.constraints.of_kind(DRIVEN)).any())

    def rest(self, length: float, reach: float, degree: int) -> tuple[Track, Floats]:
        """Accept the first guess, in which nothing moves."""
        series, unit = self.machine.series, float(self.machine.series[TIME, 1])
        end = _value(series[: len(self.start), : degree + 1], length)
        track = self.track(end, degree)
        track.steps["blur"] = SWITCH_BLUR * unit * reach if length < reach else 0.0
        if length > 1e-6 * reach:
            self.mark(track, Mark.AT_REST, self.start[TIME], self.rank)
        self.integrator.progress["unit"] = unit * (min(reach, 1.0) if length < reach else reach)
        return track, end

    def shoot(self, end: Floats, duration: float) -> tuple[Track, Floats] | None:
        """Adjust a guess at the step's end until its series leads back to the start."""
        system, machine = self.system, self.machine
        place, speeds = system.coordinates, system.velocities
        # From rest the guess may lie exactly between two branches.
        end[place] += (
            1e-4
            * system.extent((end - self.start)[place])
            * arbitrary(len(system.mass))
            / np.maximum(system.radians, 1)
        )
        previous = self.start
        for _ in range(SHOTS):
            if (expanded := self.expand_about(end, duration)) is None:
                return None
            end, cut = expanded
            coefficients = machine.series[: len(end), : cut + 1]
            miss = self.start - _value(coefficients, -1.0)
            change, previous = end - previous, end
            if system.extent(change[place]) + duration * system.extent(change[speeds]) < 1e-13:
                break
            miss[TIME] = 0.0
            end = end + miss
            end[place] += duration * miss[speeds]
        guards = polyval(np.linspace(-1 + 1e-6, 0, 32), machine.series[machine.guards, :-2].T) >= 0
        if (
            system.extent(miss[place]) + duration * system.extent(miss[speeds]) > 1e-5
            or (guards != guards[:, -1:]).any()
        ):
            return None

        time, rank = self.start[TIME], self.rank
        if self.sigma >= SINGULAR or rank == self.integrator.ordinary_rank:  # the start is only beside the crossing
            at, least_rank, sigma = locate_dip(machine, cut, -1.3, 0.0, self.integrator.ordinary_rank)
            is_found = not math.isnan(at) and is_crossing(machine, sigma)
            if is_found and (self.sigma >= SINGULAR or at > -1.0):
                time, rank = previous[TIME] + at * duration, least_rank
            elif self.sigma >= SINGULAR:
                raise _NoBranchError
        track = self.track(previous, cut)
        self.mark(track, Mark.CROSSING, time, rank)
        self.integrator.progress["unit"] = duration
        return track, previous

    def expand_about(self, guess: Floats, duration: float) -> tuple[Floats, int] | None:
        """Put a state on the constraints and expand about it. Return it and the degree to cut at, if all goes well."""
        integrator, machine = self.integrator, self.machine
        state, closed = self.constraints.close(guess, self.constraints.of_kind(MOTION), warily=True)
        sigma = integrator.measure(state).sigma
        if not closed or not integrator.project(sigma):
            return None
        state = machine.series[: len(state), 0] = machine.trial[: len(state), 0].copy()
        penalty, _ = factorise_dynamics(machine, machine.series, sigma, 1.0)
        degree, error = expand(machine, duration, penalty, integrator.degree, 0.0, 0.0)
        cut, truncation = best_truncation(machine, integrator.degree, -1.0)
        return (state, cut) if degree == integrator.degree and error < SOLVED and truncation < CROSSING_ERROR else None

    def track(self, end: Floats, degree: int) -> Track:
        series, track = self.machine.series, self.integrator.new_track(1)
        track.coefficients[0] = series[self.system.stored]
        step = track.steps[0]
        step["start"], step["end"], step["degree"] = self.start[TIME], end[TIME], degree
        step["origin"], step["unit"] = series[TIME, :2]
        return track

    @staticmethod
    def mark(track: Track, mark: Mark, time: float, rank: int) -> None:
        track.steps["mark"], track.steps["mark_time"], track.steps["mark_rank"] = mark, time, rank
