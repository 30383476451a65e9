"""A slot, in which a pin runs."""

import cmath
from collections.abc import Sequence

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, body_of
from mechsim_core.model.errors import ModelError

from ...canvas.bodies import PIN
from ...canvas.layout import Depth
from ...canvas.painting import symbols
from ...canvas.painting.pen import Pen
from ...canvas.painting.sheet import translucent
from ...editor.building.draft import Draft
from ...editor.building.entry import Entry
from ...editor.snapping import Spot
from ...editor.typed.vectors import guide_numbers
from ..kind import Kind
from .guide import GuideSymbol, guide_at


class SlotSymbol(GuideSymbol):
    depth = Depth.OVER_LINKS
    pinned = slice(1, 2)

    def paint(self, pen: Pen) -> None:
        (start, end), along = self.reach(pen.placements, pen.travel[self.name]), self.along(pen.placements)
        if self.first.body == GROUND:
            for side in (1j * along, -1j * along):
                pen.fixed_surface(start + 1.5 * pen.unit * side, end + 1.5 * pen.unit * side, side)
        pen.use_body(self.first.body)
        pen.sheet.polygon(symbols.stadium(start, end, 1.5 * pen.unit))
        pen.sheet.use(pen.theme.ink, translucent(pen.theme.paper, 0.85), pen.line)
        pen.sheet.polygon(symbols.stadium(start, end, 1.15 * PIN * pen.unit))


def slot(draft: Draft, spots: Sequence[Spot]) -> None:
    """A slot in which a point runs. A drag gives its direction."""
    spot = spots[0]
    carrier, along = guide_at(draft, spots)
    if spot.point is None or body_of(spot.point) == carrier:
        raise ModelError("A slot goes on the point that is to run in it.")
    axis = tidy(cmath.phase(along) - draft.placements[carrier].angle)
    draft.add("joints", "slot", {"type": "slot", "between": [draft.point(carrier, spot.at), spot.point], "axis": axis})


_HINT = "Click a point to run it in a slot, or drag from it along the slot."
KIND = Kind(
    "slot", SlotSymbol, [Entry("slot", "Slot", "ray-vertex", "O", _HINT, slot, takes="guide", numbers=guide_numbers)]
)
