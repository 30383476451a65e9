"""The keys of each type of joint."""

import cmath
import math
from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from pydantic import BeforeValidator, Field

from ..expressions import units
from .curves import Curve
from .values import (
    ANGLE,
    ANY_CASE,
    GAP,
    LENGTH,
    SIZE,
    Element,
    Evaluate,
    Material,
    Measures,
    Pair,
    PointName,
    Value,
    body_of,
    type_in_any_case,
)


class Contact(Element):
    """At a depth δ (m) the normal force is ``stiffness * δ^exponent * (1 + damping * dδ/dt)``, and never pulls.

    What is not given follows from the joint's size; with none, the damping is 0. Beside a ``stiffness``, the exponent
    is 1 unless it is given.
    """

    stiffness: Annotated[Value | None, Measures(None, "positive")] = None
    """In N/m^exponent."""
    exponent: Annotated[Value | None, Measures(units.COUNT, "positive")] = None
    damping: Annotated[Value | None, Measures(units.SLOWNESS, "not negative")] = None


class _Joint(Element):
    coordinate: ClassVar[units.Coordinate | None]
    """Whether the joint's ``q`` turns or slides; None if it has no ``q``."""
    constraints: ClassVar[int]
    """How many of the three freedoms in the plane the joint takes."""
    more_channels: ClassVar[dict[str, units.Quantity]] = {}
    """Its reactions beside ``fx``, ``fy`` and ``f``."""
    joins_points: ClassVar[bool] = False
    """Whether its two points are always at one place."""
    keeps_angle: ClassVar[bool] = False
    """Whether it holds the bodies at a relative ``angle``, with a ``torque``."""

    between: tuple[PointName, PointName]
    viscous: Annotated[Value, Measures("damping", "not negative")] = 0
    stiffness: Annotated[Value | None, Measures(units.STIFFNESS, "positive")] = None
    """Of what the joint holds. It only shares out redundant reactions: the motion is still that of rigid bodies."""

    @property
    def bodies(self) -> tuple[str, str]:
        """The first and the second body."""
        return body_of(self.between[0]), body_of(self.between[1])

    @property
    def route(self) -> tuple[PointName, ...]:
        """All the points that it acts on, from the first to the second."""
        return self.between

    @property
    def all_bodies(self) -> tuple[str, ...]:
        """The bodies of its ``route``, each once."""
        return tuple(dict.fromkeys(map(body_of, self.route)))

    def q_at(self, of: Evaluate, offset: complex, turn: float) -> float:
        """Return its ``q``, given the second point (m) and the second body's angle in the first body's frame."""
        if self.coordinate is not units.SLIDING:
            return turn
        axis = getattr(self, "axis", None)
        return abs(offset) if axis is None else (offset * cmath.rect(1.0, -of(axis))).real

    def wheel_radii(self, of: Evaluate) -> tuple[float, float]:
        """Return the radii (m) of the wheels about its two points, or 0 where there is none."""
        return 0.0, 0.0

    def faults(self, of: Evaluate) -> Iterator[str]:
        """Yield what is wrong with its keys taken together. Only the first is asked for."""
        if self.coordinate is None and of(self.viscous):
            yield f"a {type(self).__name__.lower()} has no coordinate for 'viscous' to act on; put it on a pin"


class MovingJoint(_Joint):
    """A joint with a coordinate, which may have end stops."""

    limits: Annotated[Pair | None, Measures("position")] = None
    """The least and the greatest ``q``."""
    restitution: Annotated[Value, Measures(units.COUNT, "not negative")] = 0

    def faults(self, of: Evaluate) -> Iterator[str]:
        if self.limits and of(self.limits[0]) >= of(self.limits[1]):
            yield "the first of 'limits' must be less than the second"
        if of(self.restitution) > 1:
            yield "'restitution' cannot be more than 1"


class ElasticJoint(_Joint):
    """A joint that holds something, and so can give way. It is exact unless it has a ``contact`` or a ``width``."""

    size_keys: ClassVar[tuple[str, ...]] = ()
    """What its contact can be worked out from."""

    contact: Contact | None = None


class SolidJoint(ElasticJoint):
    """A joint in which two solid parts press on each other. Each is of its body's material unless one is named."""

    size_keys: ClassVar[tuple[str, ...]] = ("width",)

    width: Annotated[Value | None, SIZE] = None
    """Of the parts that touch, across the plane. With it, the contact is worked out from the joint's size."""
    material: Annotated[Material | None, ANY_CASE] = None
    against: Annotated[Material | None, ANY_CASE] = None
    """The other part's material, where it differs from ``material``."""


class FittedJoint(SolidJoint, MovingJoint):
    """A pin in a bore, or a block or a pin in a guide."""

    radius: Annotated[Value | None, SIZE] = None
    """The pin's, or half the height of a slider's block."""
    clearance: Annotated[Value | None, GAP] = None
    """Radial, or to each side. It overrides the ``fit``."""
    fit: str | None = None
    """Of ISO 286, such as H7/g6, at a size of twice the ``radius``."""
    fit_at: Annotated[Literal["least", "mean", "most"], ANY_CASE] = "mean"
    """Which of the fit's clearances is taken."""


class ToothedJoint(SolidJoint):
    """A mesh of teeth."""

    backlash: Annotated[Value | None, GAP] = None
    """The whole play along the pitch line."""


_FRICTION = Measures(units.COUNT, "not negative")
_TOOTH_FORCES, _TORQUE = {"ft": units.FORCE, "fr": units.FORCE}, {"torque": units.TORQUE}


def _tooth_faults(pressure_angle: float) -> Iterator[str]:
    if pressure_angle >= math.pi / 2:
        yield "'pressure_angle' must be under 90 deg (a bare number is in radians)"


class Pin(FittedJoint):
    """The two points coincide."""

    coordinate = units.TURNING
    constraints = 2
    joins_points = True
    size_keys = ("radius", "width")
    type: Literal["pin"] = "pin"
    friction: Annotated[Value, _FRICTION] = 0
    """Coulomb's coefficient. The friction torque is this times ``radius`` times the reaction."""
    error: Annotated[Pair | None, LENGTH] = None
    """How far the first body's pin is off its point, in that body's frame."""
    spatial: Annotated[Literal["revolute", "cylindrical", "spherical", "universal"], ANY_CASE] = "revolute"

    def faults(self, of: Evaluate) -> Iterator[str]:
        if of(self.friction) and self.radius is None:
            yield "'friction' in a pin needs the pin's 'radius'"
        yield from super().faults(of)


class Slider(FittedJoint):
    """The second point stays on a line of the first body, and the bodies keep their relative ``angle``."""

    coordinate = units.SLIDING
    constraints = 2
    more_channels = _TORQUE
    keeps_angle = True
    size_keys = ("length", "width")
    type: Literal["slider"] = "slider"
    friction: Annotated[Value, _FRICTION] = 0
    error: Annotated[Value | None, LENGTH] = None
    """How far the guide is off its line, to the left."""
    axis: Annotated[Value, ANGLE] = 0
    angle: Annotated[Value, ANGLE] = 0
    length: Annotated[Value | None, SIZE] = None
    """Of its block, whose corners touch the guide if the joint has play."""
    spatial: Annotated[Literal["prismatic", "cylindrical"], ANY_CASE] = "prismatic"


class Slot(FittedJoint):
    """The second point stays on a line of the first body, free to turn."""

    coordinate = units.SLIDING
    constraints = 1
    type: Literal["slot"] = "slot"
    friction: Annotated[Value, _FRICTION] = 0
    error: Annotated[Value | None, LENGTH] = None
    axis: Annotated[Value, ANGLE] = 0


class Gear(ToothedJoint):
    """Pitch circles about the two points roll on each other. ``internal`` makes the first a ring."""

    coordinate = None
    constraints = 1
    more_channels = _TOOTH_FORCES
    type: Literal["gear"] = "gear"
    error: Annotated[Value | None, LENGTH] = None
    """How far the first wheel's tooth is ahead, in the direction of a positive ``ft``."""
    radii: Annotated[Pair | None, SIZE] = None
    module: Annotated[Value | None, SIZE] = None
    teeth: Annotated[Pair | None, Measures(units.COUNT, "positive")] = None
    internal: bool = False
    pressure_angle: Annotated[Value, Measures(units.ANGLE, "not negative")] = "20 deg"
    spatial: Annotated[Literal["line", "crowned", "aligned"], ANY_CASE] = "line"

    def wheel_radii(self, of: Evaluate) -> tuple[float, float]:
        if self.radii is not None:
            return of(self.radii[0]), of(self.radii[1])
        assert self.module is not None and self.teeth is not None
        return of(self.module) * of(self.teeth[0]) / 2, of(self.module) * of(self.teeth[1]) / 2

    def center_distance(self, of: Evaluate) -> float:
        """Return the distance (m) at which the pitch circles touch."""
        first, second = self.wheel_radii(of)
        return first - second if self.internal else first + second

    def faults(self, of: Evaluate) -> Iterator[str]:
        given = (self.radii is not None, self.module is not None, self.teeth is not None)
        if given not in ((True, False, False), (False, True, True)):
            yield "give either 'radii', or 'module' and 'teeth'"
        elif any(abs(count - round(count)) > 1e-9 for count in map(of, self.teeth or ())):
            yield "'teeth' must be whole numbers"
        elif self.internal and self.center_distance(of) <= 0:
            yield "the first wheel of an internal mesh is the ring, so it must be the larger"
        yield from _tooth_faults(of(self.pressure_angle))
        yield from super().faults(of)


class Weld(SolidJoint):
    """The two points coincide, and the bodies keep their relative ``angle``."""

    coordinate = None
    constraints = 3
    more_channels = _TORQUE
    joins_points = keeps_angle = True
    size_keys = ("radius", "width")
    type: Literal["weld"] = "weld"
    angle: Annotated[Value, ANGLE] = 0
    radius: Annotated[Value | None, SIZE] = None
    """Of the stud that stands for it, if it gives way."""


class Rack(ToothedJoint):
    """A pinion about the second point rolls on a pitch line, which runs through the first point along ``axis``."""

    coordinate = None
    constraints = 1
    more_channels = _TOOTH_FORCES
    type: Literal["rack"] = "rack"
    radius: Annotated[Value, SIZE]
    axis: Annotated[Value, ANGLE] = 0
    pressure_angle: Annotated[Value, Measures(units.ANGLE, "not negative")] = "20 deg"
    spatial: Annotated[Literal["line", "crowned", "aligned"], ANY_CASE] = "line"

    def wheel_radii(self, of: Evaluate) -> tuple[float, float]:
        return 0.0, of(self.radius)

    def faults(self, of: Evaluate) -> Iterator[str]:
        yield from _tooth_faults(of(self.pressure_angle))
        yield from super().faults(of)


class Belt(ElasticJoint):
    """A belt that does not slip, on pulleys about the two points. Each strand starts at ``tension``."""

    coordinate = None
    constraints = 1
    more_channels: ClassVar = {"ft": units.FORCE}
    type: Literal["belt"] = "belt"
    radii: Annotated[Pair, SIZE]
    crossed: bool = False
    tension: Annotated[Value, Measures(units.FORCE, "not negative")] = 0

    def wheel_radii(self, of: Evaluate) -> tuple[float, float]:
        return of(self.radii[0]), of(self.radii[1])


class Geneva(_Joint):
    """A crank about the first point indexes a wheel about the second. Its pin is along +x, and a slot along −x."""

    coordinate = None
    constraints = 1
    more_channels: ClassVar = {"pin": units.FORCE, "lock": units.FORCE}
    type: Literal["geneva"] = "geneva"
    slots: Annotated[Value, Measures(units.COUNT, "positive")]
    disc: Annotated[Value, Measures(units.COUNT, "positive")] = 0.8
    """The locking disc's radius, as a share of the pin's distance from the crank's centre."""

    @staticmethod
    def tip_cosine(slots: float, disc: float) -> float:
        """Return the cosine of the angle, at the crank's centre, from the line of centres to a locked hollow's tip."""
        return math.sin(math.pi / slots) * (1 + disc**2) / (2 * disc)

    def faults(self, of: Evaluate) -> Iterator[str]:
        slots, disc = of(self.slots), of(self.disc)
        if slots < 3 - 1e-9 or abs(slots - round(slots)) > 1e-9:
            yield "'slots' must be a whole number, 3 or more"
        elif disc >= 1:
            yield "'disc' must be under 1, or the locking disc would reach the pin"
        elif disc <= 0 or self.tip_cosine(slots, disc) >= 1:
            yield f"'disc' must be over {math.tan(math.pi / slots / 2):.3g}, or the locking disc misses the wheel"
        yield from super().faults(of)


class Actuator(MovingJoint):
    """A massless cylinder between the two points. Its ``q`` is their distance, for a driver or a load to act on."""

    coordinate = units.SLIDING
    constraints = 0
    type: Literal["actuator"] = "actuator"
    friction: Annotated[Value, Measures(units.FORCE, "not negative")] = 0
    """The constant force of its seals."""


class Cam(ElasticJoint):
    """The second point, a ``roller`` about it or a flat ``face`` through it follows a curve of the first body."""

    coordinate = None
    constraints = 1
    more_channels: ClassVar = {"gap": units.LENGTH, "pressure_angle": units.ANGLE}
    type: Literal["cam"] = "cam"
    curve: Curve
    roller: Annotated[Value | None, GAP] = None
    """The radius of a circle that is fixed to the second body."""
    face: Annotated[Value | None, ANGLE] = None
    """The direction of a flat face, in the second body's frame."""
    lift_off: bool = False
    """Whether the follower may leave the curve. If not, it is held as in a groove."""
    friction: Annotated[Value, _FRICTION] = 0
    restitution: Annotated[Value, Measures(units.COUNT, "not negative")] = 0

    def faults(self, of: Evaluate) -> Iterator[str]:
        yield from self.curve.faults()
        if self.face is not None and self.roller is not None and of(self.roller):
            yield "give either 'roller' or 'face'"
        if of(self.restitution) > 1:
            yield "'restitution' cannot be more than 1"
        yield from super().faults(of)


class Rope(ElasticJoint):
    """A rope from the first point, through each of ``via``, to the second. It only pulls.

    Its ``q`` is the length of that path. A driver sets the length of the rope, which ``q`` cannot exceed.
    """

    coordinate = units.SLIDING
    constraints = 0
    type: Literal["rope"] = "rope"
    via: tuple[PointName, ...] = ()
    radii: Annotated[tuple[Value, ...], GAP] = ()
    """Of the pulley at each of ``via``; 0 is an eye."""
    length: Annotated[Value | None, SIZE] = None
    """Without it, the rope is taut as assembled."""
    restitution: Annotated[Value, Measures(units.COUNT, "not negative")] = 0

    @property
    def route(self) -> tuple[PointName, ...]:
        return self.between[0], *self.via, self.between[1]

    def faults(self, of: Evaluate) -> Iterator[str]:
        if self.radii and len(self.radii) != len(self.via):
            yield f"give one of 'radii' for each of 'via', 0 for an eye: {len(self.via)}, not {len(self.radii)}"
        if of(self.restitution) > 1:
            yield "'restitution' cannot be more than 1"
        if of(self.viscous) or self.stiffness is not None:
            yield "a rope has no 'viscous' or 'stiffness' of its own; give contact = { stiffness = …, damping = … }"


Joint = Annotated[
    Pin | Slider | Slot | Gear | Weld | Rack | Belt | Geneva | Rope | Actuator | Cam,
    Field(discriminator="type"),
    BeforeValidator(type_in_any_case),
]
