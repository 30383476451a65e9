"""Follows docs/tutorial.md in a window, for its test and for its pictures."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest


def draw_the_four_bar(user):
    user.drag(0, 40j)
    user.drag(40j, 120 + 90j)
    user.drag(120 + 90j, 150)
    user.click(150)
    user.choose("motor")
    user.click(0)


def speed_it_up_and_load_it(user):
    field = user.window.side.inspector.editors["drivers", "motor", "speed"]
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, "300 rpm")
    QTest.keyClick(field, Qt.Key.Key_Return)
    user.choose("force")
    user.click(120 + 90j)
    user.key(Qt.Key.Key_Escape)
    user.key(Qt.Key.Key_Escape)
    field = user.window.side.inspector.editors["run", "time"]
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, "0.4 s")
    QTest.keyClick(field, Qt.Key.Key_Return)
