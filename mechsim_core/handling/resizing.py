"""Changes a dimension while every other length is kept, and takes the sketch along so that the branch is kept too."""

import cmath
import math
from collections.abc import Callable, Mapping
from contextlib import suppress

from ..model import edits
from ..model.document import GROUND, Model, Value, body_of
from ..model.errors import Key, MechsimError, ModelError
from ..model.expressions.numbers import Numbers
from ..model.expressions.units import LENGTH
from ..model.memory import remembered_across_numbers
from ..model.pose import Pose, Poses, coordinate_of, world_point
from ..model.restructuring import free_name
from .lengths import length_of, stretched
from .sketch import sketch_poses, with_poses

_STRIDE = 0.15
"""The most that one stage changes: a share of a length, or an angle (rad)."""
_MOST_STAGES = 24


def edit(model: Model, changes: Mapping[edits.Place, object]) -> Model:
    """Return the model with the values at the given keys set, or removed where the value is None.

    A key is spelt as in the file (``"bodies.crank.mass"``) or is a tuple. A value is a number, an expression, a list
    or a whole table. Only the result's shape is checked, so a model may pass through states that cannot run.
    ``"crank.length"`` stretches a straight link, after the other changes.
    """
    lengths, others = dict[str, Value](), dict[str | Key, object]()
    for key, value in changes.items():
        if (body := body_measured_by(key)) is None:
            others[key] = value
        elif isinstance(value, int | float | str) and not isinstance(value, bool):
            lengths[body] = value
        else:
            raise ModelError(f"the length of '{body}' must be a number or an expression")
    model = edits.edit(model, others)
    return with_lengths(model, lengths) if lengths else model


def body_measured_by(key: str | Key) -> str | None:
    """Return the body of ``BODY.length`` or ``bodies.BODY.length``; None for any other key."""
    match key.split(".") if isinstance(key, str) else key:
        case ["bodies", str(body), "length"]:
            return body
        case [str(body), "length"] if body not in Model.model_fields:
            return body
    return None


def with_lengths(model: Model, lengths: Mapping[str, Value]) -> Model:
    """Return the model with new lengths for some straight links, sketched on the branch that it was on."""
    numbers, result = Numbers(model), model
    for body, length in lengths.items():
        result = stretched(result, body, length)
    sizes = {body: (numbers.of(length_of(numbers, body)), numbers.of(new, LENGTH)) for body, new in lengths.items()}

    def on_the_way(share: float) -> Model:
        partly = model
        for body, (old, new) in sizes.items():
            partly = stretched(partly, body, old * (new / old) ** share)
        return partly

    return _followed(result, on_the_way, max(abs(math.log(new / old)) for old, new in sizes.values()))


def with_value(model: Model, key: Key, old: float, new: Value, size: float) -> Model:
    """Return the model with a length that was ``old`` (m) changed at a key. ``size`` (m) sets the stages."""
    change = Numbers(model).of(new, LENGTH) - old
    result = edits.edit(model, {key: new})
    return _followed(result, lambda share: edits.edit(model, {key: old + share * change}), abs(change) / size)


def turned(model: Model, poses: Poses, body: str, point: str, turn: float) -> Model:
    """Return the model sketched with a body turned (rad), about one of its points if that is free to stay."""
    bare = Model(parameters=model.parameters, tables=model.tables, ground=model.ground, bodies=model.bodies)
    # A carriage that slides one way, on which the body slides the other way, holds nothing but the body's angle.
    carriage, rail, post = (free_name(model, stem) for stem in ("carriage", "rail", "post"))
    local, stages, first = complex(*Numbers(model).point(f"{body}.{point}")), _stages(abs(turn)), poses[body].angle
    for stage in range(1, stages + 1):
        angle, at = first + turn * stage / stages, poses[body].to_world(local)
        origin = at - local * cmath.rect(1, angle)
        held: dict[Key, object] = {
            ("joints",): model.joints,
            (GROUND, "points", rail): [at.real, at.imag],
            ("bodies", carriage): {"points": {"O": [0, 0]}, "position": [at.real, at.imag]},
            ("joints", rail): {"type": "slider", "between": [f"{GROUND}.{rail}", f"{carriage}.O"]},
            ("joints", post): {
                "type": "slider",
                "between": [f"{carriage}.O", f"{body}.{point}"],
                "axis": math.pi / 2,
                "angle": angle,
            },
        }
        try:
            found = assembled(
                edits.edit(with_poses(bare, {**poses, body: Pose(origin.real, origin.imag, angle)}), held)
            )
        except MechsimError:
            raise ModelError(f"'{body}' cannot turn that far with the lengths that the links have") from None
        poses = {name: found[name] for name in model.bodies}
    result = with_poses(model, poses)
    if abs(math.remainder(assembled(result)[body].angle - first - turn, math.tau)) > 1e-8:
        raise ModelError(f"a driver's position sets the angle of '{body}' at the start; change that")
    return result


def assembled(model: Model) -> dict[str, Pose]:
    """Return the poses in which the model starts."""
    from ..solver.assembly.closing import assemble  # loads the kernels, which the window starts without

    return assemble(model)


def _followed(result: Model, on_the_way: Callable[[float], Model], way: float) -> Model:
    """Assemble at stages of a change, each from the last. If the result does not assemble, a run will say so."""
    before, stages = on_the_way(0), _stages(way)
    poses = _start_of(before)
    starts: dict[Key, object] = {
        ("initial", joint, "q"): coordinate_of(Numbers(before), poses, before.joints[joint])
        for joint in (driver.joint for driver in before.drivers.values() if driver.position is None)
        if joint in before.joints and getattr(before.initial.get(joint), "q", None) is None
    }
    for stage in range(1, stages + 1):
        model = result if stage == stages else on_the_way(stage / stages)
        sketch = _sketched(model, _hung(model, poses))
        for held in (starts, {}):  # a driven joint gives up its start only if the loops cannot close there
            with suppress(MechsimError):
                poses = assembled(edits.edit(sketch, held))
                break
    return _sketched(result, poses)


@remembered_across_numbers(but=lambda model: model)  # every run of a study sets out from an equal model
def _start_of(model: Model) -> dict[str, Pose]:
    try:
        return assembled(model)
    except MechsimError:
        return sketch_poses(model)


def _hung(model: Model, poses: Poses) -> dict[str, Pose]:
    """Shift bodies to close their pins, from the ground outwards, so that an open chain keeps all its angles."""
    numbers, moved, points = Numbers(model), dict(poses), set(model.point_names())
    pins = [joint.between for joint in model.joints.values() if joint.joins_points and points >= set(joint.between)]
    reached = [GROUND]
    for body in reached:
        for near, far in (*pins, *(pin[::-1] for pin in pins)):
            if body_of(near) == body and (other := body_of(far)) not in reached:
                gap, old = world_point(numbers, moved, near) - world_point(numbers, moved, far), moved[other]
                moved[other] = Pose(old.x + gap.real, old.y + gap.imag, old.angle)
                reached.append(other)
    return moved


def _sketched(model: Model, poses: Poses) -> Model:
    """The start that the model asks for stays as it is."""
    if not model.initial:
        return with_poses(model, poses)
    return edits.edit(with_poses(edits.edit(model, {"initial": None}), poses), {"initial": model.initial})


def _stages(way: float) -> int:
    return min(max(math.ceil(way / _STRIDE), 1), _MOST_STAGES)
