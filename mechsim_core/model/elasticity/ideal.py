"""Tells the parts that give way from the exact ones, and makes them all exact."""

from collections.abc import Collection

from ..document import ElasticJoint, Joint, Model, Pin, SolidJoint, ToothedJoint
from ..edits import edit
from ..plain import from_plain
from ..references import is_expression, references, rewritten

_PLAY_CHANNELS = ("ex", "ey", "depth")
_PLAY_KEYS = ("contact", "width", "material", "against", "clearance", "fit", "fit_at", "backlash", "length", "radius")


def has_play(joint: Joint) -> bool:
    """Tell whether a joint gives way, with or without a clearance. No number decides that."""
    given = vars(joint)
    return given.get("contact") is not None or given.get("width") is not None


def is_ideal(model: Model) -> bool:
    """Tell whether every joint is exact and every body rigid."""
    return not any(map(has_play, model.joints.values())) and not any(body.flexible for body in model.bodies.values())


def play_keys(joint: Joint) -> list[str]:
    """Return those of a joint's keys that serve only its play. A pin's radius serves its friction too."""
    if not isinstance(joint, SolidJoint):  # any length or radius is then its own
        return ["contact"] * isinstance(joint, ElasticJoint)
    needed = ("radius",) if isinstance(joint, Pin | ToothedJoint) else ()
    return [key for key in _PLAY_KEYS if key in vars(joint) and key not in needed]


def idealised(model: Model, parts: Collection[str] | None = None) -> Model:
    """Return the model with exact joints and rigid bodies: those named in ``parts``, or all.

    An expression reads 0 for how far such a joint gives way.
    """
    if is_ideal(model):
        return model
    parts = {*model.joints, *model.bodies} if parts is None else parts
    joints = {name: joint for name, joint in model.joints.items() if name in parts}
    keys = [("joints", name, key) for name, joint in joints.items() for key in play_keys(joint)]
    keys += [("bodies", name, "flexible") for name, body in model.bodies.items() if body.flexible and name in parts]
    ideal = edit(model, dict.fromkeys(keys))
    lost = {f"{name}.{part}" for name, joint in joints.items() if has_play(joint) for part in _PLAY_CHANNELS}
    if lost.isdisjoint(name for _, name in references(ideal)):
        return ideal
    tables = rewritten(ideal, lambda key, name: "0" if name in lost and is_expression(key) else name)
    if not lost.isdisjoint(ideal.view.plot):
        del tables["view"]["plot"]
    return from_plain(tables)
