"""Flexible bars among redundant constraints."""

import pytest
from numpy.testing import assert_allclose

import mechsim_core as ms

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("segments", [2, 3, 4, 5])
def test_two_clamps_share_an_upright_bars_weight_evenly(segments):
    model = ms.loads(f"""
        gravity = [0, -10]
        ground.points = {{ F = [0, 0], H = [0, 0.5] }}
        joints.F = {{ type = "weld", between = ["ground.F", "post.F"] }}
        joints.H = {{ type = "weld", between = ["ground.H", "post.H"] }}
        [bodies.post]
        points = {{ F = [0, 0], H = [0, 0.5] }}
        shape = "bar"
        width = 0.002
        thickness = 0.02
        flexible = true
        segments = {segments}
    """)
    at_rest, weight = ms.modes(model).equilibrium, 10 * 7850 * 0.002 * 0.02 * 0.5
    assert_allclose([at_rest["F.f"], at_rest["H.f"]], weight / 2, rtol=1e-6)
    assert at_rest["post.stress"] == pytest.approx(weight / 2 / (0.002 * 0.02), rel=1e-6)
