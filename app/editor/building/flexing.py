"""Builders that let bars bend. Each takes a spot on every bar that it is to change."""

from collections.abc import Sequence

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, Force, PointName, body_of
from mechsim_core.model.elasticity import flexing
from mechsim_core.model.errors import ModelError
from mechsim_core.model.shapes import bar_points, ends_of

from ...canvas.geometry import round_down
from ...elements.joints.weld import seize
from ..picking import pinned_to
from ..snapping import Spot
from .draft import Draft

_SLENDERNESS, _BREADTH = 80, 10
"""A new flexure is at least so many times as long as it is wide in the plane, and so many times as thick."""


def flexible(draft: Draft, spots: Sequence[Spot]) -> None:
    """Let bars bend; or if they all do, make them rigid."""
    bars = [spot.body for spot in spots if spot.body]
    are_flexible = all(draft.model.bodies[bar].flexible for bar in bars)
    for bar in bars:
        if are_flexible:
            draft.set(("bodies", bar, "flexible"), None)
        elif not draft.model.bodies[bar].flexible:
            _let_bend(draft, bar)


def flexure(draft: Draft, spots: Sequence[Spot]) -> None:
    """Make bars into thin strips, with welds for the pins at their ends. A typed size stays."""
    for bar in (spot.body for spot in spots if spot.body):
        body, of = draft.model.bodies[bar], draft.scene.numbers.of
        start, end = ends_of(body, of)
        names = {at: f"{bar}.{name}" for name, at in bar_points(body, of).items()}
        if not _clamp(draft, [names[start], names[end]]) and body.flexible:
            raise ModelError(f"'{bar}' is a flexure already.")
        if not body.flexible:
            _let_bend(draft, bar)
        if not isinstance(body.width, str):
            width = round_down(abs(end - start) / _SLENDERNESS)
            draft.set(("bodies", bar, "width"), tidy(width))
            if not isinstance(body.thickness, str):
                draft.set(("bodies", bar, "thickness"), tidy(_BREADTH * width))


def _let_bend(draft: Draft, bar: str) -> None:
    for key, value in flexing(draft.model, bar).items():
        draft.set(key, value)


def _clamp(draft: Draft, ends: list[PointName]) -> bool:
    """Weld the pins at a bar's ends, and a free end to the ground if neither is there. Say whether there was any."""
    model = draft.model
    pins = [name for name, pin in draft.scene.pins.items() if set(pin.between) & set(ends)]
    for name in pins:
        seize(draft, name)
    used = {point for joint in model.joints.values() for point in joint.route} | set(model.view.traces)
    used |= {load.at for load in model.loads.values() if isinstance(load, Force)}
    used |= {point for load in draft.scene.loads.values() for point in load.pivoted}
    free = [] if GROUND in map(body_of, pinned_to(model, ends)) else [end for end in ends if end not in used]
    for end in free[:1]:
        draft.weld(draft.point(GROUND, draft.place(end), like=end), end)
    return bool(pins or free)
