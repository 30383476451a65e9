"""Crossings, near misses, singular starts and lock-ups, against closed forms."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import mechsim_core as ms
from mechsim_core.model.plain import from_plain, to_plain
from tests.mechanisms import chain, four_bar, known, motor, times_of

pytestmark = pytest.mark.slow

CROSSINGS = [0.0, 1.1081177737266688, 2.2738382147799836, math.pi, 4.009347092399603, 5.175067533452918]
"""The paradoxical mechanism's crank angles, from Burian's equations 3 and 21."""


def driven_paradoxical(eps=0):
    return ms.edit(known("paradoxical", eps=eps), {"drivers": motor(), "initial.O.dq": None})


def wheel_turns(result):
    return (result["O1.q"][-1] - result["O1.q"][0]) / math.tau


@pytest.mark.parametrize("tolerance", [10.0**-n for n in range(4, 14)])
def test_the_branch_holds_for_100_turns_at_every_tolerance(tolerance):
    result = ms.run(known("paradoxical"), 600, 200, tolerance, ["O.q", "O1.q"])
    assert result.status == "finished"
    assert len(times_of(result, "singular")) == 622
    assert abs(result["O1.q"][-1] - 2 * result["O.q"][-1]) < 2.5


def test_each_crossing_is_reported_at_its_exact_time():
    result = ms.run(driven_paradoxical(), math.tau, 10)
    assert_allclose(times_of(result, "singular"), np.sort((np.array(CROSSINGS) - math.pi / 6) % math.tau), atol=1e-9)
    assert {event.rank for event in result.events} == {14}
    assert wheel_turns(result) == pytest.approx(2)


@pytest.mark.parametrize("tolerance", [1e-4, 1e-7, 1e-10])
@pytest.mark.parametrize("eps", [1e-2, 1e-4, 1e-6, 1e-8, 1e-9])
def test_a_narrow_gap_is_never_jumped(eps, tolerance):
    result = ms.run(driven_paradoxical(eps), math.tau, 0.01, tolerance)
    assert wheel_turns(result) == pytest.approx(-1)
    assert (result["theta2"] > 0).all()
    assert times_of(result, "singular") == []
    assert eps > 1e-3 or len(times_of(result, "near-singular")) == 6


@pytest.mark.parametrize("eps", [1e-6, 1e-8, 1e-9])
def test_a_coasting_near_miss_keeps_its_energy(eps):
    result = ms.run(known("paradoxical", eps=eps), 20, 0.1)
    assert result.status == "finished"
    assert_allclose(result["energy.kinetic"], result["energy.kinetic"][0], rtol=1e-7)


@pytest.mark.parametrize("eps", [8e-11, -8e-11, 1e-11, 1e-13])
def test_a_gap_under_the_stated_limit_is_a_crossing(eps):
    result = ms.run(driven_paradoxical(eps), math.tau, 1)
    assert len(times_of(result, "singular")) == 6
    assert wheel_turns(result) == pytest.approx(2)


@pytest.mark.parametrize("eps", [-1e-3, -1e-6, -1e-8])
def test_a_short_link_locks_a_driven_crank_and_turns_back_a_coasting_one(eps):
    driven = ms.run(driven_paradoxical(eps), 3, 0.1, 1e-6)
    assert driven.status == "locked"
    assert driven.end_time == pytest.approx(CROSSINGS[1] - math.pi / 6, abs=3 * math.sqrt(-eps))
    coasting = ms.run(known("paradoxical", eps=eps), 3, 0.01)
    assert coasting.status == "finished"
    assert coasting["O.q"].max() < CROSSINGS[1]


@pytest.mark.parametrize(("eps", "peak"), [(1e-2, 3.08623), (1e-3, 25.586), (1e-4, 250.64)])
def test_peaks_are_found_between_the_rows(eps, peak):
    assert ms.run(known("paradoxical-peaks", eps=eps), 10, 10).peaks["M"].value == pytest.approx(peak, rel=3e-5)


def test_an_unbounded_reaction_has_no_value_and_no_finite_peak():
    model = ms.edit(four_bar(0.5, 1, 0.5, -1, side=-1, drivers=motor()), {"gravity": [0, -9.81]})
    result = ms.run(model, 2, 0.5)
    assert_allclose(result["C.q"], result["O.q"], atol=1e-9)
    assert np.isnan(result["A.fx"]).tolist() == [False, False, True, False, False]
    assert result["constraints.rank"].tolist() == [9, 9, 8, 9, 9]
    assert result["constraints.sigma_min"][2] < 1e-9
    assert result.peaks["A"] == ("A.f", math.inf, pytest.approx(1))
    # The motor only lifts the links, there as anywhere: Σ m g r cos q.
    assert_allclose(result["motor.effort"], 9.81 * (0.25 + 1 + 0.375) * np.cos(result["O.q"]), rtol=1e-7)


def test_a_bounded_reaction_keeps_its_value_through_a_crossing():
    simulation = ms.Simulation(four_bar(0.5, 1, 0.5, -1, side=-1, drivers=motor(2)))
    times = 0.5 + np.array([-1e-2, -1e-4, -1e-7, 0, 1e-9, 1e-5, 1e-3])
    # Each end of the coupler carries half of its centripetal force.
    assert_allclose(simulation.advance(1).sample(times, ["B.f"])["B.f"], 0.5 * 2 * 0.5 * 2**2, rtol=1e-6)


@pytest.mark.parametrize(("given", "ratio"), [(1, 1), (0.4, 1), (-3, -3), (-1.5, -3)])
def test_a_singular_start_takes_the_branch_nearest_the_speeds_given(given, ratio):
    result = ms.run(ms.edit(known("flat-start"), {"initial.C.dq": given}), 1, 0.25)
    crossed = -2 * np.arctan(3 * np.tan(result["t"] / 2))
    assert_allclose(result["C.q"], result["t"] if ratio == 1 else crossed, atol=1e-8)
    assert times_of(result, "singular") == [0]


def test_a_coasting_singular_start_keeps_the_speeds_given():
    result = ms.run(ms.edit(known("flat-start"), {"drivers": None, "initial.O.dq": 1}), 4, 1)
    assert_allclose(result["C.q"], result["t"], atol=1e-7)


def test_a_singular_start_from_a_rough_sketch():
    rough = {"bodies.rocker.angle": "4 deg", "bodies.coupler.angle": "-2 deg", "bodies.crank.angle": "3 deg"}
    result = ms.run(ms.edit(known("flat-start"), rough), 2, 0.5)
    assert_allclose(result["C.q"], result["t"], atol=1e-8)


@pytest.mark.parametrize("offset", [1e-7, -1e-7, 1e-5, -1e-5, 1e-3, -1e-3, -2e-2])
def test_a_start_just_beside_a_crossing(offset):
    model = four_bar(0.5, 1, 0.5, offset, side=math.copysign(1, offset), drivers=motor())
    result = ms.run(ms.edit(model, {"initial.C.dq": 1}), 1, 0.25)
    assert_allclose(result["C.q"], offset + result["t"], atol=1e-8)
    assert_allclose(result["C.ddq"], 0, atol=1e-6)


@pytest.mark.parametrize("tables", [{"gravity": [0, -9.81]}, {"drivers": {"m": {"joint": "O", "position": "t^3"}}}])
def test_a_singular_start_from_rest_follows_a_real_branch(tables):
    result = ms.run(ms.edit(known("flat-start"), {"drivers": None, "initial.C": None} | tables), 1, 0.05)
    assert result.status == "finished"
    assert abs(result["O.q"]).max() > 0.5
    assert result["constraints.residual"].max() < 1e-9
    assert abs(result["energy.error"]).max() < 1e-7


def test_rest_in_a_singular_pose_until_the_motor_starts():
    result = ms.run(ms.edit(known("flat-start"), {"drivers.motor.speed": "max(0, t - 1)", "initial.C": None}), 2, 0.5)
    assert_allclose(result["O.q"], [0, 0, 0, 0.125, 0.5], atol=1e-9)
    assert times_of(result, "singular")[0] == 0


def test_a_load_that_switches_exactly_at_a_crossing():
    loads = {"brake": {"type": "effort", "joint": "O", "value": "-0.2*step(sin(O.q))"}}
    model = ms.edit(four_bar(0.5, 1, 0.5, -1, side=-1, loads=loads), {"initial.O.dq": 3})
    result = ms.run(model, 4, 0.01)
    assert_allclose(result["C.q"], result["O.q"], atol=1e-8)
    turns, rest = np.divmod(result["O.q"].clip(0), math.tau)
    assert_allclose(
        result["energy.kinetic"][0] - result["energy.kinetic"],
        0.2 * (turns * math.pi + rest.clip(0, math.pi)),
        atol=1e-7,
    )
    assert len(times_of(result, "singular")) == 1 + int(result["O.q"][-1] / math.pi)


@pytest.mark.parametrize("lag", [0.3, 0.03, 0.005])
def test_two_crossings_close_together_are_both_reported(lag):
    first, second = (to_plain(four_bar(0.5, 1, 0.5, angle, side=-1, drivers=motor())) for angle in (-1, -1 - lag))
    first["bodies"] |= {f"{name}2": body for name, body in second["bodies"].items()}
    for name, joint in second["joints"].items():
        ends = [end if end.startswith("ground") else end.replace(".", "2.") for end in joint["between"]]
        first["joints"][f"{name}2"] = joint | {"between": ends}
    first["drivers"]["motor2"], first["initial"]["O2"] = {"joint": "O2", "speed": 1}, second["initial"]["O"]
    assert_allclose(times_of(ms.run(from_plain(first), 2, 1), "singular"), [1, 1 + lag], atol=1e-8)


@pytest.mark.parametrize("loops", [2, 10, 100])
def test_a_chain_of_parallelograms_follows_its_one_equation(loops):
    pull = 9.81 * ((loops + 1) / 2 + loops) / ((loops + 1) / 3 + loops)
    exact = solve_ivp(
        lambda _, y: (y[1], -pull * np.cos(y[0])), (0, 4), (np.pi / 2, -1), "DOP853", rtol=1e-13, atol=1e-13
    )
    result = ms.run(chain(loops), 4, 4, channels=[f"G{loops}.q"])
    assert result[f"G{loops}.q"][-1] == pytest.approx(exact.y[0, -1], abs=1e-7)
    assert {event.rank for event in result.events} == {6 * loops + 2 - loops}


def test_a_lock_up_gives_its_time_its_joints_and_the_rows_before_it():
    result = ms.run(known("lock-up"), 5, 0.01)
    limit = math.acos((1 + 0.8**2 - 1.3**2) / (2 * 0.8)) - math.pi / 6
    assert (result.status, result.end_time) == ("locked", pytest.approx(limit, abs=1e-9))
    assert {"A", "B", "C", "motor"} == set(result.events[-1].parts)
    assert_allclose(result["O.q"], math.pi / 6 + np.arange(108) * 0.01)
    assert result.peaks["B"].value == math.inf


def test_a_run_that_ends_before_the_lock_up_is_finished():
    assert ms.run(known("lock-up"), 1.078, 0.5).status == "finished"


def test_a_piston_cannot_drive_from_dead_centre():
    result = ms.run(ms.edit(known("slider-crank"), {"drivers.motor": {"joint": "guide", "speed": -1}}), 1, 0.1)
    assert (result.status, result.end_time, len(result["t"])) == ("locked", 0, 0)


def test_a_piston_driven_over_exactly_its_stroke_turns_the_crank_on():
    stroke = "cos(t + 1) + sqrt(4 - sin(t + 1)^2)"
    model = ms.edit(
        known("slider-crank"),
        {"drivers.motor": {"joint": "guide", "position": stroke}, "initial": None, "bodies.crank.angle": 1},
    )
    result = ms.run(model, 7, 1)
    assert_allclose(result["O.q"], result["t"] + 1, atol=1e-8)
    assert_allclose(times_of(result, "singular"), [math.pi - 1, math.tau - 1], atol=1e-8)


@pytest.mark.parametrize("loops", [2, 10])
def test_many_loops_start_flat_together(loops):
    model = ms.edit(chain(loops), {"initial": {f"G{i}": {"q": 0, "dq": 3} for i in range(loops + 1)}})
    result = ms.run(model, 2, 0.5)
    assert result["G0.dq"][0] == pytest.approx(3)
    assert_allclose(result[f"G{loops}.q"], result["G0.q"], atol=1e-8)


def test_a_redundant_linkage_starts_flat():
    result = ms.run(ms.edit(known("third-crank"), {"initial.G0.q": 0}), 2, 0.5)
    assert_allclose(result["G2.q"], 2 * result["t"], atol=1e-8)


def test_a_damped_motion_may_die_in_a_singular_pose():
    result = ms.run(ms.edit(four_bar(0.5, 1, 0.5, 1, gravity=[9.81, 0]), {"joints.O.viscous": 10}), 20, 20)
    assert (result.status, result["O.q"][-1]) == ("finished", pytest.approx(0, abs=1e-5))
