"""A part goes on the body that was shown, and what would be another machine than the one drawn is marked."""

import pytest
import shapely
from PySide6.QtCore import Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mechsim_app.editor.dangling import dangling_ends
from mechsim_app.elements import scene_of
from mechsim_core.model.edits import edit
from tests.app.user import LEFT, NO_KEY, User
from tests.manual.tutorial import draw_the_four_bar

pytestmark = pytest.mark.slow

SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def user(window):
    return User(window)


@pytest.fixture
def overlay(window):
    return window.editor.bench.overlay


@pytest.fixture
def engine(user):
    user.drag(0, 50j)
    user.drag(50j, 120)
    user.drop("slider", 120)
    user.drop("motor", 0)
    return user


def hover(user, at):
    QTest.mouseMove(user.canvas, user.pixel(at + 1))
    QTest.mouseMove(user.canvas, user.pixel(at))


def draw_a_cross(user):
    user.drag(0, 170 + 110j)
    user.drag(150, 100j)
    return (170 + 110j) / (170 / 150 + 110 / 100)


@pytest.mark.parametrize("at", [120, 111 + 4j, 131 - 3j])
def test_a_force_goes_on_the_piston(engine, at):
    engine.drop("force", at)
    assert engine.model.loads["force"].at == "block1.C"


def test_n_steps_through_the_bodies_and_the_next_part_starts_afresh(engine, overlay):
    hints = []
    engine.window.editor.hint.connect(hints.append)
    engine.choose("force")
    assert "N: another" in hints[-1]
    hover(engine, 120)
    assert overlay.note == "on block1  (N: bar2)"
    engine.key(Qt.Key.Key_N)
    assert overlay.note == "on bar2  (N: block1)"
    engine.drag(120, 60)
    engine.click(120)
    assert [load.at for load in engine.model.loads.values()] == ["bar2.C", "block1.C"]


def test_n_works_while_the_direction_is_dragged(engine):
    engine.choose("force")
    engine.hold(120, 60)
    engine.key(Qt.Key.Key_N)
    engine.let_go(60)
    assert engine.model.loads["force"].at == "bar2.C"


@pytest.mark.parametrize(
    ("held", "body", "other"), [(NO_KEY, "block1", "Shift: bar2"), (SHIFT, "bar2", "without Shift: block1")]
)
def test_a_drag_from_the_palette_shows_its_body(engine, overlay, held, body, other):
    data = engine.window.tools.buttons["force"].mime_data()
    state = engine.pixel(120), Qt.DropAction.CopyAction, data, LEFT, held
    QApplication.sendEvent(engine.canvas, QDragEnterEvent(*state))
    assert overlay.note == f"on {body}  ({other})"
    QApplication.sendEvent(engine.canvas, QDropEvent(*state))
    assert engine.model.loads["force"].at == f"{body}.C"


@pytest.mark.parametrize(("tool", "part"), [("spring", "loads"), ("actuator", "joints")])
@pytest.mark.parametrize(("steps", "point"), [(0, "block1.C"), (1, "bar2.C")])
def test_an_end_can_be_chosen(engine, tool, part, steps, point):
    engine.choose(tool)
    engine.hold(200, 120)
    for _ in range(steps):
        engine.key(Qt.Key.Key_N)
    engine.let_go(120)
    assert getattr(engine.model, part)[tool].between[1] == point


def test_a_joint_can_be_chosen(engine, overlay):
    engine.choose("friction")
    hover(engine, 120)
    assert overlay.note == "on slider  (N: C)"
    engine.key(Qt.Key.Key_N)
    engine.click(120)
    assert [name for name, joint in engine.model.joints.items() if joint.friction] == ["C"]


@pytest.mark.parametrize(("held", "carrier"), [(NO_KEY, "bar2"), (SHIFT, "ground")])
def test_a_guide_can_be_put_on_the_ground_behind_a_bar(user, held, carrier):
    user.drag(0, 100 + 50j)
    user.drag(50 + 50j, 200 + 50j)
    user.choose("slot")
    user.click(100 + 50j, held)
    assert user.model.joints["slot"].bodies == (carrier, "bar1")


@pytest.mark.parametrize("miss", [0, 3, -3j, -2 + 2j])
def test_pin_finds_where_two_bars_cross(user, miss):
    crossing = draw_a_cross(user)
    user.drop("pin", crossing + miss)
    (pin,) = user.model.joints.values()
    assert set(pin.bodies) == {"bar1", "bar2"}
    assert [user.place(point) for point in pin.between] == pytest.approx([crossing] * 2, abs=1e-5)
    assert all(body.line for body in user.canvas.picture.scene.bodies.values())


def test_a_link_dangles_once_it_is_no_longer_being_drawn(user, overlay):
    draw_the_four_bar(user)
    assert not overlay.dangling_ends
    user.choose("bar")
    user.drag(user.place("bar2.C"), 200 + 100j)
    assert not overlay.dangling_ends
    user.choose("select")
    assert overlay.dangling_ends == ["bar4.E"]
    user.drop("spring", 200 + 100j)
    assert not overlay.dangling_ends


def test_pendulums_and_a_driven_arm_do_not_dangle(user, overlay):
    user.drag(100j, 50 + 50j)
    user.click(100j)
    user.drag(50 + 50j, 120 + 50j)
    user.choose("select")
    assert not overlay.dangling_ends
    user.drop("motor", 100j)
    assert overlay.dangling_ends == ["bar2.C"]
    user.drop("motor", 50 + 50j)
    assert not overlay.dangling_ends


def test_a_pendulum_on_a_trolley_does_not_dangle(user):
    user.drag(100j, 50 + 20j)
    user.drop("slider", 100j)
    user.drop("motor", 100j)
    assert not dangling_ends(scene_of(edit(user.model, {("gravity",): [0, -9.81]})))


@pytest.mark.parametrize("place", [[0.06, 0.05], [-0.03, 0.04], [0.2, 0.1]])
def test_a_coupler_point_is_drawn_joined_to_its_bar(user, place):
    draw_the_four_bar(user)
    scene = scene_of(edit(user.model, {("bodies", "bar2", "points", "P"): place}))
    (outline,) = [shape.outline for shape in scene.shapes if shape.body == "bar2"]
    assert outline.geom_type == "Polygon"
    assert all(outline.contains(shapely.Point(at.real, at.imag)) for at in scene.bodies["bar2"].points)
