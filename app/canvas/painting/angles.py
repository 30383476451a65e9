"""Paints the angles θ₁ and θ₂ of a two-link group on the mechanism."""

import cmath
from typing import NamedTuple

from mechsim_core.model.document import Slider
from mechsim_core.model.dyads import Dyad

from ..frame import Frame
from ..geometry import direction, heading
from . import symbols
from .sheet import Sheet, translucent

_RADIUS, _RAY = 30, 44  # pixels
_SMALLEST_SPAN = 0.02  # rad; a shorter arc has no room for its head


class Corner(NamedTuple):
    """An angle ``at`` a world point, from the direction ``start`` anticlockwise through ``span`` (rad)."""

    at: complex
    start: float
    span: float


def corners(dyad: Dyad, frame: Frame) -> tuple[Corner, Corner]:
    """Return θ₁ and θ₂, as their channels measure them."""
    joints = frame.scene.model.joints
    first, inner, last = dyad.joints

    def toward(start: str, end: str) -> complex:
        for name, sign in ((end, 1), (start, -1)):
            if isinstance(joints[name], Slider):  # it lies at infinity, to the left of its guide
                return sign * 1j * (frame.scene.joints[name].along(frame.placements) or 1)
        return frame.joint(end) - frame.joint(start)

    def corner(at: str, start: str, end: str) -> Corner:
        ray = direction(toward(at, start))
        return Corner(frame.joint(at), cmath.phase(ray), cmath.phase(toward(at, end) / ray))

    second = corner(last, inner, first) if isinstance(joints[inner], Slider) else corner(inner, first, last)
    return second if isinstance(joints[first], Slider) else corner(first, last, inner), second


def paint_angles(sheet: Sheet, dyad: Dyad, frame: Frame, colours: tuple[str, str]) -> None:
    """Paint each as a sector between its two rays, with a head that gives its sign."""
    view, both = sheet.view, corners(dyad, frame)
    named = [("θ₁ = θ₂", both[1], colours[1])] if both[0] == both[1] else zip(("θ₁", "θ₂"), both, colours, strict=True)
    for text, (at, start, span), colour in named:
        arc = symbols.arc(at, _RADIUS / view.scale, start, start + span)
        sheet.use(None, translucent(colour, 0.14))
        sheet.polygon([at, *arc])
        sheet.use(colour, width=1, dashed=True)
        sheet.lines([at, at + _RAY / view.scale * heading(angle)] for angle in (start, start + span))
        if abs(span) > _SMALLEST_SPAN:
            sheet.pixel_arrow([view.to_screen(point) for point in arc], colour)
        size = sheet.text_size(text)
        place = view.to_screen(at + (_RADIUS + 4 + abs(size) / 2) / view.scale * heading(start + span / 2)) - size / 2
        sheet.pixel_plate(place, size)
        sheet.pixel_text(place, text, colour)
