"""The cycle's command and words."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from mechsim_core.analysis.ideal_twin import AS_IDEAL
from mechsim_core.exchange.results.tables import cycle_table
from mechsim_core.model.expressions import units

from ..views.cycle_figures import INERTIA, MOTION, REACTIONS, advantage_unit, cycle_figure, cycle_topics, in_words
from ..widgets.shown_units import PLAIN, Spelling
from . import Exit, options

if TYPE_CHECKING:
    from mechsim_core import Cycle

_ENDS = {"stop": "a stop", "dead point": "a dead point", "infinity": "a body goes to infinity"}
_NO_ANGLE = 1e-6
"""In radians, or as a share of the range. A flat pose is found no more closely than this."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("--joint", metavar="J", required=True, help="the joint whose coordinate is q")
    parser.add_argument(
        "--output", metavar="NAME", help="the joint or position channel whose stroke and ratios are wanted"
    )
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
    given = {
        name: getattr(arguments, name) for name in ("turns", "speed", "solve_for", "gain", "fluctuation", "output")
    }
    result = cycle(model, arguments.joint, arguments.steps, **given)
    options.finish(
        arguments,
        result.summary(),
        [*output_lines(result), *cycle_lines(result)],
        cycle_table(result, arguments.axes),
        lambda: [
            cycle_figure(result, topic) for topic in cycle_topics(result) if topic in (INERTIA, MOTION, REACTIONS)
        ],
    )
    return Exit.DONE


def cycle_lines(
    cycle: Cycle, spelling: Spelling = PLAIN, solved_as: Callable[[str], units.Quantity | None] | None = None
) -> Iterator[str]:
    """Yield the other findings. ``solved_as`` tells what a parameter measures."""

    def spelt(q: float) -> str:
        return _place(cycle, q, spelling, 6)

    if cycle.is_idealised:
        yield AS_IDEAL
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
        yield f"Least inertia over greatest (min V / max V): {cycle.balance:.4g}."
    if cycle.work is not None:
        share = 1e-6 if cycle.unbounded else 1e-9
        noise = share * float(abs(cycle["Q"][1:-1]).max(initial=0.0) * (cycle["q"][-1] - cycle["q"][0]))
        yield f"Work of the loads: {cycle.work if abs(cycle.work) > noise else 0:.5g} J."
    if cycle.singular:
        yield f"Singular at {', '.join(map(spelt, cycle.singular))}."
    if cycle.whole_turns > 1 and (cycle.parameters or cycle.flywheel is not None):
        yield f"Over a whole cycle of {cycle.whole_turns} turns:"
    for name, value in cycle.parameters.items():
        quantity = solved_as(name) if solved_as else None
        yield f"Solved: {name} = {spelling.text(value, quantity, 8) if quantity else f'{value:.8g} in SI units'}."
    if cycle.flywheel is not None:
        yield f"Flywheel to add at {cycle.joint}: {spelling.text(cycle.flywheel, units.INERTIA)}."
    if cycle.indeterminate:
        yield f"Indeterminate: {', '.join(cycle.indeterminate)}."
    yield from cycle.warnings


def output_lines(cycle: Cycle, spelling: Spelling = PLAIN) -> Iterator[str]:
    """Yield the output's figures and the transmission angles."""
    if output := cycle.output:
        own, into = (cycle.channels[name].quantity for name in (output.name, "q"))
        yield f"Output: the {in_words(output.name, own)}."
        if output.stroke is not None:
            words = "Swing" if own == units.ANGLE else "Stroke"
            yield f"{words}: {spelling.text(output.stroke, own)}." if output.stroke else "It stands still."
        if output.time_ratio is not None:
            yield f"Time ratio: {output.time_ratio:.4g}."
        if ratio := output.gear_ratio:
            if own == into:
                yield f"Gear ratio: {abs(ratio):.6g} : 1{', reversing' * (ratio < 0)}."
            else:
                lead = math.tau * abs(ratio if own == units.ANGLE else 1 / ratio)
                yield f"Gear ratio: {spelling.text(lead, units.LENGTH)} for each turn."
        if output.advantage is not None:
            value = advantage_unit(cycle, output.name, spelling).text(output.advantage, 4)
            if output.advantage_at is None:
                yield f"Mechanical advantage: {value}."
            else:
                yield f"Least mechanical advantage: {value}, at {_place(cycle, output.advantage_at, spelling)}."
    for joint, angle in cycle.transmission.items():
        yield f"Least transmission angle at {joint}: {spelling.text(angle * (angle > _NO_ANGLE), units.ANGLE, 3)}."


def _place(cycle: Cycle, q: float, spelling: Spelling, digits: int = 4) -> str:
    is_noise = abs(q) < _NO_ANGLE * (cycle["q"][-1] - cycle["q"][0])
    return spelling.text(0.0 if is_noise else q, cycle.channels["q"].quantity, digits)
