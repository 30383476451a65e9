"""A window outside pytest, which leaves the user's own settings alone."""

import tempfile
from contextlib import contextmanager

from PySide6.QtCore import QEventLoop, QSettings, QTimer

from mechsim_app.live.interpreter import favour_the_window
from mechsim_app.shell.startup import start_qt
from mechsim_app.shell.window import MainWindow


@contextmanager
def private_application():
    start_qt(on_screen=True)
    with tempfile.TemporaryDirectory() as settings:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, settings)
        yield


@contextmanager
def new_window(width, height):
    window = MainWindow()
    window.session.started.connect(favour_the_window())
    window.resize(width, height)
    window.arrangement.reset()
    window.show()
    try:
        yield window
    finally:
        window.document.mark_saved()
        window.close()


def let_run(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()
