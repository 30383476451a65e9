"""Picks a subcommand, and turns faults into a message and an exit code."""

import argparse
import sys
import warnings
from importlib import import_module

from ..analyses import ANALYSES
from . import Exit, cam, presets, report, run, window
from .streams import console

COMMANDS = {
    module.rpartition(".")[2]: (module, summary)
    for module, summary in (
        (run.__name__, run.__doc__),
        (report.__name__, report.__doc__),
        *((analysis.command, analysis.summary) for analysis in ANALYSES),
        (cam.__name__, cam.__doc__),
        (presets.__name__, presets.__doc__),
    )
}
"""Each module has ``add_arguments(parser)`` and ``execute(arguments) -> Exit``."""


def carry_out(words: list[str]) -> int:
    """Carry out a command line, and return the exit code."""
    with console.guarded():
        try:
            try:
                return _execute(_parse(words))
            finally:
                sys.stdout.flush()
        except KeyboardInterrupt:
            print("mechsim: interrupted", file=sys.stderr)
            return Exit.INTERRUPTED
        except console.OutputError as error:
            print(f"mechsim: {error}", file=sys.stderr)
            return Exit.BAD_INPUT
        except Exception as error:
            from ..shell.faults import logged

            print(logged(error), file=sys.stderr)
            return Exit.FAULT
        finally:
            sys.stderr.flush()


def _execute(arguments: argparse.Namespace) -> int:
    from mechsim_core.model.errors import AssemblyError, MechsimError

    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"mechsim: warning: {message}", file=sys.stderr)
            code: Exit = arguments.command.execute(arguments)
    except MechsimError as error:
        error.file = error.file or getattr(arguments, "model", None) or ""
        print(f"mechsim: {error}", file=sys.stderr)
        code = Exit.CANNOT_GO_ON if isinstance(error, AssemblyError) else Exit.BAD_INPUT
    return code


def _parse(words: list[str]) -> argparse.Namespace:
    if words and words[0] in COMMANDS:
        name = words.pop(0)
        module, summary = COMMANDS[name]
        command = import_module(module)
        parser = argparse.ArgumentParser(f"mechsim {name}", description=summary, allow_abbrev=False)
    else:
        command = window
        listing = "".join(f"  {name:11}{summary}\n" for name, (_, summary) in COMMANDS.items())
        parser = argparse.ArgumentParser(
            "mechsim",
            usage="mechsim [MODEL] [options]\n       mechsim COMMAND ...",
            description="A simulator for planar mechanisms. Without a command, it opens the window.",
            epilog=f"commands:\n{listing}\n'mechsim COMMAND --help' explains each.",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
    command.add_arguments(parser)
    parser.set_defaults(command=command)
    return parser.parse_args(words)
