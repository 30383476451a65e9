"""A spring and damper, between two points or along a joint."""

import math
from collections.abc import Iterator, Sequence

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, Spring
from mechsim_core.model.errors import ModelError
from mechsim_core.model.pose import Poses

from ...canvas.bodies import BLOCK
from ...canvas.geometry import Row, Segment, direction, heading, round_down
from ...canvas.layout import Layout, LoadSymbol
from ...canvas.painting import symbols
from ...canvas.painting.pen import Label, Pen
from ...editor.building.draft import Draft
from ...editor.building.entry import Entry
from ...editor.snapping import Spot
from ...editor.typed.number import keys
from ..joints.guide import GuideSymbol
from ..kind import Kind

_TURNS = 7
"""Of a short coil spring."""


class SpringSymbol(LoadSymbol):
    load: Spring

    def __init__(self, layout: Layout, name: str) -> None:
        super().__init__(layout, name)
        self.pivoted = self.load.between or ()
        self.ends = [layout.anchors[point] for point in self.pivoted]
        layout.sprung.add(self.load.joint)

    def places(self, placements: Poses, row: Row) -> list[complex]:
        if not self.ends:
            return super().places(placements, row) if self.load.joint else []
        start, end = (anchor.at(placements) for anchor in self.ends)
        return [start + (end - start) * step / 20 for step in range(2, 19)]

    def forces(self, placements: Poses, row: Row) -> Iterator[tuple[complex, complex]]:
        if self.ends and f"{self.name}.effort" in row:
            start, end = (anchor.at(placements) for anchor in self.ends)
            push = row[f"{self.name}.effort"] * direction(end - start)
            for anchor, value in zip(self.ends, (-push, push), strict=True):
                if anchor.body != GROUND:
                    yield anchor.at(placements), value
        elif self.load.joint:
            yield from super().forces(placements, row)

    def paint(self, pen: Pen) -> None:
        pen.sheet.use(pen.theme.ink)
        if self.load.joint and not self.joint.along(pen.placements):
            first, second = (pen.placements[body].angle for body in self.joint.joint.bodies)
            centre, angle = self.joint.place(pen.placements), first + math.pi
            pen.sheet.lines(symbols.spiral(centre, 3 * pen.unit, angle, second + math.pi))
            pen.labels.append(Label(self.name, centre, heading(angle), 3.8, pen.theme.muted))
            return
        if not self.ends and isinstance(self.joint, GuideSymbol):
            (start, end), turns = _seat(pen, self.joint), _TURNS
        else:
            ends = self.ends or (self.joint.first, self.joint.second)
            start, end = (anchor.at(pen.placements) for anchor in ends)
            first_end, last_end = (anchor.at(self.layout.start) for anchor in ends)
            turns = min(max(round(abs(last_end - first_end) / (1.8 * pen.unit)), _TURNS), 4 * _TURNS)
        damped = bool(self.constant(self.load.damping))
        if damped and not self.constant(self.load.stiffness):
            turns = 0
        pen.sheet.lines(symbols.spring_and_damper(start, end, pen.unit, turns, damped=damped))
        outward = -symbols.underside(direction(end - start))
        pen.labels.append(Label(self.name, (start + end) / 2, outward, 2, pen.theme.muted))


def _seat(pen: Pen, guide: GuideSymbol) -> Segment:
    """Draw the wall that a guide's spring stands on, and return the spring's two ends."""
    origin, along = guide.line(pen.placements)
    seat, rider = origin + along * guide.spring_seat(pen.travel[guide.name]), guide.place(pen.placements)
    inward = direction(rider - seat)
    half = 1j * inward * BLOCK.imag * pen.unit
    wall, *strokes = symbols.hatching(seat - half, seat + half, -inward * pen.unit)
    pen.sheet.use(pen.theme.ink, width=0.9)
    pen.sheet.lines(strokes if guide.first.body == GROUND else [])
    pen.sheet.use(pen.theme.ink)
    pen.sheet.lines([wall])
    return seat, rider - inward * guide.rider * pen.unit


def spring(draft: Draft, spots: Sequence[Spot]) -> None:
    """A spring and damper between two spots, at rest as drawn. From one spot it goes to the ground."""
    first, second = spots if len(spots) > 1 else (spots[0], Spot(spots[0].at + 8j * draft.step))
    if (first.body or GROUND) == (second.body or GROUND):
        raise ModelError("A spring goes from a body to another, or to the ground.")
    mass = max(draft.scene.masses[body].mass for body in (first.body, second.body) if body and body != GROUND) or 1
    stiffness = round_down(400 * mass)  # about 3 Hz, lightly damped
    table = {"type": "spring", "between": [draft.point_at(first), draft.point_at(second)]}
    rates = {"stiffness": tidy(stiffness), "damping": tidy(stiffness / 100), "rest": tidy(abs(second.at - first.at))}
    draft.add("loads", "spring", table | rates)


_NUMBERS = keys("loads", stiffness="Stiffness", damping="Damping", rest="Free length")
_HINT = "Drag a spring and damper from a body to another, or to empty canvas."
KIND = Kind(
    "spring",
    SpringSymbol,
    [Entry("spring", "Spring", "sine-wave", "K", _HINT, spring, takes="ends", numbers=_NUMBERS)],
    needs={"stiffness": 0},
)
