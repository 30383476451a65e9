"""A warning comes when its cause does, however long the steps are."""

import math

import pytest

import mechsim_core as ms
from tests.core.elements.test_carrying_belts import LARGE, SMALL, SPAN, WEIGHT, G, drive


def warnings(result):
    return [event for event in result.events if event.kind == "warning"]


def test_it_warns_when_a_strand_would_push():
    (event,) = warnings(ms.run(drive("slider", torque="-t"), 30, 10))
    slant = math.sqrt(1 - ((LARGE - SMALL) / SPAN) ** 2)
    assert (event.parts, event.time) == (("belt",), pytest.approx(WEIGHT / slant * LARGE, rel=1e-4))
    assert not warnings(ms.run(drive("slider", torque="-t"), 21, 7))


def test_it_warns_at_once_if_the_centres_are_pressed_together():
    (event,) = warnings(ms.run(drive(gravity=[0, G]), 1e-3))
    assert event.time == pytest.approx(0, abs=1e-9)
    assert not ms.run(drive(gravity=[0, 0]), 1).events


def test_it_warns_if_a_driver_stretches_it():
    (event,) = warnings(ms.run(ms.edit(drive("slider"), {"drivers.jack": {"joint": "H", "speed": -0.001}}), 1))
    assert event.time == pytest.approx(1e-4 * SPAN / 0.001, rel=1e-3)
