"""The presets with play do what their descriptions say."""

import math

import numpy as np
import pytest

from mechsim_core import edit, load, run, with_parameters
from mechsim_core.model.elasticity import idealised

pytestmark = pytest.mark.slow


def preset(name, **parameters):
    return edit(with_parameters(load(name), parameters), {"run.check_chaos": False})


def switches_of_d(result):
    return [each.switches for each in result.passages if each.joint == "D"]


def test_the_real_paradoxical_mechanism_has_finite_peaks_and_the_smooth_branch():
    result = run(preset("paradoxical-real"), 6)
    assert all(math.isfinite(peak.value) for peak in result.peaks.values())
    assert switches_of_d(result) == [True] * 6
    assert math.isinf(run(idealised(result.model), 1).peaks["M"].value)


@pytest.mark.parametrize(("clearance", "switches"), [("15 um", False), ("240 um", True)])
def test_clearance_makes_up_for_a_link_that_is_too_long(clearance, switches):
    assert switches_of_d(run(preset("paradoxical-real", eps="160 um", clearance=clearance), 1.2)) == [switches]


def test_the_wrist_pins_load_tends_to_the_exact_one_as_it_tightens():
    model = preset("loose-wrist-pin", clearance="2 um")
    tight, exact, loose = run(model), run(idealised(model)), run(preset("loose-wrist-pin"))
    late = tight["t"] > 0.1
    assert exact.peaks["B"].value == pytest.approx(592, abs=0.5)
    assert tight["B.f"][late].max() == pytest.approx(592, rel=0.03)
    assert loose["B.f"][late].max() > 1.5 * 592


@pytest.mark.parametrize(("share", "parts"), [(0.9, False), (1.2, True)])
def test_the_teeth_part_once_the_inertia_torque_outweighs_the_drag(share, parts):
    speed, inertia = 30 * math.pi, 0.7 * 0.08**2 / 8
    threshold = 0.05 / (inertia * 2 * speed**2 * 20 / 32)
    result = run(preset("gear-rattle", ripple=share * threshold))
    assert threshold == pytest.approx(0.008, abs=1e-4)
    assert (result["mesh.depth"][result["t"] > 0.3].min() < 0) == parts


def test_a_tooth_error_shifts_the_planets_shares_as_springs_in_series_would():
    result = run(preset("planetary-elastic"), 0.2)
    third, shift = 10 / 0.018 / 3, 3e8 * 1e-6 / 6
    forces = np.array([result[f"sun{number}.ft"][-1] for number in (1, 2, 3)])
    assert forces == pytest.approx([third + 2 * shift, third - shift, third - shift], rel=1e-4)
    assert result["share1"][-1] == pytest.approx(0.51, abs=0.005)
    assert not result.indeterminate
