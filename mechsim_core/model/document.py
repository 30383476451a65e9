"""The model: what a model file says, as frozen objects.

Numbers stay as they were written (``Value``), so expressions survive editing; ``Numbers`` evaluates them.
Each numeric field is annotated with what it measures, which the checks and the editor read.
"""

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, FiniteFloat, PlainValidator

from .expressions import units

FORMAT = 1
GROUND = "ground"


def _number_or_expression(value: object) -> float | str:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError("expected a number, or an expression in quotes")
    return value


Value = Annotated[float | str, PlainValidator(_number_or_expression)]
Pair = tuple[Value, Value]
Material = Literal[
    "steel", "stainless steel", "cast iron", "aluminium", "brass", "titanium", "nylon", "acrylic", "plywood"
]
Evaluate = Callable[[Value], float]
"""Gives a constant value in SI."""
PointName = str
"""A point as ``body.POINT`` or ``ground.POINT``."""


@dataclass(frozen=True)
class Measures:
    """What a field holds.

    ``quantity`` is a Quantity, or the name of a field of ``units.Coordinate`` where it depends on the joint.
    ``reads`` is what its expression may use beside parameters: the time and positions, speeds too, or any channel.
    """

    quantity: units.Quantity | str | None
    sign: Literal["any", "positive", "not negative"] = "any"
    reads: Literal["parameters", "positions", "state", "channels"] = "parameters"


_LENGTH, _ANGLE = Measures(units.LENGTH), Measures(units.ANGLE)
_SIZE = Measures(units.LENGTH, "positive")
_GAP = Measures(units.LENGTH, "not negative")
_ANY_CASE = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)
_LIST_AS_TEXT = BeforeValidator(lambda given: "; ".join(map(str, given)) if isinstance(given, list) else given)


class Element(BaseModel):
    """A table of the file. A key that it does not know is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Ground(Element):
    """The fixed frame, with its points in world axes."""

    points: Annotated[dict[str, Pair], _LENGTH] = {}


class Body(Element):
    """A link. Its geometry is in its own frame; ``position`` and ``angle`` sketch that frame.

    ``mass``, ``center`` and ``inertia`` that are not given follow from its ``shape``, or are zero without one.
    """

    points: Annotated[dict[str, Pair], _LENGTH] = {}
    position: Annotated[Pair, _LENGTH] = (0, 0)
    angle: Annotated[Value, _ANGLE] = 0
    mass: Annotated[Value | None, Measures(units.MASS, "not negative")] = None
    center: Annotated[Pair | None, _LENGTH] = None
    inertia: Annotated[Value | None, Measures(units.INERTIA, "not negative")] = None
    shape: Annotated[Literal["bar", "plate", "disc"] | None, _ANY_CASE] = None
    material: Annotated[Material, _ANY_CASE] = "steel"
    density: Annotated[Value | None, Measures(units.DENSITY, "not negative")] = None
    """Overrides the material's, as do ``yield_strength`` and ``modulus``."""
    yield_strength: Annotated[Value | None, Measures(units.PRESSURE, "positive")] = None
    modulus: Annotated[Value | None, Measures(units.PRESSURE, "positive")] = None
    width: Annotated[Value | None, _SIZE] = None
    """A bar's, in the plane. A plate with no ``outline`` reaches half of it beyond its points."""
    thickness: Annotated[Value | None, _SIZE] = None
    radius: Annotated[Value | None, _SIZE] = None
    """A disc's, about the origin of its frame. Without a ``shape`` it only changes the drawing."""
    outline: Annotated[tuple[Pair, ...], _LENGTH] = ()
    """A plate's corners."""
    holes: Annotated[tuple[tuple[Value, Value, Value], ...], _LENGTH] = ()
    """Each is x, y and a radius."""
    cutouts: Annotated[tuple[tuple[Pair, ...], ...], _LENGTH] = ()
    """Each is a list of corners."""
    in_line: bool = False
    """Whether a bar keeps to the line of its first two points, so that a point beside it cannot be an end."""
    flexible: bool = False
    """Whether a bar stretches and bends in the plane."""
    segments: int | None = None
    """How many pieces a flexible bar is taken in; None leaves that to the solver."""
    damping: Annotated[Value, Measures(units.COUNT, "not negative")] = 1e-4
    """A flexible bar's, as a share of the critical damping."""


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

    width: Annotated[Value | None, _SIZE] = None
    """Of the parts that touch, across the plane. With it, the contact is worked out from the joint's size."""
    material: Annotated[Material | None, _ANY_CASE] = None
    against: Annotated[Material | None, _ANY_CASE] = None
    """The other part's material, where it differs from ``material``."""


class FittedJoint(SolidJoint, MovingJoint):
    """A pin in a bore, or a block or a pin in a guide."""

    radius: Annotated[Value | None, _SIZE] = None
    """The pin's, or half the height of a slider's block."""
    clearance: Annotated[Value | None, _GAP] = None
    """Radial, or to each side. It overrides the ``fit``."""
    fit: str | None = None
    """Of ISO 286, such as H7/g6, at a size of twice the ``radius``."""
    fit_at: Annotated[Literal["least", "mean", "most"], _ANY_CASE] = "mean"
    """Which of the fit's clearances is taken."""


class ToothedJoint(SolidJoint):
    """A mesh of teeth."""

    backlash: Annotated[Value | None, _GAP] = None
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
    error: Annotated[Pair | None, _LENGTH] = None
    """How far the first body's pin is off its point, in that body's frame."""
    spatial: Annotated[Literal["revolute", "cylindrical", "spherical", "universal"], _ANY_CASE] = "revolute"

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
    error: Annotated[Value | None, _LENGTH] = None
    """How far the guide is off its line, to the left."""
    axis: Annotated[Value, _ANGLE] = 0
    angle: Annotated[Value, _ANGLE] = 0
    length: Annotated[Value | None, _SIZE] = None
    """Of its block, whose corners touch the guide if the joint has play."""
    spatial: Annotated[Literal["prismatic", "cylindrical"], _ANY_CASE] = "prismatic"


class Slot(FittedJoint):
    """The second point stays on a line of the first body, free to turn."""

    coordinate = units.SLIDING
    constraints = 1
    type: Literal["slot"] = "slot"
    friction: Annotated[Value, _FRICTION] = 0
    error: Annotated[Value | None, _LENGTH] = None
    axis: Annotated[Value, _ANGLE] = 0


class Gear(ToothedJoint):
    """Pitch circles about the two points roll on each other. ``internal`` makes the first a ring."""

    coordinate = None
    constraints = 1
    more_channels = _TOOTH_FORCES
    type: Literal["gear"] = "gear"
    error: Annotated[Value | None, _LENGTH] = None
    """How far the first wheel's tooth is ahead, in the direction of a positive ``ft``."""
    radii: Annotated[Pair | None, _SIZE] = None
    module: Annotated[Value | None, _SIZE] = None
    teeth: Annotated[Pair | None, Measures(units.COUNT, "positive")] = None
    internal: bool = False
    pressure_angle: Annotated[Value, Measures(units.ANGLE, "not negative")] = "20 deg"
    spatial: Annotated[Literal["line", "crowned", "aligned"], _ANY_CASE] = "line"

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
    angle: Annotated[Value, _ANGLE] = 0
    radius: Annotated[Value | None, _SIZE] = None
    """Of the stud that stands for it, if it gives way."""


class Rack(ToothedJoint):
    """A pinion about the second point rolls on a pitch line, which runs through the first point along ``axis``."""

    coordinate = None
    constraints = 1
    more_channels = _TOOTH_FORCES
    type: Literal["rack"] = "rack"
    radius: Annotated[Value, _SIZE]
    axis: Annotated[Value, _ANGLE] = 0
    pressure_angle: Annotated[Value, Measures(units.ANGLE, "not negative")] = "20 deg"
    spatial: Annotated[Literal["line", "crowned", "aligned"], _ANY_CASE] = "line"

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
    radii: Annotated[Pair, _SIZE]
    crossed: bool = False
    tension: Annotated[Value, Measures(units.FORCE, "not negative")] = 0

    def wheel_radii(self, of: Evaluate) -> tuple[float, float]:
        return of(self.radii[0]), of(self.radii[1])


class Actuator(MovingJoint):
    """A massless cylinder between the two points. Its ``q`` is their distance, for a driver or a load to act on."""

    coordinate = units.SLIDING
    constraints = 0
    type: Literal["actuator"] = "actuator"
    friction: Annotated[Value, Measures(units.FORCE, "not negative")] = 0
    """The constant force of its seals."""


class Driver(Element):
    """Prescribes a joint's ``position`` or ``speed`` against time and other positions."""

    joint: str
    position: Annotated[Value | None, Measures("position", reads="positions")] = None
    speed: Annotated[Value | None, Measures("speed", reads="positions")] = None


class _Load(Element):
    """It acts ``at`` a point, along a ``joint`` or ``between`` two points, by the key that it has."""

    forces: ClassVar[tuple[str, ...]] = ()
    """Its channels (N), if it has no ``effort``."""


class Force(_Load):
    """A force at a point, in world axes or, as a ``follower``, in the body's own."""

    forces = ("fx", "fy")
    type: Literal["force"] = "force"
    at: PointName
    value: Annotated[Pair, Measures(units.FORCE, reads="state")]
    follower: bool = False


class Effort(_Load):
    """A torque or force along a joint's ``q``, on its second body and back on its first."""

    type: Literal["effort"] = "effort"
    joint: str
    value: Annotated[Value, Measures("effort", reads="state")]


class Motor(_Load):
    """An effort that falls in a straight line from ``stall`` at rest to nothing at ``free_speed``."""

    type: Literal["motor"] = "motor"
    joint: str
    stall: Annotated[Value, Measures("effort", reads="state")]
    free_speed: Annotated[Value, Measures("speed", reads="state")]


class Spring(_Load):
    """A linear spring and damper, along a ``joint`` or ``between`` two points."""

    type: Literal["spring"] = "spring"
    joint: str | None = None
    between: tuple[PointName, PointName] | None = None
    stiffness: Annotated[Value, Measures("stiffness", reads="state")]
    rest: Annotated[Value, Measures("position", reads="state")] = 0
    damping: Annotated[Value, Measures("damping", reads="state")] = 0


def _type_in_any_case(table: Any) -> Any:
    if isinstance(table, dict) and isinstance(table.get("type"), str):
        return table | {"type": table["type"].strip().lower()}
    return table


Joint = Annotated[
    Pin | Slider | Slot | Gear | Weld | Rack | Belt | Actuator,
    Field(discriminator="type"),
    BeforeValidator(_type_in_any_case),
]
Load = Annotated[Force | Effort | Spring | Motor, Field(discriminator="type"), BeforeValidator(_type_in_any_case)]


class Table(Element):
    """A function given by points, which any expression may call by its name. It holds its end values beyond them."""

    points: Annotated[tuple[Pair, ...], Measures(None)]
    units: tuple[str, str] | None = None
    """Of the plain numbers in each column; SI without it."""
    of: str | None = None
    """What it is a function of: ``t``, or a joint's ``q`` or ``dq``. The first column's unit must suit that."""
    smooth: bool = False
    """A cubic spline through the points, in place of straight lines."""
    periodic: bool = False


class Initial(Element):
    """A joint's coordinate and speed at the start."""

    q: Annotated[Value | None, Measures("position")] = None
    dq: Annotated[Value | None, Measures("speed")] = None


class RunSettings(Element):
    """Defaults for a run."""

    time: Annotated[Value | None, Measures(units.TIME, "not negative")] = None
    dt: Annotated[Value | None, Measures(units.TIME, "positive")] = None
    tolerance: Annotated[Value | None, Measures(units.COUNT, "positive")] = None
    check_chaos: bool = True
    """Whether a model with play or flexible bars is run again from a disturbed start, to see if its peaks repeat."""


class Study(Element):
    """A sweep over the lists or ranges in ``vary``, or a draw of ``samples`` builds within the ± ``tolerances``."""

    description: str = ""
    vary: dict[str, Annotated[str, _LIST_AS_TEXT]] = {}
    tolerances: dict[str, Value] = {}
    samples: int = 200
    seed: int = 0
    measures: tuple[str, ...] = ()
    time: Annotated[Value | None, Measures(units.TIME, "positive")] = None
    after: Annotated[Value, Measures(units.TIME, "not negative")] = 0
    tolerance: Annotated[Value | None, Measures(units.COUNT, "positive")] = None


class Backdrop(Element):
    """A picture behind the canvas. Its numbers are plain, in m and rad, so that no edit of the model can spoil them."""

    file: str
    """A PNG, JPEG or SVG, from the model file's folder."""
    center: tuple[FiniteFloat, FiniteFloat] = (0, 0)
    width: Annotated[FiniteFloat, Field(gt=0, le=1e9)]
    angle: FiniteFloat = 0
    opacity: Annotated[float, Field(ge=0, le=1)] = 0.5
    hidden: bool = False


class Distance(Element):
    """A dimension of the drawing, in the start pose. If ``fixed``, it holds in reshapes; it never acts in a run."""

    between: tuple[PointName, PointName]
    fixed: Annotated[Value | None, _SIZE] = None


class View(Element):
    """How the window first shows the model. None of it changes a result."""

    traces: tuple[PointName, ...] = ()
    reactions: tuple[str, ...] = ()
    """The joints whose reactions are plotted."""
    plot: tuple[str, ...] = ()
    """Channels for the free plot: the first is its x axis, the rest are its curves."""
    plots: dict[str, bool] = {}
    """The plots that are switched on or off, by name. Any other shows if it suits the model."""
    curves: dict[str, tuple[str, ...]] = {}
    """What each plot shows, by its name, in place of ``reactions`` and ``plot``. Unknown names are passed over."""
    space: tuple[str, ...] = ()
    """Two position channels, for the axes of the configuration space."""
    circles: Annotated[tuple[tuple[Value, Value, Value], ...], _LENGTH] = ()
    """Construction circles to draw: x, y and a radius each."""
    speed: Annotated[Value, Measures(units.COUNT, "positive")] = 1
    """Simulated seconds in each second of playback."""
    magnify: Literal["auto"] | Annotated[FiniteFloat, Field(ge=1, le=1e6)] | None = None
    """How much bending and play are enlarged in the drawing. Unless it is given, only bending is, to suit the run."""
    order: int | None = None
    """The place of a preset in the gallery."""
    gravity: Annotated[Pair | None, Measures(units.ACCELERATION)] = None
    """What the window's switch brings back, while the model's gravity is off."""
    backdrop: Backdrop | None = None


class Model(Element):
    """A whole mechanism. Treat its dictionaries as frozen too: an edit makes a new model."""

    format: int = FORMAT
    name: str = ""
    description: str = ""
    gravity: Annotated[Pair, Measures(units.ACCELERATION)] = (0, 0)
    parameters: dict[str, Value] = {}
    tables: dict[str, Table] = {}
    ground: Ground = Ground()
    bodies: dict[str, Body] = {}
    joints: dict[str, Joint] = {}
    drivers: dict[str, Driver] = {}
    loads: dict[str, Load] = {}
    probes: Annotated[dict[str, Value], Measures(None, reads="channels")] = {}
    initial: dict[str, Initial] = {}
    distances: dict[str, Distance] = {}
    run: RunSettings = RunSettings()
    view: View = View()
    studies: dict[str, Study] = {}

    def points_of(self, body: str) -> dict[str, Pair]:
        """Return the points of a body, or of the ground, in its own frame."""
        return self.ground.points if body == GROUND else self.bodies[body].points

    def point_names(self) -> list[PointName]:
        """Return every point, the ground's first."""
        return [f"{body}.{point}" for body in (GROUND, *self.bodies) for point in self.points_of(body)]

    def has_one_carrier(self, joint: Joint) -> bool:
        """Tell whether both of a joint's points are on, or joined to, one body."""

        def carriers(point: PointName) -> set[str]:
            ends = (other.between for other in self.joints.values() if other.joins_points)
            return {body_of(end) for pair in ends if point in pair for end in pair} | {body_of(point)}

        return not carriers(joint.between[0]).isdisjoint(carriers(joint.between[1]))


def body_of(point: PointName) -> str:
    """Return the body, or ``ground``, that a point belongs to."""
    return point.partition(".")[0]
