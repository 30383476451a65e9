"""A belt round two pulleys."""

import cmath
import math
from collections.abc import Sequence
from typing import Any

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import Belt, Joint, body_of
from mechsim_core.model.errors import ModelError
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import Poses

from ...canvas.gears import Wheel
from ...canvas.geometry import Segment, direction, heading
from ...canvas.layout import Depth, JointSymbol, Layout, Rim
from ...canvas.painting.pen import Label, Pen
from ...editor.building.draft import Draft
from ...editor.building.entry import Entry
from ...editor.snapping import Spot, rounded
from ..kind import USUAL_RADIUS, Kind
from .wheels import PitchCircle, new_wheel, second_radius, shared_radii, wheel_at, wheels_on

_MARKS_A_STRAND = 40
"""At most. They run with a belt, by which it is seen to move."""


class BeltSymbol(JointSymbol):
    joint: Belt
    depth = Depth.OVER_WHEELS
    rolls = True
    pinned = pivoted = slice(0)

    def __init__(self, layout: Layout, name: str) -> None:
        super().__init__(layout, name)
        numbers = layout.numbers
        self.pulleys = [Wheel.about(numbers, point, numbers.of(size)) for point, _, size in self.rims(self.joint)]

    @staticmethod
    def rims(joint: Belt) -> list[Rim]:
        return [(joint.between[side], ("radii", side), joint.radii[side]) for side in (0, 1)]

    def segments(self, placements: Poses) -> list[Segment]:
        """Return the left and the right strand, each from the first pulley to the second."""
        start, end = self.first.at(placements), self.second.at(placements)
        near, far = self.pulleys[0].radius, self.pulleys[1].radius * (-1 if self.joint.crossed else 1)
        slant = math.acos(min(max((near - far) / (abs(end - start) or near), -1), 1))
        normals = (direction(end - start) * heading(angle) for angle in (slant, -slant))
        return [(start + near * normal, end + far * normal) for normal in normals]

    def label(self, placements: Poses, colour: str) -> Label:
        start, end = self.segments(placements)[0]
        return Label(self.name, (start + end) / 2, 1j * direction(end - start), 1.6, colour)

    def paint(self, pen: Pen) -> None:
        """Paint an arc on each pulley, and the strands between."""
        (left, left_end), (right, right_end) = strands = self.segments(pen.placements)
        wraps = [(self.pulleys[0], left, right), (self.pulleys[1], right_end, left_end)]
        if self.joint.crossed:
            wraps[1] = self.pulleys[1], left_end, right_end
        pen.sheet.use(pen.theme.ink, width=3)
        pen.sheet.lines(strands)
        for pulley, start, end in wraps:
            centre = pulley.centre.at(pen.placements)
            angle, wrap = cmath.phase(start - centre), cmath.phase((end - centre) / (start - centre)) % math.tau
            pen.sheet.arc(centre, pulley.radius, angle, wrap)
        self._paint_marks(pen)

    def _paint_marks(self, pen: Pen) -> None:
        placements, pulley = pen.placements, self.pulleys[0]
        pen.sheet.use(None, pen.theme.paper)
        for (start, end), sense in zip(self.segments(placements), (-1, 1), strict=True):
            spacing = max(math.tau * pulley.radius / 4, abs(end - start) / _MARKS_A_STRAND)
            turned = placements[pulley.centre.body].angle - cmath.phase(start - pulley.centre.at(placements))
            way = sense * pulley.radius * turned % spacing
            while way < abs(end - start):
                pen.sheet.circle(start + way * direction(end - start), 1.2 / pen.sheet.view.scale)
                way += spacing


def belt(draft: Draft, spots: Sequence[Spot]) -> None:
    """An open belt between the wheels at two spots. Where there is none it brings a pulley."""
    first = _pulley_at(draft, spots[0])
    start = draft.place(first.centre) if first else spots[0].at
    far = spots[1] if len(spots) > 1 else Spot(start + (first.radius if first else 0) + 14 * draft.step)
    second = _pulley_at(draft, far) if len(spots) > 1 else None
    distance = abs((draft.place(second.centre) if second else far.at) - start)
    if distance <= sum(wheel.radius if wheel else 0 for wheel in (first, second)) + draft.step:
        raise ModelError("A belt goes between two wheels that are apart.")
    usual = tidy(max(rounded(distance / 5, draft.step / 2), draft.step / 2))

    def pulley(spot: Spot) -> PitchCircle:
        shaft = wheels_on(draft, spot.point)
        return new_wheel(draft, "pulley", spot, second_radius(draft, shaft) if shaft else usual)

    first, second = first or pulley(spots[0]), second or pulley(far)
    if body_of(first.centre) == body_of(second.centre):
        raise ModelError("A belt goes between the wheels of two bodies.")
    table = {"type": "belt", "between": [first.centre, second.centre], "radii": [first.radius, second.radius]}
    draft.added.insert(0, ("joints", draft.add("joints", "belt", table)))


def _pulley_at(draft: Draft, spot: Spot) -> PitchCircle | None:
    """Return the wheel that a belt's end takes. On an axle whose wheels are all at work it takes none."""
    if not (shaft := wheels_on(draft, spot.point)):
        return wheel_at(draft, spot)
    busy = {point for symbol in draft.scene.joints.values() if symbol.rolls for point in symbol.joint.between}
    return next((wheel for wheel in shaft if wheel.centre not in busy), None)


def _fitted(numbers: Numbers, old: Joint, offset: complex) -> dict[str, Any]:
    if old.type == "gear" and (old.radii or (old.module and old.teeth)):
        return {"radii": list(numbers.wheel_radii(old))}
    return shared_radii(numbers, old, round(abs(offset), 12) / 2)


_WORDS = {
    "radii": ("Pulley radii", "Of the first and the second pulley."),
    "between": ("Pulley centres", "The reaction that is reported acts on the second, from the first."),
}

_HINT = "Drag from one wheel to another. An end on no wheel, or on a busy axle, gets a new pulley."
KIND = Kind(
    "belt",
    BeltSymbol,
    [Entry("belt", "Belt", "voicemail", "Y", _HINT, belt)],
    _WORDS,
    {"radii": [USUAL_RADIUS] * 2},
    _fitted,
)
