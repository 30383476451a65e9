"""Machines are drawn from the figures that a description gives, and come out as they were meant."""

import math

import numpy as np
import pytest
from PySide6.QtTest import QTest

from mechsim_core import MechsimError, run
from tests.app.user import User

pytestmark = pytest.mark.slow


@pytest.fixture
def user(window):
    return User(window)


@pytest.fixture
def bench(window):
    return window.editor.bench


def labels(bench):
    return [label for label, _, _ in bench.fields.shown()]


def draw_bed(user):
    """A bar of 2000 mm, hinged away from the origin."""
    user.drag(40 + 20j, 140 + 20j)
    user.type("2000")
    user.click(40 + 20j)


def test_a_pivot_is_typed_along_the_axes_from_another(user, bench):
    user.choose("pivot")
    user.click(40 + 20j)
    user.click(100)
    assert labels(bench) == ["From A", "Angle", "x from A", "y from A", "x", "y"]
    user.type("", "", "120", "-40")
    assert [user.place("ground.A"), user.place("ground.B")] == pytest.approx([40 + 20j, 160 - 20j])


def test_the_view_follows_a_length_that_is_typed_out_of_it(user):
    user.drag(0, 100)
    scale = user.canvas.view.scale
    user.type("80")
    assert user.canvas.view.scale == scale
    user.drag(50j, 100 + 50j)
    user.type("2000")
    assert all(user.canvas.rect().contains(user.pixel(user.place(point))) for point in user.model.point_names())


def test_the_pointer_says_how_far_along_a_bar_it_is(user, bench):
    draw_bed(user)
    user.choose("force")
    QTest.mouseMove(user.canvas, user.pixel(840 + 20j))
    assert bench.overlay.note == "on bar1, 800 mm from A"


def test_a_tipper_from_typed_places(user):
    draw_bed(user)
    user.choose("pivot")
    user.click(1000 - 300j)
    user.type("", "", "1200", "-400")
    user.choose("actuator")
    user.drag(1240 - 380j, 600 + 20j)
    user.type("300", "4", "800")
    user.choose("force")
    user.click(1500 + 20j)
    user.type("5 kN", "", "1000")
    # Moments about the hinge, with the cylinder at 45°. The bed's inertia adds under 1 N.
    assert run(user.model, time=0.1)["pump.effort"][0] == pytest.approx(5000 / (0.8 * math.sqrt(0.5)), abs=1)


def test_a_resisting_torque_takes_work_both_ways(user):
    user.choose("four_bar")
    user.drag(0, 150)
    user.choose("torque")
    user.click(150)
    user.type("", "2")
    result = run(user.model, time=2, dt=0.001)
    work = np.trapezoid(result["motor.effort"] * result["A.dq"], result["t"])
    assert work == pytest.approx(2 * 2 * np.ptp(result["D.q"]), rel=1e-4)


def test_friction_is_not_asked_for_as_if_it_were_a_torque(user, bench):
    draw_bed(user)
    user.choose("friction")
    user.click(40 + 20j)
    assert labels(bench) == ["Coefficient μ", "Pin radius"]


@pytest.mark.parametrize("lengths", [(200, 40, 180, 90), (2000, 100, 300, 1900), (30, 100, 120, 110)])
def test_a_four_bar_from_its_lengths(user, lengths):
    user.choose("four_bar")
    user.click(10)
    user.type(*map(str, lengths), "45")
    a, b, c, d = map(user.place, ("crank1.A", "crank1.B", "rocker1.C", "ground.D"))
    assert [d - a, abs(b - a), abs(c - b), abs(d - c)] == pytest.approx(lengths)
    assert ((c - b) / (d - b)).imag > 0
    assert run(user.model, time=4 / 3)["A.q"][-1] == pytest.approx(math.pi / 2 + math.tau)


def test_a_four_bar_that_cannot_close_does_not_run(user):
    user.choose("four_bar")
    user.click(10)
    user.type("200", "40", "50", "60")
    with pytest.raises(MechsimError, match="does not close"):
        run(user.model)
