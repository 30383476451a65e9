"""A weld: two bodies that move as one."""

import cmath
from collections.abc import Sequence

from mechsim_core.model.checks import problems
from mechsim_core.model.document import GROUND
from mechsim_core.model.errors import ModelError, key_text

from ...canvas.geometry import heading
from ...canvas.layout import Depth
from ...canvas.painting import symbols
from ...canvas.painting.pen import Pen
from ...editor.building.draft import Draft
from ...editor.building.entry import Entry
from ...editor.building.links import join_overlapping
from ...editor.picking import pinned_to
from ...editor.snapping import Spot
from ..kind import Kind
from .pin import PinSymbol


class WeldSymbol(PinSymbol):
    depth = Depth.OVER_PINS
    pinned = pivoted = slice(0)

    def paint(self, pen: Pen) -> None:
        """Paint a solid square, with a fillet in the corner between two links or a wall at the ground."""
        place = self.place(pen.placements)
        arms = [arm for point in self.joint.between if (arm := self.layout.arm(pen.placements, point))]
        along = arms[0] if arms else heading(pen.placements[self.joint.bodies[1]].angle)
        if GROUND in self.joint.bodies:
            wall, half = place - along * pen.unit, 3.2j * along * pen.unit
            pen.sheet.use(pen.theme.ink, width=1.1)
            pen.sheet.lines(symbols.hatching(wall - half, wall + half, -along * pen.unit))
        pen.solid(place - 0.8 * along * pen.unit, place + 0.8 * along * pen.unit, 0.8 * pen.unit)
        if len(arms) == 2 and 0.3 < abs(cmath.phase(arms[1] / arms[0])) < 2.7:
            pen.sheet.polygon([place, *(place + 3.6 * pen.unit * arm for arm in arms)])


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


_HINT = "Click a pin, or where bodies overlap, to join them rigidly. A lone body is welded to the ground."
KIND = Kind(
    "weld",
    WeldSymbol,
    [Entry("weld", "Weld", "set-merge", "J", _HINT, weld)],
    {"angle": ("Angle", "Of the second body's frame from the first's. One that you type holds in a reshape.")},
)
