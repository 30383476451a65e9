"""Paints what is measured on the drawing: the grid and its scale bar, gravity, traces, and arrows with their legend."""

import cmath
import math
from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QPainter

from ...widgets.polylines import stroke
from ..arrows import Arrow, vectors
from ..frame import Frame
from ..geometry import direction, round_down
from .sheet import Sheet

REFERENCE = 56
"""The length in pixels of an arrow of the legend's size."""
LONGEST = 3.5 * REFERENCE
"""An arrow that would be longer is cut short and marked with a break."""
_COLOURS = {Arrow.REACTION: 1, Arrow.VELOCITY: 2, Arrow.ACCELERATION: 6, Arrow.APPLIED: 3, Arrow.INERTIA: 4}
_PREFIXES = {-3: "n", -2: "µ", -1: "m", 0: "", 1: "k", 2: "M", 3: "G"}
_GRAVITY_ARROW = 32  # pixels
_TRACE_STEP, _TRACE_POINTS = 5, 2000


def with_prefix(value: float, unit: str) -> str:
    """Return a positive SI value as an engineer writes it: ``20 mm``, ``5 kN``."""
    power = math.floor(math.log10(value) / 3 + 1e-9)
    return f"{value / 1000.0**power:.3g} {_PREFIXES[power]}{unit}" if power in _PREFIXES else f"{value:.3g} {unit}"


def grid_step(scale: float) -> float:
    """Return the grid's spacing (m) at ``scale`` pixels a metre."""
    return round_down(100 / scale)


def paint_grid(sheet: Sheet) -> None:
    """Paint lines at round coordinates."""
    view, step = sheet.view, grid_step(sheet.view.scale)
    low, high = view.visible()
    sheet.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    sheet.use(sheet.theme.grid, width=1)
    xs, ys = (
        range(math.ceil(a / step), math.floor(b / step) + 1) for a, b in [(low.real, high.real), (low.imag, high.imag)]
    )
    sheet.lines([complex(x * step, low.imag), complex(x * step, high.imag)] for x in xs)
    sheet.lines([complex(low.real, y * step), complex(high.real, y * step)] for y in ys)
    sheet.painter.setRenderHint(QPainter.RenderHint.Antialiasing, True)


def paint_scale_bar(sheet: Sheet) -> None:
    """Paint one grid spacing, with its length, in the bottom left corner."""
    step = grid_step(sheet.view.scale)
    start, text = complex(14, sheet.view.height - 14), with_prefix(step, "m")
    end, size = start + step * sheet.view.scale, sheet.text_size(text)
    sheet.use(sheet.theme.muted)
    sheet.pixel_line([start - 5j, start, end, end - 5j])
    sheet.pixel_text(end + complex(4, 4 - size.imag), text, sheet.theme.muted)


def paint_caption(sheet: Sheet, text: str) -> None:
    """Paint a remark on the drawing's scale, over the scale bar."""
    size = sheet.text_size(text)
    corner = complex(12, sheet.view.height - 30 - size.imag)
    sheet.pixel_plate(corner, size, 0.88)
    sheet.pixel_text(corner, text, sheet.theme.ink)


def paint_gravity(sheet: Sheet, gravity: complex) -> None:
    """Paint the direction and size of gravity (m/s²), if there is any, in the bottom right corner."""
    if gravity:
        text, half = f"g = {abs(gravity):.4g} m/s²", _GRAVITY_ARROW / 2 * direction(gravity).conjugate()
        size = sheet.text_size(text)
        corner = complex(sheet.view.width - 12, sheet.view.height - 10) - size
        middle = corner + complex(size.real / 2, -_GRAVITY_ARROW / 2 - 4)
        sheet.pixel_arrow([middle - half, middle + half], sheet.theme.muted)
        sheet.pixel_text(corner, text, sheet.theme.muted)


def paint_trace(sheet: Sheet, path: NDArray[np.complex128], colour: str) -> None:
    """Paint the path of a point. Of a very long path, only the latest part is drawn."""
    pixels = sheet.view.all_to_screen(path[np.isfinite(path)])
    if len(pixels) < 2:
        return
    steps = np.cumsum(np.abs(np.diff(pixels))) // _TRACE_STEP
    kept = np.concatenate([pixels[:1], pixels[1:][np.diff(steps, prepend=0) > 0], pixels[-1:]])
    sheet.use(colour, width=1.4)
    stroke(sheet.painter, kept[-_TRACE_POINTS:])


def paint_arrows(
    sheet: Sheet, frame: Frame, kinds: Collection[Arrow], sizes: Mapping[str, float], indeterminate: Collection[str]
) -> None:
    """Paint vectors to scale, and their legend. ``sizes`` has the value of a reference arrow for each unit."""
    legend: list[tuple[str, str, str]] = []
    notes: dict[str, tuple[str, str]] = {}
    for kind in (kind for kind in Arrow if kind in kinds):
        colour, size = sheet.theme.series[_COLOURS[kind]], sizes.get(kind.unit)
        legend.append(("solid", f"{kind.value}: {with_prefix(size, kind.unit) if size else 'none'}", colour))
        for owner, at, value in vectors(kind, frame):
            start = sheet.view.to_screen(at)
            hollow = kind is Arrow.REACTION and owner in indeterminate
            if hollow:
                notes["hollow"] = "Indeterminate: shared as by equally stiff joints", colour
            if not cmath.isfinite(value):
                _unbounded_mark(sheet, start)
                notes["unbounded"] = "Unbounded in this pose", sheet.theme.error
            elif size and sheet.view.shows(start, LONGEST):
                shaft = value.conjugate() * REFERENCE / size
                if abs(shaft) > LONGEST:
                    _broken_arrow(sheet, start, start + LONGEST * direction(shaft), colour, hollow)
                    notes["broken"] = "Too long to draw to scale", sheet.theme.muted
                elif abs(shaft) > 2:
                    sheet.pixel_arrow([start, start + shaft], colour, hollow=hollow)
    _legend(sheet, legend + [(style, *note) for style, note in sorted(notes.items(), key=lambda n: n[0] != "hollow")])


def _unbounded_mark(sheet: Sheet, pixel: complex) -> None:
    sheet.use(sheet.theme.error, sheet.theme.paper, 1.8)
    sheet.circle(sheet.view.to_world(pixel), 9 / sheet.view.scale)
    sheet.pixel_text(pixel - sheet.text_size("∞") / 2, "∞", sheet.theme.error)


def _broken_arrow(sheet: Sheet, start: complex, end: complex, colour: str, hollow: bool) -> None:
    along, middle = direction(end - start), start + 0.6 * (end - start)
    zigzag = [middle + along * offset for offset in (-6, -3 + 6j, 3 - 6j, 6)]
    sheet.pixel_arrow([start, *zigzag, end], colour, hollow=hollow)


def _legend(sheet: Sheet, entries: list[tuple[str, str, str]]) -> None:
    """Paint rows of a sample (by its style), a text and a colour, in the top left corner."""
    if not entries:
        return
    height = sheet.text_size("").imag + 4
    width = REFERENCE + 20 + max(sheet.text_size(text).real for _, text, _ in entries)
    sheet.pixel_plate(8 + 8j, complex(width, height * len(entries) + 6), 0.88)
    for index, (style, text, colour) in enumerate(entries):
        start = complex(14, 11 + height * (index + 0.5))
        if style == "unbounded":
            _unbounded_mark(sheet, start + REFERENCE / 2)
        elif style == "broken":
            _broken_arrow(sheet, start, start + REFERENCE, colour, hollow=False)
        else:
            sheet.pixel_arrow([start, start + REFERENCE], colour, hollow=style == "hollow")
        sheet.pixel_text(start + complex(REFERENCE + 8, 2 - height / 2), text, sheet.theme.ink)
