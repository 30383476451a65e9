"""The table of plots, which the window and the command line share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mechsim_core import Model
from mechsim_core.model.channels import channels_of
from mechsim_core.model.dyads import driven_dyads

from ..live.history import History, Span
from . import channels
from .branches import branches
from .figure import Figure
from .rank import rank


@dataclass(frozen=True)
class Plot:
    """A kind of plot. ``describe`` takes a choice of names out of ``options``, which starts as ``first_choice``."""

    title: str
    hint: str
    describe: Callable[[History, Span, Sequence[str]], Figure]
    suits: Callable[[Model], bool]
    """Whether a model shows this plot unasked."""
    options: Callable[[Model], list[str]] = lambda _: []
    first_choice: Callable[[Model], list[str]] = lambda _: []
    chooses_x_axis: bool = False
    """If so, the first name of a choice is the x axis."""


def _reactions(model: Model) -> list[str]:
    return [name for name, channel in channels_of(model).items() if channel.role == "reaction"]


PLOTS = (
    Plot(
        "Reactions",
        "The forces in the joints, and the drivers' efforts",
        channels.reactions,
        suits=lambda model: bool(model.joints),
        options=_reactions,
        first_choice=channels.reaction_channels,
    ),
    Plot(
        "Branches",
        "The signed angles of a two-link group, and the side that it is on",
        branches,
        suits=lambda model: bool(driven_dyads(model)),
        options=lambda model: [dyad.joints[1] for dyad in driven_dyads(model)],
    ),
    Plot("Rank", "The rank of the constraint matrix, and its smallest singular value", rank, suits=lambda _: True),
    Plot(
        "Energy",
        "Kinetic and potential energy, and the drift of their balance",
        channels.energy,
        suits=lambda model: not driven_dyads(model) and not model.view.plot,
    ),
    Plot(
        "Channels",
        "Any channel against any other",
        channels.free,
        suits=lambda model: bool(model.view.plot),
        options=lambda model: list(channels_of(model)),
        first_choice=channels.free_channels,
        chooses_x_axis=True,
    ),
)


def default_figures(history: History) -> list[Figure]:
    """Return the plots that the window would open with, over the whole of a history."""
    model = history.model
    if not history:
        return [Figure("Nothing moved", (0, 1), [], history.stop.message if history.stop else "")]
    span = history.span if history.span.length else Span(0, 1)
    return [plot.describe(history, span, plot.first_choice(model)) for plot in PLOTS if plot.suits(model)]
