"""What a module of this package declares."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from mechsim_core.model.document import Joint
from mechsim_core.model.expressions.numbers import Numbers

from ..canvas.layout import JointSymbol, LoadSymbol
from ..editor.building.entry import Entry

USUAL_RADIUS = 0.02
"""Of a wheel (m), where the sketch suggests none."""


@dataclass(frozen=True)
class Kind:
    """A kind of joint or load, as the window knows it. Its ``name`` is its ``type`` in the file."""

    name: str
    symbol: type[JointSymbol] | type[LoadSymbol]
    tools: Sequence[Entry]
    words: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """The inspector's label and tip for each key that means something of its own here."""
    needs: Mapping[str, Any] = field(default_factory=dict)
    """Values for the keys that a part must have when it is changed to this type."""
    fitted: Callable[[Numbers, Joint, complex], dict[str, Any]] | None = None
    """Better ones for a joint, from the old joint and the offset (m) between its points in the first body's frame."""
