"""Breaks blocks into strips that no page's end may cut. Sizes are in pixels, 96 to an inch."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QTextLayout, QTextOption

from ...widgets.theme import LIGHT
from .blocks import Block, Heading, Plates, Table, Text

_HEADINGS = {0: (22, 0), 1: (15, 18), 2: (12, 10)}
"""For each level, the size of its text and the space above it."""
_BODY, _SMALL, _LEADING = 11, 10, 1.35
_PAD, _AFTER = 5, 6
_FEW_ROWS = 8
"""A table of no more is kept on one page."""
_MOST_LINES = 12
"""A taller row of a table may go on overleaf."""


class Strip(NamedTuple):
    """Something as wide as the page, painted from the origin."""

    height: float
    paint: Callable[[QPainter], None]
    keeps_next: bool = False
    above: tuple["Strip", ...] = ()
    """What stands above it, if it is the first on a page."""


class Type:
    """A size and weight of text."""

    def __init__(self, size: int, *, bold: bool = False) -> None:
        self.font, self.line = QFont(), size * _LEADING
        self.font.setPixelSize(size)
        self.font.setBold(bold)
        self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self.font.setStyleStrategy(QFont.StyleStrategy.PreferNoShaping)  # a search would not find a ligature
        self.metrics = QFontMetricsF(self.font)

    def width(self, text: str) -> float:
        return max(map(self.metrics.horizontalAdvance, text.split("\n")))

    def wrap(self, text: str, width: float) -> list[str]:
        return [line for paragraph in text.split("\n") for line in self._lines(paragraph, width)]

    def shortened(self, text: str, width: float) -> str:
        return self.metrics.elidedText(text, Qt.TextElideMode.ElideRight, width)

    def write(self, painter: QPainter, x: float, top: float, text: str, colour: str = LIGHT.ink) -> None:
        painter.setFont(self.font)
        painter.setPen(QColor(colour))
        painter.drawText(QPointF(x, top + (self.line - self.metrics.height()) / 2 + self.metrics.ascent()), text)

    def _lines(self, text: str, width: float) -> Iterator[str]:
        if self.width(text) <= width:
            yield text
            return
        layout, option, units = QTextLayout(text, self.font), QTextOption(), text.encode("utf-16-le")
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            yield units[2 * line.textStart() :][: 2 * line.textLength()].decode("utf-16-le").rstrip()
        layout.endLayout()


def strips_of(block: Block, width: float, heading: str) -> list[Strip]:
    """Tables and plots that go on overleaf repeat the ``heading`` that they stand under."""
    match block:
        case Heading():
            size, above = _HEADINGS[block.level]
            lines = _paragraph(block.text, Type(size, bold=True), "accent" if block.level == 1 else "ink", width)
            return [strip._replace(keeps_next=True) for strip in (_space(above), *lines, _space(4))]
        case Text():
            kind = Type(_SMALL if block.tone == "muted" else _BODY)
            return [*_paragraph(block.text, kind, block.tone, width), _space(_AFTER)]
        case Table():
            return [*_table(block, width, heading), _space(_AFTER)] if block.rows else []
        case Plates():
            return [_plates(block, width)._replace(above=_continued(heading, width)), _space(_AFTER)]


def nothing(_: QPainter) -> None:
    """Paint a space."""


def _continued(heading: str, width: float) -> tuple[Strip, ...]:
    return tuple(strips_of(Heading(f"{heading}, continued", 2), width, "")[1:])


def _space(height: float) -> Strip:
    return Strip(height, nothing)


def _paragraph(text: str, kind: Type, tone: str, width: float) -> list[Strip]:
    indent = 10 * (tone == "warning")
    lines = kind.wrap(text, width - indent)

    def strip(number: int) -> Strip:
        def paint(painter: QPainter) -> None:
            if indent:
                painter.fillRect(QRectF(0, 0, 3, kind.line + 0.5), QColor(LIGHT.warning))
            kind.write(painter, indent, 0, lines[number], LIGHT.ink if indent else getattr(LIGHT, tone))

        return Strip(kind.line, paint, keeps_next=len(lines) > 1 and number in (0, len(lines) - 2))

    return [strip(number) for number in range(len(lines))]


def _plates(plates: Plates, width: float) -> Strip:
    def paint(painter: QPainter) -> None:
        for plate in plates.paints:
            painter.save()
            plate(painter, width / plates.places, plates.height)
            painter.restore()
            painter.translate(width / plates.places, 0)

    return Strip(plates.height, paint)


def _table(table: Table, width: float, heading: str) -> Iterator[Strip]:
    plain, bold = Type(_SMALL), Type(_SMALL, bold=True)
    wanted = [
        max(bold.width(title), *map(plain.width, cells)) + 2 * _PAD + 1
        for title, *cells in zip(table.header, *table.rows, strict=True)
    ]
    gaps = [2 * _PAD * (column - 1 in table.numeric and column not in table.numeric) for column in range(len(wanted))]
    widths = _shared(wanted, width - sum(gaps), is_text=not table.numeric)
    ends = accumulate(room + gap for room, gap in zip(widths, gaps, strict=True))
    edges = [(end - room, end) for end, room in zip(ends, widths, strict=True)]

    def strips(cells: Sequence[str], kind: Type, fill: str) -> Iterator[Strip]:
        columns = [kind.wrap(cell, room - 2 * _PAD) for cell, room in zip(cells, widths, strict=True)]
        for first in range(0, max(map(len, columns)), _MOST_LINES):
            yield _row([lines[first : first + _MOST_LINES] for lines in columns], edges, table.numeric, kind, fill)

    header = next(strips(table.header, bold, LIGHT.sides[0]))
    yield header._replace(keeps_next=True)
    above, last = (*_continued(heading, width), header), len(table.rows) - 1
    for number, cells in enumerate(table.rows):
        keeps_next = number < last and (last < _FEW_ROWS or number in (0, 1, last - 2, last - 1))
        for strip in strips(cells, plain, LIGHT.sides[1] if number in table.flagged else LIGHT.paper):
            yield strip._replace(above=above, keeps_next=keeps_next)


def _shared(wanted: list[float], width: float, *, is_text: bool) -> list[float]:
    """Return the columns' widths. If there is too little room, only the widest give way."""
    if sum(wanted) <= width:
        spare = min((width - sum(wanted)) / len(wanted), 30 if is_text else width)
        first = [each + spare for each in wanted[:-1]]
        return [*first, width - sum(first)]
    ordered = sorted(wanted)
    most = max((width - sum(ordered[:count])) / (len(ordered) - count) for count in range(len(ordered)))
    return [min(each, most) for each in wanted]


def _row(
    columns: list[list[str]], edges: list[tuple[float, float]], numeric: Sequence[int], kind: Type, fill: str
) -> Strip:
    height = max(map(len, columns)) * kind.line + 6

    def paint(painter: QPainter) -> None:
        painter.fillRect(QRectF(0, 0, edges[-1][1], height), QColor(fill))
        painter.setPen(QPen(QColor(LIGHT.grid).darker(105), 0.6))
        for level in (0, height):
            painter.drawLine(QPointF(0, level), QPointF(edges[-1][1], level))
        for column, lines in enumerate(columns):
            for number, line in enumerate(lines):
                x = edges[column][1] - _PAD - kind.width(line) if column in numeric else edges[column][0] + _PAD
                kind.write(painter, x, 3 + number * kind.line, line)

    return Strip(height, paint)
