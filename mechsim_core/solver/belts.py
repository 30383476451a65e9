"""A belt on two pulleys.

Each strand keeps its length. The difference of those two conditions is that the belt does not slip, and their sum is
that the centres keep their distance. Where the rest of the mechanism already sees to that, rigid bodies leave the
strands' total pull open, and the belt's ``tension`` decides it.
"""

from collections.abc import Callable

from ..model.document import Belt, Model, Pin, PointName, Weld, body_of
from ..model.errors import AssemblyError
from ..model.memory import remembered
from .gaps import roll, separation, unwrapped_direction
from .rig import Caution, Rig
from .symbolic import magnitude, power, step
from .vector import Vector

STRETCH = 1e-4
"""The share by which the distance between the centres may change before a warning."""
_NEGLIGIBLE = 1e-7


def add_belt(rig: Rig, name: str, belt: Belt) -> Callable[[], Vector]:
    """Add a belt's equations, and return what gives its reaction. The strands' pulls differ by ``ft``."""
    first_radius, second_radius = rig.numbers.pair(belt.radii)
    second_radius *= -1.0 if belt.crossed else 1.0
    first, second = (rig.frames[body].angle for body in belt.bodies)
    centers, offset = separation(rig, belt), first_radius - second_radius
    difference = roll(
        rig, name, second_radius * second - first_radius * first + offset * unwrapped_direction(rig, centers)
    )
    distance = centers.length()
    slant = power(1.0 - offset**2 * power(distance, -2), 0.5)  # the cosine of a strand's angle to the line of centres
    if name in carrying_belts(rig.model):
        pull = -roll(rig, name, distance)
        rounding = _NEGLIGIBLE * (rig.energy_scale / rig.scales.length + magnitude(difference))
        message = (
            f"A strand of {name} would have to push: the belt goes slack, and its centres would move together. "
            "They are kept apart, so the motion and the forces are not real."
        )
        rig.cautions.append(Caution(name, magnitude(difference) * slant - pull - rounding, message))
    else:
        spare = magnitude(difference) - 2 * rig.numbers.of(belt.tension)
        pull = (magnitude(difference) - spare * step(-spare)) * slant
        rig.apply(-pull, distance, feedback=True)
        if not _has_one_carrier(rig.model, belt):
            length = rig.extra(rig.zero, start=distance)
            message = f"The centres of {name} are driven apart or together, which no belt allows; its pull is not real."
            rig.cautions.append(Caution(name, magnitude(distance - length) - STRETCH * length, message))
    rig.outputs[f"{name}.ft"] = lambda: difference
    return lambda: (centers.left() * (difference * offset / distance) - centers * pull) * power(distance, -1)


@remembered
def carrying_belts(model: Model) -> list[str]:
    """Return the belts whose centres neither the other joints nor the drivers keep from moving apart."""
    belts = {name: joint for name, joint in model.joints.items() if isinstance(joint, Belt)}
    doubtful = {name: belt for name, belt in belts.items() if not _has_one_carrier(model, belt)}
    if not doubtful:
        return []

    # These write a model's equations, and so import this module.
    from .assembly import start_constraints, start_pose
    from .constraints import Constraints
    from .start import MOTION, ordinary_pose
    from .system import System

    others = {name: joint for name, joint in model.joints.items() if name not in belts}
    system = System(model.model_copy(update={"joints": others, "loads": {}, "probes": {}}))
    held, rig = start_constraints(system), system.rig
    try:
        ordinary = ordinary_pose(held, start_pose(held))
    except AssemblyError:  # the model itself will fail in the same way
        return []
    spans = Constraints(
        system, [rig.row(name, "initial", separation(rig, belt).length()) for name, belt in doubtful.items()]
    )
    with_span = {name: spans.of_kind(MOTION) + [row.owner == name for row in spans.rows] for name in doubtful}
    return [name for name, rows in with_span.items() if spans.rank(ordinary.state, rows) > ordinary.rank]


def _has_one_carrier(model: Model, belt: Belt) -> bool:
    """Tell whether both centres are pinned to one body, as they mostly are. It saves assembling the model twice."""

    def carriers(point: PointName) -> set[str]:
        ends = (joint.between for joint in model.joints.values() if isinstance(joint, Pin | Weld))
        return {body_of(end) for pair in ends if point in pair for end in pair} | {body_of(point)}

    return not carriers(belt.between[0]).isdisjoint(carriers(belt.between[1]))
