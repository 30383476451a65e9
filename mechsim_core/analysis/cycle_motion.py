"""How fast a mechanism goes through its cycle, and with what reactions."""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.jit import Floats
from ..model.document import Model
from ..model.errors import ModelError
from ..model.groups import find_dyads
from ..solver.extremes import integrals
from ..solver.rig import Rig
from ..solver.simulation import Simulation
from ..solver.symbolic import Formula
from .turning import AT_REST, Turning

BESIDE_CROSSING = 1e-5
"""Nearer than this to a singular q, no reaction is given."""
MOST_SLICES = 60
"""A motion that takes longer than these to finish its cycle is taken never to finish it."""


class Reduced:
    """V, W and Q as formulas along a course. Q holds as it stands only if the loads are ``is_of_position`` alone."""

    def __init__(self, course: Turning) -> None:
        system = course.simulation._system
        rig, graph = system.rig, system.rig.graph
        self.inertia = 2.0 * system.signals.channel("energy.kinetic")
        self.half_slope = 0.5 * rig.rate(self.inertia)
        forces = _forces(rig)
        self.force = graph.total((1.0, force * speed) for force, speed in zip(forces, rig.velocities, strict=True))
        used = graph.below(node for force in forces for node in force.terms)
        self.is_of_position = not course.has_friction and {
            graph.node_of(value) for value in (rig.time, *rig.velocities)
        }.isdisjoint(used)
        self.transmissions = {
            dyad.joints[1]: system.signals.channel(dyad.channels[1]) for dyad in find_dyads(rig.model)
        }


class Motion(NamedTuple):
    reduced: dict[str, Floats]
    """Q, dq, ddq, and the residual of the equation that is left over once the reactions are found."""
    channels: dict[str, Floats]
    start_speed: float
    indeterminate: tuple[str, ...]


def motion_over(model: Model, course: Turning, reduced: Reduced, q: Floats, sense: int) -> Motion:
    """Use the energy integral where it holds. With a driver, or loads that read speed or time, follow a real run."""
    try:
        real = course.take_own_run(model) or Simulation(model)
        rig = real._system.rig
        start_speed = float(real._system.evaluate([rig.rate(rig.travel[course.joint])], real._integrator.state)[0])
    except ModelError:  # with no mass there is no motion, but the geometry still stands
        blank = np.full(len(q), math.nan)
        return Motion(
            {"Q": course.formulas([reduced.force], q)[0], "dq": blank, "ddq": blank, "residual": blank}, {}, 0.0, ()
        )
    names = [name for name in real.channels if "." in name and name != "energy.error"]
    is_free = reduced.is_of_position and not model.drivers
    with np.errstate(all="ignore"):
        columns, channels = (
            _by_energy(course, reduced, q, math.copysign(start_speed, sense), names)
            if is_free
            else _by_running(real, course, reduced, q, sense, names)
        )
    return Motion(columns, channels, start_speed, real.indeterminate)


def _by_energy(
    course: Turning, reduced: Reduced, q: Floats, start_speed: float, names: list[str]
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    simulation, rig = course.simulation, course.simulation._system.rig
    inertia, half_slope, force = course.formulas([reduced.inertia, reduced.half_slope, reduced.force], q)
    nodes, (forces,) = course.pieces([reduced.force])
    start = np.array([course.start])
    energy = course.formulas([reduced.inertia], start)[0, 0] * start_speed**2 / 2 - integrals(nodes, forces, start)[0]
    kinetic = energy + integrals(nodes, forces, q.clip(course.low, course.high))
    # It cannot pass a place where its energy runs out, though it might have some again beyond.
    along = energy + integrals(nodes, forces, nodes.ravel())
    walls = nodes.ravel()[along < -1e-10 * np.abs(along).max()]
    is_reached = (q > walls[walls < course.start].max(initial=-np.inf)) & (
        q <= walls[walls >= course.start].min(initial=np.inf)
    )
    if course.is_limited:
        is_reached[[0, -1]] = False
    else:
        is_reached &= math.copysign(1, start_speed) * (q - course.start) >= -1e-9
    squares = np.where(is_reached & (kinetic >= -1e-10 * np.abs(along).max()), 2 * kinetic.clip(0) / inertia, math.nan)
    speeds, accelerations = math.copysign(1, start_speed) * np.sqrt(squares), (force - half_slope * squares) / inertia

    stored = [*rig.coordinates, *(extra.value for extra in rig.extras)]
    values = course.formulas([*stored, *rig.velocities, *rig.accelerations], q)
    first, second = np.split(values[len(stored) :], 2)
    rates = np.nan_to_num([first * speeds, first * accelerations + second * squares])
    names = [name for name in names if name in simulation.channels]
    channels = simulation._rows(values[: len(stored)], rates[0], rates[1], [*names, f"{course.driver}.effort"])
    is_singular = (
        np.abs(q[:, None] - [*course.singular(), *(at + course.high - course.low for at in course.singular())]).min(
            axis=1, initial=1.0
        )
        < BESIDE_CROSSING
    )
    for name, column in channels.items():
        column[np.isnan(speeds) | (is_singular & (simulation.channels[name].role == "reaction"))] = math.nan
    residual = channels.pop(f"{course.driver}.effort")  # what a driver would have to add
    return {"Q": force, "dq": speeds, "ddq": accelerations, "residual": residual}, channels


def _by_running(
    real: Simulation, course: Turning, reduced: Reduced, q: Floats, sense: int, names: list[str]
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    joint, rig, model = course.joint, real._system.rig, real.model
    table, forces = np.full((len(names), len(q)), math.nan), np.full((len(rig.coordinates), len(q)), math.nan)
    applied, travel = (
        real._readout(_forces(rig, with_friction=True)),
        real._readout([rig.travel[joint], rig.rate(rig.travel[joint])]),
    )
    wanted, is_open = q + (course.q0 - course.start), np.ones(len(q), bool)
    for _ in range(MOST_SLICES):
        stretch = real.advance(2 * real.time + 0.01)
        if stretch.is_empty:
            break
        grid = np.append(stretch.resolving_times(), stretch.end)
        places, speeds = stretch._evaluate(travel, grid)
        forward = int(np.append(sense * speeds < -AT_REST, True).argmax())  # up to where it turns back
        grid, places, slack = grid[:forward], sense * places[:forward], 1e-9 * (course.high - course.low)
        rows = np.flatnonzero(
            is_open
            & (sense * wanted >= places.min(initial=np.inf) - slack)
            & (sense * wanted <= places.max(initial=-np.inf) + slack)
        )
        if len(rows):
            times = np.interp(sense * wanted[rows], places, grid)
            for _ in range(5):
                place, speed = stretch._evaluate(travel, times)
                times = np.clip(
                    times - np.nan_to_num((place - wanted[rows]) / speed, posinf=0, neginf=0), grid[0], grid[-1]
                )
            found = stretch.sample(times, names)
            table[:, rows], forces[:, rows], is_open[rows] = (
                [found[name] for name in names],
                stretch._evaluate(applied, times),
                False,
            )
        if not is_open.any() or forward < len(speeds) or real.status != "running":
            break

    channels, turned = dict(zip(names, table, strict=True)), course.simulation._system.rig
    driven = [turned.rate(turned.travel[driver.joint]) for driver in model.drivers.values()]
    inertia, half_slope, force, *analogues = course.formulas(
        [reduced.inertia, reduced.half_slope, reduced.force, *driven], q
    )
    if not reduced.is_of_position:
        force = (forces * course.formulas(turned.velocities, q)).sum(axis=0)
    speeds, accelerations = channels[f"{joint}.dq"], channels[f"{joint}.ddq"]
    supplied = sum(
        channels[f"{name}.effort"] * analogue for name, analogue in zip(model.drivers, analogues, strict=True)
    )
    residual = inertia * accelerations + half_slope * speeds**2 - force - supplied
    return {"Q": force, "dq": speeds, "ddq": accelerations, "residual": residual}, channels


def _forces(rig: Rig, *, with_friction: bool = False) -> list[Formula]:
    """Return the applied force on each scaled coordinate (J)."""
    kinds = (rig.forces, rig.feedback_forces) if with_friction else (rig.forces,)
    parts = (
        [(rig.energy_scale, part) for kind in kinds for part in kind.get(index, ())]
        for index in range(len(rig.coordinates))
    )
    return [rig.graph.total(part) for part in parts]
