"""What a form is made of: rows of cells."""

from dataclasses import dataclass, field
from typing import Any, Literal

from mechsim_core import Model
from mechsim_core.model.errors import Key
from mechsim_core.model.expressions import units

Kind = Literal["value", "text", "paragraph", "names", "choice", "open choice", "flag", "grid", "note"]
"""An open choice takes typed text too. A note is only read."""


@dataclass(frozen=True)
class Cell:
    """One editor. ``value`` is None where the file says nothing, and ``default`` is then what holds."""

    key: Key
    kind: Kind
    quantity: units.Quantity | None = None
    options: tuple[str, ...] = ()
    captions: tuple[str, ...] = ()
    """What the options are called, if not by their own names."""
    varies: bool = False
    """Whether it may be a formula of time, and so gets a curve."""
    value: Any = field(default=None, compare=False)
    default: Any = field(default=None, compare=False)
    heading: tuple[str, ...] = field(default=(), compare=False)
    """The unit of each of a table's columns."""
    model: Model | None = field(default=None, compare=False, repr=False)
    """Its parameters tell which terms of a formula are of the cell's kind."""


@dataclass(frozen=True)
class Row:
    """A label and its cells; with no cells, a heading. Rows that are equal need the same widgets."""

    label: str
    cells: tuple[Cell, ...] = ()
    tip: str = ""
