"""Followers on curves, against closed forms."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import mechsim_core as ms
from mechsim_core.handling.mobility import mobility_of
from mechsim_core.handling.pose import Poser
from mechsim_core.model.plain import from_plain

pytestmark = pytest.mark.slow
G = 9.81
ECCENTRIC = {"x": "0.01 + 0.04*cos(u)", "y": "0.04*sin(u)", "u": [0, "2*pi"]}
HOOP = {"x": "cos(u)", "y": "sin(u)", "u": [0, "2*pi"]}
FLOOR = {"x": "u", "y": 0, "u": [-1, 5]}


def disc_cam(speed=12, height=0.04, curve=ECCENTRIC, **keys):
    """A rod of 0.5 kg that slides upright on a turning cam."""
    return from_plain(
        {
            "gravity": [0, -G],
            "ground": {"points": {"O": [0, 0]}},
            "bodies": {
                "disc": {"points": {"O": [0, 0]}},
                "rod": {"points": {"F": [0, 0]}, "position": [0, height], "mass": 0.5},
            },
            "joints": {
                "O": {"type": "pin", "between": ["ground.O", "disc.O"]},
                "S": {"type": "slider", "between": ["ground.O", "rod.F"], "axis": "90 deg"},
                "K": {"type": "cam", "between": ["disc.O", "rod.F"], "curve": curve, **keys},
            },
            "drivers": {"motor": {"joint": "O", "position": f"{speed}*t"}},
        }
    )


def rail(curve, place, gravity=(0, -G), inertia=1e-3, **keys):
    """A body of 1 kg on a curve of the ground."""
    return from_plain(
        {
            "gravity": gravity,
            "ground": {"points": {"O": [0, 0]}},
            "bodies": {"ball": {"points": {"P": [0, 0]}, "position": place, "mass": 1, "inertia": inertia}},
            "joints": {"K": {"type": "cam", "between": ["ground.O", "ball.P"], "curve": curve, **keys}},
        }
    )


def whole_run(model, time, dt=None):
    result = ms.run(model, time=time, dt=dt or time / 200)
    assert result.end_time == pytest.approx(time), result.events[-1]
    assert np.abs(result["energy.error"]).max() < 1e-6 * result["energy.kinetic"].max() + 1e-12
    return result


def impacts(result):
    return [event for event in result.events if event.kind == "impact"]


def test_a_roller_does_not_drift_in_hundreds_of_turns():
    result = whole_run(disc_cam(300, 0.047, roller=0.008), 10)
    angle = 300 * result["t"]
    assert result["S.q"] == pytest.approx(
        0.01 * np.sin(angle) + np.sqrt(0.048**2 - (0.01 * np.cos(angle)) ** 2), abs=1e-10
    )
    assert not result.events


@pytest.mark.parametrize("keys", [{"face": 0}, {"face": "180 deg"}, {"roller": 0.005}, {}])
def test_a_spline_is_followed_over_its_knots_and_its_seam(keys):
    turns = np.linspace(0, math.tau, 48, endpoint=False)
    points = np.c_[0.01 + 0.04 * np.cos(turns), 0.04 * np.sin(turns)].tolist()
    spline, circle = (
        whole_run(disc_cam(curve=curve, **keys), 1.2) for curve in ({"points": points, "closed": True}, ECCENTRIC)
    )
    assert spline["S.q"] == pytest.approx(circle["S.q"], abs=1e-7)
    assert not spline.events


def test_a_bead_passes_a_jump_in_curvature():
    curve = {"x": "u", "y": "max(u, 0)^2", "u": [-3, 2]}
    result = whole_run(rail(curve, [0.5, 0.25]), 1)
    assert result["ball.P.vx"][-1] == pytest.approx(-math.sqrt(2 * G * 0.25), rel=1e-8)
    assert not result.events


def test_a_slider_leaves_a_dome_at_two_thirds_of_its_height_and_flies_past_the_end():
    dome, start = {"x": "sin(u)", "y": "cos(u)", "u": [0, "pi/2"]}, 0.2
    result = whole_run(rail(dome, [math.sin(start), math.cos(start)], lift_off=True), 1.3)
    height = 2 / 3 * math.cos(start)
    assert result["ball.P.vx"][-1] == pytest.approx(math.sqrt(G * height) * height, rel=1e-7)
    assert result["ball.P.y"][-1] < 0 and not result.events


def test_a_ball_bounces_by_its_restitution():
    result = whole_run(rail(FLOOR, [0, 0.6], roller=0.1, lift_off=True, restitution=0.5), 1.5)
    fall = math.sqrt(1 / G)
    assert [event.time for event in impacts(result)[:3]] == pytest.approx([fall, 2 * fall, 2.5 * fall])
    assert impacts(result)[0].unbounded == ("K",) and "K lands on its curve" in impacts(result)[0].message
    assert (result["K.gap"][0], result["K.gap"][-1], result["K.f"][-1]) == pytest.approx((0.5, 0, G))


@pytest.mark.parametrize("place", [(0.3, 0.2), (0.0, 0.5), (-0.6, 0.7)])
def test_a_ball_never_leaves_a_hoop_as_it_bounces_across(place):
    result = whole_run(rail(HOOP, place, roller=0.05, lift_off=True, restitution=1), 3)
    assert impacts(result)[0].time == pytest.approx(math.sqrt(2 * (place[1] + math.sqrt(0.95**2 - place[0] ** 2)) / G))
    assert result["K.gap"] == pytest.approx(
        0.95 - np.hypot(result["ball.P.x"], result["ball.P.y"]), abs=2e-3 if place[0] else 2e-2
    )
    assert result["K.gap"].min() > -1e-9


def test_a_follower_in_flight_lands_on_the_wave_that_is_in_its_way():
    waves, pull = {"x": "u", "y": "0.2*cos(6*u)", "u": [-1, 6]}, (20, -4)
    result = whole_run(rail(waves, [0, 0.7], pull, lift_off=True), 0.6)
    times = np.linspace(0, 0.6, 601)

    def height(t):
        return 0.7 - 2 * t**2 - 0.2 * np.cos(60 * t**2)

    after = times[(height(times) < 0).argmax()]
    assert impacts(result)[0].time == pytest.approx(brentq(height, after - 1e-3, after))


def test_a_roller_that_wedges_in_a_hollow_stops_the_run():
    result = ms.run(rail({"x": "u", "y": "20*u^2", "u": [-0.3, 0.3]}, [0.01, 1], roller=0.1, lift_off=True), time=2)
    assert result.events[-1].kind == "failed" and "two places" in result.events[-1].message


@pytest.mark.parametrize("lift_off", [False, True])
def test_the_end_of_a_rail_is_a_stop(lift_off):
    result = whole_run(rail(FLOOR, [4, 0.1], (2, -G), roller=0.1, lift_off=lift_off, restitution=0.5), 1.4)
    (impact,) = impacts(result)
    assert impact.time == pytest.approx(1) and "end of its curve" in impact.message
    assert result["ball.P.vx"][-1] == pytest.approx(-1 + 2 * 0.4)


def test_a_follower_that_is_sketched_past_the_end_starts_there():
    assert ms.assemble(rail(FLOOR, [-1.02, 0.01]))["ball"][:2] == pytest.approx((-1, 0), abs=1e-9)


@pytest.mark.parametrize("side", [1, -1])
def test_a_roller_is_on_the_side_of_its_sketch(side):
    assert ms.assemble(rail(HOOP, [0, 1 + side * 0.03], roller=0.1))["ball"].y == pytest.approx(1 + side * 0.1)


@pytest.mark.parametrize("lift_off", [False, True])
def test_a_wheel_rolls_in_a_bowl_with_the_period_of_its_pendulum(lift_off):
    start = 0.5
    model = rail(
        HOOP,
        [0.9 * math.sin(start), -0.9 * math.cos(start)],
        inertia=0.005,
        roller=0.1,
        friction=0.5,
        lift_off=lift_off,
    )
    quarter = quad(lambda x: (1 - (math.sin(start / 2) * math.sin(x)) ** 2) ** -0.5, 0, math.pi / 2)[0]
    result = whole_run(model, 6 * quarter * math.sqrt(1.5 * 0.9 / G))
    assert result["ball.P.x"][-1] == pytest.approx(-0.9 * math.sin(start), rel=1e-7)
    assert result["ball.angle"][-1] == pytest.approx(2 * start * 9, rel=1e-7)
    assert result["K.resistance"][0] == pytest.approx(G * math.sin(start) / 3)


def test_a_spinning_wheel_skids_until_it_rolls():
    model = rail(FLOOR, [0, 0.1], inertia=0.005, roller=0.1, friction=0.2, lift_off=True)
    pushed = {"type": "force", "at": "ball.P", "value": ["20*step(0.1 - t)", 0]}
    result = whole_run(ms.edit(model, {"loads.push": pushed}), 0.6)
    assert result["ball.alpha"][10] == pytest.approx(-0.2 * G * 0.1 / 0.005)
    assert (result["ball.P.vx"][-1], result["ball.omega"][-1]) == pytest.approx((2 / 1.5, -20 / 1.5))


@pytest.mark.parametrize(("friction", "acceleration"), [(0.2, 1), (0.4, 0)])
def test_a_point_slides_or_sticks(friction, acceleration):
    result = whole_run(rail(FLOOR, [0, 0], (3, -10), friction=friction, lift_off=True), 1)
    assert result["ball.P.x"][-1] == pytest.approx(acceleration / 2, abs=1e-9)


@pytest.mark.parametrize("contact", [None, {"stiffness": 1e7, "damping": 5}])
def test_friction_on_a_flat_face_costs_the_motor_its_moment(contact):
    result = whole_run(disc_cam(face=0, friction=0.2, lift_off=True, contact=contact), 0.5)
    angle, late = 12 * result["t"], result["t"] > (0.4 if contact else -1)
    push = 0.5 * (G - 1.44 * np.sin(angle))
    torque = push * (0.01 * np.cos(angle) + 0.2 * (0.04 + 0.01 * np.sin(angle)))
    assert result["motor.effort"][late] == pytest.approx(torque[late], abs=2e-2 if contact else 1e-8)


@pytest.mark.parametrize("lift_off", [False, True])
def test_an_elastic_contact_gives_by_its_law(lift_off):
    law = {"stiffness": 1e6, "exponent": 1.5, "damping": 20}
    result = whole_run(rail(FLOOR, [0, 0.1], roller=0.1, lift_off=lift_off, contact=law), 2)
    assert (result["K.depth"][-1], result["K.f"][-1]) == pytest.approx(((G / 1e6) ** (2 / 3), G), rel=1e-5)


def test_a_follower_jumps_and_lands_turn_after_turn():
    result = whole_run(disc_cam(45, 0.047, roller=0.008, lift_off=True, restitution=0.3), 1)
    assert len(impacts(result)) > 3 and result["K.gap"].min() > -1e-10 and result["K.fy"].min() > -1e-8


def test_two_cams_with_play_between_them_take_turns():
    below = {"type": "cam", "between": ["disc.O", "rod.G"], "curve": ECCENTRIC, "face": 0, "lift_off": True}
    model = ms.edit(disc_cam(60, face=0, lift_off=True), {"bodies.rod.points.G": [0, -0.0801], "joints.L": below})
    result = whole_run(model, 0.12)
    assert [event.parts for event in impacts(result)] == [("L",), ("K",), ("L",)]
    assert result["K.gap"] + result["L.gap"] == pytest.approx(1e-4)


def test_the_pressure_angle_holds_while_the_cam_is_still():
    result = whole_run(disc_cam(0, 0.047, roller=0.008), 0.1)
    assert result["K.pressure_angle"] == pytest.approx(math.asin(0.01 / 0.048))


@pytest.mark.parametrize("keys", [{}, {"lift_off": True, "friction": 0.1}])
def test_a_cam_is_a_higher_pair(keys):
    model = disc_cam(face=0, **keys)
    report = ms.structure(model)
    assert (report.chebyshev, report.mobility, report.redundant) == (1, 1, 0)
    assert [group.bodies for group in report.groups] == [("disc",), ("rod",)]
    assert mobility_of(model) == (1, 1, 0)


@pytest.mark.parametrize("keys", [{}, {"lift_off": True}])
def test_a_bead_on_a_cycloid_has_the_mode_of_huygens(keys):
    cycloid = {"x": "0.1*(u + sin(u))", "y": "0.1*(1 - cos(u))", "u": [-3, 3]}
    model = rail(cycloid, [0.02, 0.0005], **keys)
    assert ms.modes(model).omega.max() == pytest.approx(math.sqrt(G / 0.4))


@pytest.mark.parametrize("keys", [{}, {"lift_off": True}, {"friction": 0.2}, {"friction": 0.2, "lift_off": True}])
def test_a_cycle_gives_the_lift_and_the_torque(keys):
    table = ms.cycle(disc_cam(face=0, **keys), "O")
    angle = table["q"]
    push = 0.5 * (G - 1.44 * np.sin(angle))
    arm = 0.01 * np.cos(angle) + keys.get("friction", 0) * (0.04 + 0.01 * np.sin(angle))
    assert table["S.q"] == pytest.approx(0.04 + 0.01 * np.sin(angle))
    assert table["K.f"] == pytest.approx(push)
    assert table["motor.effort"] == pytest.approx(push * arm, abs=1e-8)
    assert table["residual"] == pytest.approx(0, abs=1e-8) and not table.warnings


def test_a_cycle_warns_where_the_follower_would_lift_off():
    (warning,) = ms.cycle(disc_cam(40, face=0, lift_off=True), "O").warnings
    assert f"q = {math.radians(math.ceil(math.degrees(math.asin(G / 16)))):.4g}, so its follower lifts off" in warning


def test_the_ends_of_a_curve_are_the_stops_of_a_cycle():
    table = ms.cycle(disc_cam(height=0.047, curve=ECCENTRIC | {"u": [0, math.pi]}, roller=0.008), "O")
    assert table.limits == pytest.approx((-math.pi / 2, math.pi / 2)) and table.ends == ("stop", "stop")
    assert table["S.q"][[0, -1]] == pytest.approx([0.038, 0.058])


def test_modes_say_that_a_wheel_is_taken_to_slide():
    wheel = {"inertia": 0.005, "roller": 0.1}
    assert "slide at K" in " ".join(ms.modes(rail(HOOP, [0, -0.9], friction=0.5, **wheel)).warnings)
    assert not ms.modes(rail(HOOP, [0, -0.9], **wheel)).warnings


def test_modes_refuse_a_follower_that_would_hang_from_its_curve():
    with pytest.raises(ms.ModelError, match="would have to pull"):
        ms.modes(rail(HOOP, [0, -1.1], roller=0.1, lift_off=True))


def test_modes_refuse_a_rest_beyond_the_end_of_a_curve():
    with pytest.raises(ms.ModelError, match="end of its curve"):
        ms.modes(rail({"x": "u", "y": "u^2", "u": [0.1, 1]}, [0.2, 0.04]))


def test_turning_a_cam_by_hand_lets_its_follower_down():
    model = disc_cam(face=0, lift_off=True, friction=0.1)
    poses = Poser(model, ms.assemble(model), "disc", (0.03, 0)).drag((0, -0.03))
    assert poses["rod"].y == pytest.approx(0.03, abs=1e-6)
