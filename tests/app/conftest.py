import csv
import threading

import numpy as np
import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QDialog

from mechsim_app.document import backups
from mechsim_app.export.dialog import ExportDialog
from mechsim_app.shell import faults
from mechsim_app.shell.window import MainWindow
from mechsim_core.solver.run.warm_up import warm_up


@pytest.fixture(autouse=True)
def private_folders(tmp_path, monkeypatch):
    monkeypatch.setattr(backups, "backup_folder", lambda: tmp_path / "recovery")
    monkeypatch.setattr(faults, "log_path", lambda: tmp_path / "mechsim.log")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))


@pytest.fixture(autouse=True)
def no_leaked_thread():
    before = set(threading.enumerate())
    yield
    started = set(threading.enumerate()) - before
    for thread in started:
        thread.join(5)
    assert not [thread.name for thread in started if thread.is_alive()]


@pytest.fixture(scope="session")
def kernels():
    warm_up()


@pytest.fixture
def window(qtbot, qapp, kernels):
    qapp.setOrganizationName("mechsim")
    window = MainWindow()

    def clear_the_way(window):
        for dialog in window.findChildren(QDialog):
            dialog.hide()
        window.document.mark_saved()

    qtbot.addWidget(window, before_close_func=clear_the_way)
    window.resize(1366, 740)
    window.show()
    return window


@pytest.fixture
def first_page(window, qtbot):
    """Wait until the first page is computed or the run has stopped, and return the history."""

    def wait():
        session = window.session
        qtbot.waitUntil(
            lambda: bool(session.history and (session.history.span.end >= session.duration or session.history.stop)),
            timeout=60_000,
        )
        return session.history

    return wait


@pytest.fixture
def read_table():
    """Read a CSV file as columns by heading, with NaN for an empty cell."""

    def read(path):
        with path.open(encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
        return dict(zip(header, np.array([[float(cell or "nan") for cell in row] for row in rows]).T, strict=True))

    return read


@pytest.fixture
def rotor(tmp_path):
    """A file in which 2 kg circles at r = 0.5 m and w = 3 rad/s, so that the pin carries m w² r = 9 N."""
    path = tmp_path / "rotor.toml"
    path.write_text("""
        format = 1
        parameters = { w = 3, r = "0.5 m" }
        ground.points = { O = [0, 0] }
        bodies.arm = { points = { O = [0, 0], P = ["r", 0] }, mass = 2, center = ["r", 0] }
        joints.O = { type = "pin", between = ["ground.O", "arm.O"] }
        drivers.motor = { joint = "O", speed = "w" }
        run = { time = 2, dt = 0.01 }
    """)
    return path


@pytest.fixture
def export(window, monkeypatch):
    """Trigger an export action or button, and return its dialog, which will write to the path given."""

    def open_dialog(action, path, form=None):
        monkeypatch.setattr(ExportDialog, "ask_for_path", lambda _: str(path))
        window.commands[action].trigger() if isinstance(action, str) else action.click()
        dialog = next(dialog for dialog in window.findChildren(ExportDialog) if dialog.isVisible())
        if form:
            dialog.format.setCurrentIndex(dialog.format.findText(form, Qt.MatchFlag.MatchContains))
        return dialog

    return open_dialog


@pytest.fixture
def confirm(qtbot):
    def press_export(dialog):
        with qtbot.waitSignal(dialog.exported, timeout=60_000):
            dialog.export_button.click()

    return press_export
