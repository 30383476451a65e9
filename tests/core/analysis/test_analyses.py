"""The cycle, the configuration space and the modes, against closed forms and against the simulator."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mechsim_core as ms
from mechsim_core.analysis.switching import other_branches
from mechsim_core.handling.flip import flip
from mechsim_core.model.dyads import find_dyads
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.plain import from_plain
from tests.mechanisms import block, four_bar, known, motor, pin, rod, times_of

pytestmark = pytest.mark.slow


def test_analogues_and_transmission_of_a_slider_crank():
    cycle = ms.cycle(known("slider-crank"), "O", 36)
    q = cycle["q"]
    root = np.sqrt(4 - np.sin(q) ** 2)
    assert_allclose(cycle["piston.B.x'"], -np.sin(q) * (1 + np.cos(q) / root), atol=1e-9)
    assert_allclose(cycle["conrod.angle''"], 3 * np.sin(q) / root**3, atol=1e-9)
    assert cycle.transmission == {"B": pytest.approx(math.radians(60))}
    assert (cycle.period, cycle.limits) == (1, None)
    assert_allclose(cycle["residual"], 0, atol=1e-7)


@pytest.mark.parametrize("changes", [{}, {"joints.A.viscous": 0.2}, {"initial.O.dq": -12}])
def test_the_speed_and_reactions_over_a_cycle_are_the_simulators(changes):
    model = ms.edit(ms.load("piston-force"), changes)
    cycle, run = ms.cycle(model, "O", 2000), ms.run(model, 0.5, 0.01)
    q = run["O.q"][1:] % math.tau
    assert_allclose(np.interp(q, cycle["q"], cycle["dq"]), run["O.dq"][1:], rtol=1e-4)
    assert_allclose(np.interp(q, cycle["q"], cycle["A.f"]), run["A.f"][1:], rtol=1e-3)
    assert_allclose(cycle["residual"], 0, atol=1e-6)


def test_a_motion_that_stalls_has_no_speed_beyond():
    cycle = ms.cycle(ms.with_parameters(ms.load("piston-force"), {"p": 0, "omega": 4}), "O", 360)
    assert cycle["q"][np.isfinite(cycle["dq"])].max() == pytest.approx(0.8, abs=0.02)  # ½ V ω² / torque


def test_solving_for_a_given_gain():
    assert ms.cycle(known("slider-crank-cycle"), "O", 4, solve_for="p", gain="8 J").parameters["p"] == pytest.approx(
        10 * math.pi + 4
    )
    with pytest.raises(ms.ModelError, match="does not depend on 'omega'"):
        ms.cycle(ms.load("piston-force"), "O", 4, solve_for="omega")


def test_the_flywheel_gives_the_fluctuation_asked_for():
    model = ms.load("piston-force")
    heavy = ms.edit(model, {"bodies.crank.inertia": 1 / 12 + ms.cycle(model, "O", 4, fluctuation=0.05).flywheel})
    start = 8.0
    for _ in range(6):  # the start speed for which the mean of the extremes is 8 rad/s
        speeds = ms.run(ms.with_parameters(heavy, {"omega": start}), 0.8, 5e-4, channels=["O.dq"])["O.dq"]
        start += 8 - float(speeds.max() + speeds.min()) / 2
    assert np.ptp(speeds) / 8 == pytest.approx(0.05, rel=1e-4)


def test_limits_and_periods():
    limit = math.acos(-0.05 / 1.6)
    cycle = ms.cycle(known("lock-up"), "O", 10)
    assert_allclose([cycle.limits, cycle["q"][[0, -1]]], [[-limit, limit]] * 2, atol=1e-9)
    assert_allclose(ms.cycle(ms.edit(known("slider-crank"), {"initial.O.q": 1}), "guide", 10).limits, [1, 3], atol=1e-9)
    assert [
        ms.cycle(known(name), joint, 4).period for name, joint in (("change-point", "O"), ("planetary", "input"))
    ] == [2, 15]
    assert ms.cycle(known("flat-start"), "O", 4)["C.q'"] == pytest.approx(1)


def test_a_model_that_does_not_suit_is_told_why():
    for analysis in (lambda model: ms.cycle(model, "G0"), ms.configuration_space):
        with pytest.raises(ms.ModelError, match="one degree of freedom, and this mechanism has 2"):
            analysis(known("third-crank"))
    with pytest.raises(ms.ModelError, match="remove a driver"):
        ms.modes(known("zhivago"))
    with pytest.raises(ms.ModelError, match="no equilibrium"):
        ms.modes(block(gravity=[1, 0]))


@pytest.mark.parametrize(("eps", "crossings", "ratios"), [(0, 6, [-4, 2]), (1e-4, 0, [-1, -1])])
def test_the_paradoxical_mechanisms_two_curves(eps, crossings, ratios):
    space = ms.configuration_space(known("paradoxical", eps=eps))
    turns = [[branch[name][-1] - branch[name][0] for name in ("O1.q", "O.q")] for branch in space.branches]
    assert sorted(wheel / crank for wheel, crank in turns) == pytest.approx(ratios)
    assert (space.crossings, [branch.is_reachable for branch in space.branches]) == (crossings, [True, not eps])


def test_a_branch_turns_at_its_limits():
    (branch,) = ms.configuration_space(known("lock-up")).branches
    assert branch.is_closed
    assert branch["O.q"].max() == pytest.approx(math.acos(-0.05 / 1.6), abs=1e-3)


def test_the_other_branch_costs_what_the_impact_loses():
    model = ms.edit(four_bar(0.5, 1, 0.5, -1, side=-1), {"initial.O.dq": 1})
    (switch,) = other_branches(model, times_of(ms.run(model, 2, 1), "singular")[0])
    # The ends of the flat coupler move across it at (1, 1)/2 before, and in the ratio (1, −3) after.
    inertia = np.array([[1 / 3 + 2 / 3, 1 / 3], [1 / 3, 2 / 3 + 0.5]])
    before, way = np.array([0.5, 0.5]), np.array([1, -3])
    kept = (way @ inertia @ before) ** 2 / (way @ inertia @ way) / 2
    assert switch.lost == pytest.approx(before @ inertia @ before / 2 - kept, rel=1e-5)
    after = ms.run(switch.model, 0.1, 0.1)
    assert (after["energy.kinetic"][-1], after["C.dq"][0] / after["O.dq"][0]) == pytest.approx((kept, -3), rel=1e-5)


def test_the_two_sliders_shapes():
    modes = ms.modes(ms.load("two-sliders"), ["xA", "xD"])
    assert_allclose(modes.shapes[:, 1] / modes.shapes[:, 0], [0.1100, -3.657], rtol=5e-4)
    assert modes.equilibrium["xA.fy"] + modes.equilibrium["xD.fy"] == pytest.approx(80 * 9.81)
    assert 2000 * modes.deflections["spring1"] == pytest.approx(-4000 * modes.deflections["spring2"])


@pytest.mark.parametrize(("name", "joint"), [("follower-forces", "O"), ("two-sliders", "xA")])
def test_a_small_free_vibration_has_the_frequency_of_its_mode(name, joint):
    model = known(name)
    modes = ms.modes(model)
    start = {
        f"initial.{q[:-2]}.q": modes.equilibrium[q] + 1e-6 * float(size)
        for q, size in zip(modes.coordinates, modes.shapes[0], strict=True)
    }
    run = ms.run(ms.edit(model, start), 5, 0.1)
    swing = run[f"{joint}.q"] - modes.equilibrium[f"{joint}.q"]
    assert_allclose(swing / swing[0], np.cos(modes.omega[0] * run["t"]), atol=1e-4)


@pytest.mark.parametrize(
    ("angle", "verdict", "rest"), [(-0.2, "stable", -1), (0.2, "divergence", 1), (-2.9, "stable", -1)]
)
def test_the_nearest_equilibrium_of_a_pendulum(angle, verdict, rest):
    tables = {
        "ground": {"points": {"O": [0, 0]}},
        "bodies": {"rod": rod(0j, 1 + 0j) | {"angle": angle}},
        "joints": {"O": pin("ground.O", "rod.P")},
    }
    modes = ms.modes(from_plain(tables | {"gravity": [0, -10]}))
    assert (modes.verdict, modes.equilibrium["O.q"]) == (verdict, pytest.approx(rest * math.pi / 2))
    assert_allclose([modes.inertia, modes.stiffness], [[[1 / 3]], [[-5 * rest]]])


@pytest.mark.parametrize("damping", [4, 100])
def test_damping_ratios(damping):
    modes = ms.modes(
        block(loads={"coil": {"type": "spring", "joint": "X", "stiffness": 200, "damping": damping, "rest": 3}})
    )
    assert_allclose([modes.omega[0], modes.damping_ratios[0], modes.equilibrium["X.q"]], [10, damping / 40, 3])


@pytest.mark.parametrize(("force", "verdict"), [(2.08, "stable"), (2.09, "flutter")])
def test_zieglers_pendulum_flutters_at_seven_halves_less_root_two(force, verdict):
    links = {
        name: {"points": {"P": [0, 0], "Q": [1, 0]}, "position": [x, 0], "mass": mass, "center": [1, 0]}
        for name, x, mass in (("a", 0, 2), ("b", 1, 1))
    }
    loads = {f"k{name}": {"type": "spring", "joint": name, "stiffness": 1} for name in "OA"}
    loads["P"] = {"type": "force", "at": "b.Q", "value": [-force, 0], "follower": True}
    joints = {"O": pin("ground.O", "a.P"), "A": pin("a.Q", "b.P")}
    assert (
        ms.modes(
            from_plain({"ground": {"points": {"O": [0, 0]}}, "bodies": links, "joints": joints, "loads": loads})
        ).verdict
        == verdict
    )


def test_modes_with_redundant_constraints():
    hanging = ms.edit(
        known("third-crank"), {"drivers": motor(1, "G0"), "initial.G0.q": "80 deg", "bodies.tail.angle": -1.4}
    )
    modes = ms.modes(hanging)
    assert (modes.omega, len(modes.indeterminate)) == (pytest.approx([math.sqrt(1.5 * 9.81 / 0.3)]), 6)
    assert ms.modes(ms.edit(known("planetary"), {"drivers": None, "loads": None})).verdict == "neutral"


@pytest.mark.parametrize("psi", ["36 deg", "43.669 deg"])
def test_the_lambda_curve_touches_its_two_circles(psi):
    model = ms.with_parameters(ms.load("lambda"), {"psi": psi})
    cycle, numbers = ms.cycle(model, "O", 3600), Numbers(model)
    distance = np.hypot(cycle["coupler.M.x"], cycle["coupler.M.y"] - numbers.of("h"))
    assert_allclose(
        [distance.max(), distance.min()], [abs(numbers.of(circle[2])) for circle in model.view.circles], rtol=1e-5
    )


@pytest.mark.parametrize("offset", [0, 0.1])
def test_a_slotted_lever_has_a_side_and_its_transmission_angle(offset):
    model = ms.loads(f"""
        ground.points = {{ O = [0, 0], C = [0, -0.5] }}
        bodies.crank = {{ points = {{ O = [0, 0], A = [0.2, 0] }}, mass = 1, inertia = 1 }}
        bodies.block = {{ points = {{ A = [0, 0] }}, position = [0.2, 0], angle = 1.1 }}
        bodies.lever = {{ points = {{ C = [0, 0], G = [0, {offset}] }}, position = [0, -0.5], angle = 1.1 }}
        joints.O = {{ type = "pin", between = ["ground.O", "crank.O"] }}
        joints.A = {{ type = "pin", between = ["crank.A", "block.A"] }}
        joints.C = {{ type = "pin", between = ["ground.C", "lever.C"] }}
        joints.S = {{ type = "slider", between = ["lever.G", "block.A"] }}
        drivers.motor = {{ joint = "O", speed = 1 }}
    """)
    assert ms.cycle(model, "O").transmission["S"] == pytest.approx(math.acos(offset / 0.3), abs=1e-6)
    other = flip(model, ms.assemble(model), find_dyads(model)[0])
    first, second = (np.sin(ms.run(each, 7, 1)["S.theta2"]) for each in (model, other))
    assert (first * second < -0.5).all()


def geared_weight(speed, **tables):
    """A pinion on the pin O turns, half as fast, a wheel that carries 2 kg at 0.1 m."""
    wheel = {"points": {"O": [0, 0]}, "mass": 1, "inertia": 0.01}
    return from_plain(
        {
            "gravity": [0, -10],
            "parameters": {"p": 0.3},
            "ground": {"points": {"O": [0, 0], "Q": [0.3, 0]}},
            "bodies": {"a": wheel, "b": wheel | {"position": [0.3, 0], "mass": 2, "center": [0.1, 0]}},
            "joints": {
                "O": {"type": "pin", "between": ["ground.O", "a.O"]},
                "Q": {"type": "pin", "between": ["ground.Q", "b.O"]},
                "Z": {"type": "gear", "between": ["a.O", "b.O"], "radii": [0.1, 0.2]},
            },
            "initial": {"O": {"dq": speed}},
        }
        | tables
    )


@pytest.mark.parametrize("turns", [1, 2, -1])
@pytest.mark.parametrize("stiffness", [0, 0.3])
@pytest.mark.parametrize("speed", [5, -5, "-t"])
def test_each_row_has_the_reactions_of_its_own_pose_either_way_round(speed, stiffness, turns):
    spring = {"k": {"type": "spring", "joint": "O", "stiffness": stiffness}}
    found = ms.cycle(
        geared_weight(None, drivers={"d": {"joint": "O", "speed": speed}}, loads=spring), "O", 8, turns=turns
    )
    needed = stiffness * found["q"] - np.cos(found["b.angle"]) + 0.0175 * found["ddq"]
    assert found["d.effort"] == pytest.approx(needed, abs=1e-7, nan_ok=True)
    is_ahead, repeats = (turns > 0) == (speed == 5), turns == 2 and not stiffness
    assert found.is_left_behind != (is_ahead or repeats)
    assert np.isfinite(found["d.effort"]).sum() == (1 if found.is_left_behind else 9)


@pytest.mark.parametrize("speed", [-10, 0])
def test_coasting_clockwise_gains_what_a_clockwise_torque_gives(speed):
    model = geared_weight(speed, gravity=[0, 0], loads={"e": {"type": "effort", "joint": "O", "value": -0.5}})
    found = ms.cycle(model, "O", 4, turns=2)
    assert found["dq"] == pytest.approx(-np.sqrt(speed**2 + (found["q"][-1] - found["q"]) / 0.0175), abs=1e-5)
    assert found.work == pytest.approx(2 * math.pi)


@pytest.mark.parametrize(("brake", "turns"), [("2", 2), ("4 * step(sin(Q.q / 2))", 4)])
def test_steady_running_counts_the_whole_cycle(brake, turns):
    loads = {
        "drive": {"type": "effort", "joint": "O", "value": "p"},
        "brake": {"type": "effort", "joint": "Q", "value": brake},
    }
    found = ms.cycle(geared_weight(30, loads=loads), "O", 4, solve_for="p")
    assert (found.parameters["p"], found.whole_turns) == (pytest.approx(1), turns)


def test_a_flywheel_counts_the_whole_cycle():
    found = ms.cycle(geared_weight(5), "O", 4, fluctuation=0.05)
    assert found.flywheel == pytest.approx(4 / (0.05 * 25) - 0.0175)


def test_the_work_between_two_dead_centres_is_the_fall():
    model = ms.edit(
        known("slider-crank"), {"gravity": [0, -10], "drivers": None, "loads": None, "initial": {"O": {"q": 1}}}
    )
    slider = next(name for name, joint in model.joints.items() if joint.type == "slider")
    lift = np.ptp(ms.run(model, 5, 0.01)["energy.potential"])
    assert abs(ms.cycle(model, slider, 4).work) < 1e-6 * lift


def test_an_equilibrium_on_a_corner_has_no_modes():
    corner = {"k": {"type": "effort", "joint": "O", "value": "-5 * O.q - 15 * max(O.q, 0)"}}
    with pytest.raises(ms.ModelError, match="corner of a load"):
        ms.modes(geared_weight(None, gravity=[0, 0], loads=corner))


def test_a_study_sees_a_short_pulse_in_a_probe():
    model = geared_weight(1, gravity=[0, 0], probes={"top": "step(sin(O.q) - 0.9999)"})
    found = ms.sweep(model, {"vary": {"p": "1"}, "measures": ["max(top)", "mean(top)"], "time": math.tau})
    assert (found["max(top)"][0], found["mean(top)"][0]) == pytest.approx((1, math.acos(0.9999) / math.pi), rel=1e-4)
