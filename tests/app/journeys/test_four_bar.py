"""A four-bar with four given lengths and a given speed is built by typing its numbers."""

import math

import numpy as np
import pytest

import mechsim_core as ms
from tests.app.user import User

pytestmark = pytest.mark.slow

CRANK, COUPLER, ROCKER, FRAME, RPM = 0.0375, 0.123, 0.0865, 0.141, 72


def test_four_bar_with_given_lengths_in_twelve_gestures(window):
    user = User(window)
    user.drag(0, 40j)
    user.type("37.5")
    user.drag(user.place("bar1.B"), 120 + 90j)
    user.type("123")
    user.drag(user.place("bar2.C"), 150)
    user.type("86.5")
    user.click(0)
    user.click(user.place("bar3.D"))
    user.type("141")
    user.choose("motor")
    user.click(0)
    user.type("72")
    assert user.gestures == 12

    result = ms.run(user.model, time=1, dt=0.01)
    tip = result["bar1.B.x"] + 1j * result["bar1.B.y"]
    assert tip == pytest.approx(CRANK * np.exp(1j * (np.angle(tip[0]) + RPM * math.tau / 60 * result["t"])), abs=1e-9)
    pivot = result["bar3.D.x"] + 1j * result["bar3.D.y"]
    assert abs(pivot) == pytest.approx(FRAME, abs=1e-9)
    span = pivot - tip
    turn = np.arccos((COUPLER**2 + abs(span) ** 2 - ROCKER**2) / (2 * COUPLER * abs(span)))
    knee = tip + COUPLER * span / abs(span) * np.exp(1j * turn)
    assert result["bar2.C.x"] + 1j * result["bar2.C.y"] == pytest.approx(knee, abs=1e-9)
