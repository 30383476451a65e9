"""What the palette says of a tool."""

from dataclasses import dataclass
from typing import Literal

from ..typed.number import Offer
from .draft import Builder

ToolName = Literal["select", "pose", "place", "bar", "plate", "planetary", "designer", "curve"]
Takes = Literal["load", "ends", "guide", "joint", "undriven joint", "smooth joint"]
"""What a tool picks where several parts share a place: a body for its first spot, a body for each of its spots, the
carrier of a guide, or a joint."""


@dataclass(frozen=True)
class Entry:
    """A tool. ``key`` chooses it while the canvas has the focus; one with a ``builder`` can be dragged there."""

    name: str
    title: str
    icon: str
    key: str
    hint: str
    builder: Builder | None = None
    tool: ToolName = "place"
    takes: Takes | None = None
    numbers: Offer | None = None
    """What can be typed while the part is drawn, or just after: ``keys("loads", stiffness="Stiffness")``."""
