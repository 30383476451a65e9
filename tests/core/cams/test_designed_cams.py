"""A designed cam in its mechanism: the follower's motion, the jump speed, and the profile for cutting."""

import csv
import itertools
import math

import ezdxf
import numpy as np
import pytest
import shapely

import mechsim_core as ms
from mechsim_core.model.curves import curve_of
from mechsim_core.model.curves.building import with_cam, with_law
from mechsim_core.model.curves.laws import LAWS
from mechsim_core.model.expressions.numbers import Numbers
from tests.cam_designs import FOLLOWERS, law_of, machine

pytestmark = pytest.mark.slow


def assert_gives_back_its_law(model, name="K", guide="G"):
    design, result = curve_of(Numbers(model), name), ms.run(model, 1.3, 1.3 / 97)
    assert result.status == "finished"
    assert not result.events
    u, sign = math.tau * result["t"] % math.tau, -design.follower.side if design.follower.arm else 1
    found = result[f"{guide}.q"] - result[f"{guide}.q"][0], result[f"{guide}.dq"], result[f"{guide}.ddq"]
    for order, values in enumerate(found):
        law = (design.motion.at(u, order) - (order == 0) * design.motion.at(u[:1])) * math.tau**order
        assert sign * values == pytest.approx(law, abs=1e-7 * np.abs(law).max())
    angles = design.follower.pressure_angle(design.motion.at(u), design.motion.at(u, 1))
    assert result[f"{name}.pressure_angle"] == pytest.approx(angles, abs=1e-6)


@pytest.mark.parametrize(("keys", "clockwise"), list(itertools.product(FOLLOWERS.values(), (False, True))))
def test_each_follower_gives_back_the_law(keys, clockwise):
    assert_gives_back_its_law(machine(**keys, clockwise=clockwise, bearing="200 deg"))


@pytest.mark.parametrize(("law", "keys"), list(itertools.product(LAWS, ({"roller": "10 mm"}, {"flat": True}))))
def test_the_follower_gives_back_each_law(law, keys):
    assert_gives_back_its_law(machine(law=law, **keys))


def test_a_motion_may_start_at_the_top():
    motion = [{"move": move, "over": "180 deg", "by": "15 mm"} for move in ("return", "rise")]
    assert_gives_back_its_law(machine(motion=motion, roller="5 mm"))


def test_a_mechanism_is_fitted_to_each_new_law():
    model = machine()
    for turn, keys in enumerate([*FOLLOWERS.values(), {}]):
        keys = dict(keys)
        shape = {key: keys.pop(key) for key in ("roller", "flat") if key in keys}
        model = with_law(model, "K", law_of(**keys, clockwise=bool(turn % 2), base=f"{45 + turn} mm"), **shape)
        assert_gives_back_its_law(model)


def test_a_second_cam_stands_beside_the_first():
    model, name = with_cam(machine(), law_of("3-4-5"), roller="8 mm", at=0.3 + 0.1j)
    assert_gives_back_its_law(model, name, "G2")
    with pytest.raises(ms.ModelError, match="several cams; name one of K, K2"):
        ms.cam_report(model)
    assert ms.cam_report(model, name).jump.speed > 1.5 * math.tau


def eccentric(**changes):
    """A flat face of 0.5 kg on a circle that is 10 mm off centre."""
    motion = [{"move": move, "over": "180 deg", "by": "20 mm", "law": "harmonic"} for move in ("rise", "return")]
    spring = {"type": "spring", "joint": "G", "stiffness": 2000, "rest": -0.005}
    return ms.edit(machine(flat=True, motion=motion), {"bodies.follower.mass": 0.5, "loads.spring": spring} | changes)


def test_the_jump_speed_has_its_closed_form():
    jump = ms.cam_report(eccentric()).jump
    assert jump.speed == pytest.approx(math.sqrt((0.5 * 9.81 + 2000 * 0.025) / (0.5 * 0.01)), rel=1e-7)
    assert jump.angle == pytest.approx(math.pi)


def test_a_damper_lowers_the_jump_speed_as_its_closed_form_says():
    speed = ms.cam_report(eccentric(**{"joints.G.viscous": 20})).jump.speed
    assert 0.01 * math.hypot(2000 - 0.5 * speed**2, 20 * speed) == pytest.approx(0.5 * 9.81 + 2000 * 0.015, rel=1e-5)


@pytest.mark.parametrize(
    ("keys", "changes"),
    [
        (FOLLOWERS["offset roller"], {}),
        (FOLLOWERS["offset roller"], {"joints.G.friction": 0.2}),
        (FOLLOWERS["roller on an arm"] | {"clockwise": True}, {}),
        (FOLLOWERS["offset face on an arm"], {}),
        ({"law": "harmonic"}, {}),
    ],
)
def test_the_follower_stays_on_just_under_the_jump_speed_and_leaves_just_over_it(keys, changes):
    model = ms.edit(machine(**keys), changes)
    speed, sense = ms.cam_report(model).jump.speed, -1 if keys.get("clockwise") else 1
    for share, leaves in ((0.998, False), (1.002, True)):
        period = math.tau / (share * speed)
        result = ms.run(ms.edit(model, {"drivers.motor.speed": sense * share * speed}), period, period / 2000)
        assert (result["K.gap"].max() > 1e-12) == leaves


@pytest.mark.parametrize(
    ("changes", "speed", "words"),
    [
        ({"loads.spring": None, "gravity": [0, 9.81]}, 0, "at any speed: nothing presses"),
        ({"loads.spring": None, "gravity": [0, 0]}, 0, "at any speed: nothing presses"),
        ({"bodies.follower.mass": 0, "joints.K.lift_off": False}, None, "stays on the cam"),
        ({"joints.G.limits": [-1, 0.01]}, None, "cannot make a whole turn"),
    ],
)
def test_a_follower_with_no_ordinary_jump_speed_is_explained(changes, speed, words):
    jump = ms.cam_report(eccentric(**changes)).jump
    assert words in jump.message
    assert jump.speed == speed


def test_an_undercut_cam_is_refused_with_its_cure():
    with pytest.raises(ms.ModelError, match=r"undercut at \d+.*base radius of \d+"):
        ms.run(machine(over=50, base="10 mm", roller="30 mm"))


@pytest.mark.parametrize("tolerance", [1e-6, 1e-4])
def test_the_files_hold_the_profile_within_the_stated_error(tmp_path, tolerance):
    model = machine(roller="10 mm", law="modified trapezoid")
    error = ms.write_profile(tmp_path / "cam.dxf", model, tolerance=tolerance)
    assert ms.write_profile(tmp_path / "cam.csv", model, tolerance=tolerance) == error <= tolerance
    (line,) = ezdxf.readfile(tmp_path / "cam.dxf").modelspace().query("LWPOLYLINE")
    corners, exact = np.array(line.get_points("xy")), curve_of(Numbers(model), "K").at(np.linspace(0, math.tau, 9973))
    gaps = shapely.distance(shapely.LinearRing(corners / 1000), shapely.points(exact.real, exact.imag))
    assert line.closed
    assert 0.8 * error < gaps.max() <= error
    rows = list(csv.DictReader((tmp_path / "cam.csv").read_text().splitlines()))
    assert np.array([[float(row["x [mm]"]), float(row["y [mm]"])] for row in rows[:-1]]) == pytest.approx(corners)


def test_a_cam_of_formulas_has_a_profile_and_a_jump_speed(tmp_path):
    curve = {"x": "0.06*cos(u)", "y": "0.06*sin(u) - 0.01", "u": [0, "2*pi"]}
    model = eccentric(**{"joints.K.curve": curve})
    report = ms.cam_report(model)
    assert report.diagram is None
    assert report.jump.speed == pytest.approx(ms.cam_report(eccentric()).jump.speed)
    ms.write_profile(tmp_path / "cam.csv", model)
    x, y, _ = np.loadtxt(tmp_path / "cam.csv", delimiter=",", skiprows=1).T
    assert np.hypot(x, y + 10) == pytest.approx(60)
