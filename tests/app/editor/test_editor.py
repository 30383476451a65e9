import math

import pytest
from PySide6.QtCore import Qt

import mechsim_core as ms
from mechsim_app.canvas.arrows import Arrow, vectors
from mechsim_app.canvas.frame import Frame
from mechsim_app.editor.building.catalogue import ENTRIES
from mechsim_app.editor.building.groups import Teeth
from mechsim_app.editor.menus import context_menu
from mechsim_app.editor.snapping import snap
from mechsim_app.elements import scene_of
from mechsim_core.model.checks import problems
from tests.app.user import User

pytestmark = pytest.mark.slow

KNEE = 120 + 100j  # of the ready-made four-bar, dropped on the origin


@pytest.fixture
def user(window):
    return User(window)


@pytest.fixture
def four_bar(user, first_page):
    user.drop("four_bar", 0)
    user.choose("select")
    first_page()
    return user


@pytest.mark.parametrize(
    "name", [name for name, entry in ENTRIES.items() if entry.builder and entry.tool not in ("planetary", "designer")]
)
def test_a_part_dropped_anywhere_is_one_sound_step_or_is_explained(four_bar, name):
    user, hints = four_bar, []
    user.window.editor.hint.connect(hints.append)
    before, view = user.model, (user.canvas.view.centre, user.canvas.view.scale)
    for at in (0, KNEE, 60 + 75j, 70 - 60j):
        user.drop(name, at)
        user.canvas.grab()
        assert not problems(user.model)
        if user.model == before:
            assert not hints[-1].startswith(ENTRIES["select"].hint)
        else:
            user.window.document.undo()
        assert user.model == before
    assert (user.canvas.view.centre, user.canvas.view.scale) == view


def test_snapping_to_grid_angle_and_line():
    scene = scene_of(ms.edit(ms.Model(), {"ground.points.O": [0.0123, 0]}))
    frame = Frame(scene, scene.start)
    assert snap(frame, 0.101 + 0.049j, 1250).at == pytest.approx(0.1 + 0.05j)
    assert snap(frame, 0.014 + 0.049j, 1250).at == pytest.approx(0.0123 + 0.05j)
    assert snap(frame, 0.086 + 0.05j, 1250, origin=0j).at == pytest.approx(0.05 * (math.sqrt(3) + 1j))
    assert snap(frame, 0.015, 1250).point == "ground.O"


def test_a_third_link_shares_a_pin_and_the_target_shows_first(four_bar):
    four_bar.choose("bar")
    four_bar.hold(200 + 150j, KNEE + 3)
    assert four_bar.window.editor.bench.overlay.spots[-1].point == "coupler1.C"
    four_bar.let_go(KNEE + 3)
    assert sum("coupler1.C" in joint.between for joint in four_bar.model.joints.values()) == 2


def test_a_gear_dropped_near_another_meshes(user):
    user.drop("gear", 0)
    user.drop("gear", 90)
    user.drop("motor", 0)
    assert user.place("gear2.B") == pytest.approx(80)
    assert ms.run(user.model, time=0.1)["gear2.omega"] == pytest.approx(-math.pi)


def test_reshape_is_one_step_and_escape_gives_it_up(four_bar):
    user, before = four_bar, four_bar.model
    user.hold(KNEE, 140 + 120j)
    user.key(Qt.Key.Key_Escape)
    user.let_go(140 + 120j)
    assert user.model == before
    user.drag(KNEE, 140 + 120j)
    assert user.place("rocker1.C") == pytest.approx(140 + 120j)
    assert user.place("coupler1.C") == pytest.approx(140 + 120j)
    user.window.document.undo()
    assert user.model == before


def test_undo_in_mid_gesture_gives_the_gesture_up(user):
    user.drag(0, 100)
    user.hold(100, 100 + 80j)
    user.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    user.let_go(100 + 80j)
    assert not user.model.bodies


@pytest.mark.parametrize("preset", ms.presets())
def test_a_preset_has_no_false_joints_and_can_be_reshaped_and_posed(user, first_page, preset):
    user.window.open(preset)
    first_page()
    editor, before = user.window.editor, user.model
    assert not editor.bench.overlay.false_joints
    for tool in ("pose", "select"):
        user.choose(tool)
        at = user.place(before.point_names()[-1])
        user.drag(at, at + 1000 * editor.bench.step * (2 + 1j))
        assert not user.window.playback.is_playing
        assert not problems(user.model)
        user.window.document.undo()
        assert user.model == before


def test_a_tracer_stays_on_a_bar_that_is_reshaped(user):
    user.drag(0, 100)
    user.drop("tracer", 30)
    user.choose("select")
    user.drag(100, 150 + 100j)
    assert user.place(*user.model.view.traces) == pytest.approx(45 + 30j)


def test_pose_keeps_lengths_and_flip_mirrors_the_knee(four_bar):
    user, before = four_bar, four_bar.model
    user.choose("pose")
    user.drag(30j, 30)
    assert [body.points for body in user.model.bodies.values()] == [body.points for body in before.bodies.values()]
    assert user.place("crank1.B") == pytest.approx(50, abs=2)
    height = user.place("rocker1.C").imag
    user.window.editor.flip()
    assert user.place("rocker1.C").imag == pytest.approx(-height, abs=5)


def test_selection_by_click_shift_and_band_moves_as_one(four_bar):
    user, document = four_bar, four_bar.window.document
    user.click(60 + 75j)
    user.click(135 + 50j, Qt.KeyboardModifier.ShiftModifier)
    assert document.selection == (("bodies", "coupler1"), ("bodies", "rocker1"))
    user.drag(-40 - 40j, 190 + 140j)
    user.drag(60 + 75j, 80 + 85j)
    assert [user.place(point) for point in ("ground.A", "rocker1.C")] == pytest.approx([20 + 10j, KNEE + 20 + 10j])


def test_ends_that_only_look_joined_are_marked_and_the_menu_joins_them(four_bar):
    user, editor = four_bar, four_bar.window.editor
    user.click(KNEE)
    user.key(Qt.Key.Key_Delete)
    assert editor.bench.overlay.false_joints == [("coupler1.C", "rocker1.C")]
    menu = context_menu(editor.bench, user.canvas.view.to_screen(KNEE / 1000), editor.flip, [])
    next(action for action in menu.actions() if action.text() == "Pin together").trigger()
    assert len(user.model.joints) == 4
    assert not editor.bench.overlay.false_joints


def test_the_menu_toggles_a_trace_in_mid_motion(four_bar, first_page):
    user = four_bar
    for text, traces in (("Trace this point", ("coupler1.C",)), ("Stop tracing", ())):
        first_page()
        user.window.playback.scrub(0.7)
        menu = context_menu(
            user.window.editor.bench,
            user.canvas.view.to_screen(user.place("rocker1.C") / 1000),
            user.window.editor.flip,
            [],
        )
        next(action for action in menu.actions() if action.text() == text).trigger()
        assert user.model.view.traces == user.canvas.picture.traces == traces


def test_an_end_dragged_onto_another_joins_it(user):
    user.drag(0, 50j)
    user.drag(150, 100 + 80j)
    user.choose("select")
    user.drag(100 + 80j, 2 + 51j)
    assert [joint.between for joint in user.model.joints.values()] == [("bar1.B", "bar2.D")]


def test_a_stage_that_cannot_be_built_says_why():
    assert not Teeth(18, 27, 3).fault
    assert "multiple of 4" in Teeth(18, 27, 4).fault
    assert "collide" in Teeth(18, 27, 5).fault


def test_a_stretched_spring_pulls_as_an_applied_force(user):
    user.drag(0, 100)
    user.drop("spring", 100)
    scene = user.canvas.picture.scene
    (arrow,) = vectors(Arrow.APPLIED, Frame(scene, scene.start, {"spring.effort": -3.0}))
    assert arrow.value == pytest.approx(3j)
