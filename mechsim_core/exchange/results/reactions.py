"""What exports say of reactions: a note on the indeterminate ones, and their components in a body's axes."""

from collections.abc import Iterable, Sequence

from ...model.document import GROUND, Model
from ...model.errors import ModelError, suggestion

WORLD = "world"
OWN_BODIES = ("each-first", "each-second")
"""Axes that differ from joint to joint: those of its first body, or of its second."""


def indeterminate_note(names: Sequence[str]) -> str:
    """Return the sentence that travels with an export; nothing if no reaction is indeterminate."""
    return f"Indeterminate reactions, shared as by equally stiff joints: {', '.join(names)}" if names else ""


def turned_components(model: Model, names: Iterable[str], axes: str | None) -> dict[str, str]:
    """Return those of the channels that change in the ``axes``, each with the body in whose frame it is then given."""
    if axes is None or (axes == WORLD and axes not in model.bodies):
        return {}
    choices = [WORLD, *OWN_BODIES, GROUND, *model.bodies]
    if axes not in choices:
        hint = suggestion(axes, choices) or f"; choose {WORLD}, {', '.join(OWN_BODIES)} or a body"
        raise ModelError(f"there is no body '{axes}' to give the reactions' axes{hint}")
    bodies = {
        f"{name}.{component}": joint.bodies[OWN_BODIES.index(axes)] if axes in OWN_BODIES else axes
        for name, joint in model.joints.items()
        for component in ("fx", "fy")
    }
    return {name: bodies[name] for name in names if bodies.get(name, GROUND) != GROUND}


def turning_channels(component: str, body: str) -> tuple[str, str, str]:
    """Return what a component in a body's axes is worked out from: the reaction's x and y, and the body's angle."""
    return f"{component[:-1]}x", f"{component[:-1]}y", f"{body}.angle"


def with_turning_channels(model: Model, names: Sequence[str], axes: str | None) -> list[str]:
    """Return the channels that a run must keep, for these to be given in the ``axes``."""
    turned = turned_components(model, names, axes)
    return [*names, *(needed for name, body in turned.items() for needed in turning_channels(name, body))]
