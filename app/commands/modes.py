"""Find the nearest equilibrium, its stability and its vibration modes."""

import argparse

from . import Exit, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("--coordinates", metavar="A,B", help="joints or position channels for the matrices and shapes")
    options.add_outputs(parser, table="a row for each mode")


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core import modes
    from mechsim_core.exchange.tables import write_rows

    from ..plots.analyses import mode_figures
    from ..views.texts import mode_table, static_rows, verdict

    model = options.load_model(arguments.model, arguments.set)
    options.prepare(arguments)
    result = modes(model, (arguments.coordinates or "").replace(",", " ").split() or None)
    header, rows = mode_table(result)
    if arguments.csv:
        write_rows(arguments.csv, header, rows)
    lines = [verdict(result), "  ".join(header)]
    lines += ["  ".join(f"{cell:>{len(title)}.6g}" for title, cell in zip(header, row, strict=True)) for row in rows]
    lines += ["At rest:", *(f"  {name} {value}" for name, value in static_rows(result))]
    options.finish(arguments, result.summary(), lines, lambda: mode_figures(result))
    return Exit.DONE
