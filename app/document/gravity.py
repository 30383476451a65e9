"""Gravity as a switch."""

from mechsim_core import Model, ModelError, edit
from mechsim_core.model.expressions.numbers import Numbers

from .history import Document

_EARTH = (0, "-9.81 m/s^2")

_BARE = Model()


def has_gravity(model: Model) -> bool:
    """Tell whether the switch is on. With a parameter in it, it is, even while that parameter is zero."""
    try:
        return any(Numbers(_BARE).pair(model.gravity))
    except ModelError:
        return True


def switch_gravity(document: Document, on: bool) -> None:
    """Make one edit. A gravity of the user's own waits in the file's view while it is off."""
    model = document.model
    if on != has_gravity(model):
        gravity = (model.view.gravity or _EARTH) if on else None
        waiting = None if on or model.gravity == _EARTH else model.gravity
        changed = edit(model, {"gravity": gravity, "view.gravity": waiting})
        if on and not has_gravity(changed):
            changed = edit(changed, {"gravity": _EARTH})
        document.apply(changed, f"Switch gravity {'on' if on else 'off'}")
