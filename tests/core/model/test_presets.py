"""Each preset does what its description says."""

import math

import numpy as np
import pytest

from mechsim_core import load, presets, run, with_parameters


def preset(name, **parameters):
    return with_parameters(load(name), parameters)


def events(result, kind):
    return [event for event in result.events if event.kind == kind]


def wheel_turns_in_a_crank_turn(result):
    crank, wheel = result["crank.angle"], result["wheel.angle"]
    assert crank[-1] > crank[0] + math.tau
    return (np.interp(crank[0] + math.tau, crank, wheel) - wheel[0]) / math.tau


def test_the_gallery_starts_with_the_paradoxical_mechanism_and_has_one_order():
    orders = [model.view.order for model in presets().values()]
    assert next(iter(presets())) == "paradoxical"
    assert orders == list(range(1, len(orders) + 1))


@pytest.mark.parametrize("name", presets())
def test_it_has_two_lines_of_description_and_runs_to_its_end(name):
    model = load(name)
    assert len(model.description.splitlines()) == 2
    assert run(model, channels=model.view.plot).status == "finished"


@pytest.mark.parametrize("name", ["paradoxical", "paradoxical-disc"])
def test_the_exact_wheel_turns_twice_through_six_crossings(name):
    result = run(load(name))
    assert wheel_turns_in_a_crank_turn(result) == pytest.approx(2, abs=1e-3)
    times = [event.time for event in events(result, "singular")[:6]]
    angles = np.degrees(np.interp(times, result["t"], result["crank.angle"]))
    assert angles == pytest.approx([63.490, 130.281, 180, 229.719, 296.510, 360], abs=0.02)


@pytest.mark.parametrize(("name", "peak"), [("paradoxical-10mm", 3.09), ("paradoxical-100um", 251)])
def test_a_long_link_keeps_its_side_and_spikes(name, peak):
    result = run(load(name))
    assert wheel_turns_in_a_crank_turn(result) == pytest.approx(-1, abs=1e-2)
    assert len(set(np.sign(result["theta2"]))) == 1
    assert result.peaks["M"].value == pytest.approx(peak, rel=5e-3)


@pytest.mark.parametrize("name", ["paradoxical", "paradoxical-10mm"])
@pytest.mark.parametrize("psi", ["42 deg", "43.669 deg", "44.3 deg"])
@pytest.mark.parametrize("eps", ["0.001 mm", "1 mm", "50 mm"])
def test_the_paradoxical_sketch_keeps_its_side(name, psi, eps):
    start = run(preset(name, psi=psi, eps=eps), time=0.01)
    assert start["theta1"][0] > 0 and start["rocker.B.y"][0] > 0


@pytest.mark.parametrize("change", [{"a": 0.03}, {"a": 0.2}, {"b": 0.4}, {"b": 0.15}, {"c": 0.35}, {"d": 0.15}])
def test_the_four_bar_sketch_keeps_b_above_ac(change):
    start = run(preset("four-bar", **change), time=0.001)
    a, b, c = (complex(start[f"{at}.x"][0], start[f"{at}.y"][0]) for at in ("crank.A", "rocker.B", "rocker.C"))
    assert ((b - a) / (c - a)).imag > 0


def test_the_four_bar_locks_beyond_grashofs_limit():
    assert run(preset("four-bar", a="159 mm")).status == "finished"
    assert run(preset("four-bar", a="161 mm")).status == "locked"


def test_the_planetary_gear_follows_willis():
    result = run(load("planetary"), time=1)
    assert result["carrier.omega"] == pytest.approx(result["sun.omega"] / 5)
    assert result["motor.effort"] == pytest.approx(10)
    assert {"sun1", "sun2", "sun3"} <= set(result.indeterminate)


def test_the_slider_crank_peaks_at_outer_dead_centre_and_its_torque_reverses_four_times():
    result = run(load("slider-crank"), time=0.1)
    assert math.cos(result["O.q"][np.argmax(result["O.f"])]) == pytest.approx(1, abs=1e-3)
    assert np.count_nonzero(np.diff(result["motor.effort"] > 0)) == 4


def test_the_double_four_bar_comes_through_unfolded():
    result = run(load("double-four-bar"))
    assert result["crank2.angle"] == pytest.approx(result["crank0.angle"], abs=1e-6)
    assert {event.rank for event in events(result, "singular")} == {12}
    assert np.ptp(result["energy.kinetic"] + result["energy.potential"]) < 1e-5


def test_the_pendulum_sticks_below_resonance():
    result = run(load("sticking-pendulum"))
    assert result["rotor.omega"][-1] == pytest.approx(300)
    assert result["pendulum.omega"].max() < 100
    # Gravity makes the speed ripple within each turn, so the plateau is a mean.
    assert result["pendulum.omega"][result["t"] > 5].mean() == pytest.approx(95, abs=1)


@pytest.mark.parametrize(("crank", "ratio"), [(0.15, 2), (0.3 * math.cos(0.4 * math.pi), 1.5)])
def test_the_shaper_cuts_for_longer_than_it_returns(crank, ratio):
    result = run(preset("quick-return", r=crank), 2, 1e-4)
    cutting = np.mean(result["ways.dq"] > 0)
    assert cutting / (1 - cutting) == pytest.approx(ratio, abs=1e-3)
    assert np.ptp(result["ways.q"]) == pytest.approx(2 * 0.55 * crank / 0.3)


def test_jansens_foot_is_where_compasses_put_it_and_strides_nearly_flat():
    def meet(first, near, second, far, side):
        span = abs(second - first)
        turn = np.arccos((near**2 + span**2 - far**2) / (2 * near * span))
        return first + near * (second - first) / span * np.exp(1j * side * turn)

    result = run(load("jansen"), 3, 0.005)
    pivot, crank = -38 - 7.8j, 15 * np.exp(1j * result["O.q"])
    top, knee = meet(pivot, 41.5, crank, 50, 1), meet(pivot, 39.3, crank, 61.9, -1)
    heel = meet(meet(pivot, 40.1, top, 55.8, 1), 39.4, knee, 36.7, -1)
    foot = (result["foot.F.x"] + 1j * result["foot.F.y"]) / 0.005
    assert foot == pytest.approx(meet(heel, 65.7, knee, 49, -1), abs=1e-6)
    assert np.mean(foot.imag - foot.imag.min() < 0.015 * np.ptp(foot.real)) > 0.4


def test_peaucelliers_line_is_straight_until_the_pivot_moves():
    result = run(load("peaucellier"))
    assert result["BP.P.x"] == pytest.approx((0.3**2 - 0.14**2) / 0.2, abs=1e-9)
    assert np.ptp(result["BP.P.y"]) > 0.44
    assert np.ptp(run(preset("peaucellier", offset="10 mm"))["BP.P.x"]) > 0.005


def test_andrews_squeezer_ends_at_the_published_angles():
    result = run(load("andrews"))
    published = {"O": 15.81077119629904, "F": -15.75637105984298, "B": 0.04082224013073101, "G": -0.5347301163226948}
    published |= {"A1": 0.5244099658805304, "H": 0.5347301163226948, "A2": 1.048080741042263}
    assert {joint: result[f"{joint}.q"][-1] for joint in published} == pytest.approx(published, abs=1e-7)


def test_the_flexure_stage_has_the_stiffness_of_two_guided_beams():
    stiffness = 2 * 12 * 210e9 * (0.015 * 0.0008**3 / 12) / 0.08**3
    result = run(load("flexure"), time=0.6)
    assert result["stage.B.x"].max() == pytest.approx(10 / stiffness, rel=0.01)
    assert result["theory"].max() == pytest.approx(10 / stiffness)


def test_the_flexible_couplers_stress_grows_with_the_square_of_the_speed():
    slow, fast = (run(preset("four-bar-flexible", speed=f"{rpm} rpm"), time=0.9) for rpm in (150, 300))
    late = slow["t"] > 0.45
    assert fast["coupler.stress"][late].max() / slow["coupler.stress"][late].max() == pytest.approx(4, rel=0.1)
