"""A scissor lift with a cylinder and a load is drawn, and the cylinder's force is that of virtual work."""

import numpy as np
import pytest

import mechsim_core as ms
from tests.app.user import User

pytestmark = pytest.mark.slow

ARM, LOAD = 0.2, 2000
BASE, EYE = 0.12 - 0.04j, 0.15
"""The cylinder's base, and how far up the first arm its rod's end is (m)."""


def draw_the_lift(user):
    user.drag(0, 160 + 120j)
    user.click(0)
    user.drag(160, 120j)
    user.drop("pin", 82 + 61j)
    user.drag(120j, 200 + 120j)
    user.drop("slider", 160)
    user.drop("slot", 160 + 120j)
    user.drop("force", 80 + 120j)
    user.type("2000")
    user.choose("actuator")
    user.drag(120 - 40j, 120 + 90j)


def test_scissor_lift_with_a_cylinder_and_a_load(window):
    user = User(window)
    draw_the_lift(user)
    user.type("15", "4")
    assert user.gestures == 13
    overlay = window.editor.bench.overlay
    assert not overlay.false_joints
    assert not overlay.dangling_ends
    result = ms.run(user.model, time=8, dt=0.1)

    length = 0.13 + 0.015 * (1 - np.cos(np.pi * result["t"] / 4)) / 2
    opening = np.arccos((EYE**2 + abs(BASE) ** 2 - length**2) / (2 * EYE * abs(BASE)))
    angle = opening + np.angle(BASE)
    assert result[f"{user.model.loads['force'].at}.y"] == pytest.approx(ARM * np.sin(angle), abs=1e-7)
    assert result["bar3.omega"] == pytest.approx(0, abs=1e-8)
    rise, extension = ARM * np.cos(angle), EYE * abs(BASE) * np.sin(opening) / length  # both for a radian of the arm
    # The links' inertia, which this leaves out, is under a millionth of the load.
    assert result["pump.effort"] == pytest.approx(LOAD * rise / extension, rel=2e-6)


def test_a_motor_on_the_cylinder_asks_for_its_stroke(window):
    user = User(window)
    draw_the_lift(user)
    user.drop("motor", 120 - 15j)
    user.type("-12,5")
    assert ms.run(user.model, time=1, dt=0.5)["actuator.q"][-1] == pytest.approx(0.1175)


@pytest.mark.parametrize(("typed", "cause"), [(("0",), "cannot be zero"), (("", "2"), "stroke first")])
def test_a_stroke_that_cannot_be_made_is_refused(window, typed, cause):
    user = User(window)
    draw_the_lift(user)
    user.type(*typed)
    assert cause in window.editor.bench.fields.problem
    assert not user.model.drivers
