"""Find the nearest equilibrium, its stability and its vibration modes."""

import argparse

from . import Exit, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("--coordinates", metavar="A,B", help="joints or position channels for the matrices and shapes")
    options.add_outputs(parser, table="a row for each mode")


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core import modes
    from mechsim_core.exchange.tables import modes_table

    from ..plots.analyses import mode_figures
    from ..views.texts import static_rows, verdict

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
