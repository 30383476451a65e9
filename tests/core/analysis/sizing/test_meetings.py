"""The loads for sizing where features meet, against closed forms and the balance of momentum."""

import math

import numpy as np
import pytest

import mechsim_core as ms

pytestmark = pytest.mark.slow

BAR = 'shape = "bar", width = 0.02, thickness = 0.01'
LINE_DENSITY = 7850 * 0.02 * 0.01
WHEEL = """
format = 1
gravity = [0, -9.81]
ground.points.O = [0, 0]
bodies.wheel = { points = { C = [0, 0] }, mass = 1, inertia = 0.01 }
joints.O = { type = "pin", between = ["ground.O", "wheel.C"] }
"""
STRUT = f"""
format = 1
ground.points.O = [0, 0]
bodies.bar = {{ points = {{ A = [0, 0], B = [0.5, 0] }}, {BAR} }}
bodies.head = {{ points = {{ C = [0, 0] }}, position = [0.5, 0], mass = 1, inertia = 0.01 }}
joints.O = {{ type = "weld", between = ["ground.O", "bar.A"] }}
loads.push = {{ type = "force", at = "head.C", value = [-1000, 0] }}
"""
EULER = math.pi**2 * 210e9 * (0.02 * 0.01**3 / 12) / 0.5**2


@pytest.mark.parametrize("kind", ["weld", "pin"])
@pytest.mark.parametrize("is_guided", [False, True])
def test_a_body_on_the_tip_holds_a_strut_only_if_it_is_held_itself(kind, is_guided):
    text = STRUT + f'joints.B = {{ type = "{kind}", between = ["bar.B", "head.C"] }}\n'
    text += 'joints.guide = { type = "slot", between = ["ground.O", "head.C"] }' * is_guided
    link = ms.report(ms.loads(text), time=0.01).links["bar"]
    assert link.out_of_plane.safety == pytest.approx(EULER / (1 if is_guided else 4) / 1000)


@pytest.mark.parametrize("time", [0.5, 1, 2])
def test_the_pause_between_two_blows_of_a_press_is_not_steady_running(time):
    press = f"""
    drivers.motor = {{ joint = "O", speed = 50 }}
    tables.blow = {{ points = [[0, 0], [0.1, 100], [0.2, 0], [1, 0]], periodic = true }}
    loads.press = {{ type = "force", at = "wheel.C", value = ["blow(t)", 0] }}
    run.time = {time}
    """
    report = ms.report(ms.loads(WHEEL + press))
    assert report.span.end - report.span.start == pytest.approx(1)
    assert report.bearings["O"].force.rms == pytest.approx(math.sqrt(9.81**2 + 0.2 * 100**2 / 3))


@pytest.mark.parametrize(
    ("center", "law", "mean_square"), [(0, "max(0, 100*sin(2*pi*t))", 100**2 / 4), (0.01, "blow(t)", 0.2 * 100**2 / 3)]
)
def test_a_pause_is_seen_through_in_a_formula_and_under_a_faster_cycle(center, law, mean_square):
    brake = f"""
    drivers.motor = {{ joint = "O", speed = "600 rpm" }}
    tables.blow = {{ points = [[0, 0], [0.1, 100], [0.2, 0], [1, 0]], periodic = true }}
    loads.brake = {{ type = "effort", joint = "O", value = "-{law}" }}
    run.time = 1
    """
    model = ms.edit(ms.loads(WHEEL + brake), {"bodies.wheel.center": [center, 0]})
    assert ms.report(model).drivers["motor"].effort.rms == pytest.approx(math.sqrt(mean_square), rel=1e-5)


def test_the_dwell_of_an_indexer_is_not_rest():
    indexer = """
    tables.law = { points = [[0, 0], [0.2, 1], [1, 1], [1.2, 0], [2, 0]], smooth = true, periodic = true }
    drivers.motor = { joint = "O", position = "law(t)" }
    run.time = 0.6
    """
    report = ms.report(ms.loads(WHEEL + indexer))
    assert report.bearings["O"].swept == pytest.approx(2)
    mean_square = 120 / 7 / 0.2**4 * (0.4 / 2)  # of the 3-4-5 polynomial's acceleration, times its share of the cycle
    assert report.drivers["motor"].effort.rms == pytest.approx(0.01 * math.sqrt(mean_square))


def test_the_cycle_waits_for_a_slow_balanced_vane_to_lie_level():
    vane = f"""
    ground.points.S = [0.3, 0]
    bodies.vane = {{ points = {{ A = [0, -0.2], B = [0, 0.2], C = [0, 0] }}, position = [0.3, 0], {BAR} }}
    joints.P = {{ type = "pin", between = ["ground.S", "vane.C"] }}
    joints.mesh = {{ type = "gear", between = ["wheel.C", "vane.C"], radii = [0.01, 0.29] }}
    drivers.motor = {{ joint = "O", speed = 10 }}
    run.time = 1
    """
    link = ms.report(ms.loads(WHEEL + vane)).links["vane"]
    assert link.bending.value == pytest.approx(LINE_DENSITY * 9.81 * 0.2**2 / 2)


def test_a_law_that_ends_at_rest_is_still_reported_so():
    report = ms.report(ms.loads(WHEEL + 'drivers.motor = { joint = "O", speed = "max(0, 1 - t)" }\nrun.time = 3'))
    assert (report.span.start, report.span.end) == (0, 3)
    assert "comes to rest" in report.span.reason


def test_a_jump_in_speed_spares_the_bearing_of_a_balanced_wheel():
    report = ms.report(ms.loads(WHEEL + 'drivers.motor = { joint = "O", speed = "5 + 5*step(t - 0.2)" }'), time=1)
    assert report.drivers["motor"].effort.unbounded
    assert report.bearings["O"].force.peak == pytest.approx(9.81)


@pytest.mark.parametrize(
    ("typed", "warns"), [("", False), (", mass = 0.1", False), (", mass = 2, center = [0, 0], inertia = 0.03", True)]
)
def test_a_counterweight_typed_into_a_crank_is_warned_of(typed, warns):
    crank = f"""
    format = 1
    ground.points.O = [0, 0]
    bodies.crank = {{ points = {{ O = [0, 0], A = [0.3, 0] }}, {BAR}{typed} }}
    joints.O = {{ type = "pin", between = ["ground.O", "crank.O"] }}
    drivers.motor = {{ joint = "O", speed = 100 }}
    """
    warnings = ms.report(ms.loads(crank), time=0.01).warnings
    assert any("stress may be too low" in warning for warning in warnings) == warns


@pytest.mark.parametrize(
    "mesh",
    [
        'type = "gear", radii = [0.2, 0.1]',
        'type = "gear", radii = [0.4, 0.1], internal = true',
        'type = "belt", radii = [0.15, 0.1], tension = 40',
        'type = "belt", radii = [0.15, 0.1], tension = 40, crossed = true',
    ],
)
def test_the_ground_takes_the_momentum_of_a_planet_and_its_carrier(mesh):
    train = f"""
    format = 1
    gravity = [0, -9.81]
    ground.points.O = [0.3, 0.2]
    bodies.arm = {{ points = {{ A = [0, 0], B = [0.3, 0], S = [0.15, 0] }}, position = [0.3, 0.2], {BAR} }}
    bodies.planet = {{ points = {{ S = [0, 0] }}, position = [0.6, 0.2], mass = 1, inertia = 0.01 }}
    joints.O = {{ type = "pin", between = ["ground.O", "arm.A"], friction = 0.2, radius = 0.02 }}
    joints.P = {{ type = "pin", between = ["arm.B", "planet.S"], viscous = 0.1 }}
    joints.mesh = {{ between = ["ground.O", "planet.S"], {mesh} }}
    drivers.motor = {{ joint = "O", position = "sin(5*t) + t" }}
    """
    result, arm = ms.run(ms.loads(train), time=0.5, dt=0.05), LINE_DENSITY * 0.3
    expected = 0
    for body, mass, inertia in (("arm", arm, arm * (0.3**2 + 0.02**2) / 12), ("planet", 1, 0.01)):
        x, y, ax, ay = (result[f"{body}.S.{part}"] for part in ("x", "y", "ax", "ay"))
        fx, fy = -mass * ax, -mass * (ay + 9.81)
        expected = expected + np.array([fx, fy, x * fy - y * fx - inertia * result[f"{body}.alpha"]])
    np.testing.assert_allclose([result[f"ground.{part}"] for part in ("fx", "fy", "torque")], expected, atol=1e-9)
