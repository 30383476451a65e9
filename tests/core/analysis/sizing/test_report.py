"""The sizing report, against closed forms."""

import json
import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import ellipk

import mechsim_core as ms

pytestmark = pytest.mark.slow

MASS, ARM, G = 3.0, 0.04, 9.81
INERTIA = MASS * ARM**2


def rotor(more="", gravity=0.0, pin="", arm=ARM, inertia=0.0):
    return ms.loads(f"""format = 1
        gravity = [0, {-gravity}]
        ground.points.O = [0, 0]
        bodies.arm = {{ points.O = [0, 0], mass = {MASS}, center = [{arm}, 0], inertia = {inertia} }}
        joints.O = {{ type = "pin", between = ["ground.O", "arm.O"] {pin} }}
        {more}""")


def driven(law, more="", **keys):
    return rotor(f'drivers.motor = {{ joint = "O", {law} }}\n{more}', **keys)


def mean(function, start, end, corners=()):
    return quad(function, start, end, points=corners or None, epsabs=0, epsrel=1e-11, limit=200)[0] / (end - start)


def length(report):
    return report.span.end - report.span.start


def test_a_steady_rotor_needs_the_ratings_of_the_basic_life():
    report = ms.report(driven('speed = "1500 rpm"'), life=10_000)
    bearing, force = report.bearings["O"], MASS * ARM * (50 * math.pi) ** 2
    assert (report.span.kind, report.span.start, report.span.end) == ("cycle", 0, approx(0.04))
    assert [bearing.force.peak, bearing.force.rms, bearing.force.mean, bearing.equivalent] == approx([force] * 4)
    assert (bearing.motion, bearing.swept, bearing.life_turns) == ("turns", approx(math.tau), approx(900e6))
    assert (bearing.ball_rating, bearing.roller_rating) == approx((force * 900 ** (1 / 3), force * 900**0.3))
    assert report.drivers["motor"].speed.time == 0 and not report.warnings


def test_a_force_that_passes_through_zero_has_its_mean():
    speed = math.sqrt(G / ARM)  # at the top, the pull just carries the weight: |F| = 2 m g |sin|
    report = ms.report(driven(f"speed = {speed}", gravity=G))
    bearing, motor, top = report.bearings["O"], report.drivers["motor"], 2 * MASS * G
    assert (bearing.force.peak, bearing.force.time) == approx((top, 1.5 * math.pi / speed))
    assert (bearing.force.mean, bearing.force.rms) == approx((top * 2 / math.pi, top / math.sqrt(2)), rel=1e-7)
    assert bearing.equivalent == approx(top * (4 / (3 * math.pi)) ** (1 / 3), rel=1e-7)
    assert (motor.effort.peak, motor.effort.rms) == approx((MASS * G * ARM, MASS * G * ARM / math.sqrt(2)))
    assert (motor.power.mean, motor.power.least) == approx((0, -MASS * G * ARM * speed), abs=1e-7)


def test_an_oscillating_bearing_is_counted_by_what_it_sweeps():
    report = ms.report(driven('position = "0.5*sin(7*t + 0.3)"'))
    bearing, period = report.bearings["O"], math.tau / 7

    def wear(power):
        def at(phase):
            force = MASS * ARM * math.hypot((3.5 * math.cos(phase)) ** 2, 24.5 * math.sin(phase))
            return force**power * math.cos(phase)

        return (mean(at, 0, math.pi / 2) * math.pi / 2) ** (1 / power)

    turns = 2 / period * 20_000 * 3600 / math.tau
    assert (bearing.motion, length(report)) == ("oscillates", approx(period))
    assert (bearing.range, bearing.swept, bearing.mean_speed) == approx((1, 2, 2 / period), rel=1e-7)
    assert bearing.equivalent == approx(wear(3), rel=1e-7)
    assert bearing.roller_rating == approx(wear(10 / 3) * (turns / 1e6) ** 0.3, rel=1e-7)
    speed, effort = report.path("motor")
    assert (speed / 3.5) ** 2 + (effort / (24.5 * INERTIA)) ** 2 == approx(1)
    assert any("oscillating" in sentence for sentence in report.assumptions)


def test_a_joint_that_does_not_turn_gets_no_rating():
    report = ms.report(driven("speed = 0", gravity=G))
    bearing = report.bearings["O"]
    assert (report.span.kind, bearing.motion, bearing.force.peak) == ("run", "still", approx(MASS * G))
    assert bearing.equivalent is bearing.ball_rating is bearing.roller_rating is None


@pytest.mark.parametrize("kind", ["weld", "slider"])
def test_a_weld_and_a_slider_give_their_torque(kind):
    model = ms.edit(rotor(gravity=G, inertia=1), {"joints.O": {"type": kind, "between": ["ground.O", "arm.O"]}})
    assert ms.report(model, time=1).bearings["O"].torque.rms == approx(MASS * G * ARM)


def test_a_pendulum_has_its_exact_period():
    report = ms.report(rotor(gravity=G))
    assert length(report) == approx(4 * math.sqrt(ARM / G) * ellipk(0.5), rel=1e-8)
    assert report.bearings["O"].force.peak == approx(3 * MASS * G)


def test_a_cycle_may_take_several_turns():
    report = ms.report(driven("speed = 10", 'loads.brake = { type = "effort", joint = "O", value = "sin(O.q/3)" }'))
    assert report.bearings["O"].swept == approx(3 * math.tau)


def test_a_cycle_longer_than_the_run_is_found():
    assert length(ms.report(driven("speed = 0.1", gravity=G))) == approx(10 * math.tau)


def test_a_motor_is_reported_once_it_has_run_up():
    motor = 'loads.m = { type = "motor", joint = "O", stall = 2, free_speed = 100 }'
    report = ms.report(rotor(motor, pin=", viscous = 0.02", arm=0, inertia=0.1))
    drive = report.drivers["m"]
    assert report.span.start > 20 and length(report) == approx(math.tau / 50, rel=1e-4)
    assert (drive.effort.rms, drive.speed.mean, drive.power.mean) == approx((1, 50, 50), rel=1e-4)
    assert any("m.effort reaches 2 N*m" in warning for warning in report.warnings)


def test_a_forced_vibration_is_reported_after_its_transient():
    loads = """loads.k = { type = "spring", joint = "O", stiffness = 100, damping = 1 }
        loads.push = { type = "effort", joint = "O", value = "sin(8*t)" }"""
    report = ms.report(rotor(loads, arm=0, inertia=1))
    assert report.span.start > 10 and length(report) == approx(math.tau / 8, rel=1e-5)
    assert report.bearings["O"].range == approx(2 / math.hypot(36, 8), rel=1e-4)


@pytest.mark.parametrize("viscous", [0.004, 0.01, 0.017, 0.02, 0.025, 0.03, 0.05])
def test_a_dying_swing_is_no_cycle(viscous):
    report = ms.report(rotor(gravity=G, pin=f", viscous = {viscous}"))
    assert (report.span.kind, report.span.end) == ("run", 10) and "rest" in report.span.reason


def test_a_motion_that_never_repeats_is_covered_whole():
    report = ms.report(driven('speed = "20 + 8*sin(2*pi*t)"', "run.time = 1", gravity=G))
    assert (report.span.kind, report.span.start, report.span.end) == ("run", 0, 1)


@pytest.mark.parametrize("when", [2.0, 9.9])
def test_a_single_short_blow_is_neither_steady_nor_passed_over(when):
    blow = f'loads.blow = {{ type = "effort", joint = "O", value = "50*step(t - {when})*step({when} + 1e-4 - t)" }}'
    report = ms.report(driven("speed = 10", blow, gravity=G))
    assert report.drivers["motor"].effort.peak == approx(MASS * G * ARM)
    assert any("greater before" in warning for warning in report.warnings)


def test_dry_friction_takes_its_power():
    report = ms.report(driven('position = "sin(3*t)"', pin=", friction = 0.1, radius = 0.01", arm=0, gravity=G))
    torque, motor = 0.001 * MASS * G, report.drivers["motor"]
    assert (motor.effort.rms, motor.power.mean) == approx((torque, torque * 6 / math.pi), rel=1e-6)


def test_a_chosen_span_is_covered_exactly():
    report = ms.report(driven('speed = "4*t"'), time="3 s", after="1000 ms")
    assert (report.span.kind, report.span.start, report.span.end) == ("chosen", 1, 3)
    assert report.bearings["O"].swept == approx(16)
    assert report.bearings["O"].force.mean == approx(mean(lambda t: MASS * ARM * math.hypot(16 * t * t, 4), 1, 3))
    assert report.curves["t"][[0, -1]] == approx([1, 3])


def test_an_impact_leaves_no_figure():
    report = ms.report(rotor(gravity=G, pin=", limits = [-1, 1], restitution = 1", inertia=0.01))
    bearing = report.summary()["bearings"]["O"]
    assert report.span.kind == "cycle" and bearing["unbounded"] and bearing["swept"] == approx(2)
    assert {bearing[key] for key in ("peak", "rms", "mean", "equivalent", "ball_rating")} == {None}


def test_a_lock_up_gives_what_it_has():
    model = ms.loads("""format = 1
        ground.points.O = [0, 0]
        bodies.crank = { points = { O = [0, 0], A = [0.2, 0] } }
        bodies.rod = { points = { A = [0, 0], B = [0.1, 0] }, position = [0.2, 0] }
        bodies.block = { points.B = [0, 0], position = [0.3, 0], mass = 1 }
        joints.O = { type = "pin", between = ["ground.O", "crank.O"] }
        joints.A = { type = "pin", between = ["crank.A", "rod.A"] }
        joints.B = { type = "pin", between = ["rod.B", "block.B"] }
        joints.S = { type = "slider", between = ["ground.O", "block.B"] }
        drivers.motor = { joint = "O", speed = 1 }""")
    report = ms.report(model)
    assert (report.status, report.span.end) == ("locked", approx(math.pi / 6)) and "locked" in report.warnings[0]
    assert report.drivers["motor"].effort.unbounded and report.drivers["motor"].effort.rms is None
    assert report.bearings["S"].swept == approx(0.3 - 0.1 * math.sqrt(3), rel=1e-4)
    late = ms.report(model, after=1)
    assert late.bearings["O"].force.peak is None and "no figures" in late.warnings[0]
    json.dumps([report.summary(), late.summary()], allow_nan=False)


def test_marks_are_those_of_the_run():
    model = ms.load("third-crank")
    report, peaks = ms.report(model), ms.run(model).summary()["peaks"]
    marks = {name: (each.force.unbounded, each.force.indeterminate) for name, each in report.bearings.items()}
    assert marks == {name: (peaks[name]["unbounded"], peaks[name]["indeterminate"]) for name in model.joints}
    assert [warning.partition(":")[0] for warning in report.warnings[:2]] == ["Unbounded", "Indeterminate"]


def test_a_long_span_keeps_few_rows_and_its_extremes():
    report = ms.report(ms.load("slider-crank"), time=20)
    assert len(report.curves["t"]) < 5000 and np.all(np.diff(report.curves["t"]) > 0)
    assert report.curves["O.f"].max() == approx(report.bearings["O"].force.peak, rel=1e-3)
    assert report.bearings["O"].equivalent == approx(ms.report(ms.load("slider-crank")).bearings["O"].equivalent)


def test_a_life_may_have_a_unit():
    assert ms.report(driven("speed = 1"), time=1, life="90 min").life == approx(1.5)


@pytest.mark.parametrize(
    ("keys", "word"),
    [({"life": 0}, "life"), ({"life": "3 kg"}, "life"), ({"after": 10}, "before"), ({"after": "1 m"}, "after")],
)
def test_bad_input_is_named(keys, word):
    with pytest.raises(ms.ModelError, match=word):
        ms.report(driven("speed = 1"), **keys)


def test_a_steady_rotor_shakes_the_frame():
    shaking, pull = ms.report(driven("speed = 20", gravity=G)).shaking, MASS * ARM * 400
    assert (shaking["force"].peak, shaking["force"].rms) == approx((pull + MASS * G, math.hypot(pull, MASS * G)))
    assert (shaking["fy"].mean, shaking["fx"].rms) == approx((-MASS * G, pull / math.sqrt(2)))
    assert shaking["torque"].peak == approx(MASS * G * ARM)


def test_a_bar_that_whirls_too_fast_is_said_to_yield():
    bar = {"points": {"O": [0, 0], "A": [1, 0]}, "shape": "bar", "width": 0.02, "thickness": 0.01, "density": 8000}
    report = ms.report(ms.edit(driven("speed = 1000"), {"bodies.arm": bar}))
    assert (report.span.start, length(report)) == (0, approx(math.tau / 1000))
    assert report.summary()["links"]["arm"]["stress"] == approx(8000 * 1000**2 / 2, rel=0.03)  # its ends are round
    assert any("arm yields" in warning for warning in report.warnings)


@pytest.mark.parametrize("speed", [1, 2, 3, 4, 5, 6])
def test_an_impact_at_the_seam_of_the_cycle_is_counted(speed):
    start = f"initial.O = {{ q = 0, dq = {speed} }}"
    report = ms.report(rotor(start, gravity=G, pin=", limits = [0, 3], restitution = 1", inertia=0.1))
    assert report.span.kind == "cycle" and report.bearings["O"].force.unbounded


def test_a_spike_beside_a_singular_pose_is_integrated():
    model = ms.load("paradoxical-100um")
    report = ms.report(model)
    rows = ms.run(model, report.span.end, report.span.end / 200_000, channels=["M.f", "M.dq"])
    force, speed, bearing = rows["M.f"][1:], np.abs(rows["M.dq"][1:]), report.bearings["M"]
    assert (bearing.force.peak, bearing.force.mean) == approx((rows.peaks["M"].value, force.mean()), rel=1e-6)
    assert bearing.equivalent == approx(np.average(force**3, weights=speed) ** (1 / 3), rel=1e-6)
