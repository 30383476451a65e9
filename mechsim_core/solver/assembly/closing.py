"""Puts a model together from its rough sketch."""

import math
from collections import defaultdict
from contextlib import suppress
from functools import partial

import numpy as np

from ...elements.equations import Row, RowLabel
from ...elements.flexible.spans import Matrix
from ...elements.kind import JOINT_KINDS
from ...formulas.symbolic import Formula
from ...kernels.jit import Floats
from ...model.channels import flexible_bars
from ...model.checks import check
from ...model.document import GROUND, Actuator, Model, Spring, body_of
from ...model.errors import AssemblyError
from ...model.expressions.numbers import Numbers
from ...model.memory import remembered
from ...model.pose import Pose
from ..equations.equations import Equations
from ..equations.system import Given, System
from ..wording import amount, listed
from .cams import copy_over, place_carriages, within_ends
from .constraints import Constraints, arbitrary
from .damping import modal_damping
from .following import with_followers_placed
from .ropes import within_ropes
from .start import MOTION, ordinary_pose

MESH_TOLERANCE = 0.01
"""The share by which the distance between a mesh's centres may differ from the one that its radii give."""
FREE_DAMPING = 1e6
"""Rounding moves what no row holds, by a step's length times 1e-16 over its damping. So long steps get more."""
RETRIES = 4
ASSEMBLED = ("joint", "position", "initial")


def assemble(model: Model) -> dict[str, Pose]:
    """Return each body's pose at the start, or raise an AssemblyError that names the loop which does not close."""
    check(model)
    system = system_of(with_rigid_bars(model))
    try:
        return poses_in(system, start_pose(start_constraints(system)))
    except AssemblyError as error:
        joined = {body for name in error.parts if name in model.joints for body in model.joints[name].bodies}
        if joined.isdisjoint(flexible_bars(model)):
            raise
        raise AssemblyError(
            f"{error.cause}. A flexible bar starts straight", key=error.key, parts=error.parts
        ) from None


def system_of(model: Model) -> System:
    """Return a checked model's equations, with the optional rows that it needs."""
    damping = _damping if flexible_bars(model) else None
    return System(model, _carrying_joints(with_rigid_bars(model)), damping)


def with_rigid_bars(model: Model) -> Model:
    """Return the model as it is assembled and edited."""
    return _stiffened(model) if flexible_bars(model) else model


@remembered
def _stiffened(model: Model) -> Model:
    rigid = {name: model.bodies[name].model_copy(update={"flexible": False}) for name in flexible_bars(model)}
    return model.model_copy(update={"bodies": model.bodies | rigid})


def _damping(numbers: Numbers) -> Matrix:
    model = numbers.model
    ratios = {name: numbers.of(model.bodies[name].damping) for name in flexible_bars(model)}
    if not any(ratios.values()):
        return []
    constraints = start_constraints(System(model, _carrying_joints(with_rigid_bars(model))))
    return modal_damping(constraints, start_pose(constraints), ratios)


@remembered
def _carrying_joints(model: Model) -> list[str]:
    """Return the joints with an optional row whose points no other joint or driver keeps from parting."""
    optional = {name: joint for name, joint in model.joints.items() if JOINT_KINDS[joint.type].has_optional_row}
    # Mostly one body carries both points, which saves assembling the model twice.
    doubtful = {name: joint for name, joint in optional.items() if not model.has_one_carrier(joint)}
    if not doubtful:
        return []
    others = {name: joint for name, joint in model.joints.items() if name not in optional}
    system = System(model.model_copy(update={"joints": others, "loads": {}, "probes": {}}), ())
    held = start_constraints(system)
    try:
        ordinary = ordinary_pose(held, start_pose(held))
    except AssemblyError:  # the model itself will fail in the same way
        return []
    spans = Constraints(system, Given(_span_rows, tuple((name, joint.between) for name, joint in doubtful.items())))
    with_span = {name: spans.of_kind(MOTION) + [row.owner == name for row in spans.rows] for name in doubtful}
    return [name for name, rows in with_span.items() if spans.rank(ordinary.state, rows) > ordinary.rank]


def _span_rows(equations: Equations, ends: tuple[tuple[str, tuple[str, str]], ...]) -> list[Row]:
    rig = equations.rig
    return [rig.row(name, "initial", (rig.point(second) - rig.point(first)).length()) for name, (first, second) in ends]


def poses_in(system: System, state: Floats) -> dict[str, Pose]:
    """Return each body's pose in a state."""
    values = system.evaluate(_poses, state).reshape(-1, 3).tolist()
    return {name: Pose(*pose) for name, pose in zip(system.model.bodies, values, strict=True)}


def _poses(equations: Equations) -> list[Formula]:
    placed = [
        (equations.rig.frames[name], equations.rig.frames[name].point(0.0, 0.0)) for name in equations.model.bodies
    ]
    return [value for frame, origin in placed for value in (origin.x, origin.y, frame.angle)]


def start_constraints(system: System, *, exact: bool = True) -> Constraints:
    """Return the system's rows with those that hold only at the start."""
    return Constraints(system, _start_rows, exact=exact)


def _start_rows(equations: Equations) -> list[Row]:
    rig, rows = equations.rig, []
    for name, initial in equations.model.initial.items():
        travel, arm = rig.travel[name], rig.arm_of_travel(name)
        if initial.q is not None:
            rows.append(rig.row(name, "initial", travel - rig.numbers.of(initial.q), arm))
        if initial.dq is not None:
            rows.append(rig.row(name, "initial speed", travel - rig.numbers.of(initial.dq) * rig.time, arm))
    rows += [rig.row(name, "mesh", distance - nominal) for name, (distance, nominal) in rig.meshes.items()]
    rows += [rig.row(name, "phase", gap, rig.arm(name)) for name, gap in rig.phased.items()]
    return rows + rig.starts


def start_pose(constraints: Constraints) -> Floats:
    """Return the state at t = 0, still without speeds."""
    system = constraints.system
    if system.flexible:
        state = _placed(system, assemble(system.model))
        system.start_extras(state)
        return state
    sketch = _with_centres_apart(constraints, sketch_pose(system))
    chosen = constraints.of_kind(ASSEMBLED)
    if system.following:
        sketch = with_followers_placed(constraints, sketch, chosen, partial(_closed, constraints))
    state = _meshed(constraints, (_on_curves if system.cams else _closed)(constraints, sketch, chosen))
    system.start_extras(state)
    _check_lengths(system, state)
    return within_ropes(constraints, _in_phase(constraints, state), chosen)


def _with_centres_apart(constraints: Constraints, sketch: Floats) -> Floats:
    """Nudge a sketch that has a Geneva wheel on its crank's centre, where the line between them has no direction."""
    phases = constraints.of_kind({"phase"}) > 0
    if phases.any() and not np.isfinite(constraints.drifts(sketch)[phases]).all():
        system = constraints.system
        sketch[system.coordinates] += 1e-3 * arbitrary(len(system.mass)) * (system.radians == 0)
    return sketch


def _in_phase(constraints: Constraints, state: Floats) -> Floats:
    """Turn each Geneva wheel to the nearest place that suits its crank. The crank gives way only if it must."""
    if not (names := [row.owner for row in constraints.rows if row.kind == "phase"]):
        return state
    own = [row.kind == "rolling" and row.owner in names for row in constraints.rows]
    for kinds in ((*ASSEMBLED, "phase"), ASSEMBLED):
        moved, closed = constraints.close(state, constraints.of_kind(kinds) + own)
        if closed:
            moved = _meshed(constraints, moved)
            constraints.system.start_extras(moved)
            return moved
    cause = f"the wheel of {listed(names)} is held where it fits neither the crank's pin nor the locking disc"
    raise AssemblyError(cause, key=("joints", names[0]), parts=names)


def _on_curves(constraints: Constraints, sketch: Floats, chosen: Floats) -> Floats:
    """Close a sketch that has cams. A follower that is drawn on its curve touches it, if it can."""
    close, touching = partial(_closed, constraints), chosen + constraints.of_kind(["touch"])
    if (touching != chosen).any():
        with suppress(AssemblyError):
            return within_ends(constraints, close(sketch, touching), touching, close)
    return within_ends(constraints, close(sketch, chosen), chosen, close)


def _closed(constraints: Constraints, sketch: Floats, chosen: Floats) -> Floats:
    """Return the pose nearest to a sketch in which the ``chosen`` rows hold."""
    system = constraints.system
    gaps = constraints.gaps(sketch).tolist()
    for row, gap in zip(constraints.rows, gaps, strict=True):
        if row.kind == "position" and not math.isfinite(gap):
            raise AssemblyError("its position is not a number at t = 0", key=("drivers", row.owner), parts=[row.owner])
    sketch = _with_whole_turns(constraints, sketch, gaps)
    is_free = np.count_nonzero(chosen) < len(system.mass)
    near = constraints.close(sketch, chosen, damping=FREE_DAMPING)[0] if is_free else sketch
    state, closed = constraints.close(near, chosen)
    for attempt in range(0 if closed else RETRIES):  # a sketch drawn flat gives Newton's method no side to choose
        shaken = sketch.copy()
        turns = system.radians > 0
        shaken[system.coordinates][turns] += (
            0.02 * 3**attempt * arbitrary(int(turns.sum()), attempt) / system.radians[turns]
        )
        other, closed = constraints.close(shaken, chosen)
        # The best that any attempt does is what a failure will report.
        state = min(state, other, key=lambda pose: float(np.linalg.norm(constraints.gaps(pose) * chosen)))
        if closed:
            break
    if not closed:
        raise _open_loop(constraints, state)
    return state


def _check_lengths(system: System, state: Floats) -> None:
    """Refuse a spring or an actuator that has a force to give, but no direction to give it in."""
    if not (ends := system.kept(_directed)):
        return
    for (key, (first, second)), span in zip(ends.items(), system.evaluate(_spans, state).reshape(-1, 2), strict=True):
        if math.hypot(*span) < 1e-9 * system.scales.length:
            cause = f"it starts with no length, so it has no direction: {first} and {second} are at one place"
            raise AssemblyError(cause, key=key, parts=[key[1]])


def _directed(equations: Equations) -> dict[tuple[str, str], tuple[str, str]]:
    """Return the two points of each element that needs a direction, by its key."""
    model = equations.model
    ends = {("joints", name): joint.between for name, joint in model.joints.items() if isinstance(joint, Actuator)}
    ends |= {("joints", name): model.joints[name].between for name in equations.rig.phased}
    for name, load in model.loads.items():
        if isinstance(load, Spring) and load.between and equations.signals.formula(load.rest).constant != 0:
            ends["loads", name] = load.between
    return ends


def _spans(equations: Equations) -> list[Formula]:
    spans = [
        equations.rig.point(second) - equations.rig.point(first) for first, second in _directed(equations).values()
    ]
    return [part for span in spans for part in (span.x, span.y)]


def _mesh_distances(equations: Equations) -> dict[str, float]:
    return {name: nominal for name, (_, nominal) in equations.rig.meshes.items()}


def sketch_pose(system: System) -> Floats:
    """Return the state as it is drawn, with its joints still open."""
    of, bodies = system.numbers.of, system.model.bodies
    return _placed(system, {name: Pose(*map(of, (*body.position, body.angle))) for name, body in bodies.items()})


def _placed(system: System, poses: dict[str, Pose]) -> Floats:
    """Return the state in which the bodies have these poses, and the flexible ones are straight."""
    scales, state, values = system.scales, system.new_state(), []
    for name in system.order:
        (x, y, angle), scale = poses.get(body_of(name), (*scales.origin, 0.0)), scales.bodies[name]
        turn = complex(math.cos(angle), math.sin(angle))
        center = complex(x, y) + turn * complex(*scale.center) - complex(*scales.origin)
        values += [center.real, center.imag, angle * scale.arm]
    state[system.coordinates] = np.array(values) / scales.length
    place_carriages(system, state, poses)
    return state


def _with_whole_turns(constraints: Constraints, sketch: Floats, gaps: list[float]) -> Floats:
    """Add whole turns to the sketch's angles where that brings them nearer to the angles that are held."""
    system, model = constraints.system, constraints.system.model
    links: dict[str, list[tuple[str, int]]] = defaultdict(list)
    for row, gap in zip(constraints.rows, gaps, strict=True):
        if row.kind in ASSEMBLED and row.unit == "rad":
            first, second = model.joints[_joint_of(model, row)].bodies
            excess = round(gap * row.size / math.tau)
            links[first].append((second, -excess))
            links[second].append((first, excess))
    if not any(excess for linked in links.values() for _, excess in linked):
        return sketch
    turns: dict[str, int] = {}
    for root in (GROUND, *links):
        waiting = [(root, 0)]
        while waiting:
            body, count = waiting.pop()
            if body not in turns:
                turns[body] = count
                waiting += [(other, count + more) for other, more in links.get(body, ())]
    sketch = sketch.copy()
    sketch[system.coordinates][2::3] += [math.tau * turns.get(name, 0) for name in system.order] / system.radians[2::3]
    copy_over(system, sketch)
    return sketch


def _meshed(constraints: Constraints, state: Floats) -> Floats:
    """Bring wheels on loose mounts into mesh, and refuse those that cannot reach."""
    system, meshes = constraints.system, [index for index, row in enumerate(constraints.rows) if row.kind == "mesh"]
    if not meshes:
        return state
    distances = system.kept(_mesh_distances)
    if np.abs(constraints.gaps(state).take(meshes)).max() > 1e-6:
        moved, closed = constraints.close(state, constraints.of_kind((*ASSEMBLED, "mesh")))
        state = moved if closed else state
    for row, gap in zip(constraints.rows, constraints.gaps(state).tolist(), strict=True):
        if row.kind == "mesh" and abs(gap * row.size) > MESH_TOLERANCE * (wanted := distances[row.owner]):
            cause = (
                f"the wheels do not mesh: their centres are {amount(wanted + gap * row.size, 'm')} apart, "
                f"but the pitch radii need {amount(wanted, 'm')}"
            )
            raise AssemblyError(
                cause, key=("joints", row.owner), parts=[row.owner, *system.model.joints[row.owner].bodies]
            )
    return state


def _open_loop(constraints: Constraints, state: Floats) -> AssemblyError:
    """Explain a failure. In the least-squares pose the misfit spreads over just the loop that causes it."""
    model = constraints.system.model
    is_joint = constraints.of_kind({"joint"})
    is_angle = np.array([row.unit == "rad" for row in constraints.rows])
    weights = constraints.of_kind(ASSEMBLED) * np.where((is_joint > 0) & ~is_angle, 1.0, 100.0)
    gaps = constraints.gaps(constraints.close(state, weights)[0])
    pull = np.abs(gaps) * weights**2
    guilty = [
        (row, abs(gap) * row.size)
        for row, gap, force in zip(constraints.rows, gaps, pull, strict=True)
        if force > 1e-3 * pull.max()
    ]

    held = [row for row, _ in guilty if row.kind != "joint"]
    if np.abs(gaps * weights)[weights > 1].max(initial=0.0) > np.abs(gaps)[weights == 1].max(initial=0.0):
        firm = [(row, miss) for row, miss in guilty if row.kind != "joint" or row.unit == "rad"]
        total = amount(sum(miss for row, miss in firm if row.unit == firm[0][0].unit), firm[0][0].unit)
        cause = f"{listed(_described(row) for row, _ in firm)} cannot hold together: they disagree by {total}"
        return AssemblyError(cause, parts=[row.owner for row, _ in firm])

    misses: dict[str, float] = {}
    for row, miss in guilty:
        if row.kind == "joint":
            misses[row.owner] = math.hypot(misses.get(row.owner, 0.0), miss)
    loop = _loop_through(model, max(misses, key=misses.__getitem__), list(misses))
    miss = sum(misses[name] ** 2 for name in loop) / max(misses.values())
    cause = f"the loop {'–'.join(loop)} does not close: it misses by {amount(miss, 'm')}"
    if constraints.close(state + 0.01 * arbitrary(len(state)), is_joint)[1]:
        given = [row for row in constraints.rows if row.kind in ASSEMBLED and row.kind != "joint"]
        held = [row for row in given if row in held or _joint_of(model, row) in loop] or given
        cause += f", given {listed(map(_described, held))}"
    return AssemblyError(cause, parts=loop)


def _loop_through(model: Model, first: str, joints: list[str]) -> list[str]:
    """Return those of ``joints`` that moving bodies connect with ``first``, in walking order from the ground."""

    def walk(start: str) -> list[str]:
        found: dict[str, None] = {}
        waiting = [start]
        while waiting:
            if (name := waiting.pop()) not in found:
                found[name] = None
                waiting += [other for body in model.joints[name].bodies if body != GROUND for other in at_body[body]]
        return list(found)

    at_body = defaultdict(list)
    for name in joints:
        for body in model.joints[name].bodies:
            at_body[body].append(name)
    connected = set(walk(first))
    return walk(next((name for name in at_body[GROUND] if name in connected), first))


def _joint_of(model: Model, row: RowLabel) -> str:
    return model.drivers[row.owner].joint if row.kind == "position" else row.owner


def _described(row: RowLabel) -> str:
    return {
        "joint": "the angle of {}",
        "position": "the position of driver {}",
        "initial": "the initial q of {}",
    }[row.kind].format(row.owner)
