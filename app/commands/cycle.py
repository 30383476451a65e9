"""The cycle's command, words and figures."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from mechsim_core.exchange.results.tables import cycle_table
from mechsim_core.solver.findings.marks import marks_of

from ..plots.figure import Curve, Figure, Marks, Pane
from ..plots.series import envelope, range_of, shown_unit
from . import Exit, options

if TYPE_CHECKING:
    from mechsim_core import Cycle

_ENDS = {"stop": "a stop", "dead point": "a dead point", "infinity": "a body goes to infinity"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("--joint", metavar="J", required=True, help="the joint whose coordinate is q")
    parser.add_argument("--steps", metavar="N", type=int, default=360, help="the table has N + 1 rows (360)")
    parser.add_argument(
        "--turns", metavar="N", type=int, default=1, help="how many turns the table covers; -1 is clockwise (1)"
    )
    parser.add_argument("--speed", metavar="W", help="coast from this speed, in place of the model's own motion")
    parser.add_argument("--solve-for", metavar="PARAMETER", help="set this parameter for steady running, or for --gain")
    parser.add_argument("--gain", metavar="E", default=0, help="the energy that the loads put in over the cycle (0)")
    parser.add_argument(
        "--fluctuation", metavar="D", type=float, help="size a flywheel for this (max - min)/mean speed"
    )
    options.add_reaction_axes(parser)
    options.add_outputs(parser)


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core import cycle

    model = options.load_model(arguments)
    options.prepare(arguments)
    given = {name: getattr(arguments, name) for name in ("turns", "speed", "solve_for", "gain", "fluctuation")}
    result = cycle(model, arguments.joint, arguments.steps, **given)
    options.finish(
        arguments,
        result.summary(),
        cycle_lines(result),
        cycle_table(result, arguments.axes),
        lambda: [cycle_figure(result, topic) for topic in list(cycle_topics(result))[:3]],
    )
    return Exit.DONE


def cycle_lines(cycle: Cycle) -> Iterator[str]:
    def spelt(q: float) -> str:
        return f"{math.degrees(q):.6g}°" if cycle.channels["q"].unit == "rad" else f"{q:.6g} m"

    if cycle.held:
        yield f"Held still: {', '.join(cycle.held)}."
    if cycle.limits and cycle.ends:
        low, high = (f"{spelt(q)} ({_ENDS[end]})" for q, end in zip(cycle.limits, cycle.ends, strict=True))
        yield f"{cycle.joint} moves only from {low} to {high}."
        for q in cycle.limits:
            if names := [name for name, places in cycle.unbounded.items() if q in places]:
                more = f" and {len(names) - 3} more columns" * (len(names) > 3)
                yield f"Unbounded at {spelt(q)}, and left empty: {', '.join(names[:3])}{more}."
    elif cycle.period != 1:
        yield (
            f"The pose repeats only after {cycle.period} turns."
            if cycle.period
            else "The pose does not repeat within 60 turns."
        )
    if cycle.is_left_behind:
        yield "The motion sets off the other way and never comes to these rows; give --turns the other sign."
    if cycle.balance is not None and "V" not in cycle.unbounded:
        yield f"Balance (min V / max V): {cycle.balance:.4g}."
    if cycle.work is not None:
        share = 1e-6 if cycle.unbounded else 1e-9
        noise = share * float(abs(cycle["Q"][1:-1]).max(initial=0.0) * (cycle["q"][-1] - cycle["q"][0]))
        yield f"Work of the loads: {cycle.work if abs(cycle.work) > noise else 0:.5g} J."
    if cycle.singular:
        yield f"Singular at {', '.join(map(spelt, cycle.singular))}."
    for joint, angle in cycle.transmission.items():
        yield f"Least transmission angle at {joint}: {math.degrees(angle):.1f}°."
    if cycle.whole_turns > 1 and (cycle.parameters or cycle.flywheel is not None):
        yield f"Over a whole cycle of {cycle.whole_turns} turns:"
    for name, value in cycle.parameters.items():
        yield f"Solved: {name} = {value:.8g} in SI units."
    if cycle.flywheel is not None:
        yield f"Flywheel to add at {cycle.joint}: {cycle.flywheel:.5g} kg·m²."
    if cycle.indeterminate:
        yield f"Indeterminate: {', '.join(cycle.indeterminate)}."
    yield from cycle.warnings


def cycle_topics(cycle: Cycle) -> dict[str, list[list[str]]]:
    """Return what can be plotted: for each topic, the columns of each pane."""
    model, columns = cycle.model, cycle.channels
    joints = model.view.reactions or list(model.joints)[:4]
    efforts: dict[str, list[str]] = {}  # a pane for torques, and one for forces
    for effort in (f"{name}.effort" for name in model.drivers):
        if effort in columns:
            efforts.setdefault(columns[effort].unit, []).append(effort)
    topics = {
        "Inertia and force": [["V"], ["W"], ["Q"]],
        "Motion": [["dq"], ["ddq"], ["residual"]],
        "Reactions": [[f"{name}.f" for name in joints], *efforts.values()],
        "Transmission angles": [[f"{name}.transmission" for name in cycle.transmission]],
    }
    primes = ("", "'", "''")
    topics |= {f"Body {name}": [[f"{name}.angle{prime}"] for prime in primes] for name in model.bodies}
    for point in model.point_names():
        topics[f"Point {point}"] = [[f"{point}.{axis}{prime}" for axis in "xy"] for prime in primes]
    topics = {title: [pane for pane in panes if pane and pane[0] in columns] for title, panes in topics.items()}
    return {title: panes for title, panes in topics.items() if panes}


def cycle_figure(cycle: Cycle, topic: str) -> Figure:
    """Plot a topic against q. A curve's ``times`` are its q in SI."""
    q, panes, colour = cycle["q"], [], 0
    scale, unit = shown_unit(cycle.channels["q"].quantity)
    crossings = np.array(cycle.singular)
    poles = {at for places in cycle.unbounded.values() for at in places}
    # Beside a crossing or a pole, the size of a sample is an accident.
    edges = np.concatenate([crossings, crossings + q[-1] - q[0], sorted(poles)])
    is_clear = np.abs(q[:, None] - edges).min(axis=1, initial=np.inf) > 0.015 * (q[-1] - q[0])
    for names in cycle_topics(cycle)[topic]:
        factor, label = shown_unit(cycle.channels[names[0]].quantity)
        shown = range_of(factor * cycle[name][is_clear] for name in names)
        curves = []
        for name in names:
            rows = envelope(q, cycle[name])
            is_open = "." in name and marks_of(cycle.model).is_indeterminate(name, cycle.indeterminate)
            title = {"dq": "dq/dt", "ddq": "d²q/dt²"}.get(name, name) + " (indeterminate)" * is_open
            title += " → ∞" * (name in cycle.unbounded)
            curves.append(Curve(title, scale * q[rows], factor * cycle[name][rows], q[rows], colour, is_open))
            colour += 1
        marks = Marks("singular pose", "◆", list(scale * crossings), [shown[1]] * len(crossings), ruled=True)
        panes.append(Pane(label, shown, curves, [marks]))
    is_short = topic in ("Motion", "Reactions") and np.isnan(cycle["dq"][1:-1]).any()
    note = "The motion does not reach the rest of the cycle." if is_short else ""
    if topic == "Reactions" and cycle.singular:
        note += " At a singular pose a reaction may be unbounded: read no peak there."
    if cycle.held:
        note += f" Held still: {', '.join(cycle.held)}."
    return Figure(topic, (scale * q[0], scale * q[-1]), panes, note.strip(), f"q of {cycle.joint}, {unit}")
