"""A weld: two bodies that move as one."""

import cmath
from collections.abc import Sequence

from mechsim_core.model.checks import problems
from mechsim_core.model.document import GROUND, PointName, body_of
from mechsim_core.model.edits import edit
from mechsim_core.model.errors import ModelError, key_text

from ...canvas.geometry import heading
from ...canvas.layout import Depth
from ...canvas.painting import symbols
from ...canvas.painting.pen import Pen
from ...editor.building.draft import Draft
from ...editor.building.entry import Entry
from ...editor.building.links import join_overlapping
from ...editor.picking import bodies_at, pinned_to, welded_to
from ...editor.snapping import Spot
from ..kind import Kind
from .pin import PinSymbol
from .wheels import wheels_of, wheels_on


class WeldSymbol(PinSymbol):
    depth = Depth.OVER_PINS
    pinned = pivoted = slice(0)

    def paint(self, pen: Pen) -> None:
        """Paint a solid square, with a fillet in the corner between two links or a wall at the ground."""
        place = self.place(pen.placements)
        if self._is_key():
            out = heading(pen.placements[self.joint.bodies[1]].angle) * pen.unit
            pen.sheet.use(pen.theme.ink, width=1.4)
            pen.sheet.circle(place, 1.3 * pen.unit)
            pen.solid(place + 0.9 * out, place + 1.9 * out, 0.35 * pen.unit)
            return
        arms = [arm for point in self.joint.between if (arm := self.layout.arm(pen.placements, point))]
        along = arms[0] if arms else heading(pen.placements[self.joint.bodies[1]].angle)
        if GROUND in self.joint.bodies:
            wall, half = place - along * pen.unit, 3.2j * along * pen.unit
            pen.sheet.use(pen.theme.ink, width=1.1)
            pen.sheet.lines(symbols.hatching(wall - half, wall + half, -along * pen.unit))
        pen.solid(place - 0.8 * along * pen.unit, place + 0.8 * along * pen.unit, 0.8 * pen.unit)
        bends = any(self.layout.model.bodies[body].flexible for body in self.joint.bodies if body != GROUND)
        if len(arms) == 2 and not bends and 0.3 < abs(cmath.phase(arms[1] / arms[0])) < 2.7:
            pen.sheet.polygon([place, *(place + 3.6 * pen.unit * arm for arm in arms)])

    def _is_key(self) -> bool:
        """Whether it keys two wheels to one shaft. A square there would hide the pin on which they turn."""
        bodies = self.layout.model.bodies
        return all(
            end.body != GROUND and bodies[end.body].shape == "disc" and not end.local
            for end in (self.first, self.second)
        )


def weld(draft: Draft, spots: Sequence[Spot]) -> None:
    """Weld the bodies that overlap at a spot; failing that, make its pin rigid, or weld its body to the ground."""
    spot = spots[-1]
    if _weld_on_axle(draft, spot):
        return
    point = join_overlapping(draft, spot, draft.weld)
    if draft.added:
        return
    if point is None or (spot.body == GROUND and len(pinned_to(draft.model, [point])) == 1):
        raise ModelError("A weld goes on a pin, on a body, or where two bodies overlap.")
    here = pinned_to(draft.model, [point])
    pins = [name for name, pin in draft.scene.pins.items() if pin.between[0] in here]
    if pins:
        seize(draft, pins[-1])
    elif len(here) > 1:
        raise ModelError("This point is welded already.")
    else:
        draft.weld(draft.point(GROUND, draft.place(point), like=point), point)


def _weld_on_axle(draft: Draft, spot: Spot) -> bool:
    """Join what turns on a wheel's axle to that wheel, and never to the ground. Say whether the spot was such."""
    model, wheels = draft.model, wheels_of(draft)
    own = next((wheel.centre for wheel in wheels if body_of(wheel.centre) == spot.body != GROUND), None)
    if not (shaft := wheels_on(draft, spot.point or own)):
        return False
    hub, round_bodies = shaft[0].centre, {body_of(wheel.centre) for wheel in wheels}
    axle, keyed = pinned_to(model, [hub]), welded_to(model, [hub])
    if set(bodies_at(draft.frame, spot.at)) - set(map(body_of, axle)) - round_bodies:  # a link lies over the wheel
        if spot.point in axle:
            join_overlapping(draft, draft.spot_of(hub), draft.weld)
        return bool(draft.added)
    if spot.point not in (None, *axle) or GROUND in map(body_of, keyed):
        return False
    loose = [wheel.centre for wheel in shaft if wheel.centre not in keyed]
    if GROUND in map(body_of, axle):  # on any other axle, a link is what bears the wheel
        loose += sorted(point for point in axle - keyed if body_of(point) != GROUND)
    pins = [name for name, pin in draft.scene.pins.items() if pin.between[0] in axle]
    if loose:
        seize(draft, _spare_pin(draft, pins, hub, loose[0]), (hub, loose[0]))
    elif len(keyed) > 1 and pins:
        raise ModelError(
            f"These are keyed together already. To stop them turning, make '{pins[-1]}' a weld in its Type."
        )
    elif pins and spot.point:
        seize(draft, pins[-1])
    return bool(draft.added)


def _spare_pin(draft: Draft, pins: list[str], hub: PointName, other: PointName) -> str:
    """Return the pin that a weld between two points of an axle makes needless; if possible, one that is not in use."""
    model = draft.model
    used = {getattr(part, "joint", None) for part in (*model.drivers.values(), *model.loads.values())}
    between = [name for name in pins if other not in pinned_to(edit(model, {("joints", name): None}), [hub])]
    return min(reversed(between or pins), key=lambda name: name in used)


def seize(draft: Draft, name: str, between: tuple[PointName, PointName] | None = None) -> None:
    """Turn a pin into a weld of the same name, between its own points or those given."""
    model = draft.model
    for user, part in (*model.drivers.items(), *model.loads.items()):
        if getattr(part, "joint", None) == name:
            raise ModelError(f"'{user}' acts on the pin '{name}'. Delete it before you weld the pin.")
    first, second = between or model.joints[name].between
    table = {"type": "weld", "between": [first, second], "angle": draft.angle_between(first, second)}
    draft.set(("joints", name), table)
    if name in model.initial:
        draft.set(("initial", name), None)
    draft.added.append(("joints", name))
    known = {problem.cause for problem in problems(model)}
    for problem in problems(draft.result()):  # a formula or a plot may read the pin's angle
        if problem.cause not in known:
            raise ModelError(f"'{name}' cannot be welded while {key_text(problem.key)} uses it.")


_HINT = "Click a pin, or where bodies overlap, to join them rigidly. A lone body is welded to the ground."
KIND = Kind(
    "weld",
    WeldSymbol,
    [Entry("weld", "Weld", "set-merge", "J", _HINT, weld)],
    {"angle": ("Angle", "Of the second body's frame from the first's. One that you type holds in a reshape.")},
)
