"""Rounding on unloaded teeth is not shared out as if it were a load."""

import pytest

import mechsim_core as ms


def shares(torque):
    return [share.share for share in ms.structure(ms.with_parameters(ms.load("planetary"), {"torque": torque})).shares]


def test_planets_that_idle_have_no_shares():
    assert shares(0) == []


def test_three_planets_take_a_third_each_of_a_slight_load():
    assert shares("0.01 N*mm") == pytest.approx([1 / 3] * 6)
