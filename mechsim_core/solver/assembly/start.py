"""The state that a run starts from, and what holds in an ordinary pose of the mechanism."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...formulas.symbolic import Formula
from ...kernels.jit import Floats
from ...kernels.machine import TIME
from ...model.document import Actuator, Model, body_of
from ...model.errors import AssemblyError, ModelError
from ..equations.equations import Equations
from ..wording import listed
from .constraints import Constraints, arbitrary

JOINTS = ("joint", "rolling")
DRIVEN = ("position", "speed")
MOTION = (*JOINTS, *DRIVEN)
WANDER = 0.05
"""How far (rad) an ordinary pose is sought from the start."""
WANDER_TRIALS = 8
SPEED_TOLERANCE = 1e-3
"""Initial speeds that are more than the mechanism needs may disagree by this share, as rounded figures do."""
BRANCH_STEP = 2e-3
BRANCH_TRIALS = 12
SOFT_BENDING, SOFT_STRETCHING = 1e-3, 3e-2
"""The weights of a flexible bar's straightness, where it must give way to the speeds at the start."""


class Ordinary(NamedTuple):
    """A pose near the start that is not special in any way, with its rank and its indeterminate reactions."""

    state: Floats
    rank: int
    indeterminate: tuple[str, ...]


def ordinary_pose(constraints: Constraints, start: Floats, kinds: tuple[str, ...] = MOTION) -> Ordinary:
    """Move the mechanism a little off its start, drivers released, and study the rows of some ``kinds`` there."""
    system, joints, chosen = constraints.system, constraints.of_kind(JOINTS), constraints.of_kind(kinds)
    state, rank, rows = start, constraints.rank(start, chosen), np.count_nonzero(chosen)
    for trial in range(WANDER_TRIALS):
        push = arbitrary(len(system.mass), trial)
        if trial == 1:  # it is no ordinary start, so try the way that it is set to go
            push = 1e-6 * push + loose_speeds(constraints, start)[system.velocities]
        direction = constraints.free_motion(start, joints, push / (system.extent(push) or 1.0))
        if not (size := system.extent(direction)) > 1e-6:
            break
        guess = start.copy()
        guess[system.coordinates] += WANDER / size * direction
        moved, closed = constraints.close(guess, joints, warily=trial > 0)
        if closed and (moved_rank := constraints.rank(moved, chosen)) >= rank:
            was_ordinary = (
                trial == 0 and moved_rank == rank and system.extent((moved - guess)[system.coordinates]) < 0.1 * WANDER
            )
            state, rank = moved, moved_rank
            if was_ordinary or rank == min(rows, len(system.mass)):
                break
    return Ordinary(state, rank, stressed(constraints, state, chosen) if rank < rows else ())


def stressed(constraints: Constraints, state: Floats, chosen: Floats) -> tuple[str, ...]:
    """Return the joints and drivers that can carry a load which no outside force calls for."""
    owners = (constraints.rows[row].owner for row in stressed_rows(constraints, state, chosen))
    return with_actuators(constraints.system.model, owners)


def stressed_rows(constraints: Constraints, state: Floats, chosen: Floats) -> list[int]:
    first, second = (constraints.self_stress(state, chosen, arbitrary(len(chosen), seed)) for seed in range(2))
    return [row for row, size in enumerate((np.abs(first) + np.abs(second)).tolist()) if size > 1e-6]


def with_actuators(model: Model, owners: Iterable[str]) -> tuple[str, ...]:
    """Return some joints and drivers, each once, the actuators that carry their efforts, and the ropes' winches."""
    names = dict.fromkeys(owners)
    driven = [model.drivers[name].joint for name in names if name in model.drivers]
    winches = [
        name for name, each in model.drivers.items() if each.joint in names and model.joints[each.joint].type == "rope"
    ]
    return tuple(
        names | dict.fromkeys([*(joint for joint in driven if isinstance(model.joints[joint], Actuator)), *winches])
    )


def undecided(constraints: Constraints, ordinary: Ordinary) -> tuple[str, ...]:
    """Return the reactions that stay indeterminate once stiffness has decided what it can."""
    if not ordinary.indeterminate:
        return ()
    model, rigid = constraints.system.model, constraints.of_kind(MOTION)
    elastic = {name for name, joint in model.joints.items() if joint.stiffness is not None}
    rigid[[row.owner in elastic for row in constraints.rows]] = 0
    remaining = stressed(constraints, ordinary.state, rigid) if elastic else ordinary.indeterminate
    for name in remaining:
        error = getattr(model.joints.get(name), "error", None)
        if error is not None and any(
            map(constraints.system.numbers.of, error if isinstance(error, tuple) else [error])
        ):
            cause = "rigid joints cannot take up an error; give this joint, or another in its loop, a stiffness"
            raise ModelError(cause, key=("joints", name, "error"), parts=remaining)
    return remaining


def check_inertia(constraints: Constraints, ordinary: Ordinary) -> None:
    """Refuse a model that has a motion with neither a mass nor a driver."""
    system = constraints.system
    motion = constraints.massless_motion(ordinary.state, constraints.of_kind(MOTION), arbitrary(len(system.mass)))
    if motion is not None:
        sizes = np.abs(motion).reshape(-1, 3).max(axis=1)
        moving = {body_of(name) for name, size in zip(system.order, sizes, strict=True) if size > 1e-3 * sizes.max()}
        bodies = [name for name in system.model.bodies if name in moving]
        if not bodies:
            cams = [name for name in system.cams if name in moving]
            cause = "its follower fits the curve so closely that it touches in no one place"
            raise ModelError(cause, key=("joints", cams[0]), parts=cams)
        cause = f"{listed(bodies)} can move without moving any mass; add a mass or an inertia, a joint, or a driver"
        if loose := [name for name in system.loose if moving.intersection(system.model.joints[name].bodies)]:
            lacking = listed(
                f"{name} {'an inertia' if system.scales.bodies[name].mass else 'a mass and an inertia'}"
                for name in bodies
            )
            cause = (
                f"the play in {listed(loose)} lets {listed(bodies)} move without moving any mass; "
                f"give {lacking}, or leave the play out"
            )
        raise ModelError(cause, key=("bodies", bodies[0]), parts=bodies)


def start_speeds(constraints: Constraints, pose: Floats) -> Floats:
    """Return the state with its speeds: those given, and for the rest those of least kinetic energy."""
    state = _given_speeds(constraints, pose)
    drifts, at_rest = np.abs(constraints.drifts(state)), np.abs(constraints.drifts(pose))
    if constraints.system.flexible and drifts @ constraints.of_kind((*MOTION, "initial speed")) > 1e-7 * at_rest.max():
        state = _bending_speeds(constraints, pose)
        drifts = np.abs(constraints.drifts(state)) * ~constraints.straightening()
    for row, drift in zip(constraints.rows, at_rest.tolist(), strict=True):
        if row.kind in DRIVEN and not math.isfinite(drift):
            raise AssemblyError("its speed is not a number at t = 0", key=("drivers", row.owner), parts=[row.owner])
    scale = at_rest.max(initial=0.0)
    if (fighting := drifts * constraints.of_kind(MOTION) > 1e-7 * scale).any():
        rows = [constraints.rows[row] for row in np.flatnonzero(fighting)]
        drivers = [row.owner for row in rows if row.kind not in JOINTS]
        cause = f"the drivers {listed(drivers)} fight: no motion has all their speeds"
        if not drivers:
            cause = f"no initial speeds agree with {listed(row.owner for row in rows)} in the start pose"
        elif len(drivers) == 1:
            holding = listed(row.owner for row in rows if row.kind in JOINTS)
            cause = f"{drivers[0]} drives a joint that cannot move in the start pose"
            cause += f": it is held by {holding}" if holding else ""
        raise AssemblyError(cause, parts=[row.owner for row in rows])
    if (missed := drifts * constraints.of_kind({"initial speed"}) > SPEED_TOLERANCE * scale).any():
        joints = [constraints.rows[row].owner for row in np.flatnonzero(missed)]
        cause = f"the initial dq of {listed(joints)} disagrees with the joints, the drivers or another initial dq"
        raise AssemblyError(cause, key=("initial", joints[0]), parts=joints)
    return state


def branch_speeds(constraints: Constraints, pose: Floats, rank: int) -> Floats | None:
    """Return a singular start with the speeds of the real branch nearest to those given; None if there is no branch.

    J alone allows any mixture of the branches' speeds. So they are found in poses a little way along each branch.
    """
    system, motion = constraints.system, constraints.of_kind(MOTION)
    given = constraints.of_kind({"initial speed"})
    loose = loose_speeds(constraints, pose)
    if not (speed := system.extent(loose[system.velocities])):
        return pose
    duration = BRANCH_STEP / speed
    ahead = pose.copy()
    ahead[TIME] = duration
    ahead[system.extras] += duration * system.evaluate(_extra_rates, loose)
    ahead[system.coordinates] += duration * loose[system.velocities]

    found = []
    scale = float(np.abs(constraints.drifts(pose)).max())
    for seed in range(BRANCH_TRIALS):
        aside = constraints.free_motion(pose, motion, arbitrary(len(system.mass), seed // 2))
        guess = ahead.copy()
        guess[system.coordinates] += aside * (-1) ** seed * BRANCH_STEP * 1e-4 * 7 ** (seed // 2) / system.extent(aside)
        guess, closed = constraints.close(guess, motion, warily=True)
        distance = system.extent((guess - pose)[system.coordinates])
        if closed and distance < 30 * BRANCH_STEP and constraints.rank(guess, motion) == rank:
            state = _given_speeds(constraints, guess)
            miss = float(np.linalg.norm(constraints.drifts(state) * given)) / scale
            found.append((miss, float(system.mass @ state[system.velocities] ** 2), guess))
    if not found:  # drivers alone may yet ease it out of the pose, as from rest
        return None if (constraints.drifts(pose) * given).any() else pose
    nearest = min(miss for miss, _, _ in found)
    _, _, best = min((entry for entry in found if entry[0] <= nearest + 5 * BRANCH_STEP), key=lambda entry: entry[1])

    state = pose.copy()
    for steps, weight in enumerate((4.0, -6.0, 4.0, -1.0), 1):  # a cubic through four poses, followed back to the start
        along = constraints.close(pose + steps * (best - pose), motion, warily=True)[0]
        state[system.velocities] += weight * _given_speeds(constraints, along)[system.velocities]
    return state


def _extra_rates(equations: Equations) -> list[Formula]:
    return [extra.rate for extra in equations.rig.extras]


def loose_speeds(constraints: Constraints, pose: Floats) -> Floats:
    """Return the state with the speeds given, whether or not a singular pose has a branch for them."""
    return constraints.with_speeds(pose, constraints.of_kind((*MOTION, "initial speed")), firm=False)


def _bending_speeds(constraints: Constraints, pose: Floats) -> Floats:
    """Return the state of a flexure, which has no rigid motion: its bars start to bend as little as they can."""
    is_straight, given = constraints.straightening(), constraints.of_kind((*MOTION, "initial speed"))
    softness = np.array([SOFT_BENDING if row.unit == "rad" else SOFT_STRETCHING for row in constraints.rows])
    state = constraints.with_speeds(pose, np.where(is_straight, softness, given))
    return constraints.with_speeds(
        constraints.with_speeds(state, given * ~is_straight), constraints.of_kind(MOTION) * ~is_straight
    )


def _given_speeds(constraints: Constraints, pose: Floats) -> Floats:
    state = constraints.with_speeds(pose, constraints.of_kind((*MOTION, "initial speed")))
    return constraints.with_speeds(state, constraints.of_kind(MOTION))
