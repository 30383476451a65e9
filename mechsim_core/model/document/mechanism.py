"""The bodies, and the model that holds all the tables."""

from typing import Annotated, Literal

from ..expressions import units
from .joints import (
    Joint,
)
from .loads import Driver, Load
from .settings import Distance, RunSettings, Study, View
from .values import (
    ANGLE,
    ANY_CASE,
    GROUND,
    LENGTH,
    SIZE,
    Element,
    Material,
    Measures,
    Pair,
    PointName,
    Value,
    body_of,
)

FORMAT = 1


class Ground(Element):
    """The fixed frame, with its points in world axes."""

    points: Annotated[dict[str, Pair], LENGTH] = {}


class Body(Element):
    """A link. Its geometry is in its own frame; ``position`` and ``angle`` sketch that frame.

    ``mass``, ``center`` and ``inertia`` that are not given follow from its ``shape``, or are zero without one.
    """

    points: Annotated[dict[str, Pair], LENGTH] = {}
    position: Annotated[Pair, LENGTH] = (0, 0)
    angle: Annotated[Value, ANGLE] = 0
    mass: Annotated[Value | None, Measures(units.MASS, "not negative")] = None
    center: Annotated[Pair | None, LENGTH] = None
    inertia: Annotated[Value | None, Measures(units.INERTIA, "not negative")] = None
    shape: Annotated[Literal["bar", "plate", "disc"] | None, ANY_CASE] = None
    material: Annotated[Material, ANY_CASE] = "steel"
    density: Annotated[Value | None, Measures(units.DENSITY, "not negative")] = None
    """Overrides the material's, as do ``yield_strength`` and ``modulus``."""
    yield_strength: Annotated[Value | None, Measures(units.PRESSURE, "positive")] = None
    modulus: Annotated[Value | None, Measures(units.PRESSURE, "positive")] = None
    width: Annotated[Value | None, SIZE] = None
    """A bar's, in the plane. A plate with no ``outline`` reaches half of it beyond its points."""
    thickness: Annotated[Value | None, SIZE] = None
    radius: Annotated[Value | None, SIZE] = None
    """A disc's, about the origin of its frame. Without a ``shape`` it only changes the drawing."""
    outline: Annotated[tuple[Pair, ...], LENGTH] = ()
    """A plate's corners."""
    holes: Annotated[tuple[tuple[Value, Value, Value], ...], LENGTH] = ()
    """Each is x, y and a radius."""
    cutouts: Annotated[tuple[tuple[Pair, ...], ...], LENGTH] = ()
    """Each is a list of corners."""
    in_line: bool = False
    """Whether a bar keeps to the line of its first two points, so that a point beside it cannot be an end."""
    flexible: bool = False
    """Whether a bar stretches and bends in the plane."""
    segments: int | None = None
    """How many pieces a flexible bar is taken in; None leaves that to the solver."""
    damping: Annotated[Value, Measures(units.COUNT, "not negative")] = 1e-4
    """A flexible bar's, as a share of the critical damping."""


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
