"""Nameplate speeds, cam laws and dwells, as typed into the inspector."""

import math

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_app.properties.curve import CurvePreview
from mechsim_app.widgets.display_units import DisplayUnits
from mechsim_core.model.expressions import units
from tests.app.elements.test_machine_elements import typed
from tests.core.elements.test_following import shaft_and_slide
from tests.mechanisms import motor

LAW = {"units": ["deg", "mm"], "points": [[0, 0], [90, 0], [180, 40], [270, 40], [360, 0]], "smooth": True}
CAM = shaft_and_slide(0, drivers=motor(), tables={"law": LAW})


@pytest.mark.parametrize("text", ["30 min^-1", "30 1/min", "30/min", "30 мин⁻¹", "30 U/min"])
def test_a_nameplate_speed_and_a_cam_law(text):
    model = typed(typed(CAM, ("drivers", "motor", "speed"), text), ("drivers", "servo", "position"), "law(O.q)")
    result = ms.run(model, 1, 1)
    assert (result["O.q"][-1], result["X.q"][-1]) == pytest.approx((math.pi, 0.04))


@pytest.mark.parametrize(("text", "cause"), [("X.q + 1", "sets itself"), ("O.dq", "positions")])
def test_a_law_that_cannot_be_is_refused(text, cause):
    with pytest.raises(ms.ModelError, match=cause):
        typed(CAM, ("drivers", "servo", "position"), text)


def test_the_previews_show_the_curve_that_is_run(qtbot):
    preview = CurvePreview(DisplayUnits())
    qtbot.addWidget(preview)
    model = ms.edit(CAM, {"drivers.servo.position": "law(O.q)", "drivers.motor.speed": "1 rps"})
    run = ms.run(model, 1, 1 / 399)["X.q"]
    preview.show_formula(model, "law(O.q)", units.LENGTH)
    np.testing.assert_allclose(preview.values, run, atol=1e-10)
    preview.show_table(model, "law")
    np.testing.assert_allclose(preview.values, run, atol=1e-6)
