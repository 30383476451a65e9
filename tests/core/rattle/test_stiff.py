"""Touches, stiff ringing, implicit steps, and stiffnesses that are past integrating."""

import math

import numpy as np
import pytest
from scipy.special import beta

import mechsim_core as ms

pytestmark = pytest.mark.slow

MASS, CLEARANCE = 0.5, 1e-4


def journal(stiffness, exponent=1.5, damping=0, speed=0.0, gravity=0.0, clearance=CLEARANCE):
    """A shaft in a bore, which a brief push has set going sideways if it has a ``speed``."""
    return ms.loads(f"""
        gravity = [0, {-gravity}]
        ground.points.O = [0, 0]
        bodies.shaft = {{ points.O = [0, 0], mass = {MASS}, inertia = 0.001 }}
        loads.push = {{ type = "force", at = "shaft.O", value = ["{MASS * speed / 1e-5} * step(1e-5 - t)", 0] }}
        run.check_chaos = false
        [joints.O]
        type = "pin"
        between = ["ground.O", "shaft.O"]
        clearance = {clearance}
        contact = {{ stiffness = {stiffness}, exponent = {exponent}, damping = {damping} }}
    """)


def run_with_steps(model, *settings):
    seen = []
    result = ms.run(model, *settings, watch=lambda stretch: seen.append(stretch.motion.track.steps))
    steps = np.concatenate(seen)
    assert result.status == "finished"
    return result, steps[np.unique(steps["start"], return_index=True)[1]]


def is_implicit(steps):
    return steps["origin"] > steps["start"]


def impact(stiffness, exponent, speed):
    """Return the peak force and the duration of an elastic impact."""
    depth = ((exponent + 1) * MASS * speed**2 / (2 * stiffness)) ** (1 / (exponent + 1))
    return stiffness * depth**exponent, 2 * depth / speed * beta(1 / (exponent + 1), 0.5) / (exponent + 1)


@pytest.mark.parametrize("exponent", [10 / 9, 1.5, 2.5])
@pytest.mark.parametrize(("tolerance", "most_steps"), [(1e-6, 22), (1e-10, 40)])
def test_impacts_have_their_peak_and_period_in_few_steps(exponent, tolerance, most_steps):
    stiffness, speed, count = 100 / 1e-6**exponent, 0.05, 20
    peak, duration = impact(stiffness, exponent, speed)
    time = 0.5e-5 + count * (2 * CLEARANCE / speed + duration)
    result, steps = run_with_steps(journal(stiffness, exponent, speed=speed), time, time, tolerance)
    assert result.peaks["O"].value == pytest.approx(peak, rel=max(100 * tolerance, 1e-6))
    assert result["O.ex"][-1] == pytest.approx(0, abs=max(1e3 * tolerance, 1e-6) * CLEARANCE * count)
    assert len(steps) < most_steps * count


def test_thousands_of_touches_keep_their_speed():
    result, steps = run_with_steps(journal(1e11, speed=1.0), 1, 1)
    assert (steps["blur"] > 0).sum() > 5000
    assert result.peaks["O"].value == pytest.approx(impact(1e11, 1.5, 1.0)[0], rel=1e-5)


@pytest.mark.parametrize("depth", [1e-4, 1e-7, 1e-9])
def test_a_graze_within_a_long_flight_is_found(depth):
    model = ms.loads(f"""
        gravity = [0, -10]
        ground.points.O = [0, 0]
        bodies.ball = {{ points.O = [0, 0], mass = 1, inertia = 1 }}
        joints.S = {{ type = "slider", between = ["ground.O", "ball.O"], axis = "90 deg" }}
        loads.roof = {{ type = "effort", joint = "S", value = "-max(0, S.q - {5 - depth})^1.5" }}
        initial.S = {{ q = 0, dq = 10 }}
    """)
    _, steps = run_with_steps(model, 2, 2)
    half = math.sqrt(depth / 5)
    assert steps["end"][steps["blur"] > 0][[0, -1]] == pytest.approx([1 - half, 1 + half], abs=1e-3 * half)


def test_a_bouncing_shaft_comes_to_rest_and_then_costs_nothing():
    result, steps = run_with_steps(journal(2e9, damping=200, gravity=9.81), 100, 100)
    assert result["O.fy"][-1] == pytest.approx(MASS * 9.81, rel=1e-6)
    assert (steps["start"] > 1).sum() < 50


def oscillator(stiffness, damping, force):
    return ms.loads(f"""
        ground.points.O = [0, 0]
        bodies.block = {{ points.O = [0, 0], mass = 1, inertia = 1 }}
        joints.S = {{ type = "slider", between = ["ground.O", "block.O"] }}
        loads.spring = {{ type = "effort", joint = "S", value = "-{stiffness} * S.q - {damping} * S.dq" }}
        loads.push = {{ type = "effort", joint = "S", value = "{force}" }}
    """)


def test_ringing_is_resolved_after_each_blow_and_skipped_between():
    omega, ratio = 1e5, 0.02
    model = oscillator(omega**2, 2 * ratio * omega, "1e4 * (step(t - 1) + step(t - 2))")
    simulation, damped, seen = ms.Simulation(model), omega * math.sqrt(1 - ratio**2), []
    for time in (1.0005, 1.9, 2.0005, 3):
        while simulation.time < time:
            stretch = simulation.advance(time)
            seen.append(stretch.motion.track.steps)
        since = np.array([time - blow for blow in (1, 2) if blow < time])
        ringing = np.exp(-ratio * omega * since) * (
            np.cos(damped * since) + ratio * omega / damped * np.sin(damped * since)
        )
        assert stretch.sample(time, ["S.q"])["S.q"][0] == pytest.approx(1e-6 * (1 - ringing).sum(), rel=1e-6)
    assert len(np.unique(np.concatenate(seen)["start"])) < 2000


def test_slight_undamped_ringing_is_never_damped():
    result, steps = run_with_steps(oscillator(1e8, 0, "1e4 * (t + 1e-3)"), 1, 1)
    assert result["S.q"][-1] == pytest.approx(1e-4 * (1 + 1e-3 * (1 - math.cos(1e4)) - math.sin(1e4) / 1e4), abs=1e-12)
    assert not is_implicit(steps).any()


def test_a_long_stiff_chain_takes_implicit_steps():
    count = 60
    text = "ground.points.O = [0, 0]\n"
    for i in range(count):
        text += f"""
            bodies.b{i} = {{ points.O = [0, 0], mass = 1, inertia = 1 }}
            joints.S{i} = {{ type = "slider", between = ["{f"b{i - 1}" if i else "ground"}.O", "b{i}.O"] }}
            loads.k{i} = {{ type = "effort", joint = "S{i}", value = "-1e7 * S{i}.q - 1e5 * S{i}.dq" }}
        """
    text += f'loads.pull = {{ type = "force", at = "b{count - 1}.O", value = [1000, 0] }}'
    result, steps = run_with_steps(ms.loads(text), 5, 5)
    assert result[f"b{count - 1}.O.x"][-1] == pytest.approx(count * 1e-4, rel=1e-7)
    assert len(steps) < 2000


def test_friction_and_damped_bushings_agree_between_the_two_steppers(monkeypatch):
    model = ms.loads("""
        gravity = [0, -9.81]
        ground.points.O = [0, 0]
        bodies.upper = { points = { O = [0, 0], A = [0.3, 0] }, mass = 1, center = [0.15, 0], inertia = 0.01 }
        bodies.lower = { points = { A = [0, 0] }, position = [0.3, 0], mass = 1, center = [0.1, 0], inertia = 0.01 }
        joints.O = { type = "pin", between = ["ground.O", "upper.O"], friction = 0.2, radius = 0.02 }
        joints.A = { type = "pin", between = ["upper.A", "lower.A"] }
        loads.bend = { type = "effort", joint = "A", value = "-1e4 * A.q - 500 * A.dq" }
    """)
    result, steps = run_with_steps(model, 1.5, 0.1)
    monkeypatch.setattr("mechsim_core.solver.stepping.integrator.collocation_for", lambda *_: None)
    series, series_steps = run_with_steps(model, 1.5, 0.1)
    assert len(steps) < len(series_steps) / 5
    assert result["O.q"] == pytest.approx(series["O.q"], abs=1e-8)
    assert result["A.f"] == pytest.approx(series["A.f"], rel=1e-5)


def test_a_depth_that_is_lost_in_rounding_is_refused():
    with pytest.raises(ms.ModelError, match=r"O is too stiff.*lost in rounding.*lower that") as refusal:
        ms.run(journal(1e22, exponent=1, gravity=9.81), 1)
    assert refusal.value.key == ("joints", "O", "contact", "stiffness")


def test_too_many_steps_name_the_joint():
    result = ms.run(journal(1e13, exponent=1, gravity=9.81, clearance=0), 1000)
    assert result.status == "failed"
    assert result.events[-1].parts == ("O",)
    assert "O is too stiff: it rings at about 7e+05 Hz" in result.events[-1].message


def test_a_bar_that_is_too_stiff_is_named():
    text = """
        gravity = [0, -9.81]
        ground.points.O = [0, 0]
        joints.O = {{ type = "weld", between = ["ground.O", "strip.O"] }}
        [bodies.strip]
        points = {{ O = [0, 0], T = [0.5, 0] }}
        shape = "bar"
        width = 0.004
        thickness = 0.02
        flexible = true
        modulus = {}
    """
    with pytest.raises(ms.ModelError, match=r"strip is too stiff.*make it rigid"):
        ms.run(ms.loads(text.format(2.1e23)), 1)
    assert ms.run(ms.loads(text.format(2.1e15)), 1000).events[-1].parts == ("strip",)
