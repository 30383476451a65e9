"""A slider-crank with a force on its piston is drawn in seven gestures, and its guide carries what it should."""

import math

import numpy as np
import pytest

import mechsim_core as ms
from tests.app.user import User

pytestmark = pytest.mark.slow

CRANK, ROD, FORCE, OMEGA = 0.05, 0.13, 3000, math.pi  # a new motor's 30 rpm


def cross(a, b):
    return (np.conj(a) * b).imag


def test_slider_crank_with_a_piston_force(window):
    user = User(window)
    user.drag(0, 50j)
    user.drag(50j, 120)
    user.drop("slider", 120)
    user.drop("motor", 0)
    user.drop("force", 112 + 4j)  # on the piston, where the rod covers it
    user.type("3000", "180")
    assert user.gestures == 7
    result, masses = ms.run(user.model, time=2, dt=0.02), user.canvas.picture.scene.masses

    pin = CRANK * 1j * np.exp(1j * OMEGA * result["t"])
    tilt = -np.arcsin(pin.imag / ROD)
    rod = ROD * np.exp(1j * tilt)
    spin = -OMEGA * pin.real / rod.real
    spin_up = (OMEGA**2 * pin.imag + spin**2 * rod.imag) / rod.real
    at_pin = -(OMEGA**2) * pin
    at_piston = at_pin + (1j * spin_up - spin**2) * rod
    assert result["block1.C.x"] == pytest.approx((pin + rod).real, abs=1e-9)

    # Moments about the crank pin, of the rod and the piston together.
    rod_mass, _, rod_inertia = masses["bar2"]
    inertial = rod_inertia * spin_up + cross(rod / 2, rod_mass * (at_pin + at_piston) / 2)
    inertial += cross(rod, masses["block1"].mass * at_piston)
    guide = (inertial - cross(rod, -FORCE)) / rod.real
    assert result["slider.fy"] == pytest.approx(guide, abs=1e-5)
    assert result["slider.torque"] == pytest.approx(0, abs=1e-6)
    assert result["slider.f"][0] == pytest.approx(FORCE * 50 / 120, rel=1e-4)
    assert result["C.f"][0] == pytest.approx(FORCE * 130 / 120, rel=1e-4)  # the force passes through the piston's pin
