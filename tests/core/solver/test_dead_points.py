"""Starts, dwells and arrivals with three joints in line, against the cosine rule and the laws of motion."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mechsim_core as ms
from mechsim_core.model.plain import from_plain
from tests.machines import DOWN, boom
from tests.mechanisms import four_bar, pin, rod, times_of

pytestmark = pytest.mark.slow

LINK = 0.4
TABLES = {
    "ease": {"points": [[0, 0], [1, 1]], "smooth": True},
    "ramp": {"points": [[0, 0], [0.25, 0], [1.25, 1]]},
}
LAWS = {
    "square": ("position", "-0.05 * t^2", lambda t: t**2),
    "cube": ("position", "-0.05 * t^3", lambda t: t**3),
    "fourth power": ("position", "-0.05 * t^4", lambda t: t**4),
    "broken power": ("position", "-0.05 * t^2.5", lambda t: t**2.5),
    "cosine": ("position", "-0.05 * (1 - cos(2*t))", lambda t: 1 - np.cos(2 * t)),
    "cycloid": ("position", "-0.05 * (3*t - sin(3*t))", lambda t: 3 * t - np.sin(3 * t)),
    "slow": ("position", "-0.05 * (t/500)^2", lambda t: (t / 500) ** 2),
    "smooth table": ("position", "-0.05 * ease(t)", lambda t: 3 * t**2 - 2 * t**3),
    "ramp": ("speed", "-0.1 * t", lambda t: t**2),
    "dwell and ramp": ("speed", "-0.1 * ramp(t)", lambda t: (t - 0.25).clip(0) ** 2),
    "dwell and cube": ("position", "-0.05 * max(t - 0.25, 0)^3", lambda t: (t - 0.25).clip(0) ** 3),
    "out and back": ("position", "-0.05 * sin(4*t)^2", lambda t: np.sin(4 * t) ** 2),
}


def toggle(key, law, **tables):
    """Two equal rods of 1 kg in line, from the pin O by the knee K to a block of 3 kg that is driven along X."""
    block = {"points": {"P": [0, 0]}, "position": [2 * LINK, 0], "mass": 3}
    bodies = {"left": rod(0j, LINK + 0j), "right": rod(LINK + 0j, 2 * LINK + 0j), "block": block}
    joints = {"O": pin("ground.O", "left.P"), "K": pin("left.Q", "right.P"), "W": pin("right.Q", "block.P")}
    joints["X"] = {"type": "slider", "between": ["ground.E", "block.P"]}
    base = {"ground": {"points": {"O": [0, 0], "E": [2 * LINK, 0]}}, "bodies": bodies, "joints": joints}
    return from_plain(base | {"drivers": {"push": {"joint": "X", key: law}}, "tables": TABLES} | tables)


def knee_angle(closing):
    return 2 * np.arcsin(np.sqrt(closing / (4 * LINK)))


@pytest.mark.parametrize("gravity", [[0, 0], DOWN])
@pytest.mark.parametrize("name", LAWS)
def test_a_driver_eases_a_toggle_out_of_line(name, gravity):
    key, law, closing = LAWS[name]
    result = ms.run(toggle(key, law, gravity=gravity), 1, 0.1)
    assert result.status == "finished"
    assert_allclose(np.abs(result["O.q"]), knee_angle(0.05 * closing(result["t"])), atol=1e-8)
    assert np.abs(result["energy.error"]).max() < 1e-7


def test_the_links_start_at_once_and_the_effort_is_finite_if_nothing_weighs_on_them():
    result = ms.run(toggle("position", "-0.05 * t^2"), 0.5, 0.25)
    speed = math.sqrt(0.05 / LINK)
    assert abs(result["O.dq"][0]) == pytest.approx(speed, rel=1e-7)
    # Lagrange's equation as θ → 0, with the inertia (2/3 + 14 θ²) l², θ = ωt + (ωt)³/24 and dx/dθ = −2 l θ.
    assert result["push.effort"][0] == pytest.approx(-(2 / 3 / 4 + 14) * LINK * speed**2 / 2, rel=1e-5)
    assert math.isfinite(result.peaks["push"].value)
    assert not result.indeterminate
    assert not times_of(result, "impact")


@pytest.mark.parametrize("name", ["cube", "fourth power", "smooth table"])
def test_a_start_with_an_unbounded_effort_says_so(name):
    result = ms.run(toggle(*LAWS[name][:2]), 0.5, 0.25)
    assert result.peaks["push"] == ("push.effort", math.inf, 0)
    assert np.isnan(result["push.effort"]).tolist() == [True, False, False]


def test_the_knee_folds_as_sketched_or_else_as_it_is_loaded():
    for side in (1, -1):
        model = toggle("position", "-0.05 * t^2", gravity=[0, 10 * side])
        assert np.sign(ms.run(model, 1, 1)["O.q"][-1]) == side
        sketch = {"bodies.left.angle": -0.05 * side, "bodies.right.angle": 0.05 * side}
        sketch["bodies.right.position"] = [LINK, -0.05 * side * LINK]
        assert np.sign(ms.run(ms.edit(model, sketch), 1, 1)["O.q"][-1]) == -side


def test_leaving_after_a_dwell_and_arriving_before_one_are_impacts():
    law = "-0.05 * step(t - 0.25) * step(0.75 - t) * sin(2*pi*(t - 0.25))^2"
    result = ms.run(toggle("position", law), 1, 0.1)
    assert_allclose(times_of(result, "impact"), [0.25, 0.75], atol=1e-8)
    assert_allclose(result["O.dq"][[0, 1, 2, 8, 9, 10]], 0, atol=1e-12)
    assert result.peaks["push"].value == math.inf


def test_a_load_across_a_toggle_that_is_held_in_line_has_no_finite_reactions():
    result = ms.run(toggle("position", 0, gravity=DOWN), 1, 0.5)
    assert (result.status, len(result.events)) == ("finished", 1)
    assert_allclose(result["O.q"], 0, atol=1e-12)
    assert {"O", "K", "W", "push"} <= set(result.events[0].unbounded)


@pytest.mark.parametrize(
    ("key", "law", "time"),
    [("position", "0.05 * t^2", 0), ("position", "-0.05 * t", 0), ("speed", "-0.05 * step(t - 0.25)", 0.25)],
)
def test_a_pull_or_a_sudden_push_still_locks(key, law, time):
    result = ms.run(toggle(key, law), 1, 0.1)
    assert (result.status, result.end_time) == ("locked", pytest.approx(time, abs=1e-9))


@pytest.mark.parametrize("name", ["square", "cube", "dwell and cube"])
def test_a_ram_eases_in_from_its_full_reach(name):
    _, law, closing = LAWS[name]
    model = boom(drivers={"pump": {"joint": "ram", "position": f"2 {law}"}}, gravity=DOWN)
    result = ms.run(ms.edit(model, {"bodies.boom.angle": "90 deg"}), 1, 0.1)
    assert_allclose(np.abs(result["O.q"] - math.pi / 2), 2 * np.arccos(1 - 0.025 * closing(result["t"])), atol=1e-8)


def test_a_free_pendulum_on_the_knee_takes_no_blow_across_itself():
    bob = {"points": {"P": [0, 0]}, "position": [LINK, 0], "center": [0.1, 0], "mass": 2, "inertia": 0.01}
    changes = {"bodies.bob": bob, "joints.H": pin("left.Q", "bob.P")}
    result = ms.run(ms.edit(toggle("position", "-0.05 * t^2"), changes), 0.5, 0.1)
    # It keeps its angular momentum about the knee, which starts off at once.
    assert result["bob.omega"][0] == pytest.approx(-2 * 0.1 * result["left.Q.vy"][0] / 0.03, rel=1e-6)
    assert np.abs(result["energy.error"]).max() < 1e-8


@pytest.mark.parametrize("torque", [1, -1])
@pytest.mark.parametrize("joint", "OABC")
@pytest.mark.parametrize("lengths", [(0.5, 1, 0.5, 0), (0.4, 1.1, 0.5, 0), (0.3, 0.6, 0.7, math.pi)])
def test_a_torque_starts_a_flat_linkage_from_rest(lengths, joint, torque):
    result = ms.run(four_bar(*lengths, loads={"L": {"type": "effort", "joint": joint, "value": torque}}), 0.3, 0.1)
    work = torque * (result[f"{joint}.q"] - result[f"{joint}.q"][0])
    assert result.status == "finished"
    assert work[-1] > 0.01
    assert_allclose(result["energy.kinetic"], work, atol=1e-7)


def test_a_crank_waits_in_a_flat_parallelogram_under_gravity_and_then_turns():
    drivers = {"motor": {"joint": "O", "speed": "max(0, t - 0.25)"}}
    result = ms.run(four_bar(0.5, 1, 0.5, 0, drivers=drivers, gravity=DOWN), 1, 0.125)
    assert_allclose(result["O.q"], (result["t"] - 0.25).clip(0) ** 2 / 2, atol=1e-8)
    assert result["constraints.residual"].max() < 1e-9
