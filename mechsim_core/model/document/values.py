"""What every table of a model is made of: values, and what they measure."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainValidator

from ..expressions import units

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
    ``reads`` is what its expression may use beside parameters: the time and positions, speeds too, any channel, or
    the u that runs along a curve.
    """

    quantity: units.Quantity | str | None
    sign: Literal["any", "positive", "not negative"] = "any"
    reads: Literal["parameters", "positions", "state", "channels", "along"] = "parameters"


LENGTH, ANGLE = Measures(units.LENGTH), Measures(units.ANGLE)
SIZE = Measures(units.LENGTH, "positive")
GAP = Measures(units.LENGTH, "not negative")
ANY_CASE = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)


class Element(BaseModel):
    """A table of the file. A key that it does not know is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


def body_of(point: PointName) -> str:
    """Return the body, or ``ground``, that a point belongs to."""
    return point.partition(".")[0]


def type_in_any_case(table: Any) -> Any:
    if isinstance(table, dict) and isinstance(table.get("type"), str):
        return table | {"type": table["type"].strip().lower()}
    return table
