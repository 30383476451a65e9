"""Takes over from the Taylor series where a model is stiff: a fast motion has died away, but still bounds the steps.

It is collocation of the accelerations at seven Radau points. A step must meet the equations between those points too,
so a vibration that is really there is never damped away: the series then goes on resolving it.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legroots
from numpy.polynomial.polynomial import polyint

from ...formulas.symbolic import Formula
from ...kernels.jit import Floats, Indices
from ...kernels.machine import TIME
from ...kernels.singularity.nearest_pose import is_crossing, locate_dip
from ...kernels.stepping.landing import ANGLE_PER_SIGMA, NEAR_MISS_ANGLE
from ...kernels.stepping.projection import POSITION_ROUNDING
from ...kernels.stepping.reach import ERROR_MARGIN, first_switch
from ...kernels.stepping.step_length import TINY
from ...kernels.stepping.track import Mark, Track
from ..equations.equations import Equations
from .integrator import Integrator

MOST_COORDINATES = 120
"""Newton's matrix is dense."""
FIRST_REVIEW = 400
"""Taylor steps before the first try. After each try that fails, twice as many."""
FIRST_GAIN, LEAST_GAIN = 100, 20
"""How many Taylor steps one implicit step must replace, to begin and to go on."""
LONGEST_MOVE = 0.5

_STAGES = 7
_NODES = (1 + np.sort(legroots([0] * (_STAGES - 1) + [-1, 1]).real)) / 2
_BETWEEN = (np.append(0.0, _NODES[:-1]) + _NODES) / 2
_CENTRE = 0.5  # the polynomials are about the step's middle, where they are far better conditioned


def _powers(places: Floats, count: int) -> Floats:
    return np.vander(places - _CENTRE, count, increasing=True)


_FIT = np.linalg.inv(_powers(_NODES, _STAGES))
_ONCE, _TWICE = (polyint(_FIT, times, lbnd=-_CENTRE) for times in (1, 2))
_ALL = np.concatenate([[0.0], _NODES, _BETWEEN])
_FIT_FROM_START = np.linalg.pinv(np.vander(_ALL, _STAGES + 2, increasing=True))
_END_SLOPE = np.prod(1 - _NODES[:-1])  # of the monic polynomial that vanishes at the start and at every node


def _ringing(duration: float, accelerations: Floats, by_position: Floats, by_velocity: Floats) -> Floats:
    """Return the part of the end's velocities that would otherwise grow sevenfold with each step.

    A stiff spring pins the positions at the nodes, and leaves an error in speed as a ripple between them.
    """
    ripple = duration * _END_SLOPE * (_TWICE[-1] @ accelerations)
    spring, damper = -((duration / _STAGES**2) ** 2) * by_position, -duration / _STAGES**2 * by_velocity
    return np.asarray(np.linalg.lstsq(np.eye(len(ripple)) + damper + spring, spring @ ripple)[0], float)


class Implicit:
    """``step`` is asked after some Taylor steps, and again for as long as it ``is_active``."""

    def __init__(self, integrator: Integrator) -> None:
        self.integrator, self.system = integrator, integrator.system
        self.is_active = False
        self._recent_load = 0.0
        self._patience, self._duration, self._series_step = FIRST_REVIEW, 0.0, 0.0
        can_be_stiff = self.system.kept(_reads_state)
        integrator.review_after(FIRST_REVIEW if can_be_stiff and len(self.system.mass) <= MOST_COORDINATES else None)

    @cached_property
    def _wanted(self) -> tuple[Indices, list[int]]:
        """The slots of the accelerations, the extras' rates and the guards, and where the last two begin."""
        machine, first, count = self.integrator.machine, self.system.first, len(self.system.mass)
        accelerations = np.arange(first.accelerations, first.multipliers, dtype=np.uint32)
        blocks = accelerations, machine.extra_rates, machine.guards, machine.feedback_guards, machine.hold_guards
        return np.concatenate(blocks), [count, count + len(machine.extra_rates)]

    @cached_property
    def _forces(self) -> Callable[[Floats], Floats]:
        """Gives each load's force on each coordinate. Their sums all but cancel, and are no measure of the loads."""
        return self.system.evaluator(_forces)

    def step(self) -> Track | None:
        """Take one step, or hand back to the series."""
        integrator, start = self.integrator, self.integrator.state
        if not self.is_active:
            self._series_step = float(integrator.progress["unit"])
            self._duration = FIRST_GAIN * self._series_step
        least = (LEAST_GAIN if self.is_active else 0.9 * FIRST_GAIN) * self._series_step
        _, sigma, trend = integrator.measure(start)
        speed = self.system.extent(start[self.system.velocities])
        self._duration = min(self._duration, LONGEST_MOVE / (speed or TINY))
        while self._duration >= least:
            with np.errstate(all="ignore"):
                track, error = self._attempt(start, self._duration, sigma, trend)
            self._duration *= min(2.5, max(0.25, 0.8 * (error or TINY) ** (-1 / _STAGES)))
            if track:
                self.is_active, self._patience = True, FIRST_REVIEW // 2
                return track
        self.is_active, self._patience = False, min(2 * self._patience, 64 * FIRST_REVIEW)
        integrator.restart(start)
        integrator.review_after(self._patience)
        return None

    def _attempt(self, start: Floats, duration: float, sigma: float, trend: float) -> tuple[Track | None, float]:
        """Return the step if it is good, and its error as a share of what is allowed."""
        system, failure = self.system, (None, 100.0)
        count, tolerance = len(system.mass), self.integrator.tolerance
        accelerations, rates, _ = (np.repeat(values, _STAGES, axis=0) for values in self._evaluate(start[None], sigma))
        to_position = duration**2 * _powers(_NODES, _STAGES + 2) @ _TWICE
        to_velocity = duration * _powers(_NODES, _STAGES + 1) @ _ONCE
        previous = math.inf
        for _ in range(10):
            states = self._states(start, duration, accelerations, rates, _NODES)
            true, rates, by_position, by_velocity = self._linearised(states, sigma)
            newton = np.eye(_STAGES * count) - (
                np.einsum("iab,ij->iajb", by_position, to_position)
                + np.einsum("iab,ij->iajb", by_velocity, to_velocity)
            ).reshape(_STAGES * count, -1)
            if not np.isfinite(newton).all():
                return failure
            change = np.linalg.solve(newton, (true - accelerations).ravel()).reshape(_STAGES, count)
            accelerations, size = accelerations + change, np.abs(to_position @ change).max()
            if size < 1e-15 or (size < 1e-12 and size > 0.1 * previous):
                break
            previous = size
        else:
            return failure

        _, rates, _ = self._evaluate(self._states(start, duration, accelerations, rates, _NODES), sigma)
        states = self._states(start, duration, accelerations, rates, _ALL)
        true, _, guards = self._evaluate(states, sigma)
        defect = (true - _powers(_ALL, _STAGES) @ _FIT @ accelerations)[-_STAGES:]
        moved = np.abs(states[:, system.coordinates] - start[system.coordinates]).max()
        drift = np.abs(to_position @ np.linalg.solve(newton, defect.ravel()).reshape(_STAGES, count)).max()
        rounding = 4e-15 * (
            np.abs(by_position[-1]) @ np.abs(start[system.coordinates])
            + np.abs(by_velocity[-1]) @ np.abs(start[system.velocities])
        )
        load = max(
            np.abs(self._forces(start)).max(),
            np.abs(self._forces(states[_STAGES])).max(),
            np.abs(accelerations * system.mass).max(),
        )
        load = max(load, 0.95 * self._recent_load)  # one that passes through zero sets no finer standard there
        imbalance = ((np.abs(defect) - rounding) * system.mass).max()
        allowed = ERROR_MARGIN * tolerance * moved + POSITION_ROUNDING
        error = float(max(drift / allowed, imbalance / (tolerance**0.7 * load + TINY)))
        if (
            not math.isfinite(error)
            or system.extent(np.ptp(states[:, system.coordinates], axis=0)) > 2 * LONGEST_MOVE
            or self._switches(guards)
        ):
            return failure
        if error > 1:
            return None, error
        self._recent_load = float(load)
        end = states[_STAGES]
        end[system.velocities] -= _ringing(duration, accelerations, by_position[-1], by_velocity[-1])
        track = self._finish(start, duration, accelerations, rates, end, trend)
        return (track, error) if track else failure

    def _evaluate(self, states: Floats, sigma: float) -> list[Floats]:
        """Return by state: the accelerations, the extras' rates and the guards."""
        slots, splits = self._wanted
        return np.split(self.integrator.evaluate(states, slots, sigma), splits, axis=1)

    def _linearised(self, states: Floats, sigma: float) -> tuple[Floats, Floats, Floats, Floats]:
        """Return the accelerations, the extras' rates, and the accelerations' slopes by position and by velocity."""
        system = self.system
        slots = np.r_[system.coordinates, system.velocities]
        nudges = np.where(slots < system.extras.start, 1e-8, 1e-7 * (np.abs(states[:, system.velocities]).max() + 1e-3))
        nudged = np.repeat(states[:, None], len(slots), axis=1)
        nudged[:, np.arange(len(slots)), slots] += nudges
        true, rates, _ = self._evaluate(states, sigma)
        others, _, _ = self._evaluate(nudged.reshape(-1, states.shape[1]), sigma)
        slopes = (others.reshape(len(states), len(slots), -1) - true[:, None]) / nudges[:, None]
        by_position, by_velocity = np.split(slopes.transpose(0, 2, 1), 2, axis=2)
        return true, rates, by_position, by_velocity

    def _states(self, start: Floats, duration: float, accelerations: Floats, rates: Floats, places: Floats) -> Floats:
        system, states = self.system, np.tile(start, (len(places), 1))
        once = duration * _powers(places, _STAGES + 1) @ _ONCE
        states[:, TIME] += duration * places
        states[:, system.coordinates] += (
            duration * np.outer(places, start[system.velocities])
            + duration**2 * _powers(places, _STAGES + 2) @ _TWICE @ accelerations
        )
        states[:, system.velocities] += once @ accelerations
        states[:, system.extras] += once @ rates
        return states

    def _switches(self, guards: Floats) -> bool:
        """Tell whether a formula switches within the step. The series is left to find exactly where."""
        series = np.ascontiguousarray((_FIT_FROM_START @ (guards - guards[0])).T)
        series[:, 0] = guards[0]
        changes = ((guards >= 0) != (guards[0] >= 0)).any()
        return bool(changes or first_switch(series, np.arange(len(series), dtype=np.uint32), _STAGES + 1, 1.0) <= 1)

    def _finish(
        self, start: Floats, duration: float, accelerations: Floats, rates: Floats, end: Floats, trend: float
    ) -> Track | None:
        """Record the step, unless it passes a singular pose that is no true crossing."""
        integrator, system, machine = self.integrator, self.system, self.integrator.machine
        track, count, degree = integrator.new_track(1), len(system.mass), _STAGES + 1
        step, coefficients = track.steps[0], track.coefficients[0]
        coefficients[:count, : degree + 1] = duration**2 * (_TWICE @ accelerations).T
        coefficients[:count, :2] += duration * np.outer(start[system.velocities], [_CENTRE, 1.0])
        coefficients[count:, :degree] = duration * (_ONCE @ rates).T
        coefficients[:, 0] += start[system.stored]
        step["start"], step["end"], step["unit"], step["degree"] = start[TIME], end[TIME], duration, degree
        step["origin"] = start[TIME] + _CENTRE * duration

        greatest = max(float(integrator.progress["greatest_sigma"]), integrator.measure(start).sigma)
        _, sigma, end_trend = integrator.measure(end)
        if trend < 0 <= end_trend:
            machine.series[system.stored], machine.series[TIME, :2] = coefficients, (step["origin"], duration)
            at, rank, least = locate_dip(machine, degree, -_CENTRE, 1 - _CENTRE, integrator.ordinary_rank)
            is_sharp = least < 0.2 * min(sigma, greatest) and least < 0.2 * math.sqrt(abs(trend) * duration)
            if is_sharp and not (is_crossing(machine, least) and 0.1 < abs(at) < 0.4):
                return None
            angle = 0.0 if is_sharp else ANGLE_PER_SIGMA * least / greatest
            if angle < NEAR_MISS_ANGLE:
                step["mark"] = Mark.CROSSING if is_sharp else Mark.NEAR_MISS
                step["mark_time"] = step["origin"] + at * duration
                step["mark_rank"], step["mark_sigma"], step["mark_angle"] = rank, least, angle
            integrator.measure(end)
        if not integrator.project(sigma):
            return None
        integrator.restart(machine.trial[: len(start), 0].copy())
        return track


def _forces(equations: Equations) -> list[Formula]:
    return [force for parts in equations.rig.forces.values() for force in parts]


def _reads_state(equations: Equations) -> bool:
    """Tell whether any force depends on a position or a speed."""
    rig, graph = equations.rig, equations.rig.graph
    used = graph.below(node for force in _forces(equations) for node in force.terms)
    return not set(map(graph.node_of, rig.coordinates + rig.velocities)).isdisjoint(used)
