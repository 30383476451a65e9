"""Tells the parts that give way from the exact ones, and makes them all exact."""

from ..document import Joint, Model, Pin, Rack
from ..edits import edit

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
    needed = ("radius",) if isinstance(joint, Pin | Rack) else ()
    return [key for key in _PLAY_KEYS if key in vars(joint) and key not in needed]


def idealised(model: Model) -> Model:
    """Return the model with exact joints and rigid bodies."""
    if is_ideal(model):
        return model
    keys = [("joints", name, key) for name, joint in model.joints.items() for key in play_keys(joint)]
    keys += [("bodies", name, "flexible") for name, body in model.bodies.items() if body.flexible]
    return edit(model, dict.fromkeys(keys))
