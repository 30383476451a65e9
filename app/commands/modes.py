"""The modes' command, words, table and figures."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from mechsim_core.exchange.results.tables import Column, DataTable, heading_of
from mechsim_core.model.following import followed_by

from ..plots.figure import Curve, Figure, Pane
from . import Exit, options

if TYPE_CHECKING:
    from mechsim_core import Modes

_VERDICTS = {
    "stable": "The equilibrium is stable.",
    "neutral": "The equilibrium is neutral: some motion meets no restoring force.",
    "divergence": "The equilibrium is unstable by divergence: the mechanism falls away from it.",
    "flutter": "The equilibrium is unstable by flutter: a vibration grows.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("--coordinates", metavar="A,B", help="joints or position channels for the matrices and shapes")
    options.add_outputs(parser, table="a row for each mode")


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core import modes

    model = options.load_model(arguments)
    options.prepare(arguments)
    result = modes(model, (arguments.coordinates or "").replace(",", " ").split() or None)
    table = modes_table(result)
    lines = [verdict(result), "  ".join(table.header)]
    for row in range(len(table)):
        lines.append("  ".join(f"{values[row]:>{len(title)}.6g}" for title, values in table.columns))
    lines += ["At rest:", *(f"  {name} {value}" for name, value in static_rows(result))]
    options.finish(arguments, result.summary(), lines, table, lambda: mode_figures(result))
    return Exit.DONE


def verdict(modes: Modes) -> str:
    follows = {bool(followed_by(driver)) for driver in modes.model.drivers.values()}
    drivers = "The drivers are held still" + ", but for those that follow" * (True in follows) + "."
    return " ".join([_VERDICTS[modes.verdict], *[drivers] * (False in follows), *modes.warnings])


def static_rows(modes: Modes) -> Iterator[tuple[str, str]]:
    """Yield each static reaction and spring deflection: its name, and its value in words."""
    for name, channel in modes.channels.items():
        if channel.role == "reaction" and name.endswith((".f", ".effort")):
            yield (
                name,
                f"{modes.equilibrium[name]:.5g} {channel.unit}"
                + " (indeterminate)" * (channel.owner in modes.indeterminate),
            )
    for name, deflection in modes.deflections.items():
        yield (
            f"{name} is stretched by",
            f"{deflection:.5g} {'rad' if '*' in modes.channels[f'{name}.effort'].unit else 'm'}",
        )


def modes_table(modes: Modes) -> DataTable:
    """Return a row for each mode: its number, frequencies, damping and growth, and then its shape."""
    columns: list[Column] = [
        ("mode [1]", np.arange(len(modes.omega)) + 1),
        ("omega [rad/s]", modes.omega),
        ("frequency [Hz]", modes.omega / math.tau),
        ("damping_ratio [1]", modes.damping_ratios),
        ("growth [1/s]", modes.growth),
    ]
    columns += [
        (heading_of(name, modes.channels[name].unit), modes.shapes[:, index])
        for index, name in enumerate(modes.coordinates)
    ]
    return DataTable(modes.model, columns, modes.indeterminate, {"equilibrium": modes.verdict})


def mode_figures(modes: Modes) -> Sequence[Figure]:
    """Plot each of the first modes' coordinates over one period."""
    phase, figures = np.linspace(0, 360, 181), []
    for number, (omega, shape) in enumerate(zip(modes.omega[:6], modes.shapes, strict=False), 1):
        curves = [
            Curve(name, phase, size * (np.sin(np.radians(phase)) if omega else phase / 360), phase, colour)
            for colour, (name, size) in enumerate(zip(modes.coordinates[:8], shape, strict=False))
        ]
        title = f"Mode {number}: {omega:.5g} rad/s" if omega else f"Mode {number} does not oscillate"
        across, ticks = ("phase, degrees", None) if omega else ("displacement", {0.0: "none", 360.0: "whole"})
        figures.append(Figure(title, (0, 360), [Pane("shape", (-1.1, 1.1), curves)], x_label=across, x_ticks=ticks))
    return figures
