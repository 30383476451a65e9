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
from ..solver.extremes import maxima
from ..solver.symbolic import magnitude
from . import cycle_balance as balancing
from .cycle_motion import Reduced, motion_over
from .turning import Turning

MOST_STEPS = 1_000_000
_PRIMES = {"angle": ("omega", "alpha"), "x": ("vx", "ax"), "y": ("vy", "ay"), "q": ("dq", "ddq")}


@dataclass(frozen=True)
class Cycle:
    """``cycle["V"]`` is a column, with a row for each q; a prime marks an analogue, as in ``cycle["rod.angle'"]``.

    ``limits`` is the range of q if the joint cannot turn fully. ``period`` counts the turns after which the pose
    repeats. ``work`` is ∫Q dq over the rows, in the sense of the motion (J). ``transmission`` is each two-link group's
    least acute transmission angle (rad). ``flywheel`` is the inertia (kg·m²) to add at the joint; it and the solved
    ``parameters`` are for ``whole_turns``. Speeds and reactions are NaN where the motion does not reach. The table
    ``is_left_behind`` if the motion sets off the other way, through turns that differ from these.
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
    whole_turns: int
    is_left_behind: bool
    indeterminate: tuple[str, ...]
    channels: dict[str, Channel] = field(repr=False)
    _columns: dict[str, Floats] = field(repr=False)

    def __getitem__(self, column: str) -> Floats:
        return self._columns[column]

    def summary(self) -> dict[str, Any]:
        """Return all but the table, ready for JSON."""
        names = "joint balance singular limits period work transmission parameters flywheel whole_turns indeterminate"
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
    """Analyse a model at ``steps`` + 1 values of a joint's q, over ``turns`` from its start; −1 is clockwise.

    With a ``speed`` the mechanism coasts from it, whatever drivers it has. ``solve_for`` names a parameter to set so
    that the loads put in ``gain`` (J) over the cycle. ``fluctuation`` sizes a flywheel for that (max − min)/mean of
    speed.
    """
    check(model)
    if not (1 <= steps <= MOST_STEPS and 1 <= abs(turns) <= 1000):
        raise ModelError(f"a cycle takes 1 to {MOST_STEPS:,} steps and 1 to 1,000 turns")
    course = Turning(model, joint, turns)
    coordinate = model.joints[joint].coordinate or units.TURNING
    if speed is not None:
        start = {f"initial.{name}.dq": None for name in model.initial} | {
            f"initial.{joint}.dq": Numbers(model).of(speed, coordinate.speed)
        }
        model = edit(model, {"drivers": None, "view": None} | start)
    solved, whole = {}, abs(turns)
    if solve_for:
        trial = with_parameters(model, {solve_for: balancing.first_guess(model, solve_for)})
        whole = balancing.whole_cycle(trial, course, whole)
        work = Numbers(model).of(gain, units.ENERGY) * (course.sense_at_start(model) or 1)
        solved[solve_for] = balancing.solved(model, joint, whole, solve_for, work)
        model = with_parameters(model, solved)
        course = Turning(model, joint, turns)
    elif fluctuation is not None:
        whole = balancing.whole_cycle(model, course, whole)
    sense = course.sense(model)
    is_left_behind = sense * turns < 0 and not course.is_limited
    if is_left_behind and _repeats(model, course, turns):
        course.start, is_left_behind = course.high if sense < 0 else course.low, False

    reduced = Reduced(course)
    q = np.linspace(*(course.limits or (course.low, course.high)), steps + 1)
    columns, quantities = _geometry(course, reduced, q, coordinate)
    motion = motion_over(model, course, reduced, q, sense)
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
    flywheel = None
    if fluctuation is not None:
        flywheel = balancing.flywheel(
            course if whole == abs(turns) else Turning(model, joint, whole), motion.start_speed, fluctuation
        )
    return Cycle(
        model=model,
        joint=joint,
        balance=None if most <= 0 else 0.0 if course.is_limited else float(max(-least, 0.0) / most),
        singular=tuple(course.singular()),
        limits=course.limits,
        period=course.period,
        work=sense * course.integral(nodes, force) if reduced.is_of_position else None,
        transmission=dict(zip(reduced.transmissions, np.arccos(np.sqrt(flattest.clip(0, 1))).tolist(), strict=True)),
        parameters=solved,
        flywheel=flywheel,
        whole_turns=whole,
        is_left_behind=is_left_behind,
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


def _repeats(model: Model, course: Turning, turns: int) -> bool:
    """Tell whether the turns on the other side of the start are the same, so that one table serves both."""
    if not course.period or turns % course.period:
        return False
    other = Turning(model, course.joint, -turns)
    return balancing.are_alike(balancing.profile(other, other.low), balancing.profile(course, course.low))
