"""Times the window, on a real or a virtual screen: python -m tests.benchmarks.window [frames] [drag] [hour] [start]"""

import cmath
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager

import numpy as np
import psutil
from PySide6.QtCore import QEvent, QEventLoop, QObject, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import mechsim_core as ms
from mechsim_app.live.interpreter import favour_the_window
from mechsim_app.startup import start_qt
from mechsim_app.window import MainWindow
from tests.app.user import User
from tests.mechanisms import chain

START = """
import os
from mechsim_app import cli
from mechsim_app.canvas import Canvas
paint = Canvas.paintEvent
def paint_until_it_moves(canvas, event):
    paint(canvas, event)
    if canvas.picture.frame.row.get("t"):
        os._exit(0)
Canvas.paintEvent = paint_until_it_moves
cli.main([])
"""


class Paints(QObject):
    """Notes when a widget is painted."""

    def __init__(self, widget):
        super().__init__(widget)
        self.times = []
        widget.installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            self.times.append(time.perf_counter())
        return False


def let_run(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


@contextmanager
def running(model):
    window = MainWindow()
    window.session.started.connect(favour_the_window())
    window.resize(1600, 950)
    window.show()
    window.document.open(model)
    while not window.playback.time:
        let_run(0.1)
    for title in ("Reactions", "Branches", "Rank", "Energy", "Channels"):
        window.plots.switches[title].setChecked(title != "Channels")
    let_run(2)
    yield window
    window.document.mark_saved()
    window.close()


def frames():
    for name, model in {"paradoxical": ms.load("paradoxical"), "201 bodies": chain(100)}.items():
        with running(model) as window:
            paints, began = Paints(window.stage.canvas), window.playback.time
            let_run(25)
            gaps, pace = np.diff(paints.times), (window.playback.time - began) / 25 / window.playback.speed
            print(
                f"{name}: {1 / gaps.mean():.0f} frames a second, longest pause {1e3 * gaps.max():.0f} ms, pace {pace:.2f}"
            )


def drag():
    with running(ms.load("zhivago")) as window:
        session = window.session
        user = User(window)
        window.open("zhivago")
        let_run(1)
        window.editor.rewind()
        point = session.model.view.traces[0]
        start, handled, whole = user.place(point), [], []
        QTest.mousePress(user.canvas, Qt.MouseButton.LeftButton, pos=user.pixel(start))
        window.editor.set_snap(False)
        for step in range(60):
            before, began = session.model, time.perf_counter()
            QTest.mouseMove(user.canvas, user.pixel(start + cmath.rect(15 / user.canvas.view.scale * 1000, step / 3)))
            QApplication.processEvents()
            handled.append(time.perf_counter() - began)
            assert session.model != before
            while session.latest is None or session.latest.model is not session.model:
                let_run(0.001)
            QApplication.processEvents()
            whole.append(time.perf_counter() - began)
        window.document.cancel()
    print(
        f"a drag: the drawing follows in {1e3 * np.median(handled):.0f} ms, the plots in {1e3 * np.median(whole):.0f} ms"
    )


def hour():
    with running(ms.load("paradoxical")) as window:
        window.playback.set_speed(50)
        for minutes in (15, 30, 45, 60):
            while window.playback.time < 60 * minutes:
                let_run(0.2)
            print(f"after {minutes} simulated minutes: {psutil.Process().memory_info().rss / 1e6:.0f} MB")


def start():
    for name, words in {"start to a moving preset": ["-c", START], "--help": ["-m", "mechsim_app", "--help"]}.items():
        seconds = []
        for _ in range(5):
            began = time.perf_counter()
            subprocess.run([sys.executable, *words], check=True, capture_output=True)
            seconds.append(time.perf_counter() - began)
        print(f"{name}: {np.median(seconds):.2f} s")


if __name__ == "__main__":
    start_qt(on_screen=True)
    with tempfile.TemporaryDirectory() as settings:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, settings)
        for benchmark in (frames, drag, hour, start):
            if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
                benchmark()
