"""A rise-dwell-return cam is designed from an empty canvas, with the mouse and the keys."""

import math
import re
import time
from itertools import pairwise

import ezdxf
import numpy as np
import pytest
import shapely
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

import mechsim_core as ms
from mechsim_app.cams.designer import CamDesigner
from mechsim_core.model.expressions import units
from tests.app.journeys.test_flexure_journey import choose_from_menu
from tests.app.user import LEFT, User

pytestmark = pytest.mark.slow


def designer_of(window):
    return next(each for each in window.findChildren(CamDesigner) if each.isVisible())


def retype(field, text):
    QTest.keyClick(field, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClicks(field, text)


def pick(choice, text):
    QTest.keyClick(choice, Qt.Key.Key_Home)
    for _ in range(choice.findText(text)):
        QTest.keyClick(choice, Qt.Key.Key_Down)
    assert choice.currentText() == text


def jump_speed(designer):
    deadline = time.monotonic() + 60
    while designer.jump.text().startswith("Finding"):
        assert time.monotonic() < deadline
        QApplication.processEvents()
        time.sleep(0.002)  # `qWait` would keep the GIL from the solver
    return float(re.search(r"jumps from ([\d.]+) rpm", designer.jump.text())[1])


def highest_flight(model, rpm):
    result = ms.run(ms.edit(model, {"drivers.motor.speed": f"{rpm} rpm"}), time=60 / rpm, dt=0.03 / rpm)
    assert result.status == "finished"
    return result["K.gap"].max()


@pytest.fixture
def user(window):
    return User(window)


@pytest.fixture
def designer(user):
    user.window.commands["cam_design"].trigger()
    return designer_of(user.window)


def test_a_cam_is_designed_and_its_jump_speed_and_profile_are_right(user, qtbot, export, confirm, tmp_path):
    window = user.window
    user.choose("cam_design")
    user.click(0)
    designer = designer_of(window)
    assert designer.width() <= 1366 and designer.height() <= 700
    rows, fields = designer.form.moves.rows, designer.form.fields
    QTest.mouseClick(rows[3].remove, LEFT)
    for row, over in zip(rows, ("90", "120", "150"), strict=True):
        retype(row.over, over)
    retype(rows[0].by, "20")
    for row in (rows[0], rows[2]):
        pick(row.law, "harmonic")
    for key, text in {"base": "10", "roller": "5", "mass": "0.5", "stiffness": "4 N/mm", "preload": "40"}.items():
        retype(fields[key], text)
    qtbot.waitUntil(lambda: "pressure angle reaches" in designer.problem.text() and not designer._soon.isActive())

    # The greatest tan φ of a harmonic rise is (π/β)·(h/2)/√(R² + R·h), with R the prime radius.
    QTest.mouseClick(designer.least_button, LEFT)
    base = float(fields["base"].text().removesuffix(" mm"))
    assert 0 <= base - (math.sqrt(10**2 + 3 * 20**2) - 10 - 5) < 0.1
    assert designer.problem.isHidden()

    # It slows hardest at the top of the rise, by h/2·(π/β)²·ω², and there the spring gives preload + k·h.
    rpm = math.sqrt((40 + 4000 * 0.02) / (0.5 * 0.01 * 2**2)) * 60 / math.tau
    assert jump_speed(designer) == pytest.approx(rpm, abs=0.051)

    confirm(export(designer.export_button, tmp_path / "cam.dxf", "DXF"))
    drawing = ezdxf.readfile(tmp_path / "cam.dxf")
    assert drawing.units == ezdxf.units.MM
    outline = drawing.query('LWPOLYLINE[layer=="profile"]')[0]
    assert outline.closed
    turn = np.linspace(0, 360, 1441)
    shares = np.interp(turn, [0, 90, 210, 360], [0, 1, 1, 0])
    centres = (base + 5 + 10 * (1 - np.cos(np.pi * shares))) * np.exp(1j * np.radians(90 - turn))
    cam = shapely.Polygon([(point.x, point.y) for point in ezdxf.path.make_path(outline).flattening(1e-4)])
    assert shapely.distance(cam, shapely.points(centres.real, centres.imag)) == pytest.approx(5, abs=2e-3)

    assert not user.model.bodies
    QTest.mouseClick(designer.apply_button, LEFT)
    model = user.model
    assert highest_flight(model, 0.99 * rpm) < 1e-9 < 1e-8 < highest_flight(model, 1.03 * rpm)
    window.document.undo()
    assert not user.model.bodies and window.document.undo_label is None


def test_the_law_stays_editable_from_the_inspector_and_the_context_menu(user, designer):
    window = user.window
    QTest.mouseClick(designer.apply_button, LEFT)
    first = user.model
    (button,) = (each for each in window.side.findChildren(QPushButton) if each.text() == "Design the cam…")
    button.click()
    QTest.mouseClick(designer_of(window).apply_button, LEFT)
    assert user.model is first

    user.let_it_settle()
    choose_from_menu(user, -15j, "Design the cam…")
    designer = designer_of(window)
    retype(designer.form.moves.rows[0].by, "12")
    QTest.keyClick(designer.form.moves.rows[0].by, Qt.Key.Key_Return)
    assert user.model.joints["K"].curve.law.motion[0].by == "12 mm"
    window.document.undo()
    assert user.model == first


@pytest.mark.parametrize("contact", ["roller", "flat face", "point"])
@pytest.mark.parametrize("follower", ["sliding", "swinging"])
def test_each_follower_jumps_in_a_run_where_the_designer_says(user, designer, follower, contact):
    form = designer.form
    for key, text in {"follower": follower, "contact": contact, "turning": "clockwise"}.items():
        pick(form.choices[key], text)
    retype(form.fields["preload"], "3")
    designer.refresh()
    assert designer.train.values()["preload"] == pytest.approx(3)
    rpm = jump_speed(designer)
    QTest.mouseClick(designer.apply_button, LEFT)
    for share, flies in ((0.98, False), (1.05, True)):
        model = ms.edit(user.model, {"drivers.motor.speed": f"{-share * rpm} rpm"})
        assert (ms.run(model, time=60 / rpm, dt=0.05 / rpm)["K.gap"].max() > 1e-8) == flies


@pytest.mark.parametrize(
    ("text", "words"), [("100", "add 20 deg"), ("3 kg", "Move 1, cam turns"), (" ", "type an angle"), ("-5", "zero")]
)
def test_a_bad_entry_is_explained_and_adds_nothing(user, designer, text, words):
    retype(designer.form.moves.rows[0].over, text)
    QTest.mouseClick(designer.apply_button, LEFT)
    assert words in designer.problem.text()
    assert designer.isVisible() and not user.model.bodies and not designer.export_button.isEnabled()


def test_it_takes_and_shows_the_display_units(user):
    user.window.units.choose(units.LENGTH, "in")
    user.window.commands["cam_design"].trigger()
    designer = designer_of(user.window)
    retype(designer.form.moves.rows[0].by, "0.5")
    designer.refresh()
    pane = designer.motion.figure.panes[0]
    assert (pane.label, pane.curves[0].y.max()) == ("in", pytest.approx(0.5))
    assert designer.train.design.stroke == pytest.approx(0.0127)


def test_the_valve_train_keeps_its_parameters(window):
    window.open("valve-train")
    window.document.select([("bodies", "cam")])
    window.commands["cam_design"].trigger()
    designer = designer_of(window)
    assert f"Over {round(jump_speed(designer))} rpm" in window.document.model.description
    assert "runs faster" in designer.jump.text()
    pick(designer.form.moves.rows[0].law, "3-4-5")
    QTest.mouseClick(designer.apply_button, LEFT)
    model = window.document.model
    assert (model.joints["lobe"].curve.law.motion[0].by, model.loads["spring"].rest) == ("lift", "-preload/rate")


def test_tab_goes_along_the_moves_and_then_to_the_follower(designer):
    form = designer.form
    QTest.mouseClick(form.moves.add_button, LEFT)
    QApplication.processEvents()
    order = [widget for row in form.moves.rows for widget in row.widgets if widget.isVisible()]
    for widget, following in pairwise([*order, form.moves.add_button, form.choices["follower"]]):
        widget.setFocus()
        designer.focusNextChild()
        assert designer.focusWidget() is following
