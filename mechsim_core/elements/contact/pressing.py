"""Hunt and Crossley's contact, for one surface, for two that face each other, and for a bore.

    force = stiffness · depth^exponent · (1 + damping · rate(depth)), and never less than 0

Each function counts the energy that is stored and damped, and leaves it to the caller to apply the force.
"""

from collections.abc import Callable
from typing import NamedTuple

from ...formulas.symbolic import Formula, power, step
from ...formulas.vector import Vector
from ...model.elasticity import Play
from ..equations import Rig

SKIN = 1e-12
"""A depth, in model sizes, that is well over rounding and too slight to carry anything."""
LATE = SKIN / 4
"""How far past a touch or a parting a step ends."""


class Pressure(NamedTuple):
    """A ``force`` (N, not negative), and whether the parts are ``touching``: 1 or 0."""

    force: Formula
    touching: Formula


class Walls(NamedTuple):
    """The ``force`` (N) along the growth of an offset, and the ``pressure`` of both walls together."""

    force: Formula
    pressure: Pressure
    depth: Formula


class Bore(NamedTuple):
    """The ``force`` (N) on the journal. ``distance`` (m) is that from the centre while it touches, and never 0."""

    force: Vector
    pressure: Pressure
    distance: Formula
    depth: Callable[[], Formula]


def press(rig: Rig, play: Play, depth: Formula, margin: float = 0.0) -> Pressure:
    """Return what one surface exerts against the growth of a ``depth`` (m), once that is over a ``margin``."""
    touching = rig.switch(depth - (margin + _skin(rig, play)), LATE * rig.scales.length)
    return Pressure(_pushing(rig, play, depth, touching), touching)


def between_walls(rig: Rig, play: Play, offset: Formula, widening: Formula | None = None) -> Walls:
    """Keep an ``offset`` (m) within the clearance to each side, which may grow by a ``widening`` (m)."""
    room = rig.graph.formula(play.clearance) + (widening or 0.0)
    is_snug = not play.clearance and play.exponent == 1
    # Snug walls change over beside the centre, so that one of them, and only one, bears at rest.
    margin = SKIN * rig.scales.length if is_snug else 0.0
    depth = (size := offset * (2.0 * rig.switch(offset + margin, LATE * rig.scales.length) - 1.0)) - room
    if is_snug and not play.damping and widening is None:
        rig.potentials.append(0.5 * play.stiffness * offset * offset)
        return Walls(-play.stiffness * offset, Pressure(play.stiffness * size, rig.graph.formula(1.0)), depth)
    ahead, behind = press(rig, play, offset - room, -margin), press(rig, play, -offset - room, margin)
    touching = rig.graph.formula(1.0) if is_snug and widening is None else _either(ahead.touching, behind.touching)
    return Walls(behind.force - ahead.force, Pressure(ahead.force + behind.force, touching), depth)


def within_bore(rig: Rig, play: Play, offset: Vector) -> Bore:
    """Keep an ``offset`` (m) within a radial clearance. With none, this is a bushing."""
    square = offset.dot(offset)
    if play.clearance:
        wall = play.clearance + _skin(rig, play)
        touching = rig.switch(square - wall**2, 2 * wall * LATE * rig.scales.length)
        distance = power(touching * square + (1.0 - touching) * play.clearance**2, 0.5)
        pushing = _pushing(rig, play, distance - play.clearance, touching)
        force = offset * (-pushing / distance)
    else:  # the centre is rounded off, since a direction has no series there
        touching = rig.graph.formula(1.0)
        distance = power(square + (SKIN * rig.scales.length) ** 2, 0.5)
        if play.exponent == 1 and not play.damping:
            rig.potentials.append(0.5 * play.stiffness * square)
            pushing, force = play.stiffness * distance, offset * -play.stiffness
        else:
            pushing = _pushing(rig, play, distance, touching)
            force = offset * (-pushing / distance)
            rig.guards.append(distance)  # its series runs on through zero, where the distance itself turns back
    return Bore(force, Pressure(pushing, touching), distance, lambda: offset.length() - play.clearance)


def together(first: Pressure, second: Pressure) -> Pressure:
    return Pressure(first.force + second.force, _either(first.touching, second.touching))


def _either(first: Formula, second: Formula) -> Formula:
    return first + second - first * second


def _skin(rig: Rig, play: Play) -> float:
    """A root has no series at 0, so its force begins a little deeper. Snug walls need room for rounding."""
    return SKIN * rig.scales.length if _is_root(play) or (play.exponent != 1 and not play.clearance) else 0.0


def _is_root(play: Play) -> bool:
    return float(play.exponent) % 1 != 0


def _pushing(rig: Rig, play: Play, depth: Formula, touching: Formula) -> Formula:
    inside = touching * depth
    if is_root := _is_root(play):  # while apart, the root is taken of something harmless
        elastic = play.stiffness * touching * power(inside + (1.0 - touching), play.exponent)
    else:
        elastic = play.stiffness * power(inside, play.exponent)
    rig.potentials.append(elastic * depth / (play.exponent + 1))
    if not play.damping:
        return elastic
    speed = touching * rig.rate(depth)
    factor = 1.0 + play.damping * speed
    force = elastic * (factor * step(factor))
    rig.powers.append((elastic - force) * speed)
    if is_root:  # while it lets go, the motion shows nothing of the energy that it loses
        rig.resolved.append(elastic * (1.0 - step(factor)))
    return force
