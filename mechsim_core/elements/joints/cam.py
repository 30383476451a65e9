"""A cam: a point, a roller or a flat face follows a curve of the first body.

    offset = second point − curve(u)        gap = normal · offset − roller

The carriage's row settles u: ``tangent · offset = 0``, or for a face ``normal · tangent = 0``. The follower is
read from the carriage's copies; see ``cams/carriage.py``.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from ...formulas.curves import CurveFormulas
from ...formulas.scalars import computed
from ...formulas.symbolic import Formula, cos, power, sin
from ...formulas.vector import Vector
from ...model.curves import curve_of
from ...model.curves.profile import Floats, Places
from ...model.document import Cam
from ...model.expressions.numbers import Numbers
from ...model.pose import Poses
from ..cams.carriage import carriage_of, shoe_of
from ..cams.placing import Layout, layout_of, touch_at, touch_in
from ..cams.surroundings import medial_axis
from ..cams.way import pressure_angle
from ..contact.pressing import Pressure, between_walls, press
from ..contact.rubbing import rub
from ..equations import Follower, Frame, HoldWords, Rig
from ..gaps import unwrapped_direction
from ..kind import JointForce, JointKind, Reshaping
from ..resistance import add_hold
from ..wrenches import Site

_LANDING = HoldWords("lands on its curve", "is driven into its curve", "its follower starts inside the curve")
_END = HoldWords(
    "strikes the end of its curve", "is driven into the end of its curve", "it starts beyond the end of its curve"
)
_FREE = -math.inf, math.inf


class _Contact(NamedTuple):
    """The ``normal`` points at the follower, in world axes. ``aside`` (m) is zero where u is right."""

    normal: Vector
    gap: Formula
    aside: Formula


class CamKind(JointKind[Cam], type="cam"):
    def constrain(self, rig: Rig) -> JointForce:
        cam, name, carriage = self.joint, self.name, rig.frames[carriage_of(self.name)]
        curve, layout = self._curve(rig, carriage), computed(layout_of, self.numbers, name)
        searches = cam.lift_off and cam.face is None and computed(_has_rivals, self.numbers, name, layout.side)
        lookout = tuple(rig.extra(rig.zero, start=rig.zero) for _ in range(6 * searches))
        adrift, rest = lookout[:2] or (rig.zero, rig.zero)
        if cam.face is None:
            second = rig.point(cam.between[1])
            copies = [(carriage.position.x, second.x), (carriage.position.y, second.y)]
            contact = self._round(rig, curve, layout, adrift)
        else:
            angle, place = self._face(rig, layout)
            copies = [(carriage.position.x, angle * rig.scales.length), (carriage.position.y, place.y)]
            contact = self._flat(rig, curve, layout)

        push, grip = self._bear(rig, contact.gap, layout)
        along, inner = carriage.angle * carriage.arm, len(rig.rows)
        drag = rig.constrain(name, "joint", (1.0 - adrift) * contact.aside + adrift * (along - rest)).value
        row, friction, datum = rig.rows[-1].gap, rig.zero, None
        if grip:
            slip, datum, more = self._slip(rig, layout)
            friction, copies = self._rub(rig, slip, grip), copies + more
        for copy, original in copies:
            rig.constrain(name, "joint", copy - original)
        rig.rigid_rows.update(range(inner, len(rig.rows)))

        end, point = None, self._in_curve(rig, carriage.position)
        if searches or not curve.extent.is_closed:  # a search needs a hold, if only one that never holds
            limits = _FREE if curve.extent.is_closed else (0.0, math.tau * carriage.arm)
            end = add_hold(rig, name, along, None, rig.zero, limits, self.numbers.of(cam.restitution), _END)
        if lookout:
            x, y, room, ceiling = lookout[2:]
            moved = point - Vector(x, y)
            rig.hold_guards += [room * room - moved.dot(moved), ceiling - contact.gap]
        rig.followers.append(Follower(name, layout.side, point, row, copies, end, lookout, datum))
        rig.outputs[f"{name}.resistance"] = lambda: (1.0 - adrift) * drag if cam.face is None else friction
        rig.outputs[f"{name}.pressure_angle"] = lambda: pressure_angle(rig, cam.between[1], contact.normal)
        return lambda: contact.normal * push

    def _curve(self, rig: Rig, carriage: Frame) -> CurveFormulas:
        first, last = computed(_range, self.numbers, self.name)
        curve = CurveFormulas(self.numbers, self.name, (first + carriage.angle * ((last - first) / math.tau)).as_node())
        rig.guards += curve.guards
        return curve

    def _in_curve(self, rig: Rig, place: Vector) -> Vector:
        """Return a place of the world in the curve's axes."""
        first = self.joint.between[0]
        return _turned_back(place - rig.point(first), rig.frame_at(first).angle)

    def _face(self, rig: Rig, layout: Layout) -> tuple[Formula, Vector]:
        """Return the face's direction toward growing u (rad), and the second point in axes that are turned so."""
        second = self.joint.between[1]
        angle = rig.frame_at(second).angle + (self.numbers.of(self.joint.face or 0) + math.pi * (layout.sense < 0))
        return angle, _turned_back(_from_origin(rig, rig.point(second)), angle)

    def _under_face(self, rig: Rig, curve: CurveFormulas, angle: Formula) -> Vector:
        """Return the curve's place in the axes of a face."""
        first = self.joint.between[0]
        centre = _turned_back(_from_origin(rig, rig.point(first)), angle)
        return centre + _turned_back(curve.at(), angle - rig.frame_at(first).angle)

    def _round(self, rig: Rig, curve: CurveFormulas, layout: Layout, adrift: Formula) -> _Contact:
        cam, slope = self.joint, curve.at(1)
        offset = self._in_curve(rig, rig.frames[carriage_of(self.name)].position) - curve.at()
        tangent = slope * power(slope.dot(slope), -0.5)
        normal = tangent.left() * layout.side
        distance = normal.dot(offset)
        if adrift.terms:
            distance = (1.0 - adrift) * distance + adrift * power(adrift * offset.dot(offset) + (1.0 - adrift), 0.5)
        in_world = rig.frame_at(cam.between[0]).direction(normal.x, normal.y)
        return _Contact(in_world, distance - self.numbers.of(cam.roller or 0), tangent.dot(offset))

    def _flat(self, rig: Rig, curve: CurveFormulas, layout: Layout) -> _Contact:
        carriage, slope = rig.frames[carriage_of(self.name)], curve.at(1)
        angle = carriage.position.x / rig.scales.length
        rise = _turned_back(slope, angle - rig.frame_at(self.joint.between[0]).angle).y
        gap = (carriage.position.y - self._under_face(rig, curve, angle).y) * layout.side
        normal = Vector(cos(angle), sin(angle)).left() * layout.side
        return _Contact(normal, gap, rise * power(slope.dot(slope), -0.5) * carriage.arm)

    def _bear(self, rig: Rig, gap: Formula, layout: Layout) -> tuple[Formula, Pressure | None]:
        """Keep the gap shut, or from closing. Return the force (N) along the normal, and the grip of any friction."""
        cam, name, play, one = self.joint, self.name, self.play, rig.graph.formula(1.0)
        friction = self.numbers.of(cam.friction)
        rig.outputs[f"{name}.gap"] = lambda: gap
        if cam.lift_off and layout.touches:
            self._start_touching(rig, gap)
        if play is None:
            if cam.lift_off:
                hold = add_hold(
                    rig, name, gap, None, rig.zero, (0.0, math.inf), self.numbers.of(cam.restitution), _LANDING
                )
                push, guess = hold.effort, rig.reaction(hold.row).guess
                rig.outputs[f"{name}.gap"] = lambda: (1.0 - hold.mode[0]) * gap
            else:
                push, guess = rig.constrain(name, "joint", gap)
            return push, Pressure(friction * rig.magnitude(guess), one) if friction else None
        if cam.lift_off:
            pressure = press(rig, play, -gap)
            push, depth = pressure.force, -gap
        else:
            rig.seat(name, "joint", gap)
            push, pressure, depth = between_walls(rig, play, gap)
        rig.apply(push, gap, stores=True)
        rig.outputs[f"{name}.depth"] = lambda: depth
        return push, Pressure(friction * pressure.force, pressure.touching) if friction else None

    def _start_touching(self, rig: Rig, gap: Formula) -> None:
        """Start on the curve and moving with it, unless the model says itself how the follower starts."""
        model, follower = rig.model, self.joint.bodies[1]
        own = {name for name, joint in model.joints.items() if follower in joint.bodies and follower in model.bodies}
        is_alone = sum(isinstance(model.joints[name], Cam) for name in own) <= 1
        is_driven = any(driver.joint in own for driver in model.drivers.values())
        starts = [start for name, start in model.initial.items() if name in own]
        if not is_driven and all(start.q is None for start in starts):
            rig.starts.append(rig.row(self.name, "touch", gap))
        if is_alone and not is_driven and all(start.dq is None for start in starts):
            rig.starts.append(rig.row(self.name, "initial speed", gap))

    def _slip(self, rig: Rig, layout: Layout) -> tuple[Formula, Formula, list[tuple[Formula, Formula]]]:
        """Return how far (m) the follower has slid toward growing u, its datum, and the copies that its shoe holds."""
        cam, shoe = self.joint, rig.frames[shoe_of(self.name)]
        curve, along, turn = self._curve(rig, shoe), shoe.angle * shoe.arm, shoe.position.x / rig.scales.length
        first, last, _ = curve.extent
        # A curve's length has no formula. It is integrated, and the second term, which is zero, gives it its slope.
        stretch = curve.at(1).length() * ((last - first) / (math.tau * shoe.arm))
        datum = rig.extra(rig.rate(along), start=along)
        slip = rig.extra(stretch * rig.rate(along), start=rig.zero) + stretch * (along - datum)
        angle, place = rig.frame_at(cam.between[1]).angle, Vector(rig.zero, rig.zero)
        if cam.face is not None:
            angle, place = self._face(rig, layout)
            slip += shoe.position.y - self._under_face(rig, curve, turn).x
        elif roller := self.numbers.of(cam.roller or 0):
            rolled = turn - rig.frame_at(cam.between[0]).angle - unwrapped_direction(rig, curve.at(1))
            slip += rolled * (layout.side * roller)
        originals = angle * rig.scales.length, place.x, rig.frames[carriage_of(self.name)].angle * shoe.arm
        return slip, datum, list(zip((shoe.position.x, shoe.position.y, along), originals, strict=True))

    def _rub(self, rig: Rig, slip: Formula, grip: Pressure) -> Formula:
        """Return the friction (N) along the slip."""
        if play := self.play:
            friction = rub(rig, self.name, play, grip, rig.rate(slip))
            rig.apply(friction, slip)
            return friction
        hold = add_hold(rig, self.name, slip, None, grip.force, _FREE, 0.0)
        return hold.effort - hold.mode[1] * grip.force

    def keep(self, shape: Reshaping) -> None:
        cam, of, layout = self.joint, self.numbers.of, layout_of(self.numbers, self.name)

        def gap(points: Places, axes: Places) -> Floats:
            faces = None if cam.face is None else axes * cmath.rect(1.0, of(cam.face))
            touch = touch_at(self.numbers, self.name, points[0], None if faces is None else faces[0])
            tangents = touch.tangent if faces is None else faces * layout.sense
            return np.asarray(((points - touch.place) / tangents).imag * layout.side - of(cam.roller or 0))

        if layout.touches or not cam.lift_off:
            shape.keep_on_curve(cam, gap)

    def site(self, poses: Poses) -> Site:
        touch, axes = touch_in(self.numbers, self.name, poses), self.direction(poses)
        return Site(self.points(poses)[0] + axes * touch.place, axes * touch.tangent * 1j)


def _turned_back(vector: Vector, angle: Formula) -> Vector:
    along = Vector(cos(angle), sin(angle))
    return Vector(along.dot(vector), along.left().dot(vector))


def _from_origin(rig: Rig, place: Vector) -> Vector:
    return Vector(place.x - rig.scales.origin[0], place.y - rig.scales.origin[1])


def _range(numbers: Numbers, name: str) -> tuple[float, float]:
    curve = curve_of(numbers, name)
    return curve.first, curve.last


def _has_rivals(numbers: Numbers, name: str, side: int) -> bool:
    """Tell whether the nearest place of the curve can leap, as it cannot outside a convex cam."""
    curve = curve_of(numbers, name)
    return not curve.is_closed or bool(len(medial_axis(curve, side).centres))
