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
