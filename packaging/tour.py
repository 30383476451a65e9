"""Opens the installed mechsim's window, runs every preset in it, and opens every page of the manual."""

import sys
import tempfile
import time
from importlib.util import find_spec

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication

from mechsim_app.shell import manual
from mechsim_app.shell.help import open_manual, program_icon
from mechsim_app.shell.startup import start_qt
from mechsim_app.shell.window import MainWindow
from mechsim_core import presets

_PATIENCE = 300  # s; the first run compiles the solver


def require(holds: object, fault: str) -> None:
    if not holds:
        sys.exit(f"The installed mechsim is faulty: {fault}")


def run_preset(window: MainWindow, name: str) -> None:
    session, deadline = window.session, time.monotonic() + _PATIENCE
    earlier = session.history
    window.files.open(name)
    while not (history := session.history) or history is earlier or history.span.end < session.duration:
        require(not history or history is earlier or not history.stop, f"{name} stopped early")
        require(time.monotonic() < deadline, f"{name} does not run")
        QApplication.processEvents()
        time.sleep(0.01)
    print(f"{name}: ran to {history.span.end:.3g} s")


def tour(window: MainWindow) -> None:
    require(not [name for name in ("app", "docs", "resources", "tests") if find_spec(name)], "it has a common name")
    require(not program_icon().pixmap(32).isNull(), "it has no icon")
    require(presets(), "it has no presets")
    for name in presets():
        run_preset(window, name)
    for page in manual.pages():
        require(open_manual(window, window.theme, page).view.toPlainText(), f"{page} is empty")
    print(f"{len(presets())} presets and {len(manual.pages())} pages opened on Qt's {QApplication.platformName()}")


def main() -> None:
    start_qt(on_screen=True)
    errors: list[BaseException] = []
    sys.excepthook = lambda _, error, __: errors.append(error)  # Qt would print an error in a slot, and go on
    with tempfile.TemporaryDirectory() as settings:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, settings)
        window = MainWindow()
        window.show()
        try:
            tour(window)
        finally:
            sys.excepthook = sys.__excepthook__
            window.close()
            window.session.wait()
    if errors:
        raise errors[0]


if __name__ == "__main__":
    main()
