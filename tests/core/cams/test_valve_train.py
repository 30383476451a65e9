"""The valve train's preset against the theory of a rigid follower on a spring."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

import mechsim_core as ms

LIFT, OPENING, MASS, RATE, PRELOAD = 0.008, math.radians(75), 0.12, 30e3, 200.0
RPM = math.tau / 60


def rise(turn):
    """Return s, s′ and s″ of the cycloidal flank."""
    x = math.tau * turn / OPENING
    return (
        LIFT * (x - np.sin(x)) / math.tau,
        LIFT / OPENING * (1 - np.cos(x)),
        LIFT * math.tau / OPENING**2 * np.sin(x),
    )


def push(turn, speed):
    s, _, bend = rise(turn)
    return PRELOAD + RATE * s + MASS * speed**2 * bend


def weakest(speed):
    return minimize_scalar(push, bounds=(OPENING / 2, OPENING), args=(speed,), options={"xatol": 1e-10})


def one_turn(speed):
    model = ms.edit(ms.load("valve-train"), {"parameters.speed": speed})
    return ms.run(model, time=math.tau / speed, dt=math.tau / speed / 3600)


def test_it_jumps_from_the_speed_that_its_description_gives():
    speed = brentq(lambda speed: weakest(speed).fun, 100, 1000)
    assert f"Over {speed / RPM:.0f} rpm" in ms.load("valve-train").description
    below, above = one_turn(0.995 * speed), one_turn(1.005 * speed)
    assert below["lobe.f"].min() == pytest.approx(weakest(0.995 * speed).fun, abs=0.01)
    assert below["lobe.gap"].max() < 1e-10 < 1e-7 < above["lobe.gap"].max()


def test_the_valve_flies_as_a_mass_on_its_spring():
    speed = 3800 * RPM
    s, slope, _ = rise(brentq(push, OPENING / 2, weakest(speed).x, args=(speed,)))
    top = math.hypot(s + PRELOAD / RATE, slope * speed * math.sqrt(MASS / RATE)) - PRELOAD / RATE
    assert top > LIFT
    assert one_turn(speed)["guide.q"].max() == pytest.approx(top, rel=1e-5)
