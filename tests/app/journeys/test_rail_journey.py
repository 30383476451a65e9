"""Rails and cams are drawn and reshaped with the mouse, and then run."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

import mechsim_core as ms
from mechsim_app.editor.curves.grips import grips
from mechsim_core.model.checks import problems
from tests.app.properties.test_side_panels import type_in
from tests.app.user import User

pytestmark = pytest.mark.slow

VALLEY = 100j, 50 + 20j, 100, 150 + 20j, 200 + 100j


@pytest.fixture
def user(window):
    return User(window)


def draw(user, *places):
    user.choose("cam")
    for place in places:
        user.click(place)


def grip_places(user):
    return [1000 * grip.at for grip in grips(user.window.editor.bench)]


def test_a_bead_on_a_drawn_rail_falls_through_its_height(user):
    draw(user, *VALLEY, VALLEY[-1], 50 + 20j)
    rail = user.model.joints["rail"]
    assert (rail.bodies, rail.roller, rail.lift_off) == (("ground", "bead1"), None, False)
    assert grip_places(user) == pytest.approx(VALLEY)
    result, bead = ms.run(ms.edit(user.model, {"gravity": [0, -9.81]}), 0.4, 0.002), rail.between[1]
    fall = result[f"{bead}.y"][0] - result[f"{bead}.y"]
    assert fall.max() == pytest.approx(0.02, abs=1e-4)
    assert result[f"{bead}.vx"] ** 2 + result[f"{bead}.vy"] ** 2 == pytest.approx(2 * 9.81 * fall, abs=1e-6)


def test_a_point_of_the_curve_is_dragged_in_one_undo_step(user):
    draw(user, *VALLEY, VALLEY[-1], 50 + 20j)
    drawn = user.model
    user.choose("select")
    user.drag(200 + 100j, 220 + 60j)
    assert grip_places(user) == pytest.approx([*VALLEY[:-1], 220 + 60j])
    user.window.document.undo()
    assert user.model == drawn


def test_a_closed_curve_round_a_bare_pivot_is_a_cam_that_lifts_its_follower(user):
    user.drop("pivot", 100)
    draw(user, 160, 110 + 50j, 60, 110 - 50j, 160)
    user.key(Qt.Key.Key_Return)
    user.drop("motor", 100)
    cam = user.model.joints["cam"]
    assert cam.curve.closed and cam.bodies == ("shaft1", "follower1")
    height = ms.run(user.model, 2, 0.01)[f"{cam.between[1]}.y"]
    assert np.ptp(height) == pytest.approx(0.02, abs=2e-4)  # twice the eccentricity


def test_a_roller_that_is_too_large_is_marked_in_the_hollow(user):
    draw(user, 100j, 70 + 40j, 100, 130 + 40j, 200 + 100j, 200 + 100j, 70 + 40j)
    type_in(user, ("joints", "rail", "roller"), "1")
    assert not user.window.editor.flaws.marks()
    type_in(user, ("joints", "rail", "roller"), "40")
    [(at, words)] = user.window.editor.flaws.marks()
    assert words == "Roller too large" and abs(at - 0.1) < 0.005


def test_a_cusp_is_refused_and_marked_although_the_joint_is_not_drawn(user):
    draw(user, *VALLEY, VALLEY[-1], 50 + 20j)
    cusp = {"x": "0.1 + 0.1*u^3", "y": "0.1*u^2", "u": [-1, 1]}
    user.window.document.apply(ms.edit(user.model, {"joints.rail.curve": cusp}), "Edit")
    assert problems(user.model)
    assert user.window.editor.flaws.marks() == [(pytest.approx(0.1 + 0.1j, abs=1e-5), "Cusp")]
