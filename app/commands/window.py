"""Open the window."""

import argparse
import signal

from . import Exit, options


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

    from ..startup import start_qt

    source = arguments.model or next(iter(presets()))
    model = options.load_model(source, arguments.set)
    application = start_qt(on_screen=True)

    from ..window import MainWindow

    window = MainWindow()
    window.show()
    window.session.open(model, source)
    signal.signal(signal.SIGINT, lambda *_: application.closeAllWindows())
    application.exec()
    window.session.wait()
    return Exit.DONE
