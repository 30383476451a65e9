"""A bead on each kind of curve, against closed forms."""

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_core.exchange.curves import with_rail
from mechsim_core.model.plain import from_plain

pytestmark = pytest.mark.slow
G = 9.81


def bead_on(curve, at):
    return from_plain(
        {
            "gravity": [0, -G],
            "parameters": {"a": 1},
            "ground": {"points": {"O": [0, 0]}},
            "bodies": {"bead": {"points": {"P": [0, 0]}, "position": at, "mass": 1, "inertia": 1}},
            "joints": {"K": {"type": "cam", "between": ["ground.O", "bead.P"], "curve": curve}},
            "run": {"time": 1},
        }
    )


def ring(count):
    angles = np.arange(count) * 2 * np.pi / count
    return {"points": np.column_stack([np.sin(angles), -np.cos(angles)]).tolist(), "closed": True}


def test_a_ring_through_points_presses_as_a_pendulums_rod_pulls():
    result = ms.run(bead_on(ring(36), [1, 0]), time=2)
    assert result["bead.P.x"].min() == pytest.approx(-1, abs=1e-5)
    assert result["K.f"] == pytest.approx(-3 * G * result["bead.P.y"], abs=1e-4)


@pytest.mark.parametrize("pace", [1, 3])
def test_the_force_falls_at_once_where_an_arc_meets_a_line(pace):
    chute = {"x": f"sin(min(u, 0)) + {pace}*max(u, 0)", "y": "-cos(min(u, 0))", "u": [-2, 20]}
    result = ms.run(bead_on(chute, [-1, 0]))
    assert result["bead.P.vx"][-1] == pytest.approx(np.sqrt(2 * G))
    assert result["K.f"] == pytest.approx(np.where(result["bead.P.x"] < 0, -3 * G * result["bead.P.y"], G), abs=1e-7)


@pytest.mark.parametrize(
    ("factor", "values"), [("a", "0.5, 1, 2"), ("joints.K.curve.u[1]", "2, 3, 4")], ids=["parameter", "key"]
)
def test_a_sweep_reaches_into_a_curve(factor, values):
    """From rest at x = −1 on y = a x² − a, the bead passes the bottom at √(2 g a)."""
    model = bead_on({"x": "u", "y": "a*u^2 - a", "u": [-2, 2]}, [-1, 0])
    sweep = ms.sweep(model, {"vary": {factor: values}, "measures": ["max(bead.P.vx)"]}, workers=1)
    depths = np.array([0.5, 1, 2] if factor == "a" else [1, 1, 1])
    assert sweep["max(bead.P.vx)"] == pytest.approx(np.sqrt(2 * G * depths), rel=1e-5)


def test_a_run_warns_of_a_flaw():
    result = ms.run(bead_on({"x": "u^3 - u", "y": "1 - u^2", "u": [-2, 2]}, [0.2, 0.9]), time=0.1)
    assert any("crosses itself" in event.message for event in result.events)


def test_an_imported_rail_runs_with_its_bead():
    model, name = with_rail(ms.edit(ms.Model(), {"gravity": [0, -G]}), ring(36))
    result = ms.run(model, time=0.5)
    assert result.status == "finished"
    assert np.hypot(result["bead.P.x"], result["bead.P.y"]) == pytest.approx(1, abs=1e-7)
    assert result[f"{name}.f"][-1] > 0
