"""A belt on two pulleys."""

from collections.abc import Callable

from ..model.document import Belt
from .gaps import roll, separation, unwrapped_direction
from .rig import Rig
from .symbolic import magnitude, power, step
from .vector import Vector


def add_belt(rig: Rig, name: str, belt: Belt) -> Callable[[], Vector]:
    """As much belt leaves one pulley as comes onto the other. The strands' pulls differ by ``ft``; neither pushes."""
    first_radius, second_radius = rig.numbers.pair(belt.radii)
    second_radius *= -1.0 if belt.crossed else 1.0
    first, second = (rig.frames[body].angle for body in belt.bodies)
    centers, offset = separation(rig, belt), first_radius - second_radius
    difference = roll(
        rig, name, second_radius * second - first_radius * first + offset * unwrapped_direction(rig, centers)
    )
    distance, spare = centers.length(), magnitude(difference) - 2 * rig.numbers.of(belt.tension)
    pull = (magnitude(difference) - spare * step(-spare)) * power(1.0 - offset**2 * power(distance, -2), 0.5)
    rig.apply(-pull, distance, feedback=True)
    rig.outputs[f"{name}.ft"] = lambda: difference
    return lambda: (centers.left() * (difference * offset / distance) - centers * pull) * power(distance, -1)
