"""A force at a point."""

import cmath
from collections.abc import Iterator, Sequence

from mechsim_core.model.document import Force
from mechsim_core.model.pose import Poses

from ...canvas.geometry import Row, direction, heading, vector_of
from ...canvas.layout import Layout, LoadSymbol
from ...canvas.painting.pen import LOAD_ARROW, Label, Pen
from ...editor.building.draft import Draft, pair
from ...editor.building.entry import Entry
from ...editor.building.loads import USUAL_FORCE, moving_point
from ...editor.snapping import Spot
from ...editor.typed.number import Made, Number
from ...editor.typed.seats import seat_numbers
from ...editor.typed.vectors import force_numbers
from ..kind import Kind


class ForceSymbol(LoadSymbol):
    load: Force

    def __init__(self, layout: Layout, name: str) -> None:
        super().__init__(layout, name)
        self.anchor, self.arrowed = layout.anchors[self.load.at], [self.load.at]

    def places(self, placements: Poses, row: Row) -> list[complex]:
        back = -direction(self._force(placements, row)) * self.layout.unit
        return [self.anchor.at(placements) + back * step for step in range(2, LOAD_ARROW + 2)]

    def forces(self, placements: Poses, row: Row) -> Iterator[tuple[complex, complex]]:
        if (force := vector_of(row, f"{self.name}.f")) is not None:
            yield self.anchor.at(placements), force

    def paint(self, pen: Pen) -> None:
        force = self._force(pen.placements, pen.row)
        if pen.shows_forces and force and cmath.isfinite(force):
            place, back = self.anchor.at(pen.placements), -direction(force)
            tail = place + back * (LOAD_ARROW + 1) * pen.unit
            pen.arrow([tail, place + back * pen.unit], pen.theme.series[3])
            pen.labels.append(Label(self.name, tail, back, 0, pen.theme.series[3]))

    def _force(self, placements: Poses, row: Row) -> complex:
        """Return the force in world axes (N): from the run, or before one from the model."""
        if (force := vector_of(row, f"{self.name}.f")) is not None:
            return force
        turn = heading(placements[self.anchor.body].angle) if self.load.follower else 1
        return turn * complex(*map(self.constant, self.load.value))


def force(draft: Draft, spots: Sequence[Spot]) -> None:
    """A force on a body: downwards, or the way of the drag."""
    along = direction(spots[1].at - spots[0].at) if len(spots) > 1 else -1j
    at = moving_point(draft, spots[0], "A force goes on a body.")
    draft.add("loads", "force", {"type": "force", "at": at, "value": pair(USUAL_FORCE * along)})


def _numbers(made: Made) -> list[Number]:
    """A force's size and direction, and its place along a link."""
    return [*force_numbers(made), *seat_numbers(made)]


_HINT = "Click a body, or drag from it the way that the force acts."
KIND = Kind(
    "force",
    ForceSymbol,
    [Entry("force", "Force", "arrow-down-thin", "W", _HINT, force, takes="load", numbers=_numbers)],
)
