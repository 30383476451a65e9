"""A rope over eyes and pulleys, which sags when it is slack."""

import math
from collections.abc import Sequence
from itertools import pairwise

from mechsim_core.model.document import GROUND, PointName, Rope
from mechsim_core.model.document.rope_path import Strand, path_length, strands_of
from mechsim_core.model.errors import ModelError
from mechsim_core.model.pose import Poses, rope_bends

from ...canvas.bodies import PIN
from ...canvas.geometry import Box, Range, Segment, direction
from ...canvas.layout import JointSymbol, Layout
from ...canvas.painting.pen import Label, Pen
from ...editor.building.draft import Draft
from ...editor.building.entry import Entry
from ...editor.snapping import Spot
from ..kind import Kind

_SAG_PIECES = 24
_DEEPEST_SAG = 0.4
"""As a share of the strand."""


class RopeSymbol(JointSymbol):
    joint: Rope

    def __init__(self, layout: Layout, name: str) -> None:
        super().__init__(layout, name)
        self._anchors = [layout.anchors[point] for point in self.joint.route]
        has_radii = len(self.joint.radii) in (0, len(self.joint.via))  # it is drawn while they are being typed, too
        self._bends = rope_bends(layout.numbers, self.joint) if has_radii else [0.0] * len(self._anchors)

    def strands(self, placements: Poses) -> list[Strand]:
        """Return its straight parts, as if it were taut."""
        return strands_of([anchor.at(placements) for anchor in self._anchors], self._bends)

    def segments(self, placements: Poses) -> list[Segment]:
        return [(strand.start, strand.end) for strand in self.strands(placements)]

    def coordinate(self, placements: Poses) -> float:
        return path_length(self.strands(placements), self._bends)

    def along(self, placements: Poses) -> complex:
        """The way in which a winch at its first end pays it out."""
        start, end = self.segments(placements)[0]
        return direction(end - start)

    def reach(self, placements: Poses, travel: Range) -> Sequence[complex]:
        pulleys = zip(self._anchors, self._bends, strict=True)
        return [at for anchor, bend in pulleys for at in Box.around([anchor.at(placements)]).grown(abs(bend))]

    def label(self, placements: Poses, colour: str) -> Label:
        start, end = self.segments(placements)[-1]
        return Label(self.name, (start + end) / 2, 1j * direction(end - start), 1.0, colour)

    def paint(self, pen: Pen) -> None:
        """Paint its pulleys and eyes, and then the rope."""
        sheet, strands = pen.sheet, self.strands(pen.placements)
        centres = [anchor.at(pen.placements) for anchor in self._anchors[1:-1]]
        for centre, bend in zip(centres, self._bends[1:-1], strict=True):
            sheet.use(pen.theme.ink, pen.theme.grid, width=1)
            sheet.circle(centre, abs(bend) or 1.5 * PIN * pen.unit)
            sheet.use(pen.theme.ink, pen.theme.paper)
            sheet.circle(centre, min(PIN * pen.unit, abs(bend) / 3 or math.inf))
        path = path_length(strands, self._bends)
        spare = 0.0 if self.joint.length is None else self.layout.numbers.of(self.joint.length) - path
        spare = pen.row.get(f"{self.name}.slack", 0.0 if self.name in self.layout.worked else spare)
        straight = sum(abs(strand.end - strand.start) for strand in strands) or 1.0
        sheet.use(pen.theme.ink, width=2.2)
        sheet.lines(_sagging(strand, spare / straight) for strand in strands)
        for centre, bend, (into, out) in zip(centres, self._bends[1:-1], pairwise(strands), strict=True):
            if bend:
                sheet.arc(centre, abs(bend), into.angle - math.copysign(math.pi / 2, bend), out.angle - into.angle)


def _sagging(strand: Strand, spare: float) -> list[complex]:
    """Return a parabola that is longer than a strand by a ``spare`` share, and hangs to its lower side."""
    span = strand.end - strand.start
    if not spare > 1e-7:
        return [strand.start, strand.end]
    side = -1j if span.real > 0.3 * span.imag else 1j  # falls that are all but upright bow alike, and do not cross
    sag = span * side * min(math.sqrt(3 * spare / 8), _DEEPEST_SAG)
    shares = (piece / _SAG_PIECES for piece in range(_SAG_PIECES + 1))
    return [strand.start + span * share + 4 * sag * share * (1 - share) for share in shares]


def rope(draft: Draft, spots: Sequence[Spot]) -> None:
    """A rope through some spots in turn. From one spot, that hangs from the ground above it."""
    first, *between, last = spots if len(spots) > 1 else (Spot(spots[0].at + 10j * draft.step), spots[0])
    if len({spot.body or GROUND for spot in (first, *between, last)}) < 2:
        raise ModelError("A rope goes from a body to another, or to the ground.")
    start, via = draft.point_at(first), [_guide_at(draft, spot) for spot in between]
    table: dict[str, object] = {"type": "rope", "between": [start, draft.point_at(last)]}
    if via:
        table["via"] = [point for point, _ in via]
    if any(radius for _, radius in via):
        table["radii"] = [radius for _, radius in via]
    draft.add("joints", "rope", table)


def _guide_at(draft: Draft, spot: Spot) -> tuple[PointName, float | str]:
    """Return the centre and the radius of the disc at a spot, or else an eye there."""
    body = draft.model.bodies.get(spot.body or GROUND)
    if body and body.shape == "disc" and body.radius and body.points:
        return f"{spot.body}.{next(iter(body.points))}", body.radius
    return draft.point_at(spot), 0


_WORDS = {
    "between": ("Ends", "Its force is reported on the second; f is its tension."),
    "via": ("Passes through", "Its eyes and pulleys in turn, as body.POINT."),
    "radii": ("Pulley radii", "One for each point that it passes through; 0 is an eye."),
    "length": ("Length", "Empty: taut as assembled. A longer rope starts slack."),
    "restitution": ("Rebound", "The share of its speed that a load keeps when the rope snaps taut."),
}

_HINT = "Click its points in turn; a disc on the way is a pulley. Click the last again, or press Enter."
KIND = Kind("rope", RopeSymbol, [Entry("rope", "Rope", "hook", "", _HINT, rope, "plate", takes="ends")], _WORDS)
