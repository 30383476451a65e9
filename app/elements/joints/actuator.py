"""An actuator: a cylinder with its barrel at the first point and its rod at the second."""

from collections.abc import Sequence

from mechsim_core.model.document import GROUND
from mechsim_core.model.errors import ModelError

from ...canvas.geometry import direction
from ...canvas.layout import JointSymbol
from ...canvas.painting import symbols
from ...canvas.painting.pen import Pen
from ...canvas.painting.sheet import translucent
from ...editor.building.draft import Draft
from ...editor.building.entry import Entry
from ...editor.snapping import Spot
from ...editor.typed.number import Made, Number
from ...editor.typed.seats import seat_numbers
from ...editor.typed.strokes import actuator_numbers
from ..kind import Kind

_BORE, _ROD, _EYE = 1.25, 0.4, 1.0
"""Half the width of a cylinder's barrel and of its rod, and the radius of an eye, in units."""


class ActuatorSymbol(JointSymbol):
    def paint(self, pen: Pen) -> None:
        """Paint a barrel of fixed length, cut open to show its piston, and the rod."""
        ((base, eye),) = self.segments(pen.placements)
        along, length, (low, high) = direction(eye - base), abs(eye - base), pen.travel[self.name]
        unit = min(pen.unit, max(low, high / 4) / 8)
        bottom, mouth = 1.8 * unit, min(max(0.72 * low, 0.3 * high), length - 1.2 * unit)
        room = max(mouth - bottom - 1.6 * unit, 0)
        # A stroke that is longer than the barrel is shown shortened, as a telescopic one's would be.
        piston = (bottom + mouth) / 2 + (length - (low + high) / 2) * min(room / (high - low or 1), 1)
        pen.sheet.use(pen.theme.ink, pen.theme.grid)
        pen.sheet.polygon(symbols.strip(base, base + along * bottom, _ROD * unit))
        pen.sheet.polygon(symbols.strip(base + along * bottom, base + along * mouth, _BORE * unit))
        pen.sheet.use(None, translucent(pen.theme.accent, 0.3))
        pen.sheet.polygon(symbols.strip(base + along * bottom, base + along * piston, _BORE * unit))
        pen.sheet.use(pen.theme.ink, pen.theme.paper)
        pen.sheet.polygon(symbols.strip(base + along * piston, eye, _ROD * unit))
        for end in (base, eye):
            pen.sheet.circle(end, _EYE * unit)
        pen.solid(base + along * (piston - 0.3 * unit), base + along * (piston + 0.3 * unit), _BORE * unit)


def actuator(draft: Draft, spots: Sequence[Spot]) -> None:
    """A cylinder from its base to its rod's end. From one spot, that is the rod's end and the base is on the ground."""
    base, eye = spots if len(spots) > 1 else (Spot(spots[0].at - (6 + 8j) * draft.step), spots[0])
    if (base.body or GROUND) == (eye.body or GROUND):
        raise ModelError("An actuator goes from a body to another, or to the ground.")
    draft.add("joints", "actuator", {"type": "actuator", "between": [draft.point_at(base), draft.point_at(eye)]})


def _numbers(made: Made) -> list[Number]:
    """An actuator's stroke and its time, and the places of its ends along links."""
    return [*actuator_numbers(made), *seat_numbers(made)]


_WORDS = {
    "between": ("Base and rod end", "The actuator's coordinate is the distance between them."),
    "friction": ("Seal force", "A constant force against its motion. It sticks until that is overcome."),
}

_HINT = "Drag a cylinder from its base to its rod's end. Type its stroke to drive it."
KIND = Kind(
    "actuator",
    ActuatorSymbol,
    [Entry("actuator", "Actuator", "needle", "A", _HINT, actuator, takes="ends", numbers=_numbers)],
    _WORDS,
)
