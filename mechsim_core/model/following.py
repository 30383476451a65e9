"""What a driver follows, when its expression reads position channels."""

from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter

from .document import GROUND, Driver, Model, Pin
from .errors import ModelError
from .expressions.functions import POINT_FUNCTIONS
from .expressions.grammar import Call, Expression, Name
from .expressions.numbers import expression_of

POSITIONS = (".q", ".angle", ".x", ".y")
"""The endings of the channels that a driver may read."""


def followed_by(driver: Driver) -> list[Expression]:
    """Return the channels, and the functions of points, that a ``position`` driver reads."""
    return [] if driver.position is None else list(dict.fromkeys(_positions_in(expression_of(driver.position))))


def driven_channels(model: Model) -> dict[str, tuple[str, float]]:
    """Return each channel that one driver sets outright, with that driver and the sign of the channel against its q."""
    found = {}
    for name, driver in model.drivers.items():
        joint = model.joints[driver.joint]
        if joint.type == "rope":  # it may be slack
            continue
        found[f"{driver.joint}.q"] = name, 1.0
        if isinstance(joint, Pin) and GROUND in joint.bodies:
            first, second = joint.bodies
            found |= {f"{second}.angle": (name, 1.0)} if first == GROUND else {f"{first}.angle": (name, -1.0)}
    return found


def check_leaders(model: Model) -> None:
    """Refuse drivers that name each other's joints in a circle. Assembly finds those that close through links."""
    driven = driven_channels(model)
    refuse_circles(
        {
            name: [
                driven[part.text][0] for part in followed_by(driver) if isinstance(part, Name) and part.text in driven
            ]
            for name, driver in model.drivers.items()
        }
    )


def refuse_circles(leaders: Mapping[str, list[str]]) -> None:
    """Raise a ModelError if a driver is among its own leaders, or theirs."""
    try:
        TopologicalSorter(leaders).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        cause = f"the driver follows a position that it sets itself: {' → '.join(circle)}"
        raise ModelError(cause, key=("drivers", circle[0], "position"), parts=circle[:-1]) from None


def _positions_in(expression: Expression) -> Iterator[Expression]:
    if isinstance(expression, Call) and expression.function not in POINT_FUNCTIONS:
        for argument in expression.arguments:
            yield from _positions_in(argument)
    elif isinstance(expression, Call) or (isinstance(expression, Name) and expression.text.endswith(POSITIONS)):
        yield expression
