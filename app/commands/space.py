"""The configuration space's command, table and figure."""

from __future__ import annotations

import argparse
import math
from typing import TYPE_CHECKING

import numpy as np

from mechsim_core.analysis.ideal_twin import AS_IDEAL, ideal_remark
from mechsim_core.exchange.results.tables import Column, DataTable, heading_of
from mechsim_core.model.dyads import driven_dyads
from mechsim_core.model.errors import ModelError, suggestion
from mechsim_core.model.expressions import units

from ..live.history import Array
from ..plots.figure import Curve, Figure, Marks, Pane
from ..plots.series import range_of
from ..views.cycle_figures import in_words
from ..widgets.shown_units import PLAIN, Spelling
from . import Exit, options

if TYPE_CHECKING:
    from mechsim_core import Space

_SIDES = ("one side (Γ₁)", "the other side (Γ₂)")
_SYMBOLS = {"xi": "ξ", "eta": "η", "theta1": "θ₁", "theta2": "θ₂", "phi": "φ", "psi": "ψ"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("--axes", metavar=("X", "Y"), nargs=2, help="the two position channels to plot")
    options.add_outputs(parser)


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core import configuration_space

    model = options.load_model(arguments)
    options.prepare(arguments)
    space = configuration_space(model)
    for name in arguments.axes or ():
        if name not in space.channels:
            raise ModelError(f"there is no position channel '{name}'{suggestion(name, space.channels)}")
    lines = [
        f"Branches: {len(space.branches)}{'' if space.is_complete else ' or more'}. Singular poses: {space.crossings}.",
        *[AS_IDEAL] * space.is_idealised,
    ]
    options.finish(
        arguments,
        space.summary(),
        lines,
        space_table(space),
        lambda: [space_figure(space, *(arguments.axes or space_axes(space)))],
    )
    return Exit.DONE


def space_table(space: Space) -> DataTable:
    """Return every branch's rows, each with its branch's number and whether it is a singular pose."""
    branches = space.branches
    rows = [np.arange(len(branch[next(iter(space.channels))])) for branch in branches]
    singular = [np.isin(each, branch.singular) for each, branch in zip(rows, branches, strict=True)]
    columns: list[Column] = [
        ("branch [1]", np.repeat(np.arange(len(rows)) + 1, [len(each) for each in rows])),
        ("singular [1]", np.concatenate(singular).astype(int)),
    ]
    columns += [
        (heading_of(name, channel.unit), np.concatenate([branch[name] for branch in branches]))
        for name, channel in space.channels.items()
    ]
    return DataTable(
        space.model,
        columns,
        facts={"all branches found": "yes" if space.is_complete else "no"},
        remark=ideal_remark(space.is_idealised),
    )


def space_axes(space: Space) -> tuple[str, str]:
    """Return the coordinates to plot at first: the model's own choice, or its first and last joint on the ground."""
    model = space.model
    if len(model.view.space) == 2 and set(model.view.space) <= space.channels.keys():
        return model.view.space[0], model.view.space[1]
    joints = [name for name, joint in model.joints.items() if joint.coordinate]
    grounded = [name for name in joints if "ground" in model.joints[name].bodies]
    names = [f"{name}.q" for name in (grounded if len(grounded) > 1 else joints)]
    return names[0], names[-1]


def on_axis(space: Space, name: str, values: Array, spelling: Spelling = PLAIN) -> Array:
    """Return a coordinate as it is plotted: an angle is on the torus, within half a turn of zero."""
    quantity = space.channels[name].quantity
    return ((values + math.pi) % math.tau - math.pi if quantity == units.ANGLE else values) / spelling.of(quantity).size


def space_figure(space: Space, across: str, up: str, spelling: Spelling = PLAIN) -> Figure:
    """Plot the branches, coloured by side. A curve's ``times`` count the rows through all branches."""
    dyads = driven_dyads(space.model)

    def flatness(channel: str) -> float:
        return min(float(np.abs(np.sin(branch[channel])).min()) for branch in space.branches)

    telling = min(dyads, key=lambda dyad: flatness(dyad.channels[1]), default=None)
    curves, singular, first = [], (list[float](), list[float]()), 0
    for branch in space.branches:
        x, y = (on_axis(space, name, branch[name], spelling) for name in (across, up))
        rows = np.arange(first, first + len(x), dtype=float)
        first += len(x)
        wraps = sum(
            (np.abs(np.diff(values)) > math.pi / spelling.of(units.ANGLE).size)
            * (space.channels[name].quantity == units.ANGLE)
            for name, values in ((across, x), (up, y))
        )
        breaks = np.flatnonzero(wraps) + 1
        sines = np.sin(branch[telling.channels[1]]) if telling else np.ones(len(x))
        for side, sign in enumerate((1, -1)):
            if (sign * sines > 1e-6).any():
                label = f"{telling.joints[1]} on {_SIDES[side]}" if telling else "branch"
                own = np.where(sign * sines > -1e-6, x, np.nan)
                across_line, up_line, numbers = [
                    np.insert(values, breaks, filler)
                    for values, filler in ((own, np.nan), (y, np.nan), (rows, rows[breaks]))
                ]
                curves.append(
                    Curve(
                        label + ", reassembled" * (not branch.is_reachable),
                        across_line,
                        up_line,
                        numbers,
                        side,
                        not branch.is_reachable,
                    )
                )
        for values, kept in zip((x, y), singular, strict=True):
            kept.extend(values[list(branch.singular)])
    (x_range, x_label), (y_range, y_label) = (_axis(space, name, spelling) for name in (across, up))
    pane = Pane(y_label, y_range, curves, [Marks("singular pose", "◆", *singular, tone="error")])
    return Figure(
        "Configuration space",
        x_range,
        [pane],
        "" if space.is_complete else "There are more branches than these.",
        x_label,
    )


def _axis(space: Space, name: str, spelling: Spelling) -> tuple[tuple[float, float], str]:
    quantity = space.channels[name].quantity
    unit, is_angle = spelling.of(quantity), quantity == units.ANGLE
    low, high = (-math.pi, math.pi) if is_angle else range_of(branch[name] for branch in space.branches)
    if name.endswith((".q", ".angle", ".x", ".y")):
        words = in_words(name, quantity)
    else:
        words = f"{'angle ' * is_angle}{_SYMBOLS.get(name, name)}"
    return (low / unit.size, high / unit.size), unit.label(words)
