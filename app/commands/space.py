"""Trace the branches of the configuration space."""

import argparse

from . import Exit, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("--axes", metavar=("X", "Y"), nargs=2, help="the two position channels to plot")
    options.add_outputs(parser)


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core import ModelError, configuration_space
    from mechsim_core.exchange.tables import space_table
    from mechsim_core.model.errors import suggestion

    from ..plots.analyses import space_axes, space_figure

    model = options.load_model(arguments)
    options.prepare(arguments)
    space = configuration_space(model)
    for name in arguments.axes or ():
        if name not in space.channels:
            raise ModelError(f"there is no position channel '{name}'{suggestion(name, space.channels)}")
    lines = [
        f"Branches: {len(space.branches)}{'' if space.is_complete else ' or more'}. Singular poses: {space.crossings}."
    ]
    options.finish(
        arguments,
        space.summary(),
        lines,
        space_table(space),
        lambda: [space_figure(space, *(arguments.axes or space_axes(space)))],
    )
    return Exit.DONE
