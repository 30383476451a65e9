"""Loads and drivers whose series hide what is coming, and runs that go on for long, against closed forms."""

import math

import pytest

import mechsim_core as ms
from mechsim_core.model.plain import from_plain, to_plain
from tests.core.solver.test_impacts import UP, stacked
from tests.machines import DOWN
from tests.mechanisms import block, four_bar, motor


def pushed(value, friction=0.5, **loads):
    push = {"push": {"type": "effort", "joint": "X", "value": value}}
    return ms.edit(block(gravity=DOWN, loads=push | loads), {"joints.X.friction": friction})


def rough_pins(model):
    keys = {"friction": 0.1, "radius": 0.01}
    return ms.edit(model, {f"joints.{name}.{key}": value for name in model.joints for key, value in keys.items()})


@pytest.mark.parametrize("pulse", ["sin(t)^26", "sin(t)^40", "sin(t)^100", "max(0, sin(2*t))^30"])
def test_every_pulse_moves_a_stuck_block_as_far(pulse):
    steps = ms.run(pushed(f"30*{pulse}"), 6 * math.pi, math.pi)["X.q"]
    assert steps[1] > 0.01 and steps == pytest.approx([count * steps[1] for count in range(7)], rel=1e-6)


@pytest.mark.parametrize(
    ("law", "peak"),
    [
        ({"speed": "t^1.5"}, 1.5 * 2**0.5),
        ({"position": "t^2.5"}, 3.75 * 2**0.5),
        ({"speed": "max(0, t - 1)^1.5"}, 1.5),
        ({"speed": "max(0, 1 - t)^1.5"}, 1.5),
        ({"speed": "1/(1 + exp(100*(1 - t)))"}, 25),
    ],
)
def test_the_peak_effort_of_a_driver_is_that_of_its_law(law, peak):
    result = ms.run(block(drivers={"motor": {"joint": "X"} | law}), 2)
    assert (result.status, result.events) == ("finished", ())
    assert result.peaks["motor"].value == pytest.approx(2 * peak, rel=1e-5)


def test_a_stuck_block_that_touches_a_hertz_spring_breaks_loose():
    spring = {"type": "effort", "joint": "X", "value": "-1e6*max(0, X.q)^1.5"}
    result = ms.run(pushed("100*t", spring=spring), 1)
    assert (result.status, result["X.q"][-1]) == ("finished", pytest.approx((90 / 1e6) ** (2 / 3), rel=0.05))


def test_a_load_rides_with_its_lift_from_the_start_and_for_a_day():
    floor = {"axis": UP, "limits": [0, 5], "restitution": 0.5}
    result = ms.run(stacked({"axis": UP}, floor, gravity=DOWN, drivers=motor(2, "G")), 86_400, 86_400)
    assert (result.status, result.events) == ("finished", ())
    assert result["S.resistance"] == pytest.approx([10, 10])


@pytest.mark.parametrize("speed", [0.1, 5])
def test_friction_wedges_a_parallelogram_at_its_change_point_at_any_speed(speed):
    result = ms.run(rough_pins(four_bar(0.2, 1, 0.2, 1, gravity=DOWN, drivers=motor(speed))), 6 / speed)
    assert result.status == "failed" and "wedges" in result.events[-1].message
    assert 1 + speed * result.end_time == pytest.approx(math.pi, abs=0.05)
    assert math.isinf(result.peaks["A"].value)


def test_redundant_torques_put_no_friction_in_doubt():
    wedge = to_plain(stacked({"friction": 0.15}, {"axis": 0.2, "friction": 0.15}, drivers=motor(-0.1, "G")))
    wedge["joints"]["Y"] = {"type": "slider", "between": ["ground.O", "load.O"], "axis": UP, "friction": 0.15}
    wedge["loads"] = {"weight": {"type": "effort", "joint": "Y", "value": -1000}}
    result = ms.run(from_plain(wedge), 1)
    rising = math.tan(0.2 + math.atan(0.15))
    normal = 1000 / (1 - rising * 0.15)
    assert not result.events
    assert result["motor.effort"][-1] == pytest.approx(-normal * (rising + 0.15))


def test_friction_that_carries_no_load_leaves_nothing_indeterminate():
    guide = {"joints.X.friction": 0.5, "joints.X.axis": UP}
    result = ms.run(ms.edit(block(gravity=DOWN, drivers=motor(0, "X")), guide), 1)
    assert (result.indeterminate, result["motor.effort"][-1]) == ((), pytest.approx(20))
