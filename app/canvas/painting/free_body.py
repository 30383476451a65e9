"""Paints a free-body diagram: an arrow for each force, an arc for each torque, and their values."""

import cmath
import math
from collections.abc import Callable, Collection, Sequence

from mechsim_core.model.expressions.units import FORCE, TORQUE, Quantity

from ..free_body import Action
from ..geometry import direction, heading
from . import symbols
from .labels import place_labels
from .pen import Label
from .sheet import Sheet

_COLOURS = {"joint": 1, "applied": 3, "inertia": 4}  # as the Arrows menu has them
_SHORTEST, _LONGEST = 18, 76  # pixels; the shortest still shows its direction
_FIRST_ARC, _NEXT_ARC = 24, 9
_ROUNDING = 1e-9  # of the largest


def paint_free_body(
    sheet: Sheet,
    actions: Sequence[Action],
    size: float,
    spell: Callable[[float, Quantity], str],
    indeterminate: Collection[Action],
) -> None:
    """Paint actions on a body of about ``size`` (m), which makes torques comparable with forces."""
    view = sheet.view
    largest = max((abs(each.force) for each in actions if cmath.isfinite(each.force)), default=0)
    least = _ROUNDING * max([largest, *(abs(each.torque) / size for each in actions if math.isfinite(each.torque))])
    labels, arcs = [], list[complex]()
    for action in actions:
        name, source, at, force, torque, _ = action
        colour, hollow = sheet.theme.series[_COLOURS[source]], action in indeterminate
        mark = " (indeterminate)" * hollow
        if not (cmath.isfinite(force) and math.isfinite(torque)):
            labels.append(Label(f"{name} → ∞", at, 1j, 8, sheet.theme.error))
            continue
        if abs(force) > least:
            tip = at + direction(force) * max(_LONGEST * abs(force) / largest, _SHORTEST) / view.scale
            sheet.pixel_arrow([view.to_screen(at), view.to_screen(tip)], colour, hollow=hollow)
            labels.append(Label(f"{name} {spell(abs(force), FORCE)}{mark}", tip, direction(force), 0, colour))
        if abs(torque) > least * size:
            radius, sweep = (_FIRST_ARC + _NEXT_ARC * arcs.count(at)) / view.scale, math.copysign(1.2, torque)
            arcs.append(at)
            middle = cmath.phase(-force) if abs(force) > least else -math.pi / 2
            points = symbols.arc(at, radius, middle - sweep, middle + sweep)
            sheet.pixel_arrow([view.to_screen(point) for point in points], colour, hollow=hollow)
            text = f"{name} {spell(abs(torque), TORQUE)}{mark}"
            labels.append(Label(text, at + radius * heading(middle), heading(middle), 0, colour))
    for label, corner, room in place_labels(labels, view, 1 / view.scale, sheet.text_size):
        sheet.pixel_plate(corner, room, 0.9)
        sheet.pixel_text(corner, label.text, label.colour)
