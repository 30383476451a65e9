"""Builders that change the joints which are there: end stops and friction."""

import math
from collections.abc import Sequence

from mechsim_core.handling.proportions import pin_radius
from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, body_of
from mechsim_core.model.errors import ModelError
from mechsim_core.model.pose import coordinate_of

from ..picking import joints_of, pinned_to, spans_at, welded_to
from ..snapping import Spot, rounded
from .draft import Draft, poses_of

_SWING = 45
"""Degrees from a pin's start to each of its new stops."""
_FRICTION = 0.1
_SEAL_FORCE = "10 N"


def joints_at(draft: Draft, spot: Spot) -> list[str]:
    """Return the joints with a coordinate at a spot's point, or else under it or of its body.

    Those on the ground come first, and an actuator that merely ends there comes last.
    """
    joints, scene = draft.model.joints, draft.scene
    if spot.choice:
        return [spot.choice]
    if spot.point:
        points = pinned_to(draft.model, [spot.point])
        found = [name for name, joint in joints.items() if joint.between[1] in points]
    else:
        under = spans_at(draft.frame, spot.at, max(1.5 * scene.unit, draft.step))
        found = [name for name in under if joints[name].coordinate and not spot.body]
        found = found or joints_of(draft.model, _keyed_to(draft, spot.body) if spot.body else [])
    found = [name for name in found if joints[name].coordinate]
    return sorted(found, key=lambda name: (name in scene.spans, GROUND not in joints[name].bodies))


def _keyed_to(draft: Draft, body: str) -> set[str]:
    """Return a body and those welded to it: a keyed wheel turns on another's pin."""
    points = welded_to(draft.model, [f"{body}.{point}" for point in draft.model.points_of(body)])
    return {body} | (set(map(body_of, points)) - {GROUND})


def _but_ropes(draft: Draft, spot: Spot) -> list[str]:
    return [name for name in joints_at(draft, spot) if draft.model.joints[name].type != "rope"]


def stops(draft: Draft, spots: Sequence[Spot]) -> None:
    """End stops on both sides of where a joint starts."""
    name = _first(_but_ropes(draft, spots[-1]), "End stops go on a pin, a slider, a slot or an actuator.")
    if draft.scene.joints[name].limits:
        raise ModelError(f"'{name}' has end stops already. Select it to move them.")
    q = coordinate_of(draft.scene.numbers, poses_of(draft.scene), draft.model.joints[name])
    if name in draft.scene.pins:
        draft.change(name, limits=[f"{round(math.degrees(q)) + swing} deg" for swing in (-_SWING, _SWING)])
    else:
        reach = q / 4 if name in draft.scene.spans else 5 * draft.step
        draft.change(name, limits=[tidy(rounded(q + way, min(draft.step, reach))) for way in (-reach, reach)])


def friction(draft: Draft, spots: Sequence[Spot]) -> None:
    """Dry friction in a pin or a guide, or in an actuator's seals."""
    rubbing = _but_ropes(draft, spots[-1])
    name = _first(rubbing, "Friction goes in a pin, a slider, a slot or an actuator.")
    rubbing = [each for each in rubbing if each not in draft.scene.spans]
    name = next((each for each in rubbing if not getattr(draft.model.joints[each], "friction", 0)), name)
    joint = draft.model.joints[name]
    if getattr(joint, "friction", 0):
        raise ModelError(f"'{name}' has friction already. Select it to change that.")
    draft.change(name, friction=_SEAL_FORCE if name in draft.scene.spans else _FRICTION)
    if joint.type == "pin" and joint.radius is None:
        draft.change(name, radius=pin_radius(draft.scene.numbers, joint))


def _first(names: list[str], refusal: str) -> str:
    if not names:
        raise ModelError(refusal)
    return names[0]
