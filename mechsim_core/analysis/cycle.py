"""The cycle of a mechanism with one freedom: V(q) q̈ + W(q) q̇² = Q(q), after Panasenko."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..kernels.jit import Floats
from ..model import units
from ..model.channels import Channel, channels_of
from ..model.checks import check
from ..model.document import Model, Value
from ..model.edits import edit, with_parameters
from ..model.errors import ModelError
from ..model.numbers import Numbers
from ..solver.extremes import integrals, maxima
from ..solver.symbolic import magnitude
from .cycle_motion import Reduced, motion_over
from .turning import Turning

MOST_STEPS = 1_000_000
_PRIMES = {"angle": ("omega", "alpha"), "x": ("vx", "ax"), "y": ("vy", "ay"), "q": ("dq", "ddq")}


@dataclass(frozen=True)
class Cycle:
    """``cycle["V"]`` is a column, with a row for each q; a prime marks an analogue, as in ``cycle["rod.angle'"]``.

    ``limits`` is the range of q if the joint cannot turn fully. ``period`` counts the turns after which the pose
    repeats. ``work`` is ∫Q dq over the rows (J). ``transmission`` is each two-link group's least acute transmission
    angle (rad). ``flywheel`` is the inertia (kg·m²) to add at the joint. Speeds and reactions are NaN where the motion
    does not reach.
    """

    model: Model = field(repr=False)
    joint: str
    balance: float | None
    singular: tuple[float, ...]
    limits: tuple[float, float] | None
    period: int | None
    work: float | None
    transmission: dict[str, float]
    parameters: dict[str, float]
    flywheel: float | None
    indeterminate: tuple[str, ...]
    channels: dict[str, Channel] = field(repr=False)
    _columns: dict[str, Floats] = field(repr=False)

    def __getitem__(self, column: str) -> Floats:
        return self._columns[column]

    def summary(self) -> dict[str, Any]:
        """Return all but the table, ready for JSON."""
        names = "joint balance singular limits period work transmission parameters flywheel indeterminate"
        return {name: getattr(self, name) for name in names.split()}


def cycle(
    model: Model,
    joint: str,
    steps: int = 360,
    *,
    turns: int = 1,
    speed: Value | None = None,
    solve_for: str | None = None,
    gain: Value = 0,
    fluctuation: float | None = None,
) -> Cycle:
    """Analyse a model at ``steps`` + 1 values of a joint's q, over ``turns`` turns from its start.

    With a ``speed`` the mechanism coasts from it, whatever drivers it has. ``solve_for`` names a parameter to set so
    that the loads put in ``gain`` (J) over the cycle. ``fluctuation`` sizes a flywheel for that (max − min)/mean of
    speed.
    """
    check(model)
    if not (1 <= steps <= MOST_STEPS and 1 <= turns <= 1000):
        raise ModelError(f"a cycle takes 1 to {MOST_STEPS:,} steps and 1 to 1,000 turns")
    course = Turning(model, joint, turns)
    coordinate = model.joints[joint].coordinate or units.TURNING
    if speed is not None:
        start = {f"initial.{name}.dq": None for name in model.initial} | {
            f"initial.{joint}.dq": Numbers(model).of(speed, coordinate.speed)
        }
        model = edit(model, {"drivers": None, "view": None} | start)
    solved = {}
    if solve_for:
        solved[solve_for] = _solved(model, joint, turns, solve_for, Numbers(model).of(gain, units.ENERGY))
        model = with_parameters(model, solved)
        course = Turning(model, joint, turns)

    reduced = Reduced(course)
    q = np.linspace(*(course.limits or (course.low, course.high)), steps + 1)
    columns, quantities = _geometry(course, reduced, q, coordinate)
    motion = motion_over(model, course, reduced, q)
    channels = channels_of(model)
    table = (
        {"q": q, "V": columns.pop("V"), "W": columns.pop("W")}
        | motion.reduced
        | columns
        | {name: values for name, values in motion.channels.items() if name not in columns}
    )
    nodes, (inertia, force, *angles) = course.pieces([reduced.inertia, reduced.force, *reduced.transmissions.values()])
    (most, least), _ = maxima(nodes, np.array([inertia, -inertia]))
    flattest = maxima(nodes, np.cos(np.array(angles).reshape(-1, *nodes.shape)) ** 2)[0]
    return Cycle(
        model=model,
        joint=joint,
        balance=None if most <= 0 else 0.0 if course.is_limited else float(max(-least, 0.0) / most),
        singular=tuple(course.singular()),
        limits=course.limits,
        period=course.period(),
        work=float(integrals(nodes, force, nodes[-1, -1:])[0]) if reduced.is_of_position else None,
        transmission=dict(zip(reduced.transmissions, np.arccos(np.sqrt(flattest.clip(0, 1))).tolist(), strict=True)),
        parameters=solved,
        flywheel=None if fluctuation is None else _flywheel(course, reduced, motion.start_speed, fluctuation),
        indeterminate=motion.indeterminate,
        channels={
            name: Channel(name, quantities[name], "diagnostic") if name in quantities else channels[name]
            for name in table
        },
        _columns=table,
    )


def _geometry(
    course: Turning, reduced: Reduced, q: Floats, coordinate: units.Coordinate
) -> tuple[dict[str, Floats], dict[str, units.Quantity]]:
    """Return the columns that depend on q alone, and what the cycle's own columns measure."""
    simulation, per = course.simulation, coordinate.position.unit
    signal = simulation._system.signals.channel
    formulas = {"V": reduced.inertia, "W": reduced.half_slope}
    inertia = "kg*m^2" if coordinate is units.TURNING else "kg"
    names = {"V": inertia, "W": f"{inertia}/{per}"}
    for name, channel in simulation.channels.items():
        owner, _, part = name.rpartition(".")
        if part in _PRIMES:
            first, second = (signal(f"{owner}.{rate}") for rate in _PRIMES[part])
            formulas |= {name: signal(name), f"{name}'": first, f"{name}''": second}
            names |= {f"{name}'": f"{channel.unit}/{per}", f"{name}''": f"{channel.unit}/{per}^2"}
    formulas |= {f"{name}.transmission": magnitude(angle) for name, angle in reduced.transmissions.items()}
    columns = dict(zip(formulas, course.formulas(list(formulas.values()), q), strict=True))
    for name in names if course.is_limited else ():
        columns[name][[0, -1]] = math.nan
    quantities = {name: units.Quantity("a value", unit, units.Dimension()) for name, unit in names.items()}
    quantities |= {"q": coordinate.position, "dq": coordinate.speed, "ddq": coordinate.acceleration}
    quantities |= {"Q": coordinate.effort, "residual": coordinate.effort}
    return columns, quantities | {f"{name}.transmission": units.ANGLE for name in reduced.transmissions}


def _work(course: Turning, reduced: Reduced, purpose: str) -> tuple[Floats, Floats, Floats]:
    """Return q, V and ∫Q dq by step and node."""
    if course.is_limited:
        raise ModelError(f"{purpose} needs a joint that turns fully, and '{course.joint}' does not")
    if not reduced.is_of_position:
        raise ModelError(f"{purpose} needs loads that depend on position alone, and some here depend on speed or time")
    nodes, (inertia, force) = course.pieces([reduced.inertia, reduced.force])
    return nodes, inertia, integrals(nodes, force, nodes.ravel()).reshape(nodes.shape)


def _solved(model: Model, joint: str, turns: int, name: str, gain: float) -> float:
    """Find a parameter by the secant method; a load that is linear in it takes one step."""

    def excess(value: float) -> tuple[float, float]:
        course = Turning(with_parameters(model, {name: value}), joint, turns)
        work = _work(course, Reduced(course), "solving for a parameter")[2]
        return float(work[-1, -1]) - gain, float(np.abs(work).max()) + abs(gain)

    with_parameters(model, {name: 0})  # which refuses an unknown name
    before = Numbers(model).of(name)
    value, (old, _) = before * 1.01 or 1.0, excess(before)
    for _ in range(40):
        new, size = excess(value)
        if abs(new - old) <= 1e-12 * size and abs(value - before) > 1e-6 * abs(value):
            raise ModelError(f"the work of the loads over a cycle does not depend on '{name}'")
        if abs(new) <= 1e-9 * size:
            return value - new * (value - before) / (new - old) if new != old else value
        before, old, value = value, new, value - new * (value - before) / (new - old)
    raise ModelError(f"no value of '{name}' was found that gives this work over a cycle")


def _flywheel(course: Turning, reduced: Reduced, speed: float, fluctuation: float) -> float:
    """Wittenbauer's construction, exact for a V that varies. A steady torque makes up the loads' net work."""
    if not (speed and 0 < fluctuation < 2):
        raise ModelError("a flywheel needs a mean speed that is not zero, and a fluctuation between 0 and 2")
    nodes, inertia, work = _work(course, reduced, "a flywheel")
    work = work - work[-1, -1] * (nodes - course.low) / (course.high - course.low)
    fastest, slowest = (speed * (1 + sign * fluctuation / 2) for sign in (1, -1))
    tops, _ = maxima(nodes, np.array([work - inertia * fastest**2 / 2, inertia * slowest**2 / 2 - work]))
    return max(float(tops.sum()) / (fluctuation * speed**2), 0.0)
