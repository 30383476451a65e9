"""Open the window."""

import argparse
import signal
import sys

from ..live.interpreter import favour_the_window
from . import Exit, options


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"mechsim {version('mechsim')}")
        parser.exit()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser, optional=True)
    parser.add_argument(
        "--desktop",
        action="store_true",
        default=sys.__stderr__ is None,
        help="for a launcher with no terminal: if MODEL cannot be opened, say why in the window",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")


def execute(arguments: argparse.Namespace) -> Exit:
    settle = favour_the_window()
    from mechsim_core import MechsimError, Model, presets
    from mechsim_core.kernels.cache import is_compiled
    from mechsim_core.model.checks import check

    from ..document.opened import OpenedModel, open_model
    from ..live.compiler import Compiler
    from ..shell.startup import start_qt

    source = arguments.model or next(iter(presets()))
    try:
        opened = open_model(source)  # before Qt starts, so that a bad file is refused at once
    except MechsimError:
        if not arguments.desktop:
            raise
        opened = OpenedModel(Model())
    model = options.changed(opened.model, arguments)
    if model is not opened.model:
        check(model)
    compiler = None if is_compiled() else Compiler()  # it works while Qt is being loaded
    application = start_qt(on_screen=True)

    from ..shell.faults import catch_faults
    from ..shell.help import program_icon
    from ..shell.window import MainWindow

    application.setWindowIcon(program_icon())
    window = MainWindow(compiler)
    window.show()
    window.files.adopt(opened)
    window.document.apply(model, "Set parameters")
    if not opened.source:
        window.files.open(source)  # it fails again, and now there is a window to say why
    catch_faults(window.recovery.faulted.emit)
    window.recovery.offer()
    window.session.started.connect(settle)
    signal.signal(signal.SIGINT, lambda *_: application.closeAllWindows())
    application.exec()
    window.session.wait()
    return Exit.DONE
