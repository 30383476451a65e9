"""A parallel-leaf stage is drawn with the mouse alone, and has the stiffness of two guided beams."""

import ezdxf
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import mechsim_core as ms
from mechsim_app.export.motion import write_outlines
from mechsim_core.model.expressions.numbers import Numbers
from tests.app.user import User

pytestmark = pytest.mark.slow


def choose_from_menu(user, at, text):
    pixel = user.pixel(at)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, pixel, user.canvas.mapToGlobal(pixel))
    QApplication.sendEvent(user.canvas, event)
    menu = QApplication.activePopupWidget()
    action = next(action for action in menu.actions() if action.text() == text)
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
    user.gestures += 2


def test_a_flexure_stage_in_nine_gestures(window):
    user = User(window)
    assert not window.magnifier.menuAction().isVisible()
    user.drag(0, 100j)
    user.drag(100j, 100 + 100j)
    user.drag(100 + 100j, 100)
    choose_from_menu(user, 50j, "Make it a flexure")
    choose_from_menu(user, 100 + 50j, "Make it a flexure")
    user.choose("force")
    user.drag(50 + 100j, 90 + 100j)
    assert user.gestures == 9
    assert window.magnifier.menuAction().isVisible()

    model, numbers = user.model, Numbers(user.model)
    assert [joint.type for joint in model.joints.values()] == ["weld"] * 4
    leaf, force = model.bodies["bar1"], numbers.pair(model.loads["force"].value)[0]
    second_moment = numbers.of(leaf.thickness) * numbers.of(leaf.width) ** 3 / 12
    travel = force / (2 * 12 * 210e9 * second_moment / 0.1**3)
    assert ms.modes(model).equilibrium["bar2.B.x"] == pytest.approx(travel, rel=0.01)

    user.let_it_settle()
    assert window.session.history
    window.magnifier.choices[5].trigger()
    assert user.model.view.magnify == 5


def test_the_stage_is_played_enlarged_and_exported_true(window, first_page, qtbot, tmp_path):
    window.open("flexure")
    history, canvas = first_page(), window.stage.canvas
    window.playback.set_playing(False)
    window.playback.seek(0.5)
    window.magnifier.choices[5].trigger()
    qtbot.waitUntil(lambda: canvas.picture.frame.magnified == 5)
    travel = history.row_at(0.5)["stage.B.x"]
    assert canvas.picture.frame.point("stage.B").real == pytest.approx(5 * travel, rel=0.02)

    window.document.select([("bodies", "left")])
    canvas.grab()
    assert not window.editor.dimensions.boxes  # they would be of the enlarged shape

    write_outlines(history, tmp_path / "stage.dxf")
    (line,) = ezdxf.readfile(tmp_path / "stage.dxf").query('LWPOLYLINE[layer=="trace-left-most-stressed"]')
    assert abs(line[-1][0]) == pytest.approx(1000 * travel, rel=0.02)
