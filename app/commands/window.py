"""Open the window."""

import argparse
import signal
import sys

from . import Exit, options

_SWITCH_SECONDS = 0.0005  # how long the window waits for the interpreter while the solver's thread prepares a run


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"mechsim {version('mechsim')}")
        parser.exit()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser, optional=True)
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core import presets

    from ..draft import read_draft
    from ..startup import start_qt

    source = arguments.model or next(iter(presets()))
    draft = read_draft(source)  # before Qt starts, so that a bad file is refused at once
    model = options.load_model(source, arguments.set) if arguments.set else draft.model
    application = start_qt(on_screen=True)

    from ..window import MainWindow

    window = MainWindow()
    window.show()
    window.files.adopt(draft)
    window.document.apply(model, "Set parameters")
    sys.setswitchinterval(_SWITCH_SECONDS)
    signal.signal(signal.SIGINT, lambda *_: application.closeAllWindows())
    application.exec()
    window.session.wait()
    return Exit.DONE
