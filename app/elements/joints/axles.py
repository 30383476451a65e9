"""Moves a train's axles until its wheels mesh again. Places and shifts are in world axes (m), as sketched."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mechsim_core.handling.sketch import sketch_poses, tidy
from mechsim_core.model.document import GROUND, Gear, Model, PointName, body_of
from mechsim_core.model.edits import edit
from mechsim_core.model.errors import Key, ModelError
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import pose_of, world_point

from ...canvas.geometry import direction, heading
from ...editor.picking import pinned_to

_Shifts = NDArray[np.complex128]
_STILL = -1
"""The last of the shifts, which is that of all that is no part of the train."""


class _Mesh(NamedTuple):
    """The second axle is to be ``distance`` from the first, or from a pitch line with that ``normal``."""

    first: int
    second: int
    arm: complex
    distance: float
    normal: complex | None

    def miss(self, shifts: _Shifts) -> tuple[float, complex]:
        """Return by how much the axles are too far apart, and the direction in which that grows."""
        arm = self.arm + complex(shifts[self.second] - shifts[self.first])
        along = self.normal or direction(arm)
        return (arm / along).real - self.distance, along


class _Hold(NamedTuple):
    """A typed ``point`` lets its axle move only as the ``base`` axle does (None for the ground), ``along`` a line."""

    point: PointName
    axle: int
    base: int | None
    along: complex


def with_axles_in_mesh(model: Model, mesh: str) -> Model:
    """Return the model with a mesh's train fitted together, or raise a ModelError that says what prevents it.

    The driven axle stays, and each other one keeps its direction from its mate where it can.
    """
    train = _Train(model, mesh)
    return train.moved(train.shifts()) if train.meshes else model


class _Train:
    """The axles that meshes link to one mesh. An axle is the points that move as one; a pitch line counts as one."""

    def __init__(self, model: Model, mesh: str) -> None:
        self.model, self.numbers, self.poses = model, Numbers(model), sketch_poses(model)
        ends = {
            name: [self._axle_of(point) for point in joint.between]
            for name, joint in model.joints.items()
            if isinstance(joint, Gear) or self._rolls_on_line(name)
        }
        names = [mesh] if mesh in ends else []
        for name in names:
            names += [other for other in ends if other not in names and any(end in ends[name] for end in ends[other])]
        self.axles: list[set[PointName]] = []
        for name in ends:
            self.axles += [end for end in ends[name] if name in names and end not in self.axles]
        self.axle = {point: index for index, axle in enumerate(self.axles) for point in axle}
        self.bases: dict[str, PointName] = {}
        """The point with which each body goes along. Its other axles move on it."""
        for body in model.bodies:
            if own := [point for name in model.points_of(body) if (point := f"{body}.{name}") in self.axle]:
                self.bases[body] = min(own, key=lambda point: any(self.numbers.point(point)))
        self.meshes = [self._mesh(name) for name in names]
        self.holds = list(self._holds())
        self.spans = dict(self._spans())

    def shifts(self) -> _Shifts:
        """Return how far each axle is to move."""
        size = max(mesh.distance for mesh in self.meshes)
        still = np.zeros(len(self.axles) + 1, complex)
        if all(abs(mesh.miss(still)[0]) < 1e-10 * size for mesh in self.meshes):
            return still
        root = self._root()
        pushed = self._pushed_from(root)
        aside = 0.05 * size * np.exp(1j * np.arange(len(still)))  # an idler in line cannot tell which way to go
        aside[[root, _STILL]] = 0
        for guess in (pushed, pushed + aside):
            if (shifts := self._settled(guess, root, size)) is not None:
                return shifts
        if typed := ", ".join(dict.fromkeys([*(hold.point for hold in self.holds), *self.spans])):
            raise ModelError(f"The wheels do not mesh: their axles are held by what is typed for {typed}.")
        raise ModelError("The wheels do not mesh: no places of their axles suit all the meshes at once.")

    def moved(self, shifts: _Shifts) -> Model:
        """Return the model with the axles shifted, each with the bodies on it."""
        changes: dict[Key, object] = {}
        carried = {body: complex(shifts[self.axle[base]]) for body, base in self.bases.items()}
        for body, shift in carried.items():
            pose = self.poses[body]
            if abs(shift) > 1e-13:
                changes["bodies", body, "position"] = [tidy(pose.x + shift.real), tidy(pose.y + shift.imag)]
        for point, axle in self.axle.items():
            body, _, name = point.partition(".")
            shift = (complex(shifts[axle]) - carried.get(body, 0)) / heading(pose_of(self.poses, body).angle)
            given = self.model.points_of(body)[name]
            values = [
                old if isinstance(old, str) or abs(step) < 1e-13 else tidy(old + step)
                for old, step in zip(given, (shift.real, shift.imag), strict=True)
            ]
            if values != list(given):
                changes[(GROUND, "points", name) if body == GROUND else ("bodies", body, "points", name)] = values
        return edit(self.model, changes)

    def _rolls_on_line(self, name: str) -> bool:
        joint = self.model.joints[name]
        return hasattr(joint, "axis") and any(self.numbers.wheel_radii(joint))

    def _axle_of(self, point: PointName) -> set[PointName]:
        """Return what is pinned to a point. A toothed bar goes whole, and what slides takes its fixed guide along."""
        joints = self.model.joints
        bars = {joint.bodies[0] for name, joint in joints.items() if self._rolls_on_line(name)} - {GROUND}
        body = body_of(point)
        own = [f"{body}.{name}" for name in self.model.points_of(body)] if body in bars else [point]
        points = pinned_to(self.model, own)
        bodies = set(map(body_of, points)) - {GROUND}
        guides = [
            joint.between[0]
            for joint in joints.values()
            if joint.type in ("slider", "slot")
            and joint.bodies[1] in bodies
            and (joint.bodies[0] == GROUND or joint.bodies[1] in bars)
        ]
        return points | set(guides)

    def _place(self, point: PointName) -> complex:
        """Go by what bears a wheel, since the wheel itself may be sketched only roughly."""

        def axles_borne(twin: PointName) -> int:
            return sum(body_of(other) == body_of(twin) for other in self.axle)

        twins = sorted(pinned_to(self.model, [point]))
        seat = max(twins, key=lambda twin: (body_of(twin) == GROUND, axles_borne(twin)))
        return world_point(self.numbers, self.poses, seat)

    def _mesh(self, name: str) -> _Mesh:
        joint, of = self.model.joints[name], self.numbers.of
        first, second = joint.between
        arm, normal = self._place(second) - self._place(first), None
        if isinstance(joint, Gear):
            distance = joint.center_distance(of)
        else:
            normal = 1j * heading(pose_of(self.poses, body_of(first)).angle + of(dict(joint)["axis"]))
            normal, distance = normal if (arm / normal).real > 0 else -normal, max(self.numbers.wheel_radii(joint))
        return _Mesh(self.axle[first], self.axle[second], arm, distance, normal)

    def _holds(self) -> Iterator[_Hold]:
        for point, axle in sorted(self.axle.items()):
            body, _, name = point.partition(".")
            typed = [isinstance(value, str) for value in self.model.points_of(body)[name]]
            if body == GROUND:
                yield from (_Hold(point, axle, None, along) for along, held in zip((1, 1j), typed, strict=True) if held)
            elif any(typed) and (base := self.axle[self.bases[body]]) != axle:
                yield from (_Hold(point, axle, base, along) for along in (1, 1j))

    def _spans(self) -> Iterator[tuple[str, _Mesh]]:
        """Yield the fixed distances that a move of the axles could change. Each holds as a mesh does."""
        carried = {body: self.axle[base] for body, base in self.bases.items()}
        for name, distance in self.model.distances.items():
            first, second = (self.axle.get(end, carried.get(body_of(end), _STILL)) for end in distance.between)
            if distance.fixed is not None and first != second:
                arm = self._place(distance.between[1]) - self._place(distance.between[0])
                yield name, _Mesh(first, second, arm, abs(arm), None)

    def _root(self) -> int:
        """Return the axle that is to stay: a typed one, or else a driven one, or else the first on the ground."""
        driven = [self.model.joints[driver.joint].between[1] for driver in self.model.drivers.values()]
        fixed = [axle for point, axle in self.axle.items() if body_of(point) == GROUND]
        typed = [hold.axle for hold in self.holds if hold.base is None]
        return [*typed, *(self.axle[point] for point in driven if self.axle.get(point) in fixed), *fixed, 0][0]

    def _pushed_from(self, root: int) -> _Shifts:
        """Move each axle straight towards or away from its mate, and all beyond it along with it."""
        shifts, reached = np.zeros(len(self.axles) + 1, complex), [root]
        for axle in reached:
            for mesh in self.meshes:
                for here, there, sense in ((mesh.first, mesh.second, 1), (mesh.second, mesh.first, -1)):
                    if here == axle and there not in reached:
                        shifts[there] = shifts[here]
                        miss, along = mesh.miss(shifts)
                        shifts[there] -= sense * miss * along
                        reached.append(there)
        return shifts

    def _settled(self, shifts: _Shifts, root: int, size: float) -> _Shifts | None:
        """Close the loops of meshes and meet the typed places, by Newton steps of least length."""
        for _ in range(40):
            rules = [(mesh.second, mesh.first, *mesh.miss(shifts)) for mesh in (*self.meshes, *self.spans.values())]
            slopes, misses = np.zeros((len(rules) + len(self.holds), len(shifts)), complex), []
            for hold in self.holds:
                shift = shifts[hold.axle] - (0 if hold.base is None else shifts[hold.base])
                rules.append(
                    (hold.axle, root if hold.base is None else hold.base, (shift / hold.along).real, hold.along)
                )
            for row, (axle, base, miss, along) in enumerate(rules):
                slopes[row, axle] += along
                slopes[row, base] -= along
                misses.append(miss)
            if max(map(abs, misses)) < 1e-13 * size:
                return shifts
            slopes[:, [root, _STILL]] = 0
            shifts = shifts - np.linalg.lstsq(slopes.view(float), np.array(misses), rcond=1e-9)[0].view(complex)
        return None
