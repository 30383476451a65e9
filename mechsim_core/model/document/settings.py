"""The tables that say how a mechanism is run, studied and shown."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, FiniteFloat

from ..expressions import units
from .values import LENGTH, SIZE, Element, Measures, Pair, PointName, Value

_LIST_AS_TEXT = BeforeValidator(lambda given: "; ".join(map(str, given)) if isinstance(given, list) else given)


class RunSettings(Element):
    """Defaults for a run."""

    time: Annotated[Value | None, Measures(units.TIME, "not negative")] = None
    dt: Annotated[Value | None, Measures(units.TIME, "positive")] = None
    tolerance: Annotated[Value | None, Measures(units.COUNT, "positive")] = None
    check_chaos: bool = True
    """Whether a model with play or flexible bars is run again from a disturbed start, to see if its peaks repeat."""


class Study(Element):
    """A sweep over the lists or ranges in ``vary``, or a draw of ``samples`` builds within the ± ``tolerances``."""

    description: str = ""
    vary: dict[str, Annotated[str, _LIST_AS_TEXT]] = {}
    tolerances: dict[str, Value] = {}
    samples: int = 200
    seed: int = 0
    measures: tuple[str, ...] = ()
    time: Annotated[Value | None, Measures(units.TIME, "positive")] = None
    after: Annotated[Value, Measures(units.TIME, "not negative")] = 0
    tolerance: Annotated[Value | None, Measures(units.COUNT, "positive")] = None


class Backdrop(Element):
    """A picture behind the canvas. Its numbers are plain, in m and rad, so that no edit of the model can spoil them."""

    file: str
    """A PNG, JPEG or SVG, from the model file's folder."""
    center: tuple[FiniteFloat, FiniteFloat] = (0, 0)
    width: Annotated[FiniteFloat, Field(gt=0, le=1e9)]
    angle: FiniteFloat = 0
    opacity: Annotated[float, Field(ge=0, le=1)] = 0.5
    hidden: bool = False


class Distance(Element):
    """A dimension of the drawing, in the start pose. If ``fixed``, it holds in reshapes; it never acts in a run."""

    between: tuple[PointName, PointName]
    fixed: Annotated[Value | None, SIZE] = None


class View(Element):
    """How the window first shows the model. None of it changes a result."""

    traces: tuple[PointName, ...] = ()
    reactions: tuple[str, ...] = ()
    """The joints whose reactions are plotted."""
    plot: tuple[str, ...] = ()
    """Channels for the free plot: the first is its x axis, the rest are its curves."""
    plots: dict[str, bool] = {}
    """The plots that are switched on or off, by name. Any other shows if it suits the model."""
    curves: dict[str, tuple[str, ...]] = {}
    """What each plot shows, by its name, in place of ``reactions`` and ``plot``. Unknown names are passed over."""
    space: tuple[str, ...] = ()
    """Two position channels, for the axes of the configuration space."""
    circles: Annotated[tuple[tuple[Value, Value, Value], ...], LENGTH] = ()
    """Construction circles to draw: x, y and a radius each."""
    speed: Annotated[Value, Measures(units.COUNT, "positive")] = 1
    """Simulated seconds in each second of playback."""
    magnify: Literal["auto"] | Annotated[FiniteFloat, Field(ge=1, le=1e6)] | None = None
    """How much bending and play are enlarged in the drawing. Unless it is given, only bending is, to suit the run."""
    order: int | None = None
    """The place of a preset in the gallery."""
    gravity: Annotated[Pair | None, Measures(units.ACCELERATION)] = None
    """What the window's switch brings back, while the model's gravity is off."""
    backdrop: Backdrop | None = None
