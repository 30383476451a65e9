"""The channels that a model has: their names and what they measure."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Literal

from .document import Cam, Joint, Model, Pin
from .dyads import find_dyads
from .elasticity import has_play
from .errors import ModelError, suggestion
from .expressions import units
from .memory import remembered, remembered_across_numbers

Role = Literal["state", "acceleration", "reaction", "diagnostic", "probe"]
BAR_LOADS = ("tension", "compression", "shear", "bending")
"""The greatest of each along a bar (N or N·m). A run can read them, but does not list them as channels."""
STATIONS = 17
"""The evenly spaced sections, both ends among them, at which a flexible bar's centre line is read."""
LINE_PARTS = ("x", "y", "angle", "stress")
"""A station's place (m, world axes), the angle that its section gives the body (rad), and the stress there (Pa)."""
SHAKING = {"ground.fx": units.FORCE, "ground.fy": units.FORCE, "ground.torque": units.TORQUE}
"""All that the mechanism exerts on the ground. The torque is about the origin."""
_GEOMETRY = ("gap", "pressure_angle")


@dataclass(frozen=True)
class Channel:
    """One column of a run. ``owner`` is the element that it describes; loads may read the ``state`` channels."""

    name: str
    quantity: units.Quantity
    role: Role

    @property
    def owner(self) -> str:
        return self.name.partition(".")[0]

    @property
    def unit(self) -> str:
        """The SI unit; empty for a count or a probe of unknown kind."""
        return self.quantity.unit


@remembered
def optional_channels(model: Model) -> list[object]:
    """Return all that a model's numbers decide about its channels: the resistances, the stresses and the probes."""
    return [[name for name, joint in model.joints.items() if resists(joint)], bars_of(model), model.probes]


@remembered_across_numbers(but=optional_channels)
def channels_of(model: Model) -> dict[str, Channel]:
    """Return every channel of a model by name, ``t`` first."""
    return {channel.name: channel for channel in _channels(model)}


def bars_of(model: Model) -> list[str]:
    """Return the bars that have a section, and so a stress. One whose mass is typed need not have."""
    return [
        name
        for name, body in model.bodies.items()
        if body.shape == "bar" and None not in (body.width, body.thickness) and len(set(body.points.values())) > 1
    ]


def bar_loads(model: Model) -> list[str]:
    """Return the names by which a run reads the ``BAR_LOADS`` of every bar."""
    return [f"{name}.{part}" for name in bars_of(model) for part in BAR_LOADS]


def flexible_bars(model: Model) -> list[str]:
    """Return the bars that stretch and bend."""
    return [name for name, body in model.bodies.items() if body.flexible]


def line_channels(bar: str, part: str) -> list[str]:
    """Return the names by which a run reads one of ``LINE_PARTS`` along a flexible bar, from its start to its end.

    Like the ``BAR_LOADS`` they are not listed as channels. The ends are those of ``shapes.ends_of``. The bar's own
    ``angle`` is the mean along it, and each of its points follows the section that it lies on.
    """
    return [f"{bar}.line.{station}.{part}" for station in range(STATIONS)]


def centre_lines(model: Model) -> list[str]:
    """Return all the ``line_channels`` of every flexible bar."""
    return [name for bar in flexible_bars(model) for part in LINE_PARTS for name in line_channels(bar, part)]


def resists(joint: Joint) -> bool:
    """Tell whether a joint has dry friction or end stops."""
    keys = vars(joint)
    return bool(keys.get("friction") or keys.get("limits"))


def select(channels: Iterable[str], patterns: Iterable[str]) -> list[str]:
    """Return ``t`` and the channels that match any of the shell-style patterns. Each pattern must match."""
    names, chosen = list(channels), {"t": None}
    known = set(names)
    for pattern in patterns:
        found = [pattern] if pattern in known else [name for name in names if fnmatchcase(name, pattern)]
        if not found:
            raise ModelError(f"no channel matches '{pattern}'{suggestion(pattern, names)}")
        chosen |= dict.fromkeys(found)
    return list(chosen)


def _channels(model: Model) -> Iterator[Channel]:
    yield Channel("t", units.TIME, "state")
    for name, body in model.bodies.items():
        yield from _motion(name, ["angle"], ["omega"], ["alpha"], units.TURNING)
        for point in body.points:
            yield from _motion(f"{name}.{point}", ["x", "y"], ["vx", "vy"], ["ax", "ay"], units.SLIDING)
    for name, joint in model.joints.items():
        if joint.coordinate:
            yield from _motion(name, ["q"], ["dq"], ["ddq"], joint.coordinate)
            if resists(joint):
                yield Channel(f"{name}.resistance", joint.coordinate.effort, "reaction")
        for force in ("fx", "fy", "f"):
            yield Channel(f"{name}.{force}", units.FORCE, "reaction")
        for part, quantity in joint.more_channels.items():
            yield Channel(f"{name}.{part}", quantity, "diagnostic" if part in _GEOMETRY else "reaction")
        if isinstance(joint, Cam) and (resists(joint) or not (joint.curve.closed or joint.curve.law)):
            yield Channel(f"{name}.resistance", units.FORCE, "reaction")
        if joint.type == "rope":
            yield Channel(f"{name}.slack", units.LENGTH, "diagnostic")
        if has_play(joint):
            parts = ("ex", "ey", "depth") if isinstance(joint, Pin) else ("depth",)
            yield from (Channel(f"{name}.{part}", units.LENGTH, "diagnostic") for part in parts)
    for name, driver in model.drivers.items():
        coordinate = model.joints[driver.joint].coordinate
        assert coordinate is not None
        yield Channel(f"{name}.effort", coordinate.effort, "reaction")
        yield Channel(f"{name}.power", units.POWER, "reaction")
    for name, load in model.loads.items():
        if load.forces:
            yield from (Channel(f"{name}.{part}", units.FORCE, "diagnostic") for part in load.forces)
        else:
            along = getattr(load, "joint", None)
            coordinate = (model.joints[along].coordinate if along else None) or units.SLIDING
            yield Channel(f"{name}.effort", coordinate.effort, "diagnostic")
    yield from (Channel(name, quantity, "reaction") for name, quantity in SHAKING.items())
    yield from (Channel(f"{name}.stress", units.PRESSURE, "reaction") for name in bars_of(model))
    for dyad in find_dyads(model):
        yield from (Channel(name, units.ANGLE, "diagnostic") for name in dyad.channels)
    for part in ("kinetic", "potential", "error"):
        yield Channel(f"energy.{part}", units.ENERGY, "diagnostic")
    for part in ("rank", "sigma_min", "residual"):
        yield Channel(f"constraints.{part}", units.COUNT, "diagnostic")
    for name, probe in model.probes.items():
        yield Channel(name, _probe_quantity(str(probe)), "probe")


def _motion(
    owner: str, positions: list[str], speeds: list[str], accelerations: list[str], coordinate: units.Coordinate
) -> Iterator[Channel]:
    yield from (Channel(f"{owner}.{part}", coordinate.position, "state") for part in positions)
    yield from (Channel(f"{owner}.{part}", coordinate.speed, "state") for part in speeds)
    yield from (Channel(f"{owner}.{part}", coordinate.acceleration, "acceleration") for part in accelerations)


def _probe_quantity(probe: str) -> units.Quantity:
    function, _, rest = probe.strip().partition("(")
    is_one_call = rest.endswith(")") and "(" not in rest
    return {"angle": units.ANGLE, "atan2": units.ANGLE, "distance": units.LENGTH}.get(
        function if is_one_call else "", units.COUNT
    )
