"""A slider: a block on a guide."""

import cmath
from collections.abc import Sequence
from functools import cached_property

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, Slider

from ...canvas.bodies import BLOCK
from ...canvas.geometry import Range, heading
from ...canvas.layout import Depth
from ...canvas.painting import symbols
from ...canvas.painting.pen import Pen
from ...editor.building.draft import Draft, pair
from ...editor.building.entry import Entry
from ...editor.snapping import Spot
from ...editor.typed.vectors import guide_numbers
from ..kind import Kind
from .guide import GuideSymbol, guide_at


class SliderSymbol(GuideSymbol):
    joint: Slider
    depth = Depth.UNDER_LINKS
    rider = BLOCK.real

    def shape_bodies(self) -> None:
        super().shape_bodies()
        if self.second.body != GROUND:
            angle = self.layout.numbers.of(self.joint.axis) - self.layout.numbers.of(self.joint.angle)
            self.layout.bodies[self.second.body].blocks.append((self.second.local, angle))

    @cached_property
    def rider_span(self) -> Range:
        start, half = self.layout.start, self.rider * self.layout.unit
        axis = self.along(start) * heading(-start[self.second.body].angle)
        return self.layout.length(self.second, axis) or (-half, half)

    def paint(self, pen: Pen) -> None:
        """Draw a fixed guide as a surface under the block, and a moving one as a rod through it."""
        start, end = self.reach(pen.placements, pen.travel[self.name])
        if self.first.body == GROUND:
            down = self.support_side(pen.placements)
            drop = down * BLOCK.imag * pen.unit
            pen.fixed_surface(start + drop, end + drop, down)
        else:
            pen.use_body(self.first.body)
            pen.sheet.polygon(symbols.strip(start, end, 0.45 * pen.unit))


def slider(draft: Draft, spots: Sequence[Spot]) -> None:
    """A block on a guide, pinned to the point that it is put on. A drag gives the guide's direction."""
    spot = spots[0]
    carrier, along = guide_at(draft, spots)
    corners = [pair(draft.width * corner) for corner in (1.5 + 0.9j, -1.5 + 0.9j, -1.5 - 0.9j, 1.5 - 0.9j)]
    block = draft.body("block", spot.at, cmath.phase(along), shape="plate", outline=corners)
    rider = draft.end(block, spot if spot.point else Spot(spot.at))
    axis = tidy(cmath.phase(along) - draft.placements[carrier].angle)
    between = [draft.point(carrier, spot.at), rider]
    draft.add("joints", "slider", {"type": "slider", "between": between, "axis": axis, "angle": axis})


_HINT = "Click a point to put it on a slider, or drag from it along the guide."
KIND = Kind(
    "slider",
    SliderSymbol,
    [Entry("slider", "Slider", "tune-variant", "S", _HINT, slider, takes="guide", numbers=guide_numbers)],
)
