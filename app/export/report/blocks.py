"""What a report is made of, as plain data. Sizes are in pixels, 96 to an inch."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtGui import QPainter

Paint = Callable[[QPainter, float, float], None]
"""Fills a width and a height, from the origin."""


class Heading(NamedTuple):
    """Level 0 is the title, 1 a section and 2 a part of one. A heading stays on the page of what follows it."""

    text: str
    level: int = 1


class Text(NamedTuple):
    """A paragraph. A ``warning`` has a bar beside it, and a ``muted`` one is a caption to what is above it."""

    text: str
    tone: str = "ink"
    """The name of a colour in the theme."""


class Table(NamedTuple):
    """The columns that are ``numeric`` are set to the right. The ``flagged`` rows are tinted."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[int] = ()
    flagged: Sequence[int] = ()


class Plates(NamedTuple):
    """Drawings side by side, in a row of ``places`` equal places."""

    paints: Sequence[Paint]
    height: float
    places: int = 1


Block = Heading | Text | Table | Plates
