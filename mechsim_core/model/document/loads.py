"""The keys of drivers, and of each type of load."""

from typing import Annotated, ClassVar, Literal

from pydantic import BeforeValidator, Field

from ..expressions import units
from .values import Element, Measures, Pair, PointName, Value, type_in_any_case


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


Load = Annotated[Force | Effort | Spring | Motor, Field(discriminator="type"), BeforeValidator(type_in_any_case)]
