"""Figures of a driver that look ordinary and mislead, so that the report must tell of them."""

import pytest

import mechsim_core as ms
from tests.core.elements.test_elements import effort, wheel
from tests.mechanisms import motor


@pytest.mark.parametrize(("load", "is_told"), [(-3, False), ("3*sin(O.q)", False), (0, False), (3, True)])
def test_a_driver_that_the_loads_drive_is_warned_of(load, is_told):
    warnings = ms.report(wheel(drivers=motor(2), loads=effort("O", load))).warnings
    assert any("takes 6 W out" in warning for warning in warnings) == is_told == any("drive" in w for w in warnings)


def test_a_turn_that_is_too_slow_to_be_found_is_warned_of():
    report = ms.report(wheel(drivers=motor("1 rev/h"), loads=effort("O", "-sin(O.q)^2")))
    assert "motor turns only 1° in this span" in " ".join(report.warnings)
