"""Times the window, on a real or a virtual screen: python -m tests.benchmarks.window [frames] [drag] [hour] [start]"""

import cmath
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np
import psutil
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import mechsim_core as ms
from tests.app.user import User
from tests.mechanisms import chain
from tests.screen import let_run, new_window, private_application

START = """
import os
from mechsim_app import cli
from mechsim_app.canvas.widget import Canvas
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


@contextmanager
def running(model):
    with new_window(1600, 950) as window:
        window.document.open(model)
        while not window.playback.time:
            let_run(0.1)
        for title, switch in window.plots.switches.items():
            switch.setChecked(title != "Channels")
        let_run(2)
        yield window


def frames():
    for name, model in {"paradoxical": ms.load("paradoxical"), "201 bodies": chain(100)}.items():
        with running(model) as window:
            paints, began = Paints(window.stage.canvas), window.playback.time
            spent = time.thread_time()
            let_run(25)
            cost = 1e3 * (time.thread_time() - spent) / len(paints.times)
            gaps, pace = np.diff(paints.times), (window.playback.time - began) / 25 / window.playback.speed
            rate, pause = 1 / gaps.mean(), 1e3 * gaps.max()
            print(f"{name}: {rate:.0f} frames a second, longest pause {pause:.0f} ms, {pace:.2f} of real time")
            print(f"{name}: a frame costs the window's thread {cost:.1f} ms")


def drag():
    with running(ms.load("zhivago")) as window:
        session = window.session
        user = User(window)
        window.open("zhivago")
        let_run(1)
        window.editor.bench.rewind()
        point = session.model.view.traces[0]
        start, handled, whole, spent = user.place(point), [], [], []
        QTest.mousePress(user.canvas, Qt.MouseButton.LeftButton, pos=user.pixel(start))
        window.editor.set_snap(False)
        for step in range(60):
            before, began, used = session.model, time.perf_counter(), time.process_time()
            QTest.mouseMove(user.canvas, user.pixel(start + cmath.rect(15 / user.canvas.view.scale * 1000, step / 3)))
            QApplication.processEvents()
            handled.append(time.perf_counter() - began)
            assert session.model != before
            while session.latest is None or session.latest.model is not session.model:
                let_run(0.001)
            QApplication.processEvents()
            whole.append(time.perf_counter() - began)
            spent.append(time.process_time() - used)
        window.document.cancel()
    drawing, plots = 1e3 * np.median([handled, whole], axis=1)
    print(f"a drag: the drawing follows in {drawing:.0f} ms, the trace and the plots in {plots:.0f} ms")
    print(f"a drag: a move costs {1e3 * np.median(spent):.1f} ms of processor time")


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
    with private_application():
        for benchmark in (hour, frames, drag, start):  # first, since a process keeps the memory that it has once had
            if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
                benchmark()
