"""What the palette says of a tool."""

from dataclasses import dataclass
from typing import Literal

from .draft import Builder

ToolName = Literal["select", "pose", "place", "bar", "plate", "planetary"]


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
