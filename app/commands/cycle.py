"""Analyse a mechanism over a turn or the stroke of one joint, with any other actuators held."""

import argparse

from . import Exit, options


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
    from mechsim_core.exchange.tables import cycle_table

    from ..plots.analyses import cycle_figure, cycle_topics
    from ..views.texts import cycle_lines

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
