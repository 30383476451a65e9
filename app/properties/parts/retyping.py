"""Turns a joint or a load into one of another type."""

import cmath
from contextlib import suppress
from typing import Any

from mechsim_core import Model, ModelError
from mechsim_core.model.document import Joint
from mechsim_core.model.elasticity.ideal import has_play, play_keys
from mechsim_core.model.elasticity.real import sized
from mechsim_core.model.errors import Key
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.plain import element_types, to_plain
from mechsim_core.model.pose import pose_of, sketch_of, world_point

from ...elements import KINDS

_OF_THE_COORDINATE = ("viscous", "limits", "restitution")


def retyped(model: Model, key: Key, new_type: str) -> dict[Key, Any]:
    """Return the changes. The part keeps its place and all that keeps its meaning; what else it needs is filled in."""
    name = str(key[1])
    if key[0] == "loads":
        return {key: _load(model, name, new_type)} if model.loads[name].type != new_type else {}
    old = model.joints[name]
    if old.type == new_type:
        return {}
    fields, given = element_types("joints")[new_type].model_fields, to_plain(old)
    has_same_q = all({"axis", "limits"} <= each.keys() for each in (fields, type(old).model_fields))  # two guides
    kept = ["between", "stiffness", "axis", "pressure_angle", *(*_OF_THE_COORDINATE, "friction", "error") * has_same_q]
    kept += play_keys(old) + ["radius"] * (has_play(old) and old.type == "pin")
    kept = [each for each in kept if each != "radius" or "backlash" not in fields]  # a mesh's radius is its pinion's
    table: dict[str, Any] = dict(KINDS[new_type].needs)
    with suppress(ModelError):  # a half-built model has no sketch to measure
        table |= _as_sketched(model, old, new_type)
    table = {key: value for key, value in (table | {k: given[k] for k in kept if k in given}).items() if key in fields}
    changes: dict[Key, Any] = {key: table | {"type": new_type}}
    return changes if has_same_q or name not in model.initial else changes | {("initial", name): None}


def with_size_kept(before: Model, after: Model, name: str) -> Model:
    """Return the model after a change of type, with what more the new type needs to go on giving way."""
    if vars(before.joints[name]).get("width") is not None and after.joints[name].constraints:
        with suppress(ModelError):
            return sized(after, [name])
    return after


def _as_sketched(model: Model, joint: Joint, new_type: str) -> dict[str, Any]:
    """Return the values with which the new joint fits the bodies where they are."""
    numbers = Numbers(model)
    poses = sketch_of(numbers, joint.bodies)
    first, second = (pose_of(poses, body).angle for body in joint.bodies)
    start, end = (world_point(numbers, poses, point) for point in joint.between)
    values: dict[str, Any] = {"angle": round(second - first, 12)} if abs(second - first) > 1e-12 else {}
    fitted = KINDS[new_type].fitted
    return values | fitted(numbers, joint, (end - start) / cmath.rect(1, first)) if fitted else values


def _load(model: Model, name: str, new_type: str) -> dict[str, Any]:
    old, fields = to_plain(model.loads[name]), element_types("loads")[new_type].model_fields
    table: dict[str, Any] = {key: old[key] for key in ("between", "joint", "at") if key in old and key in fields}
    joints = [name for name, joint in model.joints.items() if joint.coordinate]
    if "joint" in fields and not table and joints:
        table["joint"] = joints[0]
    turns = table.get("joint") in joints and model.joints[table["joint"]].coordinate is units.TURNING
    effort = old.get("stall", old["value"] if old["type"] == "effort" else 0)
    needs = {
        "at": model.point_names()[-1],
        "value": [0, 0] if "at" in fields else effort,
        "stall": effort,
        "free_speed": "-" * str(effort).startswith("-") + ("60 rpm" if turns else "0.1 m/s"),
        **KINDS[new_type].needs,
    }
    required = {key: value for key, value in needs.items() if key in fields and fields[key].is_required()}
    return required | table | {"type": new_type}
