"""What the joints between wheels share. A model knows a wheel only by its joints, so a lone one is a disc."""

import math
import re
from typing import Any, NamedTuple

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, Joint, PointName, Value, body_of
from mechsim_core.model.errors import ModelError
from mechsim_core.model.expressions.numbers import Numbers

from ...canvas.geometry import round_down
from ...editor.building.draft import Draft
from ...editor.picking import pinned_to
from ...editor.snapping import Spot, rounded

_CUT = re.compile(r"([\d.]+) mm\*(\d+|\(.+\))/2")


class PitchCircle(NamedTuple):
    """A pitch circle (m) about a point."""

    centre: PointName
    radius: float
    internal: bool = False
    module: float | None = None

    def distance_to(self, radius: float) -> float:
        """Return the centre distance (m) at which a wheel of that radius meshes."""
        return self.radius - radius if self.internal else self.radius + radius


def usual_module(radius: float) -> float:
    """Return the coarsest round module (m) that gives a wheel 18 teeth or more."""
    return round_down(radius / 9)


def cut_radius(module: float, teeth: Value) -> str:
    """Return a pitch radius as a formula, in which a lone gear keeps its module (m) until it has a mesh."""
    count = teeth if re.fullmatch(r"\d+|\([^()]+\)", str(teeth)) else f"({teeth})"
    return f"{1000 * module:.12g} mm*{count}/2"


def module_of_cut(radius: Value) -> float | None:
    """Return the module (m) in a `cut_radius`; None for any other radius."""
    return tidy(float(found[1]) / 1000) if (found := _CUT.fullmatch(str(radius))) else None


def wheels_of(draft: Draft) -> list[PitchCircle]:
    """Return the wheels that mesh already, and the discs that could."""
    numbers, wheels = draft.scene.numbers, {}
    for symbol in draft.scene.joints.values():
        joint = symbol.joint
        if joint.type == "gear":
            module = None if joint.module is None else numbers.of(joint.module)
            for point, radius, internal in zip(
                joint.between, numbers.wheel_radii(joint), (joint.internal, False), strict=True
            ):
                wheels[point, tidy(radius)] = PitchCircle(point, radius, internal, module)
        elif not symbol.pulleys:
            for point, _, size in symbol.rims(joint):
                wheels.setdefault((point, tidy(numbers.of(size))), PitchCircle(point, numbers.of(size)))
    toothed = {body_of(point) for point, _ in wheels}
    for name, body in draft.model.bodies.items():
        hub = next((f"{name}.{point}" for point, at in body.points.items() if numbers.pair(at) == (0, 0)), None)
        if hub and body.shape == "disc" and body.radius is not None and name not in toothed:
            radius = numbers.of(body.radius)
            bores = [numbers.of(size) for x, y, size in body.holes if numbers.pair((x, y)) == (0, 0)]
            is_ring = bool(bores) and bores[0] > 0.75 * radius
            wheels[hub, radius] = PitchCircle(hub, bores[0] if is_ring else radius, is_ring, module_of_cut(body.radius))
    return list(wheels.values())


def axle(draft: Draft, body: str, spot: Spot) -> PointName:
    """Pin a wheel to what is at a spot, or else to the ground, and return its hub."""
    hub = draft.end(body, spot)
    if spot.target is None:
        draft.ground(hub)
    return hub


def wheels_on(draft: Draft, point: PointName | None) -> list[PitchCircle]:
    """Return the wheels that turn on the axle through a point, rings apart."""
    axle = pinned_to(draft.model, [point] if point else [])
    return [wheel for wheel in _outer_wheels(draft) if wheel.centre in axle and body_of(wheel.centre) != GROUND]


def second_radius(draft: Draft, shaft: list[PitchCircle]) -> float:
    """Return a radius (m) for one more wheel on a shaft: about half that of the smallest."""
    half = min(wheel.radius for wheel in shaft) / 2
    return tidy(rounded(half, draft.step / 2) or half)


def wheel_at(draft: Draft, spot: Spot) -> PitchCircle | None:
    """Return the smallest wheel or pulley that covers a spot, or nearly does."""
    wheels = _outer_wheels(draft)
    near = [wheel for wheel in wheels if abs(spot.at - draft.place(wheel.centre)) <= wheel.radius + draft.step]
    return min(near, key=lambda wheel: wheel.radius, default=None)


def _outer_wheels(draft: Draft) -> list[PitchCircle]:
    wheels = [wheel for wheel in wheels_of(draft) if not wheel.internal]
    for symbol in draft.scene.joints.values():
        wheels += map(PitchCircle, symbol.joint.between, (pulley.radius for pulley in symbol.pulleys))
    return wheels


def new_wheel(draft: Draft, stem: str, spot: Spot, radius: float) -> PitchCircle:
    """Add a wheel on an axle. If the axle has a wheel already, the new one is keyed to it."""
    shaft = wheels_on(draft, spot.point)
    if any(math.isclose(wheel.radius, radius) for wheel in shaft):
        raise ModelError("This axle has a wheel of that size already.")
    body = draft.body(stem, spot.at, shape="disc", radius=radius)
    if not shaft:
        return PitchCircle(axle(draft, body, spot), radius)
    first = shaft[0].centre
    hub = draft.point(body, spot.at, like=first)
    table = {"type": "weld", "between": [first, hub], "angle": draft.angle_between(first, hub)}
    draft.add("joints", "key", table, numbered=True)
    return PitchCircle(hub, radius)


def shared_radii(numbers: Numbers, old: Joint, total: float) -> dict[str, Any]:
    """Return two radii that add up to ``total`` (m), in the ratio of an old joint's; none if that is zero."""
    radii = numbers.wheel_radii(old) if old.type == "belt" or getattr(old, "radii", None) else (1.0, 1.0)
    return {"radii": [float(f"{total * radius / sum(radii):.12g}") for radius in radii]} if total else {}
