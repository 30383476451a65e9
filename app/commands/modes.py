"""The modes' command, words, table and figures."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from mechsim_core.exchange.results.tables import Column, DataTable, heading_of
from mechsim_core.model.expressions import units
from mechsim_core.model.following import followed_by

from ..live.history import Array
from ..plots.figure import Curve, Figure, Pane
from ..widgets.shown_units import PLAIN, Spelling
from . import Exit, options

if TYPE_CHECKING:
    from mechsim_core import Modes

_NOISE = 1e-11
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
    for row, shape in zip(frequency_rows(result), without_noise(result.shapes, 1.0), strict=True):
        cells = zip(table.header, [*row, *shape], strict=True)
        lines.append("  ".join(f"{value:>{len(title)}.6g}" for title, value in cells))
    lines += ["At rest:", *(f"  {name} {value}" for name, value in static_rows(result))]
    options.finish(arguments, result.summary(), lines, table, lambda: mode_figures(result))
    return Exit.DONE


def verdict(modes: Modes) -> str:
    follows = {bool(followed_by(driver)) for driver in modes.model.drivers.values()}
    drivers = "The drivers are held still" + ", but for those that follow" * (True in follows) + "."
    return " ".join([_VERDICTS[modes.verdict], *[drivers] * (False in follows), *modes.warnings])


def static_rows(modes: Modes, spelling: Spelling = PLAIN) -> Iterator[tuple[str, str]]:
    """Yield each static reaction and spring deflection: its name, and its value in words."""
    length, force = _ordinary_sizes(modes)
    for name, channel in modes.channels.items():
        if channel.role == "reaction" and name.endswith((".f", ".effort")):
            value = without_noise(modes.equilibrium[name], force * (length if channel.quantity == units.TORQUE else 1))
            yield (
                f"{'force in' if name.endswith('.f') else 'effort of'} {channel.owner}",
                spelling.text(float(value), channel.quantity)
                + " (indeterminate)" * (channel.owner in modes.indeterminate),
            )
    for name, deflection in modes.deflections.items():
        turns = modes.channels[f"{name}.effort"].quantity == units.TORQUE
        value = without_noise(deflection, 1.0 if turns else length)
        yield f"{name} is stretched by", spelling.text(float(value), units.ANGLE if turns else units.LENGTH)


def frequency_rows(modes: Modes) -> list[list[float]]:
    """Return each mode's number, rad/s, Hz, damping ratio and growth, with no rounding noise."""
    fastest = max(modes.omega.max(initial=0.0), np.abs(modes.growth).max(initial=0.0))
    damping, growth = without_noise(modes.damping_ratios, 1.0), without_noise(modes.growth, fastest)
    columns = [np.arange(len(modes.omega)) + 1, modes.omega, modes.omega / math.tau, damping, growth]
    return [list(row) for row in zip(*columns, strict=True)]


def without_noise(values: Array | float, ordinary: Array | float) -> Array:
    """Return the values, with zero for each that is only rounding beside an ``ordinary`` one."""
    return np.where(np.abs(values) <= _NOISE * ordinary, 0.0, values)


def coordinate_sizes(modes: Modes) -> Array:
    """Return an ordinary change of each coordinate: a radian, or the model's size."""
    length = _model_size(modes)
    return np.array([length if modes.channels[name].quantity == units.LENGTH else 1.0 for name in modes.coordinates])


def _model_size(modes: Modes) -> float:
    places = (abs(value) for name, value in modes.equilibrium.items() if name.endswith((".x", ".y")))
    return size if (size := max(places, default=0.0)) > _NOISE else 1.0


def _ordinary_sizes(modes: Modes) -> tuple[float, float]:
    """Return a length and a force of this model. With no load at all, the force is what its springs could give."""
    length, sizes = _model_size(modes), coordinate_sizes(modes)
    forces = [value for name, value in modes.equilibrium.items() if name.endswith(".f") and math.isfinite(value)]
    energy = (np.abs(modes.stiffness) * np.outer(sizes, sizes)).max(initial=0.0)
    return length, max([*forces, energy / length])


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
