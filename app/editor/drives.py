"""Builders of racks, belts and actuators."""

import cmath
import math
from collections.abc import Sequence

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, body_of
from mechsim_core.model.errors import ModelError

from ..canvas.gears import FEWEST_TEETH, RIM
from ..canvas.geometry import heading
from .draft import Draft, pair
from .gears import Wheel, axle, wheels_of
from .links import radius_of
from .snapping import ANGLE_STEP, Spot, rounded


def rack(draft: Draft, spots: Sequence[Spot]) -> None:
    """A rack on a fixed guide, on the side of a wheel that the last spot is on. On no wheel it brings its pinion."""
    pinion = _wheel_at(draft, spots[0]) or _new_wheel(draft, "pinion", spots[0], radius_of(draft, spots, 4))
    centre, radius = draft.place(pinion.centre), pinion.radius
    arm = spots[-1].at - centre
    out = (
        heading(rounded(cmath.phase(arm), ANGLE_STEP if len(spots) > 1 else math.pi / 2))
        if abs(arm) > radius / 4
        else -1j
    )
    # The frame is on the pitch line with the pinion to its left. The outline is the bar behind the teeth.
    module = pinion.module or 2 * radius / FEWEST_TEETH
    root, back = -1.25 * module, -max(RIM * module, 1.25 * module + 1.8 * draft.width)
    corners = [pair(complex(x * 4 * radius, y)) for x, y in ((1, root), (-1, root), (-1, back), (1, back))]
    angle = cmath.phase(1j * out)
    body = draft.body("rack", centre + radius * out, angle, shape="plate", outline=corners)
    seat = centre + (radius - back - 0.9 * draft.width) * out
    between = [draft.point(GROUND, seat), draft.point(body, seat)]
    draft.add("joints", "slider", {"type": "slider", "between": between, "axis": tidy(angle), "angle": tidy(angle)})
    between = [draft.point(body, centre + radius * out), pinion.centre]
    draft.add("joints", "mesh", {"type": "rack", "between": between, "radius": tidy(radius)}, numbered=True)


def belt(draft: Draft, spots: Sequence[Spot]) -> None:
    """An open belt between the wheels at two spots. Where there is none it brings a pulley."""
    first = _wheel_at(draft, spots[0])
    start = draft.place(first.centre) if first else spots[0].at
    far = spots[1] if len(spots) > 1 else Spot(start + (first.radius if first else 0) + 14 * draft.step)
    second = _wheel_at(draft, far) if len(spots) > 1 else None
    distance = abs((draft.place(second.centre) if second else far.at) - start)
    if distance <= sum(wheel.radius if wheel else 0 for wheel in (first, second)) + draft.step:
        raise ModelError("A belt goes between two wheels that are apart.")
    usual = tidy(max(rounded(distance / 5, draft.step / 2), draft.step / 2))
    first, second = (
        wheel or _new_wheel(draft, "pulley", spot, usual) for wheel, spot in ((first, spots[0]), (second, far))
    )
    if body_of(first.centre) == body_of(second.centre):
        raise ModelError("A belt goes between the wheels of two bodies.")
    table = {"type": "belt", "between": [first.centre, second.centre], "radii": [first.radius, second.radius]}
    draft.added.insert(0, ("joints", draft.add("joints", "belt", table)))


def actuator(draft: Draft, spots: Sequence[Spot]) -> None:
    """A cylinder from its base to its rod's end. From one spot, that is the rod's end and the base is on the ground."""
    base, eye = spots if len(spots) > 1 else (Spot(spots[0].at - (6 + 8j) * draft.step), spots[0])
    if (base.body or GROUND) == (eye.body or GROUND):
        raise ModelError("An actuator goes from a body to another, or to the ground.")
    draft.add("joints", "actuator", {"type": "actuator", "between": [draft.point_at(base), draft.point_at(eye)]})


def _wheel_at(draft: Draft, spot: Spot) -> Wheel | None:
    """Return the smallest wheel or pulley that covers a spot, or nearly does."""
    wheels = [wheel for wheel in wheels_of(draft) if not wheel.internal]
    for name, loop in draft.scene.belts.items():
        wheels += map(Wheel, draft.model.joints[name].between, (loop.first.radius, loop.second.radius))
    near = [wheel for wheel in wheels if abs(spot.at - draft.place(wheel.centre)) <= wheel.radius + draft.step]
    return min(near, key=lambda wheel: wheel.radius, default=None)


def _new_wheel(draft: Draft, stem: str, spot: Spot, radius: float) -> Wheel:
    return Wheel(axle(draft, draft.body(stem, spot.at, shape="disc", radius=radius), spot), radius)
