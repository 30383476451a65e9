"""Numbers are typed while a part is drawn or a point dragged, or just after."""

import cmath
import math

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from mechsim_app.widgets.spelling import spelt_out
from mechsim_core import Model, edit
from mechsim_core.model.expressions.numbers import Numbers
from tests.app.user import User

pytestmark = pytest.mark.slow

Key, CTRL = Qt.Key, Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def user(window):
    return User(window)


@pytest.fixture
def fields(window):
    return window.editor.bench.fields


def arm(user, body):
    first, last = list(user.model.bodies[body].points)[:2]
    return user.place(f"{body}.{last}") - user.place(f"{body}.{first}")


def polar(size, degrees):
    return pytest.approx(cmath.rect(size, math.radians(degrees)), abs=1e-6)


@pytest.mark.parametrize(
    ("text", "millimetres"),
    [
        ("12,5", 12.5),
        ("1e2", 100),
        ("2*3+1", 7),
        ("2 in", 50.8),
        ("1/2 in", 12.7),
        ("2 in + 5", 55.8),
        ("5-1 cm", -5),
        ("1e-1 m+2", 102),
        ("50*cos(60 deg)", 25),
        ("10*pi", 10 * math.pi),
        ("2*r", 60),
        ("r*-1 + 5", -25),
    ],
)
def test_bare_numbers_are_in_the_unit_shown(text, millimetres):
    numbers = Numbers(edit(Model(), {"parameters.r": 0.03}))
    assert 1000 * numbers.of(spelt_out(text, "mm")) == pytest.approx(millimetres)


@pytest.mark.parametrize("text", ["45", "90/2", "pi/4", "atan(1)", "pi/2 - 45", "45°"])
def test_angles(text):
    assert Numbers(Model()).of(spelt_out(text, "deg")) == pytest.approx(math.pi / 4)


def test_typing_with_the_button_held_is_one_step(user):
    user.hold(0, 50 + 20j)
    user.type("72.5", "30")
    user.let_go(90)
    assert list(user.model.bodies) == ["bar1"]
    assert arm(user, "bar1") == polar(72.5, 30)
    user.key(Key.Key_Z, CTRL)
    assert not user.model.bodies


def test_the_pointer_still_aims_a_typed_length(user):
    user.hold(0, 50)
    QTest.keyClicks(user.canvas, "33")
    QTest.mouseMove(user.canvas, user.pixel(80j))
    user.let_go(80j)
    assert arm(user, "bar1") == polar(33, 90)


def test_letters_and_shortcuts_are_part_of_the_number(user, window):
    user.drag(0, 50)
    QTest.keyClicks(user.canvas, "0.5 ftx")
    user.key(Key.Key_Backspace)
    user.key(Key.Key_Return)
    assert arm(user, "bar1") == polar(152.4, 0)
    assert window.editor.tool.entry.name == "bar"
    user.key(Key.Key_M)
    assert window.editor.tool.entry.name == "motor"


def test_escape_gives_up_the_drag_or_the_number(user):
    user.hold(0, 50)
    QTest.keyClicks(user.canvas, "33")
    user.key(Key.Key_Escape)
    user.let_go(50)
    assert not user.model.bodies
    user.drag(0, 50)
    QTest.keyClicks(user.canvas, "33")
    user.key(Key.Key_Escape)
    assert arm(user, "bar1") == polar(50, 0)


@pytest.mark.parametrize("text", ["0", "-5", "3 kg", "2*", "=nothing", "1/0", "5*t", "1e999", "(", "1 +"])
def test_a_bad_length_is_refused_and_can_be_mended(user, fields, text):
    user.drag(0, 50)
    drawn = user.model
    user.type(text)
    assert user.model == drawn
    assert fields.problem.startswith("Length: ")
    user.type("60")
    assert arm(user, "bar1") == polar(60, 0)


def test_going_on_puts_the_number_in_force_and_an_undo_takes_the_fields_away(user):
    user.drag(0, 50)
    QTest.keyClicks(user.canvas, "60")
    user.choose("disc")
    assert arm(user, "bar1") == polar(60, 0)
    user.click(100j)
    user.key(Key.Key_Z, CTRL)
    user.type("20")
    assert list(user.model.bodies) == ["bar1"]


def test_a_typed_length_holds_until_another_is_typed(user):
    user.drag(0, 50)
    user.type("60")
    user.click(0)
    user.choose("select")
    user.drag(60, 100j)
    assert abs(arm(user, "bar1")) == pytest.approx(60)
    user.hold(user.place("bar1.B"), -40 + 40j)
    user.type("45", "180")
    user.let_go(-40 + 40j)
    assert arm(user, "bar1") == polar(45, 180)
    assert user.place("bar1.A") == pytest.approx(0, abs=1e-9)


def two_cranks(user):
    for pivot, length in ((0, "40"), (100, "70")):
        user.drag(pivot, pivot + 50j)
        user.type(length)
        user.click(pivot)


def test_the_mechanism_gives_way_to_a_closing_bar(user, fields):
    two_cranks(user)
    user.drag(40j, 100 + 70j)
    user.type("211")
    assert "cannot reach" in fields.problem
    user.type("190")  # farther than one crank alone can give
    assert [abs(arm(user, f"bar{n}")) for n in (1, 2, 3)] == pytest.approx([40, 70, 190])
    assert [user.place(point) for point in ("bar1.A", "bar2.C")] == pytest.approx([0, 100], abs=1e-6)
    for joint in user.model.joints.values():
        assert user.place(joint.between[0]) == pytest.approx(user.place(joint.between[1]), abs=1e-6)


def test_a_bar_drawn_to_a_pivot_leaves_the_pivot(user):
    user.choose("pivot")
    user.click(100)
    user.choose("bar")
    user.drag(20, 100)
    user.type("50", "90")
    assert [user.place(point) for point in user.model.point_names()] == pytest.approx([100, 100 - 50j, 100], abs=1e-6)


def test_a_pivot_by_its_place_or_from_another(user):
    user.choose("pivot")
    user.click(0)
    user.type("12", "-7")
    user.click(100)
    user.type("80", "30")
    assert user.place("ground.A") == pytest.approx(12 - 7j)
    assert user.place("ground.B") - user.place("ground.A") == polar(80, 30)


def test_the_last_way_of_placing_a_pivot_counts(user, fields):
    user.choose("pivot")
    user.click(0)
    user.click(100)
    QTest.keyClicks(user.canvas, "80\t\t25")
    assert [text for _, text, _ in fields.shown()] == ["", "", "25", "0", "", ""]
    user.key(Key.Key_Return)
    assert user.place("ground.B") == pytest.approx(25)


def test_a_point_along_a_bar_stays_on_it(user):
    user.drag(0, 100)
    user.type("100")
    user.click(0)
    user.drag(100, 100 + 60j)
    user.type("60")
    user.drop("force", 50)
    user.click(100 + 60j)
    user.type("130")
    assert Numbers(user.model).point(user.model.loads["force"].at) == pytest.approx((0.05, 0), abs=1e-9)


def test_numbers_after_a_drop(user):
    user.drop("disc", 0)
    user.type("33")
    user.drop("force", 0)
    user.type("2 kN", "150")
    user.drop("slider", 0)
    user.type("20")
    numbers = Numbers(user.model)
    assert numbers.of(user.model.bodies["disc1"].radius) == pytest.approx(0.033)
    assert complex(*numbers.pair(user.model.loads["force"].value)) == polar(2000, 150)
    assert numbers.of(user.model.joints["slider"].axis) == pytest.approx(math.radians(20))
