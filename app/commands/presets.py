"""List the presets."""

import argparse
import shutil
import textwrap

from . import Exit, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_json(parser)


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core import presets

    models = presets()
    if arguments.json:
        options.print_json(
            {name: {"name": model.name, "description": model.description} for name, model in models.items()}
        )
        return Exit.DONE
    indent = max(map(len, models)) + 2
    width = max(30, min(shutil.get_terminal_size().columns, 120) - indent)
    for name, model in models.items():
        print(f"{name:{indent}}{model.name}")
        for line in textwrap.wrap(model.description, width):
            print(" " * indent + line)
    return Exit.DONE
