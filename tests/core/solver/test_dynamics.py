"""Forces, drivers, gears and scaling, against closed forms and conservation."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse import csr_array
from scipy.special import ellipk, erf

import mechsim_core as ms
from mechsim_core.model.plain import from_plain
from mechsim_core.solver.equations.sparsity import places_of_entries
from tests.mechanisms import block, four_bar, known, motor, pin, rescaled, rod, times_of


def pushed(value, **tables):
    return block(loads={"push": {"type": "effort", "joint": "X", "value": value}}, **tables)


def test_a_pendulum_has_the_period_of_the_elliptic_integral():
    tables = {
        "ground": {"points": {"O": [0, 0]}},
        "bodies": {"rod": rod(0j, 1 + 0j)},
        "joints": {"O": pin("ground.O", "rod.P")},
    }
    period = 4 * math.sqrt(2 / (3 * 9.81)) * ellipk(0.5)
    result = ms.run(from_plain(tables | {"gravity": [0, -9.81]}), 10 * period, period / 4)
    assert_allclose(result["O.q"][::2], -math.pi * (np.arange(21) % 2), atol=1e-8)
    assert result.peaks["O"].value == pytest.approx(2.5 * 9.81, rel=1e-8)


def test_a_body_with_no_joints_flies_on_a_parabola():
    result = ms.run(from_plain({"gravity": [1, -2], "bodies": {"ball": rod(0j, 1 + 0j)}}), 3, 1)
    assert_allclose(result["ball.P.y"], -(result["t"] ** 2))


@pytest.mark.parametrize("ends", [{"joint": "X", "rest": 0}, {"between": ["ground.W", "block.P"], "rest": 1}])
@pytest.mark.parametrize("amplitude", [0.1, 1e-6])
def test_a_damped_spring(ends, amplitude):
    loads = {"coil": {"type": "spring", "stiffness": 200, "damping": 4} | ends}
    model = block(loads=loads, initial={"X": {"q": amplitude}}, ground={"points": {"O": [0, 0], "W": [-1, 0]}})
    result = ms.run(model, 3, 0.1)
    t, omega = result["t"], math.sqrt(99)
    assert_allclose(result["X.q"] / amplitude, np.exp(-t) * (np.cos(omega * t) + np.sin(omega * t) / omega), atol=1e-8)
    assert abs(result["energy.error"]).max() < 1e-7 * result["energy.potential"][0]


def test_a_spring_of_no_length_passes_through_its_anchor():
    model = block(
        loads={"coil": {"type": "spring", "between": ["ground.O", "block.P"], "stiffness": 2}}, initial={"X": {"dq": 1}}
    )
    result = ms.run(model, 7, 0.5)
    assert_allclose(result["X.q"], np.sin(result["t"]), atol=1e-9)


@pytest.mark.parametrize(
    ("force", "speed"),
    [
        ("4*step(t - 1)", lambda t: 2 * (t - 1).clip(0)),
        ("2*min(t, 1)", lambda t: np.where(t < 1, t**2 / 2, t - 0.5)),
        ("2*abs(t - 1)", lambda t: 0.5 + (t - 1) * abs(t - 1) / 2),
        ("3*sqrt(t)", lambda t: t**1.5),
        ("3*sqrt(max(0, t - 1))", lambda t: (t - 1).clip(0) ** 1.5),
        ("2000*step(0.0005 - abs(t - 1.25))", lambda t: 1.0 * (t > 1.25)),
        ("200*exp(-((t - 1.25)/0.01)^2)/sqrt(pi)", lambda t: (1 + erf((t - 1.25) / 0.01)) / 2),
        ("2*sign(sin(20*pi*t))", lambda t: 0 * t),
        ("2*cos(300*t)", lambda t: np.sin(300 * t) / 300),
        ("2*tan(t/4) + 2*log(1 + t)", lambda t: -4 * np.log(np.cos(t / 4)) + (1 + t) * np.log1p(t) - t),
        ("2*(asin(t/4) + acos(t/4))", lambda t: t * math.pi / 2),
        ("2*atan(t) + 2*2^t", lambda t: t * np.arctan(t) - np.log1p(t * t) / 2 + (2**t - 1) / math.log(2)),
        ("2*atan2(sin(2*t), cos(2*t))", lambda t: t**2 - math.tau * (t - math.pi / 2).clip(0)),
        ("2*(1 - X.dq)", lambda t: 1 - np.exp(-t)),
    ],
)
def test_every_function_and_corner_integrates_exactly(force, speed):
    result = ms.run(pushed(force), 3, 0.5)
    assert result.status == "finished"
    assert_allclose(result["X.dq"], speed(result["t"]), atol=1e-8)


def test_a_row_on_a_switch_is_consistent():
    result = ms.run(block(drivers=motor("min(t, 1)", "X")), 2, 0.5)
    assert_allclose(result["motor.effort"], 2 * result["X.ddq"])
    assert_allclose(result["X.ddq"], [1, 1, 0, 0, 0], atol=1e-12)
    assert result.events == ()


def test_a_jump_in_speed_is_reported_as_an_impact():
    result = ms.run(block(drivers=motor("3*step(t - 1)", "X")), 2, 0.5)
    assert_allclose(result["X.q"], [0, 0, 0, 1.5, 3], atol=1e-9)
    assert times_of(result, "impact") == [pytest.approx(1)]
    assert result.peaks["motor"].value == math.inf
    assert abs(result["energy.error"]).max() < 1e-9


@pytest.mark.parametrize(
    ("model", "time", "words"),
    [
        (block(drivers={"m": {"joint": "X", "position": "step(t - 1)"}}), 1, "position jumps"),
        (pushed("-2*sign(X.dq)", initial={"X": {"dq": 1}}), 1, "switches back and forth"),
        (pushed("log(t - 1)"), 0, "no finite value"),
        (pushed("sqrt(1 - t)"), 1, "finite"),
        (pushed("2*X.dq^2", initial={"X": {"dq": 1}}), 1, "finite"),
    ],
)
def test_a_run_that_cannot_go_on_stops_with_its_reason(model, time, words):
    result = ms.run(model, 3, 0.1)
    assert (result.status, result.end_time) == ("failed", pytest.approx(time, abs=1e-3))
    assert words in result.events[-1].message


def test_inverse_dynamics_gives_the_effort_that_forward_dynamics_needs():
    torque = {"drive": {"type": "effort", "joint": "O", "value": 7}}
    forward = ms.run(four_bar(0.3, 1, 0.8, 1, gravity=[0, -9.81], loads=torque), 0.6, 0.6)
    q, dq, ddq = (float(forward[f"O.{part}"][-1]) for part in ("q", "dq", "ddq"))
    drivers = {"motor": {"joint": "O", "position": f"{q!r} + {dq!r}*t + {ddq!r}*t^2/2"}}
    inverse = ms.run(four_bar(0.3, 1, 0.8, q, gravity=[0, -9.81], drivers=drivers), 0, 1)
    assert inverse["motor.effort"][0] == pytest.approx(7, rel=1e-8)
    assert inverse["B.fx"][0] == pytest.approx(forward["B.fx"][-1], rel=1e-8)


def test_a_slider_on_a_turning_guide_feels_the_coriolis_force():
    model = from_plain(
        {
            "ground": {"points": {"O": [0, 0]}},
            "bodies": {
                "arm": {"points": {"O": [0, 0]}},
                "bead": {"points": {"P": [0, 0]}, "mass": 2, "center": [0.1, 0]},
            },
            "joints": {"O": pin("ground.O", "arm.O"), "S": {"type": "slider", "between": ["arm.O", "bead.P"]}},
            "drivers": motor(1),
            "initial": {"S": {"q": 0.9}, "O": {"q": 0}},
        }
    )
    result = ms.run(model, 2, 0.5)
    t = result["t"]
    assert_allclose(result["S.q"], np.cosh(t) - 0.1)
    assert_allclose(result["S.fy"], 4 * np.sinh(t) * np.cos(t), atol=1e-8)
    assert_allclose(result["S.torque"], 0.1 * 4 * np.sinh(t), atol=1e-8)


def test_a_follower_force_turns_with_its_body():
    thrust = {"jet": {"type": "force", "at": "rod.Q", "value": [0, 2], "follower": True}}
    tables = {
        "ground": {"points": {"O": [0, 0]}},
        "bodies": {"rod": rod(0j, 1 + 0j)},
        "joints": {"O": pin("ground.O", "rod.P")},
    }
    result = ms.run(from_plain(tables | {"loads": thrust}), 2, 0.5)
    assert_allclose(result["O.q"], 3 * result["t"] ** 2, atol=1e-9)


def gear_pair(**changes):
    wheel = {"points": {"O": [0, 0]}, "mass": 1, "inertia": 0.01}
    mesh = {"type": "gear", "between": ["pinion.O", "wheel.O"], "module": "2 mm", "teeth": [20, 60]}
    tables = {
        "ground": {"points": {"A": [0, 0], "B": [0.08, 0]}},
        "bodies": {"pinion": wheel, "wheel": wheel | {"position": [0.08, 0]}},
        "joints": {"A": pin("ground.A", "pinion.O"), "B": pin("ground.B", "wheel.O"), "mesh": mesh},
        "drivers": motor(30, "A"),
        "loads": {"brake": {"type": "effort", "joint": "B", "value": "6*cos(t)"}},
    }
    return ms.edit(from_plain(tables), changes)


def test_the_bearings_carry_the_separating_force_whichever_flank_is_loaded():
    result = ms.run(gear_pair(), 4, 0.5)
    tangential = 100 * np.cos(result["t"])
    separating = abs(tangential) * math.tan(math.radians(20))
    assert_allclose(result["B.dq"], -10)
    assert_allclose(result["mesh.ft"], tangential)
    assert_allclose(result["mesh.fr"], separating)
    assert_allclose([result["B.fx"], result["B.fy"], result["A.fx"]], [-separating, -tangential, separating])


def test_the_separating_force_moves_a_wheel_on_a_sprung_mount():
    mount = {
        "bodies.mount": {"points": {"O": [0, 0]}, "position": [0.08, 0]},
        "joints.X": {"type": "slider", "between": ["ground.B", "mount.O"]},
        "joints.B.between": ["mount.O", "wheel.O"],
        "loads.brake.value": 6,
        "loads.coil": {"type": "spring", "joint": "X", "stiffness": 1e5, "damping": 600},
    }
    result = ms.run(gear_pair(**mount), 0.2, 0.2)
    assert 1e5 * result["X.q"][-1] == pytest.approx(result["mesh.fr"][-1])
    assert result["mesh.fr"][-1] == pytest.approx(100 * math.tan(math.radians(20)), rel=0.01)
    assert result.events == ()
    assert times_of(ms.run(gear_pair(**mount | {"loads.coil.stiffness": 1e3}), 0.2, 0.2), "warning")


def test_gears_that_do_not_reach_are_refused():
    with pytest.raises(ms.AssemblyError, match=r"joints.mesh.*90 mm apart.*need 80 mm"):
        ms.Simulation(gear_pair(**{"ground.points.B": [0.09, 0]}))


def test_only_the_redundant_joints_are_indeterminate():
    assert set(ms.Simulation(known("third-crank")).indeterminate) == {"G0", "G1", "G2", "P0", "P1", "P2"}
    assert ms.Simulation(known("flat-start")).indeterminate == ()


def test_a_beam_on_three_pins_shares_its_weight_as_equal_springs_would():
    points = {"A": [0, 0], "B": [1, 0], "C": [3, 0]}
    model = from_plain(
        {
            "gravity": [0, -10],
            "ground": {"points": points},
            "bodies": {"beam": {"points": points, "mass": 1.4, "center": [2, 0]}},
            "joints": {name: pin(f"ground.{name}", f"beam.{name}") for name in points},
        }
    )
    result = ms.run(model, 1, 1)
    assert_allclose([result[f"{name}.fy"][-1] for name in points], [2, 4, 8])  # a straight line in x that balances
    assert result.indeterminate == ("A", "B", "C")


def test_a_redundant_linkage_passes_its_flat_poses():
    result = ms.run(known("third-crank"), 10, 0.1)
    assert_allclose(result["G2.q"], math.pi / 2 + 2 * result["t"], atol=1e-9)
    assert abs(result["energy.error"]).max() < 1e-6


def test_drivers_that_come_to_disagree_jam():
    drivers = motor(1) | {"second": {"joint": "C", "speed": "1 + max(0, t - 0.5)"}}
    result = ms.run(four_bar(0.5, 1, 0.5, 1, drivers=drivers), 1, 0.1)
    assert (result.status, result.end_time) == ("locked", pytest.approx(0.5, abs=1e-3))
    assert {"motor", "second"} <= set(result.indeterminate) & set(result.events[-1].parts)


def test_massless_links_carry_a_mass():
    result = ms.run(ms.edit(known("two-sliders"), {"initial.xA.q": 0.05}), 3, 0.1)
    energy = result["energy.kinetic"] + result["energy.potential"]
    assert_allclose(energy, energy[0], rtol=1e-9)
    assert_allclose(result["D.f"], result["B.f"], rtol=1e-8)  # the rod between them has no mass


@pytest.mark.parametrize("flywheel", [1e3, 1e6, 1e9])
def test_a_heavy_flywheel_beside_light_links(flywheel):
    result = ms.run(ms.edit(known("paradoxical"), {"bodies.crank.inertia": flywheel}), 7, 1)
    assert len(times_of(result, "singular")) == 7
    assert_allclose(result["energy.kinetic"], result["energy.kinetic"][0], rtol=1e-9)


@pytest.mark.parametrize("name", ["paradoxical", "planetary", "andrews", "equal-slider-crank", "third-crank"])
@pytest.mark.parametrize(("length", "mass", "time"), [(1e-4, 1e-10, 1e-3), (100, 1e6, 30)])
def test_a_watch_and_a_crane_get_the_same_numbers(name, length, mass, time):
    duration = 0.02 if name == "andrews" else 3
    plain = ms.run(known(name), duration, duration / 7)
    scaled = ms.run(rescaled(known(name), length, mass, time), duration * time, duration * time / 7)
    assert_array_equal(scaled["constraints.rank"], plain["constraints.rank"])
    assert_allclose(scaled["constraints.sigma_min"], plain["constraints.sigma_min"], rtol=1e-5)
    assert_allclose([event.time / time for event in scaled.events], [event.time for event in plain.events], rtol=1e-7)
    assert scaled.indeterminate == plain.indeterminate
    for joint in plain.model.joints:
        assert_allclose(scaled[f"{joint}.f"] * time**2 / (mass * length), plain[f"{joint}.f"], rtol=1e-6, atol=1e-6)


def test_neither_rows_nor_slices_change_the_motion():
    coarse, fine = (ms.run(known("paradoxical"), 10, dt) for dt in (10, 0.01))
    simulation = ms.Simulation(known("paradoxical"))
    events = [event for until in np.linspace(0, 10, 77) for event in simulation.advance(until).events]
    assert coarse["O.q"][-1] == fine["O.q"][-1] == simulation.advance(10).sample([10], ["O.q"])["O.q"][0]
    assert [event.time for event in events] == times_of(coarse, "singular")


def test_sigma_min_is_that_of_a_dense_svd():
    simulation = ms.Simulation(known("third-crank"))
    stretch, machine = simulation.advance(1), simulation.engine.integrator.machine
    for time in (0.1, 0.5, 0.77):
        sigma = stretch.sample([time], ["constraints.sigma_min"])["constraints.sigma_min"][0]
        simulation.engine.integrator.measure(stretch.motion.states(np.array([time]))[0])
        jacobian = csr_array((machine.linear.jacobian, places_of_entries(machine.linear))).toarray()
        assert sigma == pytest.approx(np.linalg.svd(jacobian, compute_uv=False)[simulation.rank - 1], rel=1e-6)
