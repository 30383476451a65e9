import csv
import threading

import numpy as np
import pytest
from PySide6.QtCore import QSettings

from mechsim_app.window import MainWindow
from mechsim_core.solver.warm_up import warm_up


@pytest.fixture(autouse=True)
def private_settings(tmp_path):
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
    qtbot.addWidget(window, before_close_func=lambda window: window.document.mark_saved())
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
