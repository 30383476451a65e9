"""The model: what a model file says, as frozen objects.

Numbers stay as they were written (``Value``), so expressions survive editing; ``Numbers`` evaluates them.
Each numeric field is annotated with what it measures, which the checks and the editor read.
"""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator

from . import units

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
_ANY_CASE = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)
_LIST_AS_TEXT = BeforeValidator(lambda given: "; ".join(map(str, given)) if isinstance(given, list) else given)


class Element(BaseModel):
    """A table of the file. A key that it does not know is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Ground(Element):
    """The fixed frame, with its points in world axes."""

    points: Annotated[dict[str, Pair], _LENGTH] = {}


class Body(Element):
    """A rigid body. Its geometry is in its own frame; ``position`` and ``angle`` sketch that frame.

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
    """Overrides the material's."""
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


class _Joint(Element):
    coordinate: ClassVar[units.Coordinate | None]
    """Whether the joint's ``q`` turns or slides; None if it has no ``q``."""
    constraints: ClassVar[int]
    """How many of the three freedoms in the plane the joint takes."""

    between: tuple[PointName, PointName]
    viscous: Annotated[Value, Measures("damping", "not negative")] = 0
    stiffness: Annotated[Value | None, Measures(units.STIFFNESS, "positive")] = None
    """Of what the joint holds. It only shares out redundant reactions: the motion is still that of rigid bodies."""

    @property
    def bodies(self) -> tuple[str, str]:
        """The first and the second body."""
        return body_of(self.between[0]), body_of(self.between[1])


class _Moving(_Joint):
    """A joint with a coordinate, which may have end stops."""

    limits: Annotated[Pair | None, Measures("position")] = None
    """The least and the greatest ``q``."""
    restitution: Annotated[Value, Measures(units.COUNT, "not negative")] = 0


_FRICTION = Measures(units.COUNT, "not negative")


class Pin(_Moving):
    """The two points coincide."""

    coordinate = units.TURNING
    constraints = 2
    type: Literal["pin"] = "pin"
    friction: Annotated[Value, _FRICTION] = 0
    """Coulomb's coefficient. The friction torque is this times ``radius`` times the reaction."""
    radius: Annotated[Value | None, _SIZE] = None
    error: Annotated[Pair | None, _LENGTH] = None
    """How far the first body's pin is off its point, in that body's frame."""
    spatial: Annotated[Literal["revolute", "cylindrical", "spherical", "universal"], _ANY_CASE] = "revolute"


class Slider(_Moving):
    """The second point stays on a line of the first body, and the bodies keep their relative ``angle``."""

    coordinate = units.SLIDING
    constraints = 2
    type: Literal["slider"] = "slider"
    friction: Annotated[Value, _FRICTION] = 0
    error: Annotated[Value | None, _LENGTH] = None
    """How far the guide is off its line, to the left."""
    axis: Annotated[Value, _ANGLE] = 0
    angle: Annotated[Value, _ANGLE] = 0
    spatial: Annotated[Literal["prismatic", "cylindrical"], _ANY_CASE] = "prismatic"


class Slot(_Moving):
    """The second point stays on a line of the first body, free to turn."""

    coordinate = units.SLIDING
    constraints = 1
    type: Literal["slot"] = "slot"
    friction: Annotated[Value, _FRICTION] = 0
    error: Annotated[Value | None, _LENGTH] = None
    axis: Annotated[Value, _ANGLE] = 0


class Gear(_Joint):
    """Pitch circles about the two points roll on each other. ``internal`` makes the first a ring."""

    coordinate = None
    constraints = 1
    type: Literal["gear"] = "gear"
    error: Annotated[Value | None, _LENGTH] = None
    """How far the first wheel's tooth is ahead, in the direction of a positive ``ft``."""
    radii: Annotated[Pair | None, _SIZE] = None
    module: Annotated[Value | None, _SIZE] = None
    teeth: Annotated[Pair | None, Measures(units.COUNT, "positive")] = None
    internal: bool = False
    pressure_angle: Annotated[Value, Measures(units.ANGLE, "not negative")] = "20 deg"
    spatial: Annotated[Literal["line", "crowned", "aligned"], _ANY_CASE] = "line"


class Weld(_Joint):
    """The two points coincide, and the bodies keep their relative ``angle``."""

    coordinate = None
    constraints = 3
    type: Literal["weld"] = "weld"
    angle: Annotated[Value, _ANGLE] = 0


class Rack(_Joint):
    """A pinion about the second point rolls on a pitch line, which runs through the first point along ``axis``."""

    coordinate = None
    constraints = 1
    type: Literal["rack"] = "rack"
    radius: Annotated[Value, _SIZE]
    axis: Annotated[Value, _ANGLE] = 0
    pressure_angle: Annotated[Value, Measures(units.ANGLE, "not negative")] = "20 deg"
    spatial: Annotated[Literal["line", "crowned", "aligned"], _ANY_CASE] = "line"


class Belt(_Joint):
    """A belt that neither slips nor stretches, on pulleys about the two points. Each strand starts at ``tension``."""

    coordinate = None
    constraints = 1
    type: Literal["belt"] = "belt"
    radii: Annotated[Pair, _SIZE]
    crossed: bool = False
    tension: Annotated[Value, Measures(units.FORCE, "not negative")] = 0


class Actuator(_Moving):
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


class Force(Element):
    """A force at a point, in world axes or, as a ``follower``, in the body's own."""

    type: Literal["force"] = "force"
    at: PointName
    value: Annotated[Pair, Measures(units.FORCE, reads="state")]
    follower: bool = False


class Effort(Element):
    """A torque or force along a joint's ``q``, on its second body and back on its first."""

    type: Literal["effort"] = "effort"
    joint: str
    value: Annotated[Value, Measures("effort", reads="state")]


class Motor(Element):
    """An effort that falls in a straight line from ``stall`` at rest to nothing at ``free_speed``."""

    type: Literal["motor"] = "motor"
    joint: str
    stall: Annotated[Value, Measures("effort", reads="state")]
    free_speed: Annotated[Value, Measures("speed", reads="state")]


class Spring(Element):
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


class View(Element):
    """How the window first shows the model. None of it changes a result."""

    traces: tuple[PointName, ...] = ()
    reactions: tuple[str, ...] = ()
    """The joints whose reactions are plotted."""
    plot: tuple[str, ...] = ()
    """Channels for the free plot: the first is its x axis, the rest are its curves."""
    space: tuple[str, ...] = ()
    """Two position channels, for the axes of the configuration space."""
    circles: Annotated[tuple[tuple[Value, Value, Value], ...], _LENGTH] = ()
    """Construction circles to draw: x, y and a radius each."""
    speed: Annotated[Value, Measures(units.COUNT, "positive")] = 1
    """Simulated seconds in each second of playback."""
    order: int | None = None
    """The place of a preset in the gallery."""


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
    run: RunSettings = RunSettings()
    view: View = View()
    studies: dict[str, Study] = {}

    def points_of(self, body: str) -> dict[str, Pair]:
        """Return the points of a body, or of the ground, in its own frame."""
        return self.ground.points if body == GROUND else self.bodies[body].points

    def point_names(self) -> list[PointName]:
        """Return every point, the ground's first."""
        return [f"{body}.{point}" for body in (GROUND, *self.bodies) for point in self.points_of(body)]


def body_of(point: PointName) -> str:
    """Return the body, or ``ground``, that a point belongs to."""
    return point.partition(".")[0]
