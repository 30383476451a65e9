"""The cycle of a mechanism with one freedom: V(q) q̈ + W(q) q̇² = Q(q), after Panasenko."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ...elements.cams.placing import lifting_cams, with_cams_held
from ...formulas.symbolic import Formula, cos, magnitude
from ...kernels.jit import Floats
from ...model.channels import Channel, channels_of
from ...model.checks import check
from ...model.checks import doubts as model_doubts
from ...model.document import Model, Value
from ...model.edits import edit, with_parameters
from ...model.elasticity import is_ideal
from ...model.errors import ModelError
from ...model.expressions import units
from ...model.expressions.numbers import Numbers
from ...solver.equations.system import System
from ...solver.run.peaks import maxima
from ..ideal_twin import moving_twin
from . import balance as balancing
from .at_rest import AtRest, at_rest
from .cams import lift_offs
from .ends import approaches, with_ends
from .motion import Reduced, motion_over
from .one_freedom import Freedom, coasting, followers, standing, with_held
from .output import Output, output_named, output_of, usual_output
from .turning import MOST_TURNS, Turning

MOST_STEPS = 1_000_000
MOST_VALUES = 100_000_000
"""Positions times channels, analogues included."""
_NO_REPEAT = "The loads were not found to repeat, so what is solved or sized holds for the turns counted only."
_PRIMES = {"angle": ("omega", "alpha"), "x": ("vx", "ax"), "y": ("vy", "ay"), "q": ("dq", "ddq")}


@dataclass(frozen=True)
class Cycle:
    """``cycle["V"]`` is a column, with a row for each q; a prime marks an analogue, as in ``cycle["rod.angle'"]``.

    ``limits`` is the range of q if the joint cannot turn fully. ``period`` counts the turns after which the pose
    repeats. ``work`` is ∫Q dq over the rows, in the sense of the motion (J). ``transmission`` is each two-link group's
    least acute transmission angle (rad). ``flywheel`` is the inertia (kg·m²) to add at the joint; it and the solved
    ``parameters`` are for ``whole_turns``. Speeds and reactions are NaN where the motion does not reach. The table
    ``is_left_behind`` if the motion sets off the other way, through turns that differ from these.

    ``ends`` says what sets each limit: a ``stop``, a ``dead point``, or a body that goes to ``infinity``. A column that
    is ``unbounded`` at a limit is listed with that q, and is NaN there. The joints that are ``held`` stand still, each
    by a driver of ``model``. ``warnings`` are sentences.

    ``output`` has the stroke, the ratios and the mechanical advantage; it is None if no other joint moves. A cylinder
    has a ``transmission`` angle too, with its lever. ``at_rest`` has the forces that hold it still in each row,
    unless a load reads the time. If it ``is_idealised``, ``model`` has lost the play and bending that it came with.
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
    held: tuple[str, ...] = ()
    ends: tuple[str, str] | None = None
    unbounded: dict[str, tuple[float, ...]] = field(default_factory=dict, repr=False)
    warnings: tuple[str, ...] = ()
    output: Output | None = None
    at_rest: AtRest | None = field(default=None, repr=False)
    is_idealised: bool = False

    def __getitem__(self, column: str) -> Floats:
        return self._columns[column]

    def summary(self) -> dict[str, Any]:
        """Return all but the table, ready for JSON."""
        names = "joint balance singular limits period work transmission parameters flywheel whole_turns indeterminate"
        found = {name: getattr(self, name) for name in (*names.split(), "held", "ends", "unbounded", "warnings")}
        return found | {"output": asdict(self.output) if self.output else None, "idealised": self.is_idealised}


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
    output: str | None = None,
) -> Cycle:
    """Analyse a model at ``steps`` + 1 values of a joint's q, over ``turns`` from its start; −1 is clockwise.

    With a ``speed`` the mechanism coasts from it, whatever drivers it has. ``solve_for`` names a parameter to set so
    that the loads put in ``gain`` (J) over the cycle. ``fluctuation`` sizes a flywheel for that (max − min)/mean of
    speed. With several freedoms, the other drivers and actuators are held where they start; a driver that follows
    goes on following. ``output`` is a joint or a position channel; by default one is chosen.
    """
    check(model)
    if not (1 <= steps <= MOST_STEPS and 1 <= abs(turns) <= MOST_TURNS):
        raise ModelError(f"a cycle takes 1 to {MOST_STEPS:,} steps and 1 to {MOST_TURNS:,} turns")
    is_idealised, model = not is_ideal(model), moving_twin(model, "cycle")
    lifting, model = lifting_cams(model), with_cams_held(model, with_friction=True)
    _check_size(model, steps + 1)
    freedom = Freedom(model, joint)
    output = None if output is None else output_named(model, joint, output)
    model = with_held(model, freedom.held)
    course = Turning(model, joint, turns, freedom)
    coordinate = model.joints[joint].coordinate or units.TURNING
    if speed is not None:
        start_speed = Numbers(model).of(speed, coordinate.speed)
        if course.starts_at_dead_point and start_speed:
            raise ModelError(f"'{joint}' starts at a dead point, where it can have no speed; start it elsewhere")
        model = coasting(model, joint, start_speed, course.held)
    solved, whole, repeats = {}, abs(turns), True
    if solve_for:
        trial = with_parameters(model, {solve_for: balancing.first_guess(model, solve_for)})
        whole, repeats = balancing.whole_cycle(trial, course, whole)
        work = Numbers(model).of(gain, units.ENERGY) * (course.sense_at_start(model) or 1)
        solved[solve_for] = balancing.solved(model, joint, whole, solve_for, work)
        model = with_parameters(model, solved)
        course = Turning(model, joint, turns)
    elif fluctuation is not None:
        whole, repeats = balancing.whole_cycle(model, course, whole)
    sets_off = course.sense(model)
    sense = sets_off or 1
    is_left_behind = sense * turns < 0 and not course.is_limited
    if is_left_behind and _repeats(model, course, turns):
        course.start, is_left_behind = course.high if sense < 0 else course.low, False

    reduced, rows = Reduced(course), np.linspace(*(course.limits or (course.low, course.high)), steps + 1)
    nearing = approaches(course)
    q, order = np.unique(np.concatenate([rows, *nearing.values()]), return_inverse=True)
    columns, quantities = _geometry(course, reduced, q, coordinate)
    motion = motion_over(model, course, reduced, q, sets_off)
    table = (
        {"q": q, "V": columns.pop("V"), "W": columns.pop("W")}
        | motion.reduced
        | columns
        | {name: values for name, values in motion.channels.items() if name not in columns}
    )
    known = channels_of(model)
    channels = {
        name: Channel(name, quantities[name], "diagnostic") if name in quantities else known[name] for name in table
    }
    table, unbounded, doubts = with_ends(course, {name: values[order] for name, values in table.items()}, channels)

    flywheel = None
    if fluctuation is not None:
        flywheel = balancing.flywheel(
            course if whole == abs(turns) else Turning(model, joint, whole), motion.start_speed, fluctuation
        )
    nodes, (inertia, _, force) = course.pieces(reduced.terms)
    (most, least), _ = maxima(nodes, np.array([inertia, -inertia]))
    is_endless = (
        any(rows[row] in unbounded.get("Q", ()) and course.ends[row] == "infinity" for row in nearing)
        if course.ends
        else False
    )
    work_done = sense * float(np.diff(course.work(nodes, force, rows[[0, -1]]))[0])
    warnings = [*map(str, model_doubts(Numbers(model))), *motion.warnings, *doubts, *[_NO_REPEAT] * (not repeats)]
    warnings += [
        f"{name} follows what is held here, so it stands still. For the machine's cycle, choose the joint that leads."
        for name in followers(model, model.joints.keys() - course.held)
    ]
    warnings += lift_offs(model, lifting, table)
    flatness = _flatness(course, reduced)
    output = output or usual_output(course)
    return Cycle(
        model=model,
        joint=joint,
        balance=None if most <= 0 else 0.0 if "V" in unbounded else float(max(-least, 0.0) / most),
        singular=tuple(course.singular),
        limits=course.limits,
        period=course.period,
        work=work_done if reduced.is_of_position and not is_endless else None,
        transmission={
            name: _least_acute(*flatness[name], table[f"{name}.transmission"]) for name in reduced.transmissions
        },
        parameters=solved,
        flywheel=flywheel,
        whole_turns=whole,
        is_left_behind=is_left_behind,
        indeterminate=motion.indeterminate,
        channels=channels,
        _columns=table,
        held=standing(model, course.held),
        ends=course.ends,
        unbounded=unbounded,
        warnings=tuple(dict.fromkeys(warnings)),
        output=output_of(course, output, table, unbounded) if output else None,
        at_rest=None if reduced.reads_time else at_rest(course, rows),
        is_idealised=is_idealised,
    )


def _check_size(model: Model, positions: int) -> None:
    width = sum(3 if name.rpartition(".")[2] in _PRIMES else 1 for name in channels_of(model))
    if positions * width > MOST_VALUES:
        raise ModelError(
            f"{positions:,} positions of {width:,} channels are over {MOST_VALUES:,} values; "
            f"this model's cycle can take up to {MOST_VALUES // width - 1:,} steps"
        )


def _geometry(
    course: Turning, reduced: Reduced, q: Floats, coordinate: units.Coordinate
) -> tuple[dict[str, Floats], dict[str, units.Quantity]]:
    """Return the columns that depend on q alone, and what the cycle's own columns measure."""
    per, inertia = coordinate.position.unit, "kg*m^2" if coordinate is units.TURNING else "kg"
    names, sources = {"V": inertia, "W": f"{inertia}/{per}"}, dict[str, str]()
    for name, channel in course.simulation.channels.items():
        owner, _, part = name.rpartition(".")
        if part in _PRIMES:
            first, second = (f"{owner}.{rate}" for rate in _PRIMES[part])
            sources |= {name: name, f"{name}'": first, f"{name}''": second}
            names |= {f"{name}'": f"{channel.unit}/{per}", f"{name}''": f"{channel.unit}/{per}^2"}
    angles = [f"{name}.transmission" for name in reduced.transmissions]

    def formulas(system: System) -> list[Formula]:
        signal, unit = system.signals.channel, course.unit_speed(system)
        motion = [signal(source) * unit if name.count("'") == 1 else signal(source) for name, source in sources.items()]
        return [*reduced.terms(system)[:2], *motion, *map(magnitude, reduced.angles(system))]

    columns = dict(zip(["V", "W", *sources, *angles], course.formulas(formulas, q), strict=True))
    quantities = {name: units.Quantity("a value", unit, units.Dimension()) for name, unit in names.items()}
    quantities |= {"q": coordinate.position, "dq": coordinate.speed, "ddq": coordinate.acceleration}
    quantities |= {"Q": coordinate.effort, "residual": coordinate.effort}
    return columns, quantities | dict.fromkeys(angles, units.ANGLE)


def _flatness(course: Turning, reduced: Reduced) -> dict[str, tuple[Floats, Floats]]:
    """Return q and the squared cosine of each transmission angle, by step and node."""
    if not reduced.transmissions:
        return {}
    nodes, cosines = course.fine_pieces(lambda system: [*map(cos, reduced.angles(system))])
    return {name: (nodes, cosine**2) for name, cosine in zip(reduced.transmissions, cosines, strict=True)}


def _least_acute(nodes: Floats, flatness: Floats, rows: Floats) -> float:
    """Return the nearest that an angle comes to 0 or π, between the rows or in one at a limit."""
    flattest = maxima(nodes, flatness[None])[0].clip(0, 1)
    return float(np.fmin.reduce([*np.arccos(np.sqrt(flattest)), *np.arcsin(np.abs(np.sin(rows[[0, -1]])))]))


def _repeats(model: Model, course: Turning, turns: int) -> bool:
    """Tell whether the turns on the other side of the start are the same, so that one table serves both."""
    if not course.period or turns % course.period:
        return False
    if smooth := {f"joints.{name}.viscous": None for name, joint in model.joints.items() if joint.viscous}:
        model = edit(model, smooth)  # it repeats with the pose, but would differ with the sense of turning
        course = Turning(model, course.joint, turns)
    return balancing.are_alike(balancing.profiles(Turning(model, course.joint, -turns)), balancing.profiles(course))
