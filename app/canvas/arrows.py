"""The vectors that can be drawn on a mechanism, and the scales that they are drawn to."""

import cmath
from collections.abc import Callable, Iterator
from enum import Enum
from typing import NamedTuple

import numpy as np

from .frame import Frame
from .free_body import actions_on
from .geometry import Columns, heading, round_down, vector_of
from .scene import Scene

_ROWS_FOR_SCALE = 24


class Arrow(Enum):
    """A kind of arrow. The value is its name in menus and in the legend."""

    REACTION = "Reactions"
    VELOCITY = "Velocities"
    ACCELERATION = "Accelerations"
    APPLIED = "Applied forces"
    INERTIA = "Inertia forces"

    @property
    def unit(self) -> str:
        """The SI unit. Kinds with the same unit share a scale."""
        return {Arrow.VELOCITY: "m/s", Arrow.ACCELERATION: "m/s²"}.get(self, "N")


class Vector(NamedTuple):
    """A ``value`` in SI and world axes, acting ``at`` a world point. It is not finite where it is unbounded."""

    owner: str
    at: complex
    value: complex


def vectors(kind: Arrow, frame: Frame) -> list[Vector]:
    """Return the vectors of one kind at an instant."""
    return list(_SOURCES[kind](frame))


def reference_sizes(kinds: set[Arrow], frame: Frame, history: Columns) -> dict[str, float]:
    """Return, for each unit, a round value near the usual longest vector. A brief spike does not count."""
    frames = [frame, *_sample(frame.scene, history)]
    sizes: dict[str, float] = {}
    for kind in kinds:
        longest = [
            max((abs(vector.value) for vector in vectors(kind, each) if cmath.isfinite(vector.value)), default=0)
            for each in frames
        ]
        if usual := float(np.quantile(longest, 0.8, method="lower")) or max(longest):
            sizes[kind.unit] = max(sizes.get(kind.unit, 0), round_down(1.3 * usual))
    return sizes


def _sample(scene: Scene, history: Columns) -> Iterator[Frame]:
    rows = len(history.get("t", ()))
    count = min(rows, _ROWS_FOR_SCALE, 2 + 400 // len(scene.start))
    # Steps of the golden ratio cannot fall in time with a periodic motion.
    shares, times = np.arange(count) * 0.6180339887 % 1, history.get("t", np.zeros(1))
    # They are spread over time, since the rows crowd together wherever the forces soar.
    for index in np.searchsorted(times, times[0] + shares * (times[-1] - times[0])) if rows else ():
        yield Frame.of_row(scene, {name: float(column[index]) for name, column in history.items()})


def _reactions(frame: Frame) -> Iterator[Vector]:
    for name in frame.scene.model.joints:
        if (force := vector_of(frame.row, f"{name}.f")) is not None:
            yield Vector(name, frame.joint(name), force)


def _of_points(frame: Frame, quantity: str) -> Iterator[Vector]:
    repeated = {joint.between[1] for joint in frame.scene.model.joints.values() if joint.type in ("pin", "weld")}
    for name in frame.scene.anchors:
        if name not in repeated and (value := vector_of(frame.row, f"{name}.{quantity}")) is not None:
            yield Vector(name, frame.point(name), value)


def _applied(frame: Frame) -> Iterator[Vector]:
    scene = frame.scene
    for name, (mass, _, _) in scene.masses.items():
        if mass and scene.gravity:
            yield Vector(name, frame.centre_of_mass(name), mass * scene.gravity)
    for name, load in scene.loads.items():
        yield from (Vector(name, at, force) for at, force in load.forces(frame.placements, frame.row))


def _inertia(frame: Frame) -> Iterator[Vector]:
    """Yield −m·a at each centre of mass."""
    for name, (mass, centre, _) in frame.scene.masses.items():
        point = f"{name}.{next(iter(frame.scene.model.bodies[name].points), '')}"
        acceleration = vector_of(frame.row, f"{point}.a")
        omega, alpha = frame.row.get(f"{name}.omega"), frame.row.get(f"{name}.alpha")
        if name in frame.scene.strips:
            if "energy.kinetic" in frame.row:  # the row has every channel
                yield Vector(name, frame.centre_of_mass(name), actions_on(name, frame)[-1].force)
        elif mass and acceleration is not None and omega is not None and alpha is not None:
            arm = (complex(*centre) - frame.scene.anchors[point].local) * heading(frame.placements[name].angle)
            yield Vector(name, frame.point(point) + arm, -mass * (acceleration + complex(-(omega**2), alpha) * arm))


_SOURCES: dict[Arrow, Callable[[Frame], Iterator[Vector]]] = {
    Arrow.REACTION: _reactions,
    Arrow.VELOCITY: lambda frame: _of_points(frame, "v"),
    Arrow.ACCELERATION: lambda frame: _of_points(frame, "a"),
    Arrow.APPLIED: _applied,
    Arrow.INERTIA: _inertia,
}
