"""The table of plots, which the window and the command line share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mechsim_core import Model
from mechsim_core.model.channels import channels_of
from mechsim_core.model.document import View
from mechsim_core.model.dyads import driven_dyads
from mechsim_core.model.elasticity import has_play

from ..live.history import History, Span
from . import channels
from .branches import branches
from .figure import Figure
from .motor import effort_channels, motor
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
    shows_ideal: bool = True
    """Whether the ideal mechanism's curves go beside those of a real one."""

    @property
    def key(self) -> str:
        """Its name in a model's ``view.plots`` and ``view.curves``."""
        return self.title.lower()

    def choice(self, model: Model, view: View) -> list[str]:
        """Return the names to plot: those of the saved choice that still exist, or else the model's own."""
        options = set(self.options(model))
        wanted = view.curves.get(self.key)
        if wanted is None or (wanted and options.isdisjoint(wanted)):
            wanted = tuple(self.first_choice(model.model_copy(update={"view": view})))
        if self.chooses_x_axis and not (wanted and wanted[0] in options):
            wanted = ("t", *wanted[1:])
        return [name for name in wanted if name in options]


def _reactions(model: Model) -> list[str]:
    return [name for name, channel in channels_of(model).items() if channel.role == "reaction"]


def _has_own_plot(model: Model) -> bool:
    """Tell whether a model names channels to plot, other than those of the Motor plot."""
    motors = [(f"{driver.joint}.q", f"{name}.effort") for name, driver in model.drivers.items()]
    return bool(model.view.plot) and model.view.plot not in motors


PLOTS = (
    Plot(
        "Motor",
        "A motor's torque over a revolution, or an actuator's force over its stroke",
        motor,
        suits=lambda model: bool(model.drivers),
        options=effort_channels,
        first_choice=effort_channels,
    ),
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
    Plot(
        "Rank",
        "The rank of the constraint matrix, and its smallest singular value",
        rank,
        suits=lambda model: not (model.joints and all(map(has_play, model.joints.values()))),
        shows_ideal=False,
    ),
    Plot(
        "Energy",
        "Kinetic and potential energy, and the drift of their balance",
        channels.energy,
        suits=lambda model: not driven_dyads(model) and not model.view.plot,
        shows_ideal=False,
    ),
    Plot(
        "Channels",
        "Any channel against any other",
        channels.free,
        suits=_has_own_plot,
        options=lambda model: list(channels_of(model)),
        first_choice=channels.free_channels,
        chooses_x_axis=True,
    ),
)


def shown_plots(view: View, suited: Sequence[Plot], room: int = len(PLOTS)) -> list[Plot]:
    """Return the plots that are switched on, and then those that suit and are not switched off, while there is room.

    There is always room for the first plot, so that a motor's torque shows as soon as there is a motor.
    """
    chosen = [plot for plot in PLOTS if view.plots.get(plot.key)]
    unasked = [plot for plot in suited if plot.key not in view.plots]
    chosen += unasked[: max(room - len(chosen), PLOTS[0] in unasked)]
    return [plot for plot in PLOTS if plot in chosen]


def default_figures(history: History) -> list[Figure]:
    """Return the plots that the window would open with, over the whole of a history."""
    model = history.model
    if not history:
        return [Figure("Nothing moved", (0, 1), [], history.stop.message if history.stop else "")]
    span = history.span if history.span.length else Span(0, 1)
    suited = [plot for plot in PLOTS if plot.suits(model)]
    shown = shown_plots(model.view, suited) or suited
    return [plot.describe(history, span, plot.choice(model, model.view)) for plot in shown]
