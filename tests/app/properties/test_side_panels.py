"""The side panels, worked together with the canvas."""

import math

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from mechsim_app.editor.menus import tooltip_of
from mechsim_app.plots.series import range_of, round_ticks
from mechsim_app.shell.window import MainWindow
from mechsim_core import with_parameters
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.numbers import Numbers
from tests.app.user import LEFT, User

pytestmark = pytest.mark.slow

CTRL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def user(window):
    return User(window)


def type_in(user, key, text, last=Qt.Key.Key_Return):
    user.window.document.select([key[:2]])
    field = user.window.side.inspector.editors[key]
    user.canvas.setFocus()
    QTest.qWait(1)
    field.setFocus(Qt.FocusReason.MouseFocusReason)
    QTest.mouseClick(field, LEFT)
    QTest.qWait(1)
    QTest.keyClicks(field, text)
    QTest.keyClick(field, last)
    return field


def steel_disc(radius, bore=0):
    return pytest.approx(7850 * 0.005 * math.pi * (radius**2 - bore**2), rel=1e-3)


def test_typing_replaces_a_value_and_undo_works_from_its_field(user):
    user.drag(0, 100)
    field = type_in(user, ("bodies", "bar1", "width"), "12")
    assert user.model.bodies["bar1"].width == "12 mm"
    QTest.keyClick(field, Qt.Key.Key_Z, CTRL)
    assert user.model.bodies["bar1"].width == 0.01


def test_escape_takes_back_a_bad_entry(user):
    user.drag(0, 100)
    field = type_in(user, ("bodies", "bar1", "width"), "3 kg")
    assert user.window.side.inspector.problem.isVisible()
    QTest.keyClick(field, Qt.Key.Key_Escape)
    assert field.text() == "10 mm" and not user.window.side.inspector.problem.isVisible()


def test_a_mended_problem_leaves_the_list(user, qtbot, first_page):
    user.drop("four_bar", 0)
    type_in(user, ("bodies", "coupler1", "points", list(user.model.bodies["coupler1"].points)[1], 0), "70")
    problems = user.window.side.problems
    qtbot.waitUntil(lambda: bool(problems.found))
    user.key(Qt.Key.Key_Z, CTRL)
    first_page()
    assert not problems.found


def test_ends_that_only_look_joined_are_listed(user, first_page):
    user.drag(0, 100)
    user.drag(100, 100 + 80j)
    user.window.document.select([("joints", "B")])
    user.key(Qt.Key.Key_Delete)
    first_page()
    [(text, parts)] = user.window.side.problems.found
    assert text.startswith("bar1.B and bar2.B look joined")
    assert parts == (("bodies", "bar1", "points", "B"), ("bodies", "bar2", "points", "B"))


@pytest.fixture
def train(user):
    """A 40-tooth sun, a 20-tooth planet and a fixed ring, of module 2 mm."""
    user.drop("gear", 100)
    user.drag(100, 100 + 60j)
    user.drop("gear", 100 + 60j)
    user.drop("ring", 100)
    return user


def test_a_wheel_follows_its_teeth(train):
    type_in(train, ("joints", "mesh1", "teeth", 1), "30")
    assert train.model.joints["mesh2"].teeth == (100, 30)
    assert Numbers(train.model).mass_properties("gear2").mass == steel_disc(0.03)
    type_in(train, ("joints", "mesh2", "module"), "1,5")
    assert Numbers(train.model).wheel_radii(train.model.joints["mesh1"]) == pytest.approx((0.03, 0.0225))
    assert Numbers(train.model).mass_properties("gear1").mass == steel_disc(0.03)


def test_a_wheel_follows_a_parameter_but_keeps_a_radius_of_its_own(train):
    train.window.document.apply(train.model.model_copy(update={"parameters": {"z": 20}}), "Add")
    type_in(train, ("bodies", "gear1", "radius"), "55")
    type_in(train, ("joints", "mesh1", "teeth", 0), "z")
    type_in(train, ("joints", "mesh1", "teeth", 1), "z")
    numbers = Numbers(with_parameters(train.model, {"z": 25}))
    assert [numbers.mass_properties(name).mass for name in ("gear1", "gear2")] == [steel_disc(0.055), steel_disc(0.025)]


def test_a_ring_that_turns_follows_its_teeth(user):
    user.drop("gear", 80)
    user.drop("ring", 0)
    type_in(user, ("joints", "mesh1", "module"), "1")
    pitch = user.model.joints["mesh1"].teeth[0] * 0.0005
    assert Numbers(user.model).mass_properties("ring1").mass == steel_disc(1.15 * pitch, pitch)


def test_read_outs_are_in_the_display_units(user):
    user.window.units.choose(units.LENGTH, "cm")
    user.window.units.choose(units.ANGLE, "rev")
    user.hold(0, 100j)
    assert [shown[1:] for shown in user.window.editor.bench.fields.shown()] == [("10", "cm"), ("0.25", "rev")]
    user.let_go(100j)
    assert "10 cm long" in tooltip_of(user.window.editor.bench.scene, ("bodies", "bar1"))


def test_the_chosen_list_is_remembered(window, qtbot):
    window.side.lists.setCurrentWidget(window.side.events)
    window.close()
    again = MainWindow()
    qtbot.addWidget(again)
    assert again.side.lists.currentWidget() is again.side.events


def test_small_ticks_have_no_stray_point():
    assert list(round_ticks((0, 8e-4), 4).values()) == ["0", "2e−4", "4e−4", "6e−4", "8e−4"]


def test_an_axis_has_one_notation():
    assert list(round_ticks((0, 1.5e-3), 3).values()) == ["0", "0.0005", "0.001", "0.0015"]


def test_the_noise_of_an_unloaded_gear_pair_is_drawn_as_zero():
    assert range_of([np.array([0, 7e-136])]) == range_of([np.zeros(2)]) == (-1, 1)
