"""Paints dimensions with any QPainter, on the screen or on a page. Everything here is in pixels.

For a dimensioned drawing of a whole model, paint its ``Picture``, and then
``paint_dimensions(Sheet(painter, view, theme), picture.frame, dimensions_of_model(picture.frame), units)``.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF

from mechsim_core.model.expressions.units import LENGTH

from ...canvas.frame import Frame
from ...canvas.geometry import direction
from ...canvas.painting.sheet import Sheet
from ...widgets.display_units import DisplayUnits
from .measuring import Dimension

_OFFSET, _NEXT_ROW, _ROWS = 34, 24, 6
"""From a part to its dimension line, from there to the next line if that is taken, and how many are tried."""
_HEAD, _GAP, _OVERSHOOT = 9, 7, 5


class _Figure(NamedTuple):
    """A dimension's ``line``, which has a head at each end, its extension lines, and the middle of its text."""

    line: list[complex]
    extensions: list[list[complex]]
    middle: complex


def paint_dimensions(
    sheet: Sheet,
    frame: Frame,
    dimensions: Iterable[Dimension],
    shown: DisplayUnits,
    lit: Sequence[Dimension] = (),
    avoided: Sequence[tuple[complex, complex]] = (),
) -> dict[Dimension, QRectF]:
    """Paint dimensions, the ``lit`` ones in the accent colour, and return where each one's text is.

    The texts keep off the ``avoided`` rectangles, each a corner and a size, if they can.
    """
    theme, boxes, texts = sheet.theme, dict[Dimension, QRectF](), []
    page = QRectF(0, 0, sheet.view.width, sheet.view.height)
    others = [_box(corner + size / 2, size) for corner, size in avoided]
    for dimension in dimensions:
        text = text_of(frame, dimension, shown)
        size = sheet.text_size(text) + 4
        figures = [
            _figure(sheet, frame, dimension, _OFFSET + row * _NEXT_ROW, side, size)
            for row in range(_ROWS)
            for side in (1, -1)
        ]
        figure, box = min(
            ((figure, _box(figure.middle, size)) for figure in figures),
            key=lambda each: (
                not page.contains(each[1]),
                any(map(each[1].intersects, boxes.values())),
                any(map(each[1].intersects, others)),
            ),
        )
        colour = theme.error if dimension.is_broken else theme.accent if dimension in lit else theme.ink
        _paint_figure(sheet, figure, colour)
        boxes[dimension] = box
        texts.append((figure.middle - size / 2, size, text, colour))
    for corner, size, text, colour in texts:
        sheet.pixel_plate(corner, size, 1)
        sheet.pixel_text(corner + 2, text, colour)
    return boxes


def text_of(frame: Frame, dimension: Dimension, shown: DisplayUnits) -> str:
    """Spell a dimension. As on any drawing, one that only reports is in brackets."""
    numbers, written = frame.scene.numbers, dimension.written
    is_nothing = abs(dimension.value) < 1e-9 * (frame.scene.unit if dimension.quantity == LENGTH else 1)
    text = shown.text(0.0 if is_nothing else dimension.value, dimension.quantity).replace(" deg", "°")
    if dimension.is_broken and written is not None:
        return f"{text}, but fixed at {shown.text(numbers.of(written), LENGTH)}"
    if (
        written in numbers.model.parameters
        and abs(numbers.of(str(written)) - dimension.value) < 1e-6 * frame.scene.unit
    ):
        text = f"{written} = {text}"
    if dimension.kind in ("x", "y"):
        return f"{dimension.kind}: {text}"
    return f"({text})" if dimension.kind == "distance" and dimension.name and written is None else text


def _figure(sheet: Sheet, frame: Frame, dimension: Dimension, offset: float, side: int, size: complex) -> _Figure:
    start, end = sheet.view.to_screen(dimension.start), sheet.view.to_screen(dimension.end)
    offset += min(frame.scene.unit * sheet.view.scale, _OFFSET)
    if dimension.kind == "angle":
        return _arc(start, dimension.value, offset + 10, size)
    if dimension.kind == "x":
        level = end.imag + side * (offset + 10)
        feet = complex(start.real, level), complex(end.real, level)
    elif dimension.kind == "y":
        level = end.real + side * math.copysign(offset + size.real / 2, end.real - start.real - 1)
        feet = complex(level, start.imag), complex(level, end.imag)
    else:
        normal = 1j * direction(end - start)
        outward = (start + end) / 2 - sheet.view.to_screen(frame.scene.box.centre) - 1e-3j
        normal *= side * math.copysign(1, (outward / normal).real)
        shift = normal * (offset + abs(normal.real) ** 4 * max(size.real / 2 - _OFFSET / 2, 0))
        feet = start + shift, end + shift
    extensions = [
        [at + _GAP * direction(foot - at), foot + _OVERSHOOT * direction(foot - at)]
        for at, foot in zip((start, end), feet, strict=True)
    ]
    span, middle = feet[1] - feet[0], (feet[0] + feet[1]) / 2
    if dimension.kind in ("x", "y") and abs(span) > 2 * size.real + 4 * _HEAD:  # the origin may be far out of view
        middle = feet[1] - direction(span) * (size.real + 2 * _HEAD)
    elif abs(span) > 1 and abs(span) < (hidden := _hidden(size, direction(span))) + 2 * _HEAD:
        middle = feet[1] + direction(span) * (hidden / 2 + 2 * _GAP)  # there is no room between the heads
        extensions.append([feet[1], middle])
    return _Figure(list(feet), extensions, middle)


def _arc(centre: complex, angle: float, radius: float, size: complex) -> _Figure:
    line = [centre + cmath.rect(radius, -angle * step / 32) for step in range(33)]
    # A narrow angle has no room for its text, which then stands across the x axis from the link.
    side = cmath.rect(1, -angle / 2 if abs(angle) > 0.7 else math.copysign(0.35, angle))
    base = [centre + _GAP, centre + radius + _OVERSHOOT]
    return _Figure(line, [base], centre + side * (radius + _reach(size, side) + 3))


def _reach(size: complex, way: complex) -> float:
    """Return how far a text reaches from its middle in a direction."""
    return (abs(way.real) * size.real + abs(way.imag) * size.imag) / 2


def _hidden(size: complex, way: complex) -> float:
    """Return how much a text covers of a line through its middle."""
    return 1 / max(abs(way.real) / size.real, abs(way.imag) / size.imag)


def _box(middle: complex, size: complex) -> QRectF:
    corner = middle - size / 2
    return QRectF(corner.real, corner.imag, size.real, size.imag)


def _paint_figure(sheet: Sheet, figure: _Figure, colour: str) -> None:
    line = figure.line
    sheet.use(colour, width=0.7)
    for extension in figure.extensions:
        sheet.pixel_line(extension)
    sheet.use(colour, width=1)
    sheet.pixel_line(line)
    if abs(line[-1] - line[0]) > 2 * _HEAD:
        sheet.use(None, colour)
        for tip, before in ((line[0], line[1]), (line[-1], line[-2])):
            back = _HEAD * direction(before - tip)
            corners = tip, tip + back * (1 + 0.3j), tip + back * (1 - 0.3j)
            sheet.painter.drawPolygon([QPointF(corner.real, corner.imag) for corner in corners])
