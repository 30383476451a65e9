"""What a tally asks of each bearing and each driver."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from ...model.document import Model, Pin
from ...model.expressions.numbers import Numbers
from .tally import BALL, ROLLER, Figures, Tally, driven_joints

DEFAULT_LIFE = 20_000.0
"""In hours."""
RATED_TURNS = 1e6
"""A bearing under its dynamic rating lasts this long, nine times in ten."""


@dataclass(frozen=True)
class Bearing:
    """A joint's duty, in SI. What does not apply to it, or rests on an unbounded force, is None.

    ``swept`` is the whole angle or way that it goes, ``range`` is from one extreme to the other, both in
    ``travel_unit``, and ``mean_speed`` is of ``abs(dq)``. ``equivalent`` is the cube mean of the force, weighted by
    that. The ratings (N) are the basic dynamic ones that give a pin the wanted life, in which it makes ``life_turns``.
    ``pressure`` (Pa) is the peak force over the diameter times the width, of a pin that has both.
    All that rests on ``force`` has its marks.
    """

    force: Figures
    torque: Figures | None = None
    motion: Literal["turns", "oscillates", "slides", "still"] | None = None
    travel_unit: str | None = None
    swept: float | None = None
    range: float | None = None
    mean_speed: float | None = None
    equivalent: float | None = None
    life_turns: float | None = None
    ball_rating: float | None = None
    roller_rating: float | None = None
    pressure: float | None = None


@dataclass(frozen=True)
class Drive:
    """The duty of a driver or a motor load at its ``joint``. Positive ``power`` goes into the mechanism."""

    joint: str
    effort: Figures
    speed: Figures
    power: Figures


def bearings_of(tally: Tally, indeterminate: Iterable[str] = (), life: float = DEFAULT_LIFE) -> dict[str, Bearing]:
    """Return each joint's duty so far, given ``Simulation.indeterminate`` and the wanted life in hours."""
    undecided = tuple(indeterminate)
    return {
        name: _with_pressure(tally.model, name, _bearing(tally, name, undecided, life)) for name in tally.model.joints
    }


def drives_of(tally: Tally, indeterminate: Iterable[str] = ()) -> dict[str, Drive]:
    """Return the duty so far of each driver and motor load."""
    undecided = tuple(indeterminate)
    return {
        name: Drive(
            joint, *(tally.figures(each, undecided) for each in (f"{name}.effort", f"{joint}.dq", f"{name}.power"))
        )
        for name, joint in driven_joints(tally.model).items()
    }


def _bearing(tally: Tally, name: str, indeterminate: tuple[str, ...], life: float) -> Bearing:
    joint, force = tally.model.joints[name], tally.figures(f"{name}.f", indeterminate)
    torque = tally.figures(f"{name}.torque", indeterminate) if "torque" in joint.more_channels else None
    if joint.coordinate is None or not tally.duration:
        return Bearing(force, torque)
    unit = joint.coordinate.position.unit
    if not tally.has_moved(name):
        return Bearing(force, torque, "still", unit, 0.0, 0.0, 0.0)
    place, swept = tally.figures(f"{name}.q"), tally.swept(name)
    reach, speed = (place.greatest or 0.0) - (place.least or 0.0), swept / tally.duration
    travel = unit, swept, reach, speed, tally.equivalent(name)
    if not isinstance(joint, Pin):
        return Bearing(force, torque, "slides", *travel)
    turns = speed * life * 3600 / math.tau
    ball, roller = (_rating(tally.equivalent(name, exponent), turns, exponent) for exponent in (BALL, ROLLER))
    goes_round = reach > min(math.tau, swept) * (1 - 1e-6)
    return Bearing(force, torque, "turns" if goes_round else "oscillates", *travel, turns, ball, roller)


def _with_pressure(model: Model, name: str, bearing: Bearing) -> Bearing:
    pin = model.joints[name]
    if not isinstance(pin, Pin) or pin.radius is None or pin.width is None or bearing.force.peak is None:
        return bearing
    of = Numbers(model).of
    return replace(bearing, pressure=bearing.force.peak / (2 * of(pin.radius) * of(pin.width)))


def _rating(load: float | None, turns: float, exponent: float) -> float | None:
    return None if load is None else load * (turns / RATED_TURNS) ** (1 / exponent)
