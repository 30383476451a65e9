"""A load with the wrong sign gives the same peak torque, so the report must tell of it."""

import pytest

import mechsim_core as ms
from tests.core.elements.test_elements import effort, wheel
from tests.mechanisms import motor


@pytest.mark.parametrize(("load", "is_told"), [(-3, False), ("3*sin(O.q)", False), (0, False), (3, True)])
def test_a_driver_that_the_loads_drive_is_warned_of(load, is_told):
    warnings = ms.report(wheel(drivers=motor(2), loads=effort("O", load))).warnings
    assert any("takes 6 W out" in warning for warning in warnings) == is_told == any("drive" in w for w in warnings)
