"""Gear trains are drawn and resized with mouse and keys, and compared with closed forms."""

import math

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import mechsim_core as ms
from mechsim_app.editor.building.groups import Teeth
from mechsim_app.editor.building.planetary_dialog import PlanetaryDialog
from mechsim_core.model.expressions.numbers import Numbers
from tests.app.properties.test_side_panels import type_in
from tests.app.user import LEFT, User

pytestmark = pytest.mark.slow

OMEGA = math.pi  # a new motor's 30 rpm


@pytest.fixture
def user(window):
    return User(window)


@pytest.fixture
def train(user):
    """Two stages of 20 : 40 and 20 : 50 teeth, of module 2 mm, on axles at 0, 60 and 130 mm."""
    user.choose("gear")
    user.drag(0, 20j)
    user.drag(60, 60 + 40j)
    user.click(60)
    user.drag(130, 130 + 50j)
    user.drop("motor", 0)
    return user


def run(user):
    return ms.run(user.model, 0.1, 0.05)


def axles(user):
    return [1000 * complex(*Numbers(user.model).pair(point)) for point in user.model.ground.points.values()]


def change(user, changes):
    user.window.document.apply(ms.edit(user.model, changes), "Change")


def test_two_stages_with_a_motor_and_a_brake(train):
    train.drop("torque", 130)
    assert train.gestures == 7
    result = run(train)
    assert result["gear4.omega"] == pytest.approx(OMEGA / 5)
    assert abs(result["motor.effort"]) == pytest.approx(1 / 5)
    assert abs(result["mesh2.ft"]) == pytest.approx(1 / 0.05)
    assert abs(result["mesh1.ft"]) == pytest.approx(20 * 20 / 40)
    assert result["mesh1.fr"] == pytest.approx(10 * math.tan(math.radians(20)))
    assert abs(result["key1.torque"]) == pytest.approx(20 * 0.02)
    assert not train.window.editor.bench.overlay.false_joints


def test_two_stages_of_given_teeth_in_nine_gestures(user):
    user.choose("gear")
    user.drag(0, 20j)
    user.drag(60, 60 + 40j)
    user.type("47")
    user.click(67)
    user.type("17")
    user.drag(130, 130 + 50j)
    user.type("53")
    user.drop("motor", 0)
    assert user.gestures == 9
    assert [joint.teeth for joint in user.model.joints.values() if joint.type == "gear"] == [(20, 47), (17, 53)]
    assert axles(user) == pytest.approx([0, 67, 137])
    assert run(user)["gear4.omega"] == pytest.approx(OMEGA * 20 / 47 * 17 / 53)


def test_a_typed_module_passes_to_the_mate_whose_radius_is_typed(user):
    user.choose("gear")
    user.click(0)
    user.type("14", "3")
    user.click(60)
    user.type("", "45")
    mesh = user.model.joints["mesh1"]
    assert (mesh.module, mesh.teeth) == (0.003, (14, 30))
    assert axles(user) == pytest.approx([0, 66])


def test_each_wheel_of_an_axle_can_be_picked(train):
    train.choose("gear")
    train.drag(130, 130 + 70j)  # a plain disc, larger than the gear
    train.choose("select")
    for at, body in ((60 + 14j, "gear3"), (60 + 32j, "gear2"), (160, "gear4"), (192, "gear5")):
        train.click(at)
        assert train.window.document.selection == (("bodies", body),)


@pytest.mark.parametrize("at", [60, 60 + 14j, 60 + 32j])
def test_weld_does_not_ground_a_keyed_axle(train, at):
    before, refusals = train.model, []
    train.window.editor.bench.refused.connect(refusals.append)
    train.drop("weld", at)
    assert train.model == before
    assert "keyed together already" in refusals[0]


@pytest.mark.parametrize("part", ["disc", "bar"])
def test_weld_keys_what_is_loose_on_an_axle_and_spares_the_motor(user, part):
    user.drop("gear", 0)
    user.choose(part)
    user.drag(0, 70j)
    user.drop("motor", 0)
    user.drop("weld", 0)
    result = run(user)
    assert [result[f"{body}.omega"][-1] for body in user.model.bodies] == pytest.approx([OMEGA, OMEGA])


def test_a_belt_from_a_busy_axle_brings_a_keyed_pulley(user):
    user.drop("gear", 0)
    user.drop("gear", 80)
    user.drop("motor", 0)
    user.choose("belt")
    user.drag(80, 230)
    assert run(user)["pulley2.omega"] == pytest.approx(-OMEGA * 20 / 30)


def test_axles_follow_the_teeth_in_one_undo_step(train):
    train.choose("bar")
    train.drag(130, 130 + 80j)
    before = train.model
    type_in(train, ("joints", "mesh1", "teeth", 0), "30")
    assert axles(train) == pytest.approx([0, 70, 140])
    assert train.place("bar1.D") == pytest.approx(140 + 80j)
    assert run(train)["gear4.omega"] == pytest.approx(OMEGA * 30 / 40 * 20 / 50)
    train.window.document.undo()
    assert train.model == before


def test_typed_axles_hold_and_say_so(train):
    change(train, {"ground.points.A": ["0 mm", "0 mm"], "ground.points.B": ["60 mm", "0 mm"]})
    note = lambda: train.window.side.inspector.problem  # noqa: E731
    type_in(train, ("joints", "mesh1", "teeth", 0), "24")
    assert note().isVisible()
    assert "ground.A, ground.B" in note().text()
    type_in(train, ("joints", "mesh1", "teeth", 1), "36")
    assert not note().isVisible()
    assert axles(train) == pytest.approx([0, 60, 130])
    assert run(train)["gear2.omega"] == pytest.approx(-OMEGA * 24 / 36)


def test_an_idler_between_typed_axles_moves_aside(user):
    for at in (0, 80, 160):
        user.drop("gear", at)
    user.drop("motor", 0)
    change(user, {"ground.points.A": ["0 mm", "0 mm"], "ground.points.C": ["160 mm", "0 mm"]})
    type_in(user, ("joints", "mesh1", "teeth", 1), "60")
    idler = axles(user)[1]
    assert (idler.real, abs(idler.imag)) == pytest.approx((80, 60))
    assert run(user)["gear3.omega"] == pytest.approx(OMEGA)


def test_a_fixed_distance_between_axles_holds(train):
    change(train, {"distances.span": {"between": ["ground.A", "ground.C"], "fixed": "130 mm"}})
    type_in(train, ("joints", "mesh1", "teeth", 0), "30")
    first, middle, last = axles(train)
    assert [abs(middle - first), abs(last - middle), abs(last - first)] == pytest.approx([70, 70, 130])
    type_in(train, ("joints", "mesh1", "teeth", 0), "10")
    assert "span" in train.window.side.inspector.problem.text()


def test_a_rack_follows_its_pinion(user):
    user.drop("gear", 0)
    user.drop("gear", 80)
    user.drop("rack", 80 - 35j)
    user.drop("motor", 0)
    type_in(user, ("joints", "mesh1", "teeth", 1), "60")
    point = next(iter(user.model.bodies["rack1"].points))
    assert abs(run(user)[f"rack1.{point}.vx"]) == pytest.approx(0.04 * OMEGA)
    assert user.place(user.model.joints["mesh2"].between[0]).imag == pytest.approx(-60)


@pytest.mark.parametrize(
    ("mesh", "side", "count", "sun", "ring"),
    [("mesh1", 1, 30, 40, 100), ("mesh1", 0, 30, 30, 70), ("mesh2", 0, 90, 50, 90)],
)
def test_planets_move_on_their_carrier(user, mesh, side, count, sun, ring):
    user.drop("gear", 100)
    user.drag(100, 100 + 60j)
    user.drop("gear", 100 + 60j)
    user.drop("ring", 100)
    user.drop("motor", 100 - 20j)
    type_in(user, ("joints", mesh, "teeth", side), str(count))
    assert user.place("bar1.B") == pytest.approx(100 + 0.5j * (sun + ring))
    assert run(user)["bar1.omega"] == pytest.approx(OMEGA * sun / (sun + ring))  # Willis


@pytest.mark.parametrize("asked", [Teeth(20, 21, 3), Teeth(12, 36, 6), Teeth(6, 400, 12)])
def test_the_dialog_offers_counts_that_work(user, asked):
    user.drop("planetary", 0)
    dialog = user.window.findChild(PlanetaryDialog)
    for box, count in zip(dialog.boxes, asked, strict=True):
        box.setValue(count)
    assert asked.fault
    QTest.mouseClick(dialog.offers[0], LEFT)
    sun, planet, planets = dialog.teeth
    assert planets == asked.planets
    assert (2 * sun + 2 * planet) % planets == 0
    assert (sun + planet) * math.sin(math.pi / planets) > planet + 2
    assert not dialog.offers[0].isVisible()
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    assert len(user.model.bodies) == 2 + planets
