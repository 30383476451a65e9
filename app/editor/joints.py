"""Builders that change the joints which are there: welds, end stops and friction."""

import math
from collections.abc import Sequence

from mechsim_core.handling.proportions import pin_radius
from mechsim_core.handling.sketch import tidy
from mechsim_core.model.checks import problems
from mechsim_core.model.document import GROUND
from mechsim_core.model.errors import ModelError, key_text
from mechsim_core.model.pose import coordinate_of

from .draft import Draft, poses_of
from .links import join_overlapping
from .picking import joints_of, pinned_to, spans_at
from .snapping import Spot, rounded

_SWING = 45
"""Degrees from a pin's start to each of its new stops."""
_FRICTION = 0.1
_SEAL_FORCE = "10 N"


def joints_at(draft: Draft, spot: Spot) -> list[str]:
    """Return the joints with a coordinate at a spot's point, or else under it or of its body.

    Those on the ground come first, and an actuator that merely ends there comes last.
    """
    joints, scene = draft.model.joints, draft.scene
    if spot.point:
        points = pinned_to(draft.model, [spot.point])
        found = [name for name, joint in joints.items() if joint.between[1] in points]
    else:
        under = spans_at(draft.frame, spot.at, max(1.5 * scene.unit, draft.step))
        found = [name for name in under if name in scene.cylinders and not spot.body]
        found = found or joints_of(draft.model, [spot.body] if spot.body else [])
    found = [name for name in found if joints[name].coordinate]
    return sorted(found, key=lambda name: (name in scene.cylinders, GROUND not in joints[name].bodies))


def weld(draft: Draft, spots: Sequence[Spot]) -> None:
    """Weld the bodies that overlap at a spot; failing that, make its pin rigid, or weld its body to the ground."""
    point = join_overlapping(draft, spots[-1], draft.weld)
    if draft.added:
        return
    if point is None or (spots[-1].body == GROUND and len(pinned_to(draft.model, [point])) == 1):
        raise ModelError("A weld goes on a pin, on a body, or where two bodies overlap.")
    here = pinned_to(draft.model, [point])
    pins = [name for name, pin in draft.scene.pins.items() if pin.between[0] in here]
    if pins:
        _seize(draft, pins[-1])
    elif len(here) > 1:
        raise ModelError("This point is welded already.")
    else:
        draft.weld(draft.point(GROUND, draft.place(point), like=point), point)


def stops(draft: Draft, spots: Sequence[Spot]) -> None:
    """End stops on both sides of where a joint starts."""
    name = _first(joints_at(draft, spots[-1]), "End stops go on a pin, a slider, a slot or an actuator.")
    if name in draft.scene.limits:
        raise ModelError(f"'{name}' has end stops already. Select it to move them.")
    q = coordinate_of(draft.scene.numbers, poses_of(draft.scene), draft.model.joints[name])
    if name in draft.scene.pins:
        draft.change(name, limits=[f"{round(math.degrees(q)) + swing} deg" for swing in (-_SWING, _SWING)])
    else:
        reach = q / 4 if name in draft.scene.cylinders else 5 * draft.step
        draft.change(name, limits=[tidy(rounded(q + way, min(draft.step, reach))) for way in (-reach, reach)])


def friction(draft: Draft, spots: Sequence[Spot]) -> None:
    """Dry friction in a pin or a guide, or in an actuator's seals."""
    rubbing = joints_at(draft, spots[-1])
    name = _first(rubbing, "Friction goes in a pin, a slider, a slot or an actuator.")
    rubbing = [each for each in rubbing if each not in draft.scene.cylinders]
    name = next((each for each in rubbing if not getattr(draft.model.joints[each], "friction", 0)), name)
    joint = draft.model.joints[name]
    if getattr(joint, "friction", 0):
        raise ModelError(f"'{name}' has friction already. Select it to change that.")
    draft.change(name, friction=_SEAL_FORCE if name in draft.scene.cylinders else _FRICTION)
    if joint.type == "pin" and joint.radius is None:
        draft.change(name, radius=pin_radius(draft.scene.numbers, joint))


def _seize(draft: Draft, name: str) -> None:
    """Turn a pin into a weld of the same name."""
    model = draft.model
    for user, part in (*model.drivers.items(), *model.loads.items()):
        if getattr(part, "joint", None) == name:
            raise ModelError(f"'{user}' acts on the pin '{name}'. Delete it before you weld the pin.")
    first, second = model.joints[name].between
    table = {"type": "weld", "between": [first, second], "angle": draft.angle_between(first, second)}
    draft.set(("joints", name), table)
    if name in model.initial:
        draft.set(("initial", name), None)
    draft.added.append(("joints", name))
    known = {problem.cause for problem in problems(model)}
    for problem in problems(draft.result()):  # a formula or a plot may read the pin's angle
        if problem.cause not in known:
            raise ModelError(f"'{name}' cannot be welded while {key_text(problem.key)} uses it.")


def _first(names: list[str], refusal: str) -> str:
    if not names:
        raise ModelError(refusal)
    return names[0]
