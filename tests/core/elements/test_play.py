"""Joints with play, against closed forms and against the exact joints that they tend to."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mechsim_core as ms
from mechsim_core.handling.flip import flip
from mechsim_core.handling.mobility import mobility_of
from mechsim_core.handling.pose import Poser
from mechsim_core.handling.reshape import reshape
from mechsim_core.model.dyads import find_dyads
from mechsim_core.model.elasticity import idealised
from mechsim_core.model.plain import from_plain
from mechsim_core.solver.assembly.closing import assemble
from tests import loose_machines
from tests.core.solver.test_friction_in_loops import slider_crank
from tests.machines import DOWN, belt_drive, elbow, rack_drive
from tests.mechanisms import four_bar, motor, pin

pytestmark = pytest.mark.slow

HERTZ = {"stiffness": 2e9, "exponent": 1.5}


def run(model, time, rows=50, **options):
    result = ms.run(ms.edit(model, {"run.check_chaos": False}), time, time / rows, **options)
    assert result.status == "finished", result.events[-1].message
    return result


def giving(model, joints, **keys):
    return ms.edit(model, {f"joints.{name}.{key}": value for name in joints for key, value in keys.items()})


def single(joint, mass=2.0, inertia=1e-3, **tables):
    """One body on the joint J, with an arm's end at T."""
    body = {"points": {"O": [0, 0], "T": [0.1, 0]}, "center": [0, 0], "mass": mass, "inertia": inertia}
    parts = {"bodies": {"part": body}, "joints": {"J": {"between": ["ground.O", "part.O"]} | joint}}
    return from_plain({"ground": {"points": {"O": [0, 0]}}} | parts | tables)


def push(x, y, at="part.O"):
    return {"push": {"type": "force", "at": at, "value": [x, y]}}


@pytest.mark.parametrize("kind", ["pin", "slot", "slider"])
@pytest.mark.parametrize("clearance", [0, 1e-4])
@pytest.mark.parametrize("exponent", [1, 1.5, 2])
def test_a_dropped_weight_presses_as_deep_as_its_energy_allows(kind, clearance, exponent):
    stiffness = 1e7 * 1e-5 ** (1 - exponent)
    joint = {"type": kind, "clearance": clearance, "contact": {"stiffness": stiffness, "exponent": exponent}}
    result = run(single(joint | ({"length": 0.1} if kind == "slider" else {}), gravity=DOWN), 0.03)
    depth = (result.peaks["J"].value / stiffness) ** (1 / exponent)
    assert stiffness * depth ** (exponent + 1) / (exponent + 1) == pytest.approx(20 * (clearance + depth), rel=1e-6)
    assert_allclose(result["J.depth"], np.abs(result["part.O.y"]) - clearance, atol=1e-15)
    assert_allclose(result["ground.fy"], -result["J.fy"], atol=1e-6)


@pytest.mark.parametrize("damping", [0.3, 3, 30])
def test_a_rebound_is_as_hunt_and_crossley_found(damping):
    """Whatever the stiffness, D·v − ln(1 + D·v) is the same on the way in and on the way out."""
    joint = {"type": "slot", "clearance": 0.005, "contact": HERTZ | {"damping": damping}}
    result = run(single(joint, loads=push(0, "200*step(0.005 - t)")), 0.02, tolerance=1e-11)
    arriving, leaving = damping * 0.5, damping * result["part.O.vy"][-1]
    assert -1 < leaving < 0
    assert leaving == pytest.approx(math.expm1(leaving - arriving + math.log1p(arriving)), rel=1e-6)
    assert np.abs(result["energy.error"]).max() < 1e-7


def test_a_contact_never_pulls():
    """Snatched out faster than the surface recovers, the body moves as if it were free."""
    joint = {"type": "pin", "clearance": 1e-4, "contact": {"stiffness": 1e5, "damping": 200}}
    result = run(single(joint, loads=push(0, "-100 + 2000*step(t - 0.5)")), 0.502, rows=5020)
    is_snatched = (result["J.depth"] > 0) & (result["J.ey"] < 0) & (result["part.O.vy"] > 1 / 200)
    assert is_snatched.sum() > 3
    assert not result["J.f"][is_snatched].any()
    assert np.abs(result["energy.error"]).max() < 1e-7


def test_the_energy_that_a_contact_loses_in_letting_go_is_counted():
    tables = loose_machines.loosened(329, 1e8, 2e-5)
    assert loose_machines.faults(tables) == []


def test_a_damped_bushing_is_followed_through_its_centre():
    from scipy.integrate import solve_ivp

    model = single({"type": "pin", "contact": {"stiffness": 1e5, "damping": 2}}, loads=push("100*step(0.01 - t)", 0))
    result = run(model, 0.1)

    def rates(t, state):
        x, v = state
        return v, (100 * (t < 0.01) - 1e5 * x * (1 + 2 * np.sign(x) * v)) / 2

    truth = solve_ivp(rates, (0, 0.1), [0, 0], "DOP853", result["t"], rtol=1e-12, atol=1e-15)
    assert_allclose(result["J.ex"], truth.y[0], atol=1e-10)


def test_a_block_tilts_onto_opposite_corners():
    joint = {"type": "slider", "clearance": 1e-4, "length": 0.08, "contact": {"stiffness": 2e6, "damping": 500}}
    result = run(single(joint, loads=push(0, 40, "part.T")), 0.5)
    front, back = 40 * (0.1 / 0.08 + 0.5), 40 * (0.1 / 0.08 - 0.5)
    assert result["part.angle"][-1] == pytest.approx((2e-4 + (front + back) / 1e6) / 0.08, rel=1e-4)
    assert result["J.torque"][-1] == pytest.approx(-4, rel=1e-4)
    assert result["J.depth"][-1] == pytest.approx(front / 1e6, rel=1e-4)


@pytest.mark.parametrize(("length", "slides"), [(0.05, False), (0.07, True)])
def test_a_drawer_jams_if_it_is_short(length, slides):
    """Pulled 0.1 m off its middle, it jams if it is shorter than 2 μ times that."""
    joint = {"type": "slider", "axis": math.pi / 2, "friction": 0.3, "clearance": 1e-5, "length": length}
    result = run(single(joint | {"contact": {"stiffness": 1e7, "damping": 500}}, loads=push(0, 50, "part.T")), 0.2)
    assert result["J.ddq"][-1] == pytest.approx(slides * 25 * (1 - 0.06 / length), abs=2e-3)


@pytest.mark.parametrize("contact", [{"stiffness": 1e7}, HERTZ])
def test_a_block_slides_to_rest_and_stays(contact):
    joint = {"type": "slot", "friction": 0.4, "contact": contact | {"damping": 300}}
    result = run(single(joint, gravity=[1, -10], initial={"J": {"dq": 0.6}}), 1.0)
    assert result["J.q"][-1] == pytest.approx(0.6**2 / (2 * 3), rel=1e-4)
    assert abs(result["J.dq"][-1]) < 1e-8
    assert result["J.resistance"][[5, -1]] == pytest.approx([-8, -2], rel=1e-4)


def test_there_is_no_friction_in_flight():
    joint = {"type": "slot", "friction": 0.1, "clearance": 1e-3, "contact": HERTZ}
    result = run(single(joint, gravity=DOWN, initial={"J": {"dq": 1}}), 0.03, rows=300)
    is_apart, gained = result["J.depth"] < 0, result["part.O.vy"] + 10 * result["t"]
    assert not result["J.resistance"][is_apart].any()
    assert_allclose(result["J.dq"][is_apart], 1 - 0.1 * gained[is_apart], rtol=1e-6)
    assert gained[-1] > 0.2


def journal(friction, **tables):
    joint = {"type": "pin", "radius": 0.01, "friction": friction, "clearance": 1e-4}
    return single(joint | {"contact": {"stiffness": 1e7, "damping": 500}}, gravity=DOWN, **tables)


def test_a_turning_journal_climbs_to_its_friction_circle():
    result = run(journal(0.2, drivers=motor(50, "J"), loads=push("-500*part.O.vx", 0)), 0.3)
    assert result["J.resistance"][-1] == pytest.approx(-0.2 * 0.01 * 20, rel=1e-6)
    assert math.atan2(-result["J.ex"][-1], -result["J.ey"][-1]) == pytest.approx(math.asin(0.2), rel=1e-6)


def test_a_gently_turned_journal_rolls_up_the_wall():
    result = run(journal(0.5, drivers={"motor": {"joint": "J", "position": "0.003*max(0, t - 0.1)^2"}}), 1.1)
    climb, distance = math.atan2(-result["J.ex"][-1], -result["J.ey"][-1]), 1e-4 + 2e-6
    shear = 20 * math.sin(climb) / 1e7
    assert climb * distance + shear == pytest.approx(0.01 * 0.003, rel=2e-3)


def test_friction_of_one_in_a_loose_pin_is_refused():
    with pytest.raises(ms.ModelError, match="'friction' under 1"):
        ms.Simulation(journal(1.0))


def test_a_stop_holds_a_loose_pin():
    loads = {"twist": {"type": "effort", "joint": "J", "value": 0.5}}
    result = run(giving(journal(0.1, loads=loads), "J", limits=[-1, 0.2]), 0.3)
    assert result["J.q"].max() == pytest.approx(0.2, abs=1e-9)
    assert result["J.resistance"][-1] == pytest.approx(-0.5, rel=1e-6)


@pytest.mark.parametrize(("joint", "error"), [("pin", [0, 3e-5]), ("slot", 3e-5)])
def test_an_error_moves_the_place_of_no_load(joint, error):
    result = run(single({"type": joint, "error": error, "contact": {"stiffness": 2e6}}), 0.01)
    assert_allclose(result["J.fy"], 60 * np.cos(1000 * result["t"]), atol=1e-5)


def test_a_weld_turns_about_its_stud():
    model = single({"type": "weld", "radius": 0.02, "contact": {"stiffness": 1e6}})
    assert sorted(ms.modes(model).omega) == pytest.approx([(1e6 * 0.02**2 / 1e-3) ** 0.5, 5e5**0.5, 5e5**0.5])


@pytest.mark.parametrize(
    ("model", "joint", "flexibility"),
    [(rack_drive(), "teeth", 0.1**2 / 0.5 + 1 / 50), (belt_drive(), "belt", (0.05**2 + 0.1**2) / 0.5)],
)
def test_a_drive_rings_on_its_mesh(model, joint, flexibility):
    omega = max(ms.modes(giving(model, [joint], contact={"stiffness": 1e6})).omega)
    assert omega == pytest.approx(math.sqrt(1e6 * flexibility), rel=1e-6)


def test_the_teeth_part_the_wheels_on_either_flank():
    drive = {"motor": {"joint": "O", "position": "0.01*(1 - cos(40*t))"}}
    model = giving(rack_drive(drivers=drive), ["teeth"], backlash=1e-4, contact={"stiffness": 1e7, "damping": 50})
    result = run(model, 0.3, rows=300)
    assert result["teeth.ft"].min() < -50 and result["teeth.ft"].max() > 50
    assert_allclose(result["teeth.fr"], np.abs(result["teeth.ft"]) * math.tan(math.radians(20)), atol=1e-9)
    assert_allclose(result["teeth.depth"], np.abs(result["X.q"] - 0.1 * result["O.q"]) - 5e-5, atol=1e-12)


def planetary(stiffnesses, **keys):
    model = ms.edit(ms.load("planetary"), {"loads.brake.value": "-torque*min(20*t, 1)"})
    for planet, stiffness in enumerate(stiffnesses, 1):
        model = giving(
            model, [f"sun{planet}", f"ring{planet}"], contact={"stiffness": stiffness, "damping": 300}, **keys
        )
    return model


def shares(result):
    return np.abs([result[f"sun{planet}.ft"][-1] for planet in (1, 2, 3)]) * 0.018 / 10


@pytest.mark.parametrize("backlash", [0, 1e-5])
def test_planets_share_as_their_stiffnesses_say(backlash):
    result = run(planetary([1e7, 2e7, 3e7], backlash=backlash), 0.15)
    assert not result.indeterminate
    assert_allclose(shares(result), [1 / 6, 2 / 6, 3 / 6], rtol=1e-3)


def test_a_floating_sun_evens_the_shares():
    model = giving(planetary([1e7, 2e7, 3e7], backlash=1e-4), ["input"], clearance=5e-4, contact=HERTZ)
    assert_allclose(shares(run(model, 0.3)), 1 / 3, rtol=5e-3)


@pytest.mark.parametrize(
    ("model", "channels"),
    [
        (ms.edit(slider_crank(0.5, 5, drivers=motor(5)), {"bodies.piston.inertia": 1e-3}), ["B.f", "motor.effort"]),
        (elbow(gravity=DOWN), ["W.f", "W.torque"]),
    ],
)
def test_loads_tend_to_those_of_exact_joints(model, channels):
    """The start sets it ringing, so the loads are compared on average."""
    exact, misses = run(model, 0.15, rows=3000), []
    weights = np.hanning(3001)
    for stiffness in (1e5, 1e7):
        contact = {"stiffness": stiffness, "damping": 2 * stiffness**0.5}
        result = run(giving(model, model.joints, contact=contact), 0.15, rows=3000)
        misses.append(max(abs(weights @ result[name] / (weights @ exact[name]) - 1) for name in channels))
    assert misses[1] < min(misses[0] / 10, 1e-3)


def test_stiff_joints_slide_against_the_exact_friction_once_they_are_quiet():
    """The steps are then implicit, and far longer than the time in which a surface's shear relaxes."""
    exact = ms.edit(slider_crank(0.5, 5, drivers=motor(5)), {"bodies.piston.inertia": 1e-3})
    result = run(giving(exact, exact.joints, contact={"stiffness": 1e9, "damping": 1e4}), 0.15)
    assert_allclose(result["motor.effort"][-10:], run(exact, 0.15)["motor.effort"][-10:], rtol=1e-4)
    assert np.abs(result["energy.error"]).max() < 1e-8


def test_peaks_do_not_change_with_the_tolerance():
    model = giving(slider_crank(0.5, 30, drivers=motor(30)), "B", clearance=1e-4, contact=HERTZ | {"damping": 5})
    rough, fine = (run(model, 0.02, tolerance=tolerance).peaks for tolerance in (1e-7, 1e-11))
    assert {name: peak.value for name, peak in rough.items()} == pytest.approx(
        {name: peak.value for name, peak in fine.items()}, rel=1e-5
    )


@pytest.mark.parametrize(
    "exact",
    [
        *map(ms.load, ["paradoxical", "double-four-bar", "third-crank", "planetary", "jansen"]),
        *(four_bar(0.3, 1, 0.3, q, initial={"O": {"q": q, "dq": 2}}) for q in (0.0, 1e-6)),
    ],
)
def test_it_starts_as_the_exact_mechanism_does(exact):
    model = ms.edit(exact, {f"bodies.{name}.{key}": 0.1 for name in exact.bodies for key in ("mass", "inertia")})
    pins = [name for name, joint in model.joints.items() if joint.type == "pin"]
    model = giving(model, pins, clearance=1e-4, contact=HERTZ)
    states = ["*.x", "*.y", "*.angle", "*.vx", "*.vy", "*.omega"]
    found, wanted = (run(each, 1e-4, 1, channels=states) for each in (model, idealised(model)))
    for name in wanted.channels:
        assert found[name][0] == pytest.approx(wanted[name][0], abs=1e-7)
    assert mobility_of(model) == mobility_of(exact)


def test_the_editor_takes_loose_joints_for_exact():
    exact = four_bar(0.3, 1, 0.7, 1.0)
    loose, poses = giving(exact, exact.joints, clearance=1e-3, contact=HERTZ), assemble(exact)
    crank = next(iter(exact.bodies))
    for gesture in (
        lambda model: assemble(flip(model, poses, find_dyads(model)[0])),
        lambda model: assemble(reshape(model, poses, {f"{crank}.A": (0.1, 0.35)})),
        lambda model: Poser(model, poses, crank, (0.16, 0.25)).drag((-0.2, 0.2)),
    ):
        found, wanted = (np.array(list(gesture(model).values())) for model in (loose, exact))
        assert np.abs(wanted - list(poses.values())).max() > 0.01
        assert_allclose(found, wanted, atol=1e-9)


@pytest.mark.parametrize("is_flexible", [False, True])
def test_stresses_and_angles_are_those_of_exact_joints_once_the_ringing_is_over(is_flexible):
    exact = four_bar(0.3, 1, 0.7, 1.0, gravity=DOWN, drivers={"motor": {"joint": "O", "position": "1 + t^3"}})
    coupler = list(exact.bodies)[1]
    bar = {"shape": "bar", "width": 0.04, "thickness": 0.01, "mass": None, "center": None, "inertia": None}
    exact = ms.edit(exact, {("bodies", coupler, key): value for key, value in bar.items()})
    exact = giving(exact, "AB", friction=0.1, radius=0.01)
    loose = giving(exact, "AB", contact={"stiffness": 1e7, "damping": 1000})
    if is_flexible:
        loose = ms.edit(loose, {f"bodies.{coupler}.flexible": True, f"bodies.{coupler}.damping": 0.3})
    found, wanted = run(loose, 0.3), run(exact, 0.3)
    for name in (f"{coupler}.stress", "B.theta1", "B.theta2", "ground.fy", "A.resistance", "motor.effort"):
        assert found[name][-1] == pytest.approx(wanted[name][-1], rel=2e-3), name


def test_a_body_that_play_frees_needs_a_mass():
    with pytest.raises(ms.ModelError, match=r"the play in J lets part move.*give part an inertia"):
        ms.Simulation(single({"type": "slider", "length": 0.1, "contact": HERTZ}, inertia=0))


def test_edits_through_no_clearance_and_no_damping_are_not_stale():
    for clearance, damping in [(1e-4, 0), (0, 0), (2e-4, 0), (0, 1e-9), (3e-4, 1e-9), (0, 0), (1e-4, 0)]:
        joint = pin("ground.O", "part.O") | {"clearance": clearance, "contact": {"stiffness": 1e6, "damping": damping}}
        peak = run(single(joint, gravity=DOWN), 0.02).peaks["J"].value
        assert peak == pytest.approx(20 + math.sqrt(20**2 + 2 * 20 * 1e6 * clearance), rel=1e-7)


@pytest.mark.parametrize("seed", [*range(12), 27, 97])
def test_a_random_machine_with_play_obeys_the_laws(seed):
    assert loose_machines.faults(loose_machines.loosened(seed)) == []
