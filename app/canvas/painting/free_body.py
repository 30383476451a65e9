"""Paints a free-body diagram: an arrow for each force and an arc for each torque, and a card of their values."""

import cmath
import math
from collections.abc import Collection, Sequence
from typing import Protocol

from mechsim_core.model.expressions.units import FORCE, TORQUE, Quantity

from ..free_body import Action
from ..geometry import direction, heading
from . import symbols
from .labels import place_labels
from .pen import Label
from .sheet import Sheet

_COLOURS = {"joint": 1, "applied": 3, "inertia": 4}  # as the Arrows menu has them
_SHORTEST, _LONGEST = 18, 84  # pixels; the shortest still shows its direction
_FIRST_ARC, _NEXT_ARC = 24, 9
_UNSEEN = 5e-4  # of the largest, which is given to four digits
_COLUMN, _DIGIT = 66, 8  # pixels
_FOOT = 70  # pixels, for the arrow of gravity


class Units(Protocol):
    def unit(self, quantity: Quantity) -> str: ...

    def factor(self, quantity: Quantity) -> float:
        """Return the SI value of one such unit."""


def paint_actions(sheet: Sheet, actions: Sequence[Action], size: float, indeterminate: Collection[Action]) -> None:
    """Paint named arrows on a mechanism of about ``size`` (m), which makes torques comparable with forces."""
    view, finite = sheet.view, [action for action in actions if action.is_finite]
    largest = max((abs(each.force) for each in finite), default=0)
    least = _UNSEEN * max([largest, *(abs(each.torque) / size for each in finite)])
    labels = [Label(f"{each.name} → ∞", each.at, 1j, 8, sheet.theme.error) for each in actions if not each.is_finite]
    arcs: list[complex] = []
    for action in finite:
        name, source, at, force, torque, _ = action
        colour, hollow = sheet.theme.series[_COLOURS[source]], action in indeterminate
        if has_force := abs(force) > least:
            tip = at + direction(force) * max(_LONGEST * abs(force) / largest, _SHORTEST) / view.scale
            sheet.pixel_arrow([view.to_screen(at), view.to_screen(tip)], colour, hollow=hollow)
            labels.append(Label(name, tip, direction(force), 0, colour))
        if abs(torque) > least * size:
            radius, sweep = (_FIRST_ARC + _NEXT_ARC * arcs.count(at)) / view.scale, math.copysign(1.2, torque)
            arcs.append(at)
            middle = cmath.phase(-force) if has_force else -math.pi / 2
            points = symbols.arc(at, radius, middle - sweep, middle + sweep)
            sheet.pixel_arrow([view.to_screen(point) for point in points], colour, hollow=hollow)
            if not has_force:
                labels.append(Label(name, at + radius * heading(middle), heading(middle), 0, colour))
    for label, corner, room in place_labels(labels, view, 1 / view.scale, sheet.text_size):
        sheet.pixel_plate(corner, room)
        sheet.pixel_text(corner, label.text, label.colour)


def value_rows(actions: Sequence[Action], size: float, units: Units) -> list[list[str]]:
    """Return the force, its x and y, and the moment about the centre of mass: of each action, and then of their sum."""
    centre = next(action.at for action in actions if action.source == "inertia")
    wrenches = [(a.force, a.torque + ((a.at - centre).conjugate() * a.force).imag) for a in actions]
    finite = [wrench for wrench, action in zip(wrenches, actions, strict=True) if action.is_finite]
    force = max((abs(force) for force, _ in finite), default=0)
    moment = max((abs(moment) for _, moment in finite), default=0)
    # Neither column may magnify its rounding when only the other has anything in it.
    force, moment = max(force, 1e-3 * moment / size), max(moment, 0.1 * force * size)

    def spelled(value: float, largest: float, quantity: Quantity) -> str:
        factor = units.factor(quantity)
        decimals = min(max(3 - math.floor(math.log10(largest / factor or 1)), 0), 6)
        return f"{value / factor:z.{decimals}f}".replace("-", "−")

    def row(vector: complex, turning: float) -> list[str]:
        parts = (spelled(part, force, FORCE) for part in (abs(vector), vector.real, vector.imag))
        return [*parts, spelled(turning, moment, TORQUE)]

    rows = [row(*wrench) if a.is_finite else ["∞", "", "", ""] for wrench, a in zip(wrenches, actions, strict=True)]
    total = sum(force for force, _ in finite), sum(moment for _, moment in finite)
    return [*rows, row(*total) if len(finite) == len(actions) else ["–", "", "", ""]]


def paint_values(
    sheet: Sheet,
    body: str,
    actions: Sequence[Action],
    size: float,
    indeterminate: Collection[Action],
    units: Units,
    *,
    at_foot: bool,
) -> None:
    """Paint the card in a corner on the right, where it stands still and can be read while the body moves."""
    theme, line = sheet.theme, sheet.text_size("").imag + 1
    names = [f"On {body}", *(action.name + " *" * (action in indeterminate) for action in actions), "sum"]
    colours = [theme.muted, *(theme.series[_COLOURS[action.source]] for action in actions), theme.ink]
    rows = [[f"F, {units.unit(FORCE)}", "x", "y", f"M, {units.unit(TORQUE)}"], *value_rows(actions, size, units)]
    notes = ["M is about the centre of mass.", *["* Indeterminate: as if equally stiff."] * bool(indeterminate)]
    first = max(sheet.text_size(name).real for name in names)
    width = max(_COLUMN, _DIGIT * max(len(text.lstrip("−")) + 2 for row in rows[1:] for text in row))
    room = complex(first + 4 * width + 16, line * (len(rows) + len(notes)) + 8)
    corner = complex(sheet.view.width - room.real - 6, max(sheet.view.height - room.imag - _FOOT, 6) if at_foot else 6)
    sheet.pixel_plate(corner, room, 0.95)
    sheet.use(theme.muted, width=0.6)
    sheet.pixel_line([corner, corner + room.real, corner + room, corner + 1j * room.imag, corner])
    for number, (name, colour, row) in enumerate(zip(names, colours, rows, strict=True)):
        start = corner + complex(6, 4 + line * number)
        sheet.pixel_text(start, name, colour)
        for column, text in enumerate(row, 1):
            place = start + first + column * width - sheet.text_size(text).real
            sheet.pixel_text(place, text, theme.ink if number else theme.muted)
    sheet.use(theme.muted, width=0.6)
    rule = corner + complex(6, 3.5 + line * (len(rows) - 1))
    sheet.pixel_line([rule, rule + room.real - 14])
    for number, note in enumerate(notes, len(rows)):
        sheet.pixel_text(corner + complex(6, 4 + line * number), note, theme.muted)
