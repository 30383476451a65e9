"""Involute teeth that mesh.

The model says only that pitch circles roll. Here each wheel gets a tooth count, and at each instant a phase that
follows from its neighbour's, so that a tooth always faces a gap.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from shapely import Point, Polygon

from mechsim_core.model.document import GROUND, PointName, body_of
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import Poses

from .geometry import Anchor, direction

FEWEST_TEETH = 18
"""For wheels given by radius alone. Fewer teeth at 20° would need an undercut."""
MOST_TEETH = 1000
"""A wheel with more is drawn as its pitch circle."""
RIM = 3.5
"""A ring's outer radius beyond its pitch radius, and the back of straight teeth behind their pitch line, in modules."""
_DRAWABLE_PRESSURE_ANGLES = math.radians(14.5), math.radians(30)


@dataclass(frozen=True)
class Wheel:
    """A toothed wheel, or an ``internal`` ring, of a pitch ``radius`` (m)."""

    centre: Anchor
    radius: float
    internal: bool

    @classmethod
    def about(cls, numbers: Numbers, point: PointName, radius: float, internal: bool = False) -> "Wheel":
        """Return a wheel that equals that of any other joint with the same point and radius."""
        return cls(Anchor(body_of(point), complex(*numbers.point(point))), float(f"{radius:.12g}"), internal)


@dataclass(frozen=True)
class Mesh:
    """The two wheels of a gear joint."""

    first: Wheel
    second: Wheel

    def pitch_point(self, placements: Poses) -> complex:
        """Return where the pitch circles touch, in world axes."""
        start = self.first.centre.at(placements)
        return start + self.first.radius * direction(self.second.centre.at(placements) - start)


class Gearing:
    """All the wheels of a model. Its joints ``add`` them, and then their teeth are cut."""

    def __init__(self) -> None:
        self.teeth: dict[Wheel, int] = {}
        self._pressure_angles: dict[Wheel, float] = {}
        self._meshes_of: dict[Wheel, list[Mesh]] = defaultdict(list)

    def add(self, wheel: Wheel, pressure_angle: float, mesh: Mesh | None = None) -> None:
        """Add a toothed wheel, or one more mesh of it."""
        self._pressure_angles[wheel] = pressure_angle
        self._meshes_of[wheel] += [mesh] if mesh else []

    def cut_teeth(self, start: Poses) -> None:
        """Give ``teeth`` to the wheels that have none, so that each closed train fits in a pose."""
        self._trains = list(self._find_trains())
        for train in self._trains:
            self._count_teeth(train, start)

    def phases(self, placements: Poses) -> dict[Wheel, float]:
        """Return the world angle (rad) at which to draw each wheel's outline."""
        return {wheel: phase for train in self._trains for wheel, phase in self._phases(train, placements).items()}

    def module(self, wheel: Wheel) -> float:
        """Return the module (m) of the teeth that are drawn."""
        return 2 * wheel.radius / self.teeth[wheel]

    def pressure_angle(self, wheel: Wheel) -> float:
        """Return the pressure angle (rad) of the teeth that are drawn."""
        low, high = _DRAWABLE_PRESSURE_ANGLES
        return min(max(self._pressure_angles[wheel], low), high)

    def outer_radius(self, wheel: Wheel) -> float:
        """Return the radius (m) of a wheel's tips, or of a ring's rim."""
        module = self.module(wheel)
        return wheel.radius + (max(RIM * module, 0.05 * wheel.radius) if wheel.internal else module)

    def outline(self, wheel: Wheel) -> Polygon:
        """Return a wheel about the origin, with a tooth (on a ring, a gap) centred on +x."""
        profile = _profile(wheel, self.teeth[wheel], self.pressure_angle(wheel))
        if wheel.internal:
            return Polygon(Point(0, 0).buffer(self.outer_radius(wheel), quad_segs=48).exterior, [profile.exterior])
        return profile

    def stacked(self, placements: Poses) -> set[Wheel]:
        """Return the wheels that lie over one another, as those of a compound train do."""
        outer = [wheel for wheel in self.teeth if not wheel.internal]
        return {
            wheel
            for one, other in combinations(outer, 2)
            if abs(one.centre.at(placements) - other.centre.at(placements)) < 0.99 * (one.radius + other.radius)
            for wheel in (one, other)
        }

    def _find_trains(self) -> Iterator[dict[Wheel, Mesh | None]]:
        """Yield each set of wheels that mesh, with the mesh through which each is reached from the first."""
        seen: set[Wheel] = set()
        for root in sorted(self._meshes_of, key=lambda wheel: wheel.centre.body != GROUND):
            if root not in seen:
                train: dict[Wheel, Mesh | None] = {root: None}
                waiting = [root]
                while waiting:
                    for mesh in self._meshes_of[waiting.pop(0)]:
                        for wheel in {mesh.first, mesh.second} - train.keys():
                            train[wheel] = mesh
                            waiting.append(wheel)
                seen.update(train)
                yield train

    def _count_teeth(self, train: dict[Wheel, Mesh | None], start: Poses) -> None:
        """Give a train the coarsest teeth that go round each wheel and let each loop of meshes close."""
        counted = [wheel for wheel in train if wheel in self.teeth]
        open_wheels = [wheel for wheel in train if wheel not in self.teeth]

        def try_density(teeth_a_metre: float) -> float:
            exact = {wheel: wheel.radius * teeth_a_metre for wheel in open_wheels}
            self.teeth |= {wheel: max(round(count), 3) for wheel, count in exact.items()}
            phases = self._phases(train, start)
            misfits = [self._misfit(mesh, phases, start) for wheel in train for mesh in self._meshes_of[wheel]]
            return max([abs(count - round(count)) for count in exact.values()] + misfits)

        if counted:
            try_density(self.teeth[counted[0]] / counted[0].radius)
        else:
            smallest = min(wheel.radius for wheel in train)
            choices = [count / smallest for count in range(FEWEST_TEETH, 3 * FEWEST_TEETH)]
            try_density(min(choices, key=lambda density: max(try_density(density), 0.02)))

    def _phases(self, train: dict[Wheel, Mesh | None], placements: Poses) -> dict[Wheel, float]:
        phases: dict[Wheel, float] = {}
        for wheel, mesh in train.items():
            if mesh is None:
                phases[wheel] = placements[wheel.centre.body].angle
            else:
                phases[wheel] = self._mating_phase(wheel, mesh, phases, placements)
        return phases

    def _mating_phase(self, wheel: Wheel, mesh: Mesh, phases: dict[Wheel, float], placements: Poses) -> float:
        """Return the phase at which a wheel fits the other one of a mesh."""
        other = mesh.first if wheel == mesh.second else mesh.second
        line = cmath.phase(wheel.centre.at(placements) - other.centre.at(placements))
        if mesh.first.internal:
            contact = line if other.internal else line + math.pi
            return contact - self.teeth[other] * (contact - phases[other]) / self.teeth[wheel]
        return line + math.pi + (self.teeth[other] * (line - phases[other]) - math.pi) / self.teeth[wheel]

    def _misfit(self, mesh: Mesh, phases: dict[Wheel, float], placements: Poses) -> float:
        """Return by what share of a pitch the teeth of a mesh miss each other."""
        error = phases[mesh.second] - self._mating_phase(mesh.second, mesh, phases, placements)
        return abs(math.remainder(error * self.teeth[mesh.second] / math.tau, 1))


def _profile(wheel: Wheel, teeth: int, pressure_angle: float) -> Polygon:
    """Return the outline of an external wheel, or of the hole in a ring."""
    if teeth > MOST_TEETH:
        return Point(0, 0).buffer(wheel.radius, quad_segs=64)
    module, base = 2 * wheel.radius / teeth, wheel.radius * math.cos(pressure_angle)
    inward, outward, backlash = (0.75, 1.2, -0.02) if wheel.internal else (1.25, 1, 0.02)
    root, tip = wheel.radius - inward * module, wheel.radius + outward * module
    radii = np.unique([root, *np.linspace(max(root, base), tip, 6)])
    roll = np.arccos(np.minimum(base / radii, 1))
    at_pitch = (1 - backlash) * math.pi / (2 * teeth) + math.tan(pressure_angle) - pressure_angle
    half_widths = np.clip(at_pitch - (np.tan(roll) - roll), 0.02 / teeth, 0.98 * math.pi / teeth)
    flank = radii * np.exp(-1j * half_widths)
    tooth = np.concatenate([flank, flank[::-1].conjugate()])
    points = np.outer(np.exp(1j * math.tau * np.arange(teeth) / teeth), tooth).ravel()
    return Polygon(np.column_stack([points.real, points.imag]))
