"""Sets blocks on numbered A4 pages. Sizes are in pixels, 96 to an inch."""

from collections.abc import Generator, Iterable
from typing import BinaryIO

from PySide6.QtCore import QBuffer, QMarginsF, QRectF
from PySide6.QtGui import QColor, QPageSize, QPainter, QPdfWriter

from ...widgets.theme import LIGHT
from .blocks import Block, Heading, Text
from .typesetting import Strip, Type, nothing, strips_of

_LEFT, _WIDTH, _TOP, _HEIGHT = 72, 666, 76, 980
_HEAD, _FOOT = 42, 1070


def print_pages(blocks: Iterable[Block], name: str, footnote: str, file: BinaryIO) -> Generator[float]:
    """Write a PDF in short steps, each of which yields the share that is done. Take them in the main thread."""
    strips, heading = list[Strip](), ""
    for block in blocks:
        heading = block.text if isinstance(block, Heading) else heading
        if isinstance(block, Text) and block.tone == "muted":  # it explains what is above it
            strips[-2:] = [strip._replace(keeps_next=True) for strip in strips[-2:]]
        strips += strips_of(block, _WIDTH, heading)
        yield 0.0
    pages, buffer = _pages(strips), QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setCreator("mechsim")
    writer.setTitle(f"{name}: sizing report")
    writer.setResolution(96)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        for number, page in enumerate(pages):
            if number:
                writer.newPage()
            _paint_margins(painter, name, footnote, f"Page {number + 1} of {len(pages)}")
            top: float = _TOP
            for strip in page:
                painter.save()
                painter.translate(_LEFT, top)
                strip.paint(painter)
                painter.restore()
                top += strip.height
                yield (number + (top - _TOP) / _HEIGHT) / len(pages)
    file.write(buffer.data().data())


def _pages(strips: list[Strip]) -> list[list[Strip]]:
    pages, room = list[list[Strip]](), 0.0
    for group in _kept_together(strips):
        if sum(strip.height for strip in group) > room:
            group = group[group[0].paint is nothing :]  # a page begins with no space
            if not group:
                continue
            group = [*group[0].above, *group]
            pages.append([])
            room = _HEIGHT
        pages[-1] += group
        room -= sum(strip.height for strip in group)
    return pages


def _kept_together(strips: list[Strip]) -> list[list[Strip]]:
    groups: list[list[Strip]] = [[]]
    for strip in strips:
        if sum(each.height for each in groups[-1]) + strip.height > _HEIGHT - 80:  # a table's header may come on top
            groups.append([])
        groups[-1].append(strip)
        if not strip.keeps_next:
            groups.append([])
    return [group for group in groups if group]


def _paint_margins(painter: QPainter, name: str, footnote: str, number: str) -> None:
    kind = Type(10)
    for top, left, right in ((_HEAD, name, "Sizing report"), (_FOOT, footnote, number)):
        room = _WIDTH - kind.width(right)
        kind.write(painter, _LEFT, top, kind.shortened(left, room - 20), LIGHT.muted)
        kind.write(painter, _LEFT + room, top, right, LIGHT.muted)
    for level in (_HEAD + kind.line + 4, _FOOT - 4):
        painter.fillRect(QRectF(_LEFT, level, _WIDTH, 0.5), QColor(LIGHT.muted))
