"""Goes on from a dead point at which the drivers, and not the state, decide the motion.

With three joints in line, a driver that moves them together by tⁿ turns the links by t^(n/2). For n = 2 they take up a
speed at once, for n > 2 they start from rest, and for n < 2 no finite speed will do. While the driver dwells they are
held, though J would let them turn.
"""

import math
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyval

from ...kernels.algebra.linear import factorise
from ...kernels.jit import Floats
from ...kernels.machine import TIME
from ...kernels.singularity.nearest_pose import CROSSING_GAP, SINGULAR
from ...kernels.stepping.landing import SWITCH_BLUR
from ...kernels.stepping.reach import MAX_GROWTH, first_switch
from ...kernels.stepping.stepper import CREEP
from ...kernels.stepping.taylor import expand
from ...kernels.stepping.track import Mark, Track
from ...kernels.tape import run_tape
from ..assembly.closing import sketch_pose
from ..assembly.constraints import Constraints, arbitrary
from ..assembly.start import MOTION, stressed, with_actuators
from ..equations.system import Channels
from ..findings.events import Event, EventKind, Observer
from ..wording import listed
from .bridge import SPAN, Bridge
from .integrator import Integrator

LEAP_SIGMA = 30 * SINGULAR
"""A motion that has no series in the pose is taken up where sigma_min has grown to this."""
_IMMOVABLE = 1e40
"""With such masses every body coasts, and the drivers' series are still their own."""


def depart(integrator: Integrator, constraints: Constraints, observer: Observer) -> Track | None:
    """Take one step from the integrator's singular state, and return it; None if the drivers cannot go on."""
    start = integrator.state
    if not constraints.system.model.drivers:
        return None
    departure = _Departure(integrator, constraints, start)
    track, end = departure.stay() or departure.leave() or (None, start)
    integrator.restart(end)
    if track is not None:
        observer.announce(track, departure.events)
    return track


class _Coasting:
    """The states that follow one if no body's speed changes. They hold for ``reach`` seconds, or until a ``switch``."""

    def __init__(self, integrator: Integrator, start: Floats) -> None:
        system, degree = integrator.system, integrator.degree
        machine = integrator.machine._replace(mass=np.full(len(system.mass), _IMMOVABLE))
        self.start, self.unit = start, float(integrator.progress["unit"])
        machine.series[TIME : len(start), 0] = start[TIME:]
        run_tape(machine.geometry, machine.series, 0)
        factorise(machine.linear, machine.series, machine.mass, 1.0)
        degree, _ = expand(machine, self.unit, 1.0, 0, 0.0, 0.0)
        self.forces = machine.series[machine.forces, 0]
        self.series = machine.series[: len(start), : max(degree, 2)].copy()
        self.series[system.coordinates, 2:] = self.series[system.velocities, 1:] = 0.0
        self.series[system.extras.start, 1:] = 0.0  # the work done, which the caller accounts for

        tail = np.abs(np.vstack([self.series[system.extras], machine.series[machine.guards, : max(degree, 2)]]))
        with np.errstate(divide="ignore"):
            reaches = [(1e-13 / tail[:, k].max()) ** (1 / k) for k in range(max(degree - 3, 1), degree - 1)]
        self.is_smooth = degree == integrator.degree  # or else a formula has no derivative here, as t^2.5 at 0
        reach = min([*reaches, 1e12]) if self.is_smooth else CREEP
        self.reach, self.switch = self.unit * reach, math.inf
        for length in (min(reach, MAX_GROWTH**k) for k in range(7)):
            if (switch := first_switch(machine.series, machine.guards, max(degree - 2, 0), length)) <= length:
                self.switch = self.unit * switch * (1 + 1e-12) + 4 * math.ulp(start[TIME] + self.unit * switch)
                break

    def after(self, duration: float) -> Floats:
        return np.asarray(polyval(duration / self.unit, self.series.T), float)


class _Departure:
    def __init__(self, integrator: Integrator, constraints: Constraints, start: Floats) -> None:
        self.integrator, self.constraints, self.start = integrator, constraints, start
        self.system, self.motion = integrator.system, constraints.of_kind(MOTION)
        self.place, self.speeds = self.system.coordinates, self.system.velocities
        self.rank = integrator.measure(start).rank
        self.events: list[Event] = []

    def stay(self) -> tuple[Track, Floats] | None:
        """Rest for as long as the drivers do, if they leave the mechanism no freedom."""
        if self.integrator.ordinary_rank < len(self.system.mass):
            return None
        resting = self._with_speeds(np.zeros(len(self.system.mass)))
        coasting = _Coasting(self.integrator, resting)
        reach = min(coasting.reach, MAX_GROWTH * coasting.unit)
        duration = min(reach, coasting.switch)
        # A driver that is only slow must not pass for one that dwells, so look as far ahead as can be seen.
        ahead = np.geomspace(1e-9, 1 - 1e-9, 48) * min(coasting.reach, coasting.switch)
        if not all(self._misfit(coasting.after(later)) <= CROSSING_GAP for later in ahead):
            return None
        for sign in (SPAN, -SPAN):
            pushed = resting.copy()
            pushed[self.place] += sign * self._free(arbitrary(len(self.system.mass)))
            pushed, closed = self.constraints.close(pushed, self.motion, warily=True)
            if closed and self.system.extent((pushed - resting)[self.place]) > 0.01 * SPAN:
                return None

        self._note_jump(resting)
        if not coasting.is_smooth:  # it only creeps off this instant
            return self._track(coasting.series, coasting.unit, duration, Mark.NONE), coasting.after(duration)
        if self._free(coasting.forces).any():
            names = self._in_line
            message = f"The drivers hold a dead point against a load. Reactions are unbounded at {listed(names)}."
            self._note("singular", message, names)
        track = self._track(coasting.series, coasting.unit, duration, Mark.AT_REST)
        track.steps["blur"] = SWITCH_BLUR * duration if duration < reach else 0.0
        self.integrator.progress["unit"] = reach if duration == reach else coasting.unit
        return track, coasting.after(duration)

    def leave(self) -> tuple[Track, Floats] | None:
        """Follow the drivers out of the pose."""
        coasting = _Coasting(self.integrator, self.start)
        if (ahead := self._pose_ahead(coasting)) is None or (
            sigma := self.integrator.measure(ahead).sigma
        ) < LEAP_SIGMA:
            return None
        duration = float(ahead[TIME] - self.start[TIME])
        aside = (ahead - coasting.after(duration))[self.place]

        def pose(share: float, power: float) -> Floats:
            state = coasting.after(share * duration)
            state[self.place] += share**power * aside
            return self.constraints.with_speeds(self.constraints.close(state, self.motion, warily=True)[0], self.motion)

        power = math.log2(sigma / max(self.integrator.measure(pose(0.5, 1.0)).sigma, SINGULAR))
        if power < 0.75:
            return None
        start = self.start
        if power < 1.25:  # a cubic through four poses, followed back to the start
            speeds = [pose(0.04 * steps, 1.0)[self.speeds] for steps in range(1, 5)]
            start = self._with_speeds(np.array([4.0, -6.0, 4.0, -1.0]) @ speeds)
        if abs(power - round(power)) < 0.25:
            for share in (1.0, 0.5, 0.25):
                bridge = Bridge(self.integrator, self.constraints, start)
                if found := bridge.shoot(pose(share, round(power)), share * duration):
                    self._note_jump(start)
                    return found
        share = (LEAP_SIGMA / sigma) ** (1 / power)
        return self._leap(pose(share, power), power)

    def _pose_ahead(self, coasting: _Coasting) -> Floats | None:
        """Return the pose that the drivers ask for about a bridge's span further on, if there is one."""
        longest = min(coasting.reach, 0.99 * coasting.switch)
        duration = min(longest, 1e-6 * coasting.unit)
        while duration < longest and self._misfit(coasting.after(duration)) < (SPAN / 2) ** 2:
            duration = min(longest, 1.2 * duration)
        aside, found = 0.3 * math.sqrt(self._misfit(coasting.after(duration))) * self._side(coasting.forces), None
        for _ in range(40):  # where two branches cross, the links turn only as far as the drivers do
            pose = coasting.after(duration)
            pose[self.place] += aside
            pose, closed = self.constraints.close(pose, self.motion, warily=True)
            aside = (pose - coasting.after(duration))[self.place]
            if not closed or self.system.extent(aside) > 20 * SPAN:
                break
            found = pose
            if duration == longest or self.system.extent((pose - self.start)[self.place]) > SPAN / 4:
                break
            duration, aside = min(longest, 1.3 * duration), 1.3 * aside
        return found

    def _leap(self, end: Floats, power: float) -> tuple[Track, Floats] | None:
        """Join the start to a state just clear of the pose by two powers of the time."""
        system, start, lowest = self.system, self.start, min(max(2, int(power)), self.integrator.degree - 1)
        duration, sigma = float(end[TIME] - start[TIME]), self.integrator.measure(end).sigma
        if not duration > 0 or sigma < 3 * SINGULAR or self._misfit(end) > CROSSING_GAP:
            return None
        energy = system.evaluator(Channels(("energy.error",)))
        end[system.extras.start] += (energy(end) - energy(start))[0] / system.energy_scale
        series = np.zeros((len(start), lowest + 2))
        series[:, 0], series[self.place, 1] = start, duration * start[self.speeds]
        rise, slope = end - series.sum(axis=1), lowest * (end - start)
        slope[self.place] = duration * (end - start)[self.speeds]
        series[:, lowest], series[:, lowest + 1] = (lowest + 1) * rise - slope, slope - lowest * rise

        # Under t², the links' accelerations have no bound either.
        jump = (end - start)[self.speeds] * (power < 2)
        names = self._loaded_by(jump)
        message = (
            f"The drivers ease the mechanism out of a dead point. Reactions are unbounded at {listed(names)}, "
            f"and for the next {duration:.2g} s the speeds and accelerations are only estimates."
        )
        self._note("singular", message, names, jump)
        track = self._track(series, duration, duration, Mark.CROSSING)
        track.steps["mark_sigma"], self.integrator.progress["unit"] = sigma, duration
        return track, end

    def _side(self, forces: Floats) -> Floats:
        """Return the way to fold: on as it moves, or else as it was sketched, or else as the loads push it."""
        sketched = (sketch_pose(self.system) - self.start)[self.place]
        sketched *= 1e-6 < self.system.extent(sketched) < 1.0  # one that is far off shows some other pose
        ways = map(self._free, (self.start[self.speeds], sketched, forces))
        anyhow = self._free(arbitrary(len(forces)))
        return next((way + 0.05 * anyhow for way in ways if way.any()), anyhow)

    def _free(self, push: Floats) -> Floats:
        """Return the part of a vector that J allows, scaled to an extent of 1; or zero if it has none."""
        way = self.constraints.free_motion(self.start, self.motion, push)
        size = self.system.extent(way)
        return way / size if size > 1e-5 * self.system.extent(push) else 0.0 * way

    def _misfit(self, state: Floats) -> float:
        return float(np.abs(self.constraints.gaps(state) * self.motion).max())

    def _with_speeds(self, speeds: Floats) -> Floats:
        """Return the start with other speeds, and the energy that the drivers give for that."""
        state = self.start.copy()
        state[self.speeds] = speeds
        state[self.system.extras.start] += self.system.mass @ (speeds**2 - self.start[self.speeds] ** 2) / 2
        return state

    def _note_jump(self, state: Floats) -> None:
        jump = (state - self.start)[self.speeds]
        if self.start[TIME] > 0 and self.system.extent(jump) * self.integrator.progress["unit"] > CROSSING_GAP:
            names = self._loaded_by(jump)
            message = f"At a dead point the links' speeds jump. Reactions are unbounded at {listed(names)}."
            self._note("impact", message, names, jump)

    @cached_property
    def _in_line(self) -> tuple[str, ...]:
        """The joints and drivers that the pose lets carry any load. If rounding hides them, all are suspect."""
        model = self.system.model
        return stressed(self.constraints, self.start, self.motion) or (*model.joints, *model.drivers)

    def _loaded_by(self, change: Floats) -> tuple[str, ...]:
        """Return the parts that are in line, and those that pass a change of the velocities on to the other bodies."""
        constraints = self.constraints
        matrix = constraints.matrix(self.start, self.motion).toarray()
        impulses = np.abs(np.linalg.lstsq(matrix.T, self.system.mass * change, rcond=10 * SINGULAR)[0])
        passing = (constraints.rows[row].owner for row in np.flatnonzero(impulses > 1e-4 * impulses.max()))
        return with_actuators(self.system.model, (*self._in_line, *passing))

    def _note(self, kind: EventKind, message: str, unbounded: tuple[str, ...], jump: Floats | None = None) -> None:
        time, shaken = float(self.start[TIME]), () if jump is None else self.system.shaken(self.start, jump)
        self.events.append(Event(kind, time, self._in_line, message, self.rank, 0.0, unbounded, shaken=shaken))

    def _track(self, series: Floats, unit: float, duration: float, mark: Mark) -> Track:
        track, time = self.integrator.new_track(1), self.start[TIME]
        track.coefficients[0, :, : series.shape[1]] = series[self.system.stored]
        step = track.steps[0]
        step["start"], step["end"], step["degree"] = time, time + duration, series.shape[1] - 1
        step["origin"], step["unit"] = time, unit
        Bridge.mark(track, mark, time, self.rank)
        return track
