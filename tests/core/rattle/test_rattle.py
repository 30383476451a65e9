"""Rattle and passages against closed forms."""

import math

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_core.model.elasticity import made_real
from tests.mechanisms import known, times_of

SPEED, PLAY, STIFFNESS, MASS = 0.1, 1e-4, 1e7, 0.5
FLIGHT, CONTACT = 2 * PLAY / SPEED, math.pi * math.sqrt(MASS / STIFFNESS)
TIME = 10 * (FLIGHT + CONTACT)


def shuttle():
    """A mass on a guide flies from wall to wall of a loose pin, and loses nothing."""
    return ms.loads(f"""
        format = 1
        ground.points = {{ O = [0, 0] }}
        bodies.block = {{ points = {{ O = [0, 0] }}, mass = {MASS}, inertia = 1 }}
        joints.S = {{ type = "slider", between = ["ground.O", "block.O"] }}
        loads.kick = {{ type = "effort", joint = "S", value = "{MASS * SPEED / 1e-9}*step(1e-9 - t)" }}
        run.time = {TIME}
        [joints.O]
        type = "pin"
        between = ["ground.O", "block.O"]
        clearance = {PLAY}
        contact = {{ stiffness = {STIFFNESS} }}
    """)


def test_a_shuttle_touches_as_often_and_as_hard_as_it_must():
    result = ms.run(shuttle())
    touches, apart, strike, time = result.rattle["O"]
    assert touches == 10
    assert apart == pytest.approx(FLIGHT / (FLIGHT + CONTACT), rel=1e-6)
    assert strike == pytest.approx(SPEED * math.sqrt(STIFFNESS * MASS), rel=1e-6)
    assert math.remainder(time - (FLIGHT + CONTACT) / 2, FLIGHT + CONTACT) == pytest.approx(0, abs=1e-7)
    assert result.summary()["rattle"]["O"]["touches"] == 10
    assert not result.events


def test_a_load_that_grows_in_contact_is_no_strike():
    press = {"type": "force", "at": "shaft.O", "value": [0, "-2e3*max(t - 0.4, 0)"]}
    result = ms.run(ms.edit(known("journal-bounces"), {"loads.press": press}), 0.5)
    assert result.peaks["O"].value > 200
    assert result.rattle["O"].strike == pytest.approx(ms.run(known("journal-bounces"), 0.01).peaks["O"].value)


def test_a_bushing_and_an_exact_joint_do_not_rattle():
    assert ms.run(known("bushing-takes-a-weight"), 0.01).rattle == ms.run(ms.load("four-bar"), 0.1).rattle == {}


def test_a_study_varies_the_stiffness_and_measures_the_rattle_after_a_time():
    measures = ["strike(O)", "touches(O)"]
    vary = {"joints.O.contact.stiffness": f"{STIFFNESS}, {4 * STIFFNESS}"}
    study = ms.sweep(shuttle(), {"vary": vary, "measures": measures, "after": 4 * (FLIGHT + CONTACT)}, workers=1)
    assert study["strike(O)"] == pytest.approx(SPEED * math.sqrt(STIFFNESS * MASS) * np.array([1, 2]), rel=1e-6)
    assert study["touches(O)"][0] == 6


def test_a_draw_of_clearances_gives_each_its_own_flight():
    draw = {"tolerances": {"joints.O.clearance": "0.05 mm"}, "samples": 4, "measures": ["max(O.ex)"]}
    study = ms.sweep(shuttle(), draw, workers=1)
    assert study["max(O.ex)"] == pytest.approx(study["joints.O.clearance"] + SPEED * CONTACT / math.pi, rel=1e-6)


def test_a_study_of_backlash_goes_down_to_none():
    vary = {"joints.mesh.backlash": "0, 0.2 mm"}
    study = ms.sweep(known("gears-rattle"), {"vary": vary, "measures": ["apart(mesh)"], "time": 0.008}, workers=1)
    assert study["apart(mesh)"] == pytest.approx([0, 1], abs=1e-6)  # the first touch is at 8.2 ms


@pytest.mark.parametrize(("measure", "cause"), [("touches(S)", "no joint with play"), ("keeps(O)", "no inner joint")])
def test_a_measure_of_the_wrong_joint_is_refused(measure, cause):
    with pytest.raises(ms.ModelError, match=cause):
        ms.sweep(shuttle(), {"vary": {"joints.O.clearance": "0, 1 mm"}, "measures": [measure]})


def test_exact_joints_switch_at_each_singular_pose_and_keep_their_side_at_each_near_miss():
    measures = ["switches(D)", "keeps(D)", "count(singular)", "count(near-singular)"]
    study = ms.sweep(ms.load("paradoxical"), {"vary": {"eps": "0, 1 mm"}, "measures": measures}, workers=1)
    assert [study[name].tolist() for name in measures] == [[10, 0], [0, 10], [10, 0], [0, 10]]


@pytest.mark.slow
def test_a_stiff_bushing_passes_when_and_as_the_exact_pin_does():
    ideal = ms.load("paradoxical")
    real = ms.run(ms.edit(ideal, {"joints.M.contact": {"stiffness": 1e7, "damping": 100}}), 3)
    passages = [each for each in real.passages if each.joint == "D"]
    assert [each.time for each in passages] == pytest.approx(times_of(ms.run(ideal, 3), "singular"), abs=5e-3)
    assert all(each.switches for each in passages)
    for each in passages:
        later = np.sin(np.interp(each.time + 0.1, real["t"], np.unwrap(real["D.theta2"])))
        assert each.side == (1 if later > 0 else 2)


def test_a_report_has_the_loads_between_the_rows_and_says_what_it_took():
    report = ms.report(shuttle(), TIME, after=FLIGHT + CONTACT)
    force, peak = report.bearings["O"].force, SPEED * math.sqrt(STIFFNESS * MASS)
    assert (force.peak, force.rms) == pytest.approx((peak, peak * math.sqrt(CONTACT / 2 / (FLIGHT + CONTACT))), 1e-6)
    assert report.rattle["O"].touches == 9
    assert any(line.startswith("O: clearance 100 µm") for line in report.assumptions)
    assert not any("no play" in line for line in report.assumptions)


def test_the_bearing_pressure_is_known_only_of_a_pin_with_a_size():
    sized = ms.edit(made_real(known("loose-wrist-pin"), ["A"]), {"joints.A.radius": "5 mm", "joints.A.width": "10 mm"})
    bearings = ms.report(sized, 0.001).bearings
    assert bearings["A"].pressure == pytest.approx(bearings["A"].force.peak / 1e-4)
    assert bearings["B"].pressure is None


def test_a_journal_swings_as_a_pendulum_in_its_clearance_and_floats_with_no_load():
    resting, floating = (ms.modes(ms.edit(known("journal-bounces"), {"gravity": [0, -g]})) for g in (9.81, 0))
    depth = (0.5 * 9.81 / 2e9) ** (2 / 3)
    assert resting.omega[1:] ** 2 == pytest.approx([9.81 / (1e-4 + depth), 1.5 * 9.81 / depth])
    assert not resting.warnings
    assert "at O, so they float" in floating.warnings[0]


def test_steel_pins_that_sink_in_by_nanometres_have_modes():
    assert ms.modes(made_real(ms.edit(ms.load("four-bar"), {"gravity": [0, -9.81]}))).stable
