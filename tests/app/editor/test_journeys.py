"""Four mechanisms are built from an empty canvas, saved, reopened, and compared with closed forms."""

import math

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, Qt, QUrl
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog
from scipy.optimize import fsolve

import mechsim_core as ms
from mechsim_app.editor.building.planetary_dialog import PlanetaryDialog
from tests.app.user import User
from tests.manual.tutorial import draw_the_four_bar

pytestmark = pytest.mark.slow

OMEGA = math.pi  # a new motor's 30 rpm
CTRL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def user(window):
    return User(window)


@pytest.fixture
def reopened(user, tmp_path, monkeypatch, first_page):
    """Save, start afresh, drop the file on the canvas, and return one turn of what has opened."""

    def run():
        path, drawn = tmp_path / "drawn.toml", user.model
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
        user.key(Qt.Key.Key_S, CTRL)
        user.key(Qt.Key.Key_N, CTRL)
        assert not user.model.bodies
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        user.drop_data(data, 0)
        assert user.model == drawn
        assert not first_page().stop
        assert not user.window.editor.bench.overlay.false_joints
        return ms.run(user.model, time=2, dt=0.02)

    return run


def path_of(result, point):
    return result[f"{point}.x"] + 1j * result[f"{point}.y"]


def test_four_bar_in_six_gestures(user, reopened):
    draw_the_four_bar(user)
    assert user.gestures == 6
    result = reopened()

    tip = 0.04j * np.exp(1j * OMEGA * result["t"])
    coupler, rocker, span = 0.13, math.hypot(0.03, 0.09), 0.15 - tip
    turn = np.arccos((coupler**2 + abs(span) ** 2 - rocker**2) / (2 * coupler * abs(span)))
    assert path_of(result, "bar2.C") == pytest.approx(tip + coupler * span / abs(span) * np.exp(1j * turn), abs=1e-9)
    # The ground's two pins accelerate the three bars, each of which has its centre of mass in its middle.
    numbers, needed = user.canvas.picture.scene.masses, 0
    for body, ends in {"bar1": "AB", "bar2": "BC", "bar3": "CD"}.items():
        needed += numbers[body].mass * sum(result[f"{body}.{p}.ax"] + 1j * result[f"{body}.{p}.ay"] for p in ends) / 2
    assert sum(result[f"{pin}.fx"] + 1j * result[f"{pin}.fy"] for pin in "AD") == pytest.approx(needed, abs=1e-9)
    assert numbers["bar2"].mass == pytest.approx(
        7850 * 0.13 * 0.01 * 0.005, rel=0.07
    )  # steel; its ends may add a little


def test_slider_crank(user, reopened):
    user.drag(0, 50j)
    user.drag(50j, 120)
    user.drop("slider", 120)
    user.drop("motor", 0)
    result = reopened()

    angle = math.pi / 2 + OMEGA * result["t"]
    x = 0.05 * np.cos(angle) + np.sqrt(0.13**2 - (0.05 * np.sin(angle)) ** 2)
    assert path_of(result, "block1.C") == pytest.approx(x, abs=1e-9)


def test_zhivago(user, reopened):
    o, a, e, b, d, g, h = 0, 30 + 100j, 90 - 10j, 140 + 120j, 120 + 70j, 210 + 20j, 210
    user.choose("plate")
    for corner in (o, a, e, o, b, d, g, b):
        user.click(corner)
    user.choose("bar")
    for start, end in ((a, b), (e, d), (h, g)):
        user.drag(start, end)
    user.drop("pivot", o)
    user.drop("motor", h)
    assert (len(user.model.bodies), len(user.model.joints)) == (5, 7)
    result = reopened()

    def corners(turns, time):
        first, second = np.exp(1j * turns)
        tip = h + (g - h) * np.exp(1j * OMEGA * time)
        return a * first, e * first, tip + (b - g) * second, tip + (d - g) * second

    def misfit(turns, time):
        a_now, e_now, b_now, d_now = corners(turns, time)
        return abs(b_now - a_now) - abs(b - a), abs(d_now - e_now) - abs(d - e)

    turns, expected = np.zeros(2), []
    for time in result["t"]:
        turns = fsolve(misfit, turns, args=(time,), xtol=1e-11, full_output=True)[0]
        expected.append(corners(turns, time)[2] / 1000)
    assert path_of(result, "plate2.D") == pytest.approx(np.array(expected), abs=1e-8)


def test_planetary_gear_wheel_by_wheel(user, reopened):
    centre = 100 + 50j
    user.drop("gear", centre)
    user.drag(centre, centre + 60j)
    user.drop("gear", centre + 60j)
    user.drop("ring", centre)
    user.drop("motor", centre - 20j)
    user.drop("torque", centre + 20j)
    assert [joint.teeth for joint in user.model.joints.values() if joint.type == "gear"] == [(40, 20), (80, 20)]
    result = reopened()

    assert result["bar1.omega"] == pytest.approx(OMEGA * 40 / (40 + 80))  # Willis
    assert result["motor.effort"] == pytest.approx(1 / 3)  # against the brake's 1 N·m


def test_planetary_stage_from_its_tooth_counts(user, reopened):
    user.drop("planetary", 100 + 50j)
    dialog = user.window.findChild(PlanetaryDialog)
    dialog.activateWindow()
    QTest.qWaitForWindowActive(dialog)
    QTest.qWait(1)
    for text in ("24", "16", "4"):
        QTest.keyClicks(dialog.focusWidget(), text)
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Tab)
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    user.window.activateWindow()
    QTest.qWaitForWindowActive(user.window)
    assert len(user.model.bodies) == 6
    assert reopened()["carrier1.omega"] == pytest.approx(OMEGA * 24 / (24 + 56))
