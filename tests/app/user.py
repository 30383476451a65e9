"""Works the window with mouse, key and drop events alone. Places are world points in millimetres, as x + iy."""

import time

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class User:
    def __init__(self, window):
        self.window, self.canvas = window, window.stage.canvas
        self.gestures = 0
        window.activateWindow()
        assert QTest.qWaitForWindowExposed(window)
        assert QTest.qWaitForWindowActive(window)
        self.key(Qt.Key.Key_N, Qt.KeyboardModifier.ControlModifier)
        self.gestures = 0

    @property
    def model(self):
        return self.window.document.model

    def let_it_settle(self):
        """Wait as a person would, until the model is assembled and the window is laid out."""
        deadline = time.monotonic() + 60
        while not (self.window.session.history or self.window.session.error):
            assert time.monotonic() < deadline
            QApplication.processEvents()
            time.sleep(0.002)  # `qWait` would keep the GIL from the solver
        QApplication.processEvents()

    def place(self, point):
        return 1000 * self.canvas.picture.frame.point(point)

    def pixel(self, at):
        pixel = self.canvas.view.to_screen(at / 1000)
        return QPoint(round(pixel.real), round(pixel.imag))

    def choose(self, tool):
        self.gestures += 1
        QTest.mouseClick(self.window.tools.buttons[tool], LEFT)

    def key(self, key, held=NO_KEY):
        self.gestures += 1
        QTest.keyClick(self.canvas, key, held)

    def type(self, *values):
        """Type values into the fields beside the pointer, with Tab between and Enter after. "" skips a field."""
        self.gestures += sum(map(bool, values))
        QTest.keyClicks(self.canvas, "\t".join(values))
        QTest.keyClick(self.canvas, Qt.Key.Key_Return)

    def click(self, at, held=NO_KEY):
        self.gestures += 1
        QTest.mouseClick(self.canvas, LEFT, held, self.pixel(at))

    def hold(self, start, end):
        QTest.mousePress(self.canvas, LEFT, NO_KEY, self.pixel(start))
        for share in (0.4, 1):
            QTest.mouseMove(self.canvas, self.pixel(start + (end - start) * share))

    def let_go(self, at):
        self.gestures += 1
        QTest.mouseRelease(self.canvas, LEFT, NO_KEY, self.pixel(at))

    def drag(self, start, end):
        self.hold(start, end)
        self.let_go(end)

    def drop(self, part, at):
        self.drop_data(self.window.tools.buttons[part].mime_data(), at)

    def drop_data(self, data, at):
        self.gestures += 1
        pixel, copy = QPointF(self.pixel(at)), Qt.DropAction.CopyAction
        QApplication.sendEvent(self.canvas, QDragEnterEvent(pixel.toPoint(), copy, data, LEFT, NO_KEY))
        QApplication.sendEvent(self.canvas, QDropEvent(pixel, copy, data, LEFT, NO_KEY))
