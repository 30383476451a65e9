"""How fast a mechanism goes through its cycle, and with what reactions."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...elements.equations import Rig
from ...formulas.symbolic import Formula
from ...handling.sketch import with_poses
from ...kernels.jit import Floats
from ...model.channels import SHAKING
from ...model.document import Model
from ...model.edits import edit
from ...model.errors import MechsimError, ModelError
from ...solver.equations.system import System
from ...solver.run.simulation import Simulation
from ...solver.run.stretch import Stretch
from .one_freedom import standing
from .transmission import transmission_angles
from .turning import AT_REST, Turning, at_start
from .warnings import Listener, cautions_in

BESIDE_CROSSING = 1e-5
"""Nearer than this to a singular q, no reaction is given."""
MOST_STARTS = 8
MOST_SLICES = 60
"""A motion that passes no row in this many slices of a run is taken never to pass another."""


class Reduced:
    """V, W and Q along a course. Q holds as it stands only if the loads are ``is_of_position`` alone."""

    def __init__(self, course: Turning) -> None:
        self._course, rig = course, course.system.rig
        used = set(rig.graph.below(node for force in _forces(rig) for node in force.terms))
        self.reads_time = rig.graph.node_of(rig.time) in used
        reads_speed = not used.isdisjoint(map(rig.graph.node_of, rig.velocities))
        self.is_of_position = not (course.has_friction or self.reads_time or reads_speed)
        self.transmissions = transmission_angles(rig.model, standing(course.model, course.held))

    def terms(self, system: System) -> list[Formula]:
        """Write V, W and Q."""
        rig, unit = system.rig, self._course.unit_speed(system)
        inertia = 2.0 * system.signals.channel("energy.kinetic")
        power = rig.graph.total((1.0, force * speed) for force, speed in zip(_forces(rig), rig.velocities, strict=True))
        return [inertia, 0.5 * rig.rate(inertia) * unit, power * unit]

    def angles(self, system: System) -> list[Formula]:
        return [angle(system) for angle in self.transmissions.values()]


class Motion(NamedTuple):
    reduced: dict[str, Floats]
    """Q, dq, ddq, and the residual of the equation that is left over once the reactions are found."""
    channels: dict[str, Floats]
    start_speed: float
    indeterminate: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    """What a run warns of, or is stopped by, on its way through the rows."""


def motion_over(model: Model, course: Turning, reduced: Reduced, q: Floats, sense: int) -> Motion:
    """Use the energy integral where it holds. With a driver, or loads that read speed or time, follow a real run.

    ``sense`` is 0 for a mechanism that never sets off.
    """
    try:
        real = course.take_own_run(model) or Simulation(model)
    except ModelError:  # with no mass there is no motion, but the geometry still stands
        blank = np.full(len(q), math.nan)
        return Motion(
            {"Q": course.formulas(reduced.terms, q)[2], "dq": blank, "ddq": blank.copy(), "residual": blank.copy()},
            {},
            0.0,
            (),
        )
    start_speed = at_start(real, f"{course.joint}.dq")
    names = [name for name in real.channels if "." in name and name != "energy.error"]
    still, warnings = standing(model, course.held), list[str]()
    is_driven = any(driver.joint not in still for driver in model.drivers.values())
    may_rest_on_stop = not sense and "stop" in (course.ends or ())
    with np.errstate(all="ignore"):
        if reduced.is_of_position and not is_driven and not may_rest_on_stop:
            energy = at_start(real, "energy.kinetic")
            columns, channels = _by_energy(course, reduced, q, energy, sense or 1, names)
            if course.system.rig.cautions:  # sought at the course's own nodes, so that few rows miss nothing
                between = _coasting(course, reduced, course.pieces(reduced.terms)[0].ravel(), energy, sense or 1)
                warnings += cautions_in(
                    course.simulation, *(part[:, np.isfinite(between.speeds)] for part in between.state)
                )
        else:
            runs = partial(_runs, real, course, reduced, q, sense)
            columns, channels = _by_running(runs, model, course, reduced, q, sense or 1, names, warnings)
    return Motion(columns, channels, start_speed, real.indeterminate, tuple(warnings))


class _Coasting(NamedTuple):
    """The motion that the energy integral gives at some q. The joint's speed is NaN where it does not reach."""

    force: Floats
    speeds: Floats
    accelerations: Floats
    state: tuple[Floats, Floats, Floats]
    """The coordinates and extras, the velocities, and the accelerations: a column for each q."""


def _coasting(course: Turning, reduced: Reduced, q: Floats, start_energy: float, sense: int) -> _Coasting:
    inertia, half_slope, force = course.formulas(reduced.terms, q)
    nodes, (_, _, forces) = course.pieces(reduced.terms)
    energy = start_energy - course.work(nodes, forces, np.array([course.start]))[0]
    kinetic, along = (energy + course.work(nodes, forces, places) for places in (q, nodes.ravel()))
    # It cannot pass a place where its energy runs out, though it might have some again beyond.
    rounding = 1e-10 * np.abs(along[np.abs(nodes.ravel() - course.start).argsort()[: len(along) // 2]]).max()
    walls = nodes.ravel()[along < -rounding]
    is_reached = (q > walls[walls < course.start].max(initial=-np.inf)) & (
        q <= walls[walls >= course.start].min(initial=np.inf)
    )
    if not course.is_limited:
        is_reached &= sense * (q - course.start) >= -1e-9
    squares = np.where(is_reached & (kinetic >= -rounding), 2 * kinetic.clip(0) / inertia, math.nan)
    speeds, accelerations = sense * np.sqrt(squares), (force - half_slope * squares) / inertia

    def state(system: System) -> list[Formula]:
        rig, unit = system.rig, course.unit_speed(system)
        analogues = [*(speed * unit for speed in rig.velocities), *rig.accelerations]
        return [*analogues, *rig.coordinates, *(extra.value for extra in rig.extras)]

    size = len(course.system.mass)
    first, second, stored = np.split(course.formulas(state, q), [size, 2 * size])
    rates = np.nan_to_num([first * speeds, first * accelerations + second * squares])
    return _Coasting(force, speeds, accelerations, (stored, rates[0], rates[1]))


def _by_energy(
    course: Turning, reduced: Reduced, q: Floats, start_energy: float, sense: int, names: list[str]
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    simulation = course.simulation
    force, speeds, accelerations, state = _coasting(course, reduced, q, start_energy, sense)
    known = [name for name in names if name in simulation.channels]
    channels = simulation.engine.rows(*state, [*known, f"{course.driver}.effort"])
    residual = channels.pop(f"{course.driver}.effort")  # what a driver would have to add
    channels = {
        name: channels.get(name, np.zeros(len(q)))  # a stop bears nothing until it is struck
        for name in names
        if name in channels or name.endswith(".resistance")
    }
    crossings = [*course.singular, *(at + course.high - course.low for at in course.singular if not course.limits)]
    is_singular = np.abs(q[:, None] - crossings).min(axis=1, initial=1.0) < BESIDE_CROSSING
    residual[np.isnan(speeds) | is_singular] = math.nan
    for name, column in channels.items():
        is_reaction = name in known and simulation.channels[name].role == "reaction" and name not in SHAKING
        column[np.isnan(speeds) | (is_singular & is_reaction)] = math.nan
    return {"Q": force, "dq": speeds, "ddq": accelerations, "residual": residual}, channels


def _runs(
    real: Simulation, course: Turning, reduced: Reduced, q: Floats, sense: int, is_open: NDArray[np.bool_]
) -> Iterator[tuple[Simulation, float]]:
    """Yield the model's own run, and how far its q is ahead of the rows'.

    A steady driver could have come through the part of a stroke behind the start. So runs from there follow, for as
    long as its rows are open: the solver may be unable to start in those that are nearest to a dead point.
    """
    yield real, course.q0 - course.start
    model = real.model
    if not (course.is_limited and sense and (steady := course.steady_driver(model))) or reduced.reads_time:
        return
    name, speed = steady
    joint = model.drivers[name].joint
    nodes, (ratios,) = course.pieces(partial(course.analogues, [joint]))
    behind, blocked = (sense * (course.start - places) for places in (q, nodes[sense * speed * ratios <= 0]))
    is_stuck = course.starts_at_dead_point and not real.time  # then the rows ahead need such a run too
    rows = np.flatnonzero(is_open & ((behind > 0) | is_stuck) & (behind < blocked[blocked > 0].min(initial=np.inf)))
    changes = {"initial": None, f"drivers.{name}": {"joint": joint, "speed": speed}}
    for row in islice((row for row in rows[::sense] if is_open[row]), MOST_STARTS):
        try:
            earlier = Simulation(edit(with_poses(model, course.poses_at(float(q[row]))), changes))
        except MechsimError:
            continue
        yield earlier, 0.0


def _by_running(
    runs: Callable[[NDArray[np.bool_]], Iterator[tuple[Simulation, float]]],
    model: Model,
    course: Turning,
    reduced: Reduced,
    q: Floats,
    sense: int,
    names: list[str],
    warnings: list[str],
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """Fill each row from the first run that passes it, and add to the ``warnings``."""
    joint, size = course.joint, len(course.system.mass)
    table, is_open = np.full((len(names) + size + 1, len(q)), math.nan), (q >= course.low) & (q <= course.high)
    is_open |= not course.is_limited
    for real, shift in runs(is_open):
        applied, listener = (
            real.engine.readout(_loads_and_friction(real.engine.system, course.system.order)),
            Listener(real),
        )
        for stretch, rows, times in _passings(real, course, q + shift, is_open, sense, listener):
            found = stretch.sample(times, names)
            table[:, rows] = [*(found[name] for name in names), *stretch.motion.evaluate(applied, times)]
            is_open[rows] = False
            listener.hear(stretch, times)
        warnings += listener.warnings + listener.stops * (not course.is_limited and bool(is_open.any()))

    channels, driven = dict(zip(names, table, strict=False)), [driver.joint for driver in model.drivers.values()]
    inertia, half_slope, force, *analogues = course.formulas(
        lambda system: [*reduced.terms(system), *course.analogues(driven, system)], q
    )
    if not reduced.is_of_position:
        ways = course.formulas(lambda system: [speed * course.unit_speed(system) for speed in system.rig.velocities], q)
        force = (table[len(names) : -1] * ways).sum(axis=0)
        moving = np.abs(channels[f"{joint}.dq"]) > AT_REST
        force += np.divide(table[-1], channels[f"{joint}.dq"], out=np.zeros(len(q)), where=moving)
    speeds, accelerations = channels[f"{joint}.dq"], channels[f"{joint}.ddq"]
    supplied = sum(
        channels[f"{name}.effort"] * analogue
        for (name, driver), analogue in zip(model.drivers.items(), analogues, strict=True)
        if driver.joint not in standing(model, course.held)
    )
    residual = inertia * accelerations + half_slope * speeds**2 - force - supplied - _held_back(course, channels, q)
    return {"Q": force, "dq": speeds.copy(), "ddq": accelerations.copy(), "residual": residual}, channels


def _held_back(course: Turning, channels: dict[str, Floats], q: Floats) -> Floats:
    """Return the reduced force of the stops and the friction that hold joints at rest. It is no part of Q."""
    joints = [name for name in course.model.joints if {f"{name}.resistance", f"{name}.dq"} <= channels.keys()]
    if not joints:
        return np.zeros(len(q))
    efforts = [np.where(np.abs(channels[f"{name}.dq"]) > AT_REST, 0, channels[f"{name}.resistance"]) for name in joints]
    ways = course.formulas(partial(course.analogues, joints), q)
    is_still = np.abs(channels[f"{course.joint}.ddq"]) <= AT_REST
    return np.asarray((efforts * ways).sum(axis=0) * is_still)


def _passings(
    real: Simulation, course: Turning, wanted: Floats, is_open: NDArray[np.bool_], sense: int, listener: Listener
) -> Iterator[tuple[Stretch, NDArray[np.intp], Floats]]:
    """Yield stretches of a run, each with the open rows that it passes and when, until the joint first turns back.

    The ``listener`` hears all of the motion up to the last row.
    """
    slack, names = 1e-9 * (course.high - course.low), [f"{course.joint}.q", f"{course.joint}.dq"]
    last = sense * course.limits[sense > 0] if course.limits else math.inf

    def travel(stretch: Stretch, times: ArrayLike) -> Floats:
        found = stretch.sample(times, names)
        return sense * np.array([found[name] for name in names])

    idle = 0
    while idle < MOST_SLICES and is_open.any() and real.status == "running":
        stretch = real.advance(2 * real.time + 0.01)
        listener.hear_stops(stretch)
        if stretch.is_empty:
            return
        # The row at a stop shows the motion as it arrives.
        blows = [event.time for event in stretch.events if event.kind in ("impact", "locked") and event.time]
        end = min((time for time in blows if travel(stretch, time)[0, 0] > last - slack), default=math.inf)
        grid = np.append(stretch.resolving_times(), stretch.end)
        if end < math.inf:  # a time within rounding of a blow is read as after it
            moments = np.maximum(end * (1 - np.geomspace(1e-12, 1e-7, 6)), stretch.start)
            grid = grid.clip(
                max=moments[(travel(stretch, moments)[0] < travel(stretch, end)[0] - 1e-4 * slack).argmax()]
            )
        places, speeds = travel(stretch, grid)
        if is_back := (speeds < -AT_REST).any():
            if not (forward := int((speeds < -AT_REST).argmax())):
                return
            before, after = grid[forward - 1 : forward + 1]
            for _ in range(40):
                middle = (before + after) / 2
                before, after = (before, middle) if travel(stretch, middle)[1, 0] < 0 else (middle, after)
            grid = np.append(grid[:forward], before)
            places = travel(stretch, grid)[0]
        listener.hear(stretch, grid[places <= (sense * wanted).max() + slack])
        furthest = last if end < math.inf and not is_back else places.max()
        rows = np.flatnonzero(is_open & (sense * wanted >= places.min() - slack) & (sense * wanted <= furthest + slack))
        idle = 0 if len(rows) else idle + 1
        if len(rows):
            goals = sense * wanted[rows]
            goals[goals < places[0] + 1e-3 * slack] = -math.inf  # √rounding would be a speed, in a start from rest
            after_rows = np.searchsorted(np.maximum.accumulate(places), goals)
            early, late = grid[(after_rows - 1).clip(0)], grid[after_rows.clip(max=len(grid) - 1)]
            times = np.interp(goals, places, grid).clip(early, late)
            for _ in range(8):
                place, speed = travel(stretch, times)
                times = np.clip(times - np.nan_to_num((place - goals) / speed, posinf=0, neginf=0), early, late)
            yield stretch, rows, times
        if is_back or end < math.inf or places.max() > (sense * wanted[is_open]).max(initial=-math.inf):
            return


def _loads_and_friction(system: System, order: list[str]) -> list[Formula]:
    """Return the applied forces with friction on some bodies, and then the power (W) of those on any others.

    The others are hidden in cams. What keeps a follower from pushing back on its leader is left out.
    """
    rig = system.rig
    forces = _forces(rig, with_friction=True)
    for name, follower in system.drivers.followers.items():
        for index, slope in rig.gradient(follower.law).items():
            forces[index] -= rig.outputs[f"{name}.effort"]() * follower.engaged * slope
    columns = {body: range(3 * index, 3 * index + 3) for index, body in enumerate(rig.order)}
    kept = [forces[column] for body in order for column in columns.pop(body)]
    others = ((1.0, forces[column] * rig.velocities[column]) for own in columns.values() for column in own)
    return [*kept, rig.graph.total(others)]


def _forces(rig: Rig, *, with_friction: bool = False) -> list[Formula]:
    """Return the applied force on each scaled coordinate (J)."""
    kinds = (rig.forces, rig.feedback_forces) if with_friction else (rig.forces,)
    parts = (
        [(rig.energy_scale, part) for kind in kinds for part in kind.get(index, ())]
        for index in range(len(rig.coordinates))
    )
    return [rig.graph.total(part) for part in parts]
