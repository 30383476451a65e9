"""Enlarges bending and play, so that they can be seen.

Each bar's departure from its chord, and each loose joint's offset, is multiplied by the factor. Then the bodies are
moved as little as will close the joints again, with the drivers held. So a stage moves with the leaves that carry it.
All of it works on channels, at many instants at once.
"""

from typing import NamedTuple

import numpy as np

from mechsim_core.model.channels import flexible_bars
from mechsim_core.model.document import GROUND, Actuator, Model, Slider, Slot
from mechsim_core.model.elasticity import has_play

from .bending import Places, Reals
from .geometry import Columns, Row, round_down
from .scene import Scene

_SEEN_SLOPE, _SEEN_STRAIN = 0.3, 0.1
_SEEN_OFFSET = 1.0  # units
_STEEP = 1.5  # rad; a slope has no tangent at a right angle
_ROUNDING, _MOST = 1e-9, 1e5
_PASSES, _DAMPING = 4, 3e-4
"""The damping keeps the bodies from being flung apart beside a singular pose."""


class _Body:
    """A body's frame as it is moved, and what is enlarged within it. A strip's frame follows its chord."""

    def __init__(self, origin: Places, angle: Reals) -> None:
        self.origin, self.angle = origin, angle
        self.locals: dict[str, Places] = {}
        self.slopes: dict[str, Reals] = {}

    def place(self, name: str) -> Places:
        return np.asarray(self.origin + self.locals[name] * np.exp(1j * self.angle))


class _Gap(NamedTuple):
    """What a joint holds: the second point from the first along a direction, or with none their relative angle.

    A direction of 0 stands for that of the line between the points.
    """

    joint: str
    direction: complex | None
    turns: bool = False
    """Whether the direction is fixed in the first body."""
    is_play: bool = False


class Magnifier:
    """For one scene. ``columns`` must have the channels that place its bodies; see ``can_read``."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._gaps = [gap for name in scene.model.joints for gap in self._gaps_of(name)]
        self.has_play = any(gap.is_play for gap in self._gaps)
        self.channels = [name for _, names in scene.placed_by.values() for name in names]
        self.channels += [
            f"{point}.{axis}" for point, at in scene.anchors.items() if at.body in scene.strips for axis in "xy"
        ]
        self.channels += [name for strip in scene.strips.values() for name in strip.channels]

    def can_read(self, columns: Columns | Row) -> bool:
        return bool(self.channels) and all(name in columns for name in self.channels)

    def suitable(self, columns: Columns) -> float:
        """Return the round factor that shows the largest bending or offset well; infinity if there is none."""
        scene, bodies, shares = self._scene, self._bodies(columns, 1), [0.0]
        for strip in scene.strips.values():
            places, angles = strip.read(columns)
            shares.append(_largest(angles - strip.chord(places, angles)[1]) / _SEEN_SLOPE)
            shares.append(_largest(np.abs(places[-1] - places[0]) / strip.length - 1) / _SEEN_STRAIN)
        for gap in self._gaps:
            if gap.is_play:
                shares.append(_largest(self._measure(gap, bodies)) / (_SEEN_OFFSET * scene.unit))
        return round_down(min(max(1 / share, 1), _MOST)) if (share := max(shares)) > _ROUNDING else np.inf

    def enlarged(self, columns: Columns, factor: float) -> dict[str, Reals]:
        """Return the channels that place the bodies and their points, as they are drawn at a factor."""
        scene, true, bodies = self._scene, self._bodies(columns, 1), self._bodies(columns, factor)
        wanted = [self._measure(gap, true) * (factor if gap.is_play else 1) for gap in self._gaps]
        for _ in range(_PASSES if wanted else 0):
            self._close(bodies, wanted)
        shown = {}
        del bodies[GROUND]
        for name, body in bodies.items():
            shown[f"{name}.angle"] = body.angle
            for point in body.locals:
                place = body.place(point)
                shown[f"{point}.x"], shown[f"{point}.y"] = place.real.astype(float), place.imag.astype(float)
            if strip := scene.strips.get(name):
                line, slopes = _enlarged(strip.rest[:, None], *strip.read(columns), true[name], factor)
                shown |= strip.written(body.origin + line * np.exp(1j * body.angle), body.angle + slopes)
        return shown

    def _gaps_of(self, name: str) -> list[_Gap]:
        scene, joint = self._scene, self._scene.model.joints[name]
        is_driven = any(driver.joint == name for driver in scene.model.drivers.values())
        gaps = [_Gap(name, None)] if joint.keeps_angle or (is_driven and name in scene.pins) else []
        if joint.joins_points:
            gaps += [_Gap(name, axis, is_play=has_play(joint)) for axis in (1, 1j)]
        elif isinstance(joint, Slider | Slot):
            along = complex(np.exp(1j * scene.numbers.of(joint.axis)))
            gaps += [_Gap(name, 1j * along, turns=True, is_play=has_play(joint))]
            gaps += [_Gap(name, along, turns=True)] * is_driven
        elif isinstance(joint, Actuator) and is_driven:
            gaps.append(_Gap(name, 0))
        return gaps

    def _bodies(self, columns: Columns, factor: float) -> dict[str, _Body]:
        scene, zero = self._scene, np.zeros(len(columns[self.channels[0]]))
        bodies = {name: _Body(zero + complex(x, y), zero + angle) for name, (x, y, angle) in scene.start.items()}
        for name, (local, (x, y, angle)) in scene.placed_by.items():
            bodies[name] = _Body(columns[x] + 1j * columns[y] - local * np.exp(1j * columns[angle]), columns[angle])
        lines = {name: strip.read(columns) for name, strip in scene.strips.items()}
        bodies |= {name: _Body(*strip.chord(*lines[name])) for name, strip in scene.strips.items()}
        for point, anchor in scene.anchors.items():
            body = bodies[anchor.body]
            body.locals[point], body.slopes[point] = zero + anchor.local, zero
            if strip := scene.strips.get(anchor.body):
                place = columns[f"{point}.x"] + 1j * columns[f"{point}.y"]
                angle = strip.angle_at(anchor.local, lines[anchor.body][1])
                body.locals[point], body.slopes[point] = _enlarged(anchor.local, place, angle, body, factor)
        return bodies

    def _direction(self, gap: _Gap, bodies: dict[str, _Body]) -> Places:
        joint = self._scene.model.joints[gap.joint]
        first, second = (bodies[name] for name in joint.bodies)
        if gap.direction == 0:
            span = second.place(joint.between[1]) - first.place(joint.between[0])
            return np.asarray(span / np.abs(span))
        return np.asarray(gap.direction * np.exp(1j * gap.turns * (first.angle + first.slopes[joint.between[0]])))

    def _measure(self, gap: _Gap, bodies: dict[str, _Body]) -> Reals:
        joint = self._scene.model.joints[gap.joint]
        (first, second), (start, end) = (bodies[name] for name in joint.bodies), joint.between
        if gap.direction is None:
            return second.angle + second.slopes[end] - first.angle - first.slopes[start]
        return np.real((second.place(end) - first.place(start)) / self._direction(gap, bodies))

    def _close(self, bodies: dict[str, _Body], wanted: list[Reals]) -> None:
        """Take one damped Gauss–Newton step. Each body turns about the middle of its points."""
        scene, size = self._scene, abs(self._scene.box.size) / 4 or 1.0
        index = {name: 3 * number for number, name in enumerate(bodies)}
        hubs = {name: np.mean([*map(body.place, body.locals)] or [body.origin], 0) for name, body in bodies.items()}
        misses = np.array([goal - self._measure(gap, bodies) for gap, goal in zip(self._gaps, wanted, strict=True)]).T
        slopes = np.zeros((*misses.shape, 3 * len(bodies)))
        for row, gap in enumerate(self._gaps):
            joint = scene.model.joints[gap.joint]
            if gap.direction is None:
                misses[:, row] *= size
            else:
                along, at = self._direction(gap, bodies), bodies[joint.bodies[1]].place(joint.between[1])
            for sign, name in zip((-1, 1), joint.bodies, strict=True):
                if name != GROUND and gap.direction is None:
                    slopes[:, row, index[name] + 2] = sign
                elif name != GROUND:
                    parts = along.real, along.imag, (1j * (at - hubs[name]) / along).real / size
                    slopes[:, row, index[name] : index[name] + 3] = sign * np.transpose(parts)
        slopes, across = np.nan_to_num(slopes), np.nan_to_num(slopes).transpose(0, 2, 1)
        normal = across @ slopes + _DAMPING * np.eye(slopes.shape[2])
        steps = np.linalg.solve(normal, across @ misses[..., None])[..., 0].T
        for name, body in bodies.items():
            x, y, turn = steps[index[name] : index[name] + 3]
            body.origin = hubs[name] + x + 1j * y + (body.origin - hubs[name]) * np.exp(1j * turn / size)
            body.angle = body.angle + turn / size


def _enlarged(
    rest: Places | complex, places: Places, angles: Reals, chord: _Body, factor: float
) -> tuple[Places, Reals]:
    """Return places on a strip and the slopes there, in its chord's frame, with their bending enlarged."""
    local = (places - chord.origin) * np.exp(-1j * chord.angle)
    return rest + factor * (local - rest), np.arctan(factor * np.tan((angles - chord.angle).clip(-_STEEP, _STEEP)))


def _largest(values: Reals) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))


def chosen_factor(model: Model) -> float | None:
    """Return the factor that a model asks for, or None if it is to suit the run. Play alone is not enlarged unasked."""
    asked = model.view.magnify or ("auto" if flexible_bars(model) else 1)
    return None if asked == "auto" else asked
