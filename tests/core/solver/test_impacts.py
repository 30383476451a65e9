"""Impacts with friction, and friction that starts, stops and passes through zero, against closed forms."""

import math
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mechsim_core as ms
from mechsim_core.model.plain import from_plain
from tests.core.solver.test_friction_in_loops import slider_crank
from tests.machines import DOWN, boom, rack_drive
from tests.mechanisms import block, motor, pin
from tests.random_machines import description

UP = math.pi / 2


def stacked(lower, upper, **tables):
    """A cart of 3 kg on the guide G, and a load of 1 kg on the guide S of the cart."""
    bodies = {
        name: {"points": {"O": [0, 0]}, "mass": mass, "inertia": 0.1} for name, mass in (("cart", 3), ("load", 1))
    }
    joints = {
        "G": {"type": "slider", "between": ["ground.O", "cart.O"]} | lower,
        "S": {"type": "slider", "between": ["cart.O", "load.O"]} | upper,
    }
    return from_plain({"ground": {"points": {"O": [0, 0]}}, "bodies": bodies, "joints": joints} | tables)


def impacts_of(result):
    return [event for event in result.events if event.kind == "impact"]


def test_a_load_slips_on_a_cart_that_jerks_until_it_has_caught_up():
    result = ms.run(stacked({}, {"friction": 0.2}, gravity=DOWN, drivers=motor("step(t - 0.25)", "G")), 1, 0.1)
    assert_allclose(result["load.O.vx"], (2 * (result["t"] - 0.25)).clip(0, 1), atol=1e-9)
    assert impacts_of(result)[0].unbounded == ("motor",)
    assert (result.peaks["G"].value, result.peaks["S"].value) == pytest.approx((40, 10))


@pytest.mark.parametrize(("friction", "slips"), [(0.3, True), (1.2, False)])
def test_an_impulse_sticks_or_slips_on_a_slope_as_a_force_would(friction, slips):
    slope = {"axis": "45 deg", "friction": friction}
    result = ms.run(stacked({}, slope, drivers=motor("step(t - 0.5)", "G")), 1, 1)
    assert result["S.dq"][-1] == pytest.approx(-slips * (1 - friction) / math.sqrt(2), abs=1e-9)


def test_a_stop_does_not_pull_a_load_back_when_its_lift_slows_at_once():
    model = stacked({"axis": UP}, {"axis": UP, "limits": [0, 9]}, gravity=DOWN, drivers=motor("3 - 2*step(t - 1)", "G"))
    result = ms.run(ms.edit(model, {"initial.S.dq": 0}), 1.3, 0.1)
    assert result["S.q"][-1] == pytest.approx(2 * 0.3 - 5 * 0.3**2)


@pytest.mark.parametrize(("speed", "after"), [(2, 2 - 0.5 * 1.5 * 4 / 4), (0.3, 0)])
def test_a_bounce_on_a_cart_brakes_it_and_never_turns_it_back(speed, after):
    drop = {"axis": UP, "limits": [-2, 9], "restitution": 0.5}
    result = ms.run(stacked({"friction": 0.5}, drop, initial={"G": {"dq": speed}, "S": {"dq": -4}}), 1, 1)
    assert (result["G.dq"][-1], result["S.dq"][-1]) == pytest.approx((after, 2), abs=1e-9)


def test_only_what_takes_an_impulse_is_unbounded():
    stop = {"joints.X.limits": [-1, 1], "probes.stop": "X.resistance", "probes.guide": "X.f"}
    model = ms.edit(block(gravity=DOWN, initial={"X": {"dq": 2}}), stop)
    result = ms.run(model, 1, 1)
    assert (impacts_of(result)[0].unbounded, impacts_of(result)[0].resisting) == ((), ("X",))
    assert result.peaks["X"].value == pytest.approx(20)
    study = {"vary": {"initial.X.dq": "2"}, "measures": ["min(stop)", "max(guide)"], "time": 1}
    table = ms.sweep(model, study)
    assert not np.isfinite(table["min(stop)"][0]) and table["max(guide)"][0] == pytest.approx(20)


def test_no_rebound_gives_back_more_than_the_strike_took():
    # A slanted rod that lands with its foot sliding back: with Newton's law alone, friction would add energy.
    bodies = {
        "shoe": {"points": {"O": [0, 0]}, "mass": 1e-3, "inertia": 1e-3},
        "foot": {"points": {"O": [0, 0]}, "mass": 1e-3, "inertia": 1e-3},
        "rod": {"points": {"O": [0, 0]}, "center": [0.5, 0.5], "mass": 1, "inertia": 1 / 6},
    }
    joints = {
        "G": {"type": "slider", "between": ["ground.O", "shoe.O"], "friction": 0.9},
        "S": {"type": "slider", "between": ["shoe.O", "foot.O"], "axis": UP, "limits": [-1e-6, 9], "restitution": 1},
        "P": pin("foot.O", "rod.O"),
    }
    speeds = {"G": {"dq": 0.6}, "S": {"dq": -1}, "P": {"dq": 0}}
    for way in (1, -1):
        speeds["G"]["dq"] *= way
        model = from_plain({"ground": {"points": {"O": [0, 0]}}, "bodies": bodies, "joints": joints, "initial": speeds})
        result = ms.run(model, 1e-5, 1e-5)
        assert result["S.dq"][-1] > 0 and result["energy.kinetic"][-1] <= result["energy.kinetic"][0] * (1 + 1e-8)


def test_a_jump_in_speed_is_the_limit_of_a_steep_ramp():
    compared = 0
    for seed in range(1340, 1410):
        tables = description(seed)
        speeds = [driver for driver in tables["drivers"].values() if "step" in str(driver.get("speed"))]
        jumps = (
            [e.time for e in ms.run(from_plain(tables), channels=["t"]).events if "jumps" in e.message]
            if speeds
            else []
        )
        if jumps:
            sudden = ms.run(from_plain(tables), jumps[0] + 1e-3, channels=["*.dq"])
            for driver in speeds:
                driver["speed"] = re.sub(r"step\(([^()]*)\)", r"min(1, max(0, 0.5 + 1e6*(\1)))", driver["speed"])
            steep = ms.run(from_plain(tables), jumps[0] + 1e-3, channels=["*.dq"])
            assert_allclose(*([run[name][-1] for name in run.channels] for run in (sudden, steep)), atol=1e-4)
            compared += 1
    assert compared >= 8


@pytest.mark.parametrize("law", ["max(0, t - 0.3)^2", "max(0, t - 0.3)^3", "max(0, t - 0.3)^5", "t^4"])
def test_friction_has_the_right_sign_from_the_first_instant_of_an_easing_start(law):
    result = ms.run(slider_crank(1, None, drivers={"motor": {"joint": "O", "position": f"1 + {law}"}}), 0.4, 0.001)
    moving = result["O.dq"] > 1e-13
    for name, arm in (("O", 0.002), ("A", 0.002), ("B", 0.002), ("S", 0.2)):
        wanted = -arm * result[f"{name}.f"] * np.sign(result[f"{name}.dq"][-1])
        assert_allclose(result[f"{name}.resistance"][moving], wanted[moving], rtol=1e-7)
    assert result.status == "finished" and ("motor" in result.indeterminate) == ("max" in law)


@pytest.mark.parametrize("period", [100, 86_400, 3e7])
def test_the_slowest_motions_have_the_same_friction(period):
    def turn(period):
        return ms.run(slider_crank(1, None, drivers=motor(math.tau / period)), period, period / 50)

    assert_allclose(turn(period)["motor.effort"], turn(1e4)["motor.effort"], atol=1e-2 * 100**2 / min(period, 1e4) ** 2)


@pytest.mark.parametrize("speed", ["max(0, 1 - 2*t)", "max(0, 1 - 2*t)^3", "step(0.5 - t)"])
def test_a_driver_that_comes_to_rest_against_friction_has_an_indeterminate_effort(speed):
    model = ms.edit(block(gravity=DOWN, drivers=motor(speed, "X")), {"joints.X.friction": 0.3})
    assert ms.run(model, 0.4).indeterminate == () and "motor" in ms.run(model, 1).indeterminate


@pytest.mark.parametrize("load", ["40*sin(3*t)", "40*sin(3*t)^2", "40*max(0, t - 1)^3"])
def test_a_pin_whose_load_passes_through_zero_brakes_by_its_magnitude(load):
    wheel = {"points": {"O": [0, 0]}, "mass": 2, "inertia": 0.5}
    parts = {
        "ground": {"points": {"O": [0, 0]}},
        "bodies": {"wheel": wheel},
        "joints": {"O": pin("ground.O", "wheel.O") | {"friction": 0.1, "radius": 0.05}},
        "loads": {"push": {"type": "force", "at": "wheel.O", "value": [f"0.6*{load}", f"0.8*{load}"]}},
    }
    result = ms.run(from_plain(parts | {"initial": {"O": {"dq": 9}}}), math.pi, math.pi)
    area = {"40*sin(3*t)": 80, "40*sin(3*t)^2": 20 * math.pi}.get(load, 10 * (math.pi - 1) ** 4)
    assert result["O.dq"][-1] == pytest.approx(9 - 0.005 * area / 0.5, rel=1e-9)


def test_a_seal_holds_a_boom_up_to_its_force_and_then_drags():
    needed = 20 * math.sqrt(2)  # to hold the boom level
    held = ms.run(ms.edit(boom(gravity=DOWN), {"joints.ram.friction": 1.01 * needed}), 1, 1)
    assert (held["O.q"][-1], held["ram.resistance"][-1], held["ram.f"][-1]) == pytest.approx((0, needed, needed))
    sinking = ms.run(ms.edit(boom(gravity=DOWN), {"joints.ram.friction": "20 N"}), 0.3, 0.1)
    assert_allclose(np.diff(sinking["energy.kinetic"] + sinking["energy.potential"]), 20 * np.diff(sinking["ram.q"]))
    lifting = ms.run(ms.edit(boom(gravity=DOWN, drivers=motor(1e-6, "ram")), {"joints.ram.friction": 5}), 1e-3)
    assert lifting["motor.effort"][-1] == pytest.approx(needed + 5)
    assert not held.events and not lifting.indeterminate


def test_a_driver_that_eases_into_a_stop_locks():
    model = ms.edit(
        block(drivers={"motor": {"joint": "X", "position": "max(0, t - 1)^3"}}), {"joints.X.limits": [-1, 0]}
    )
    result = ms.run(model, 2)
    assert (result.status, result.end_time) == ("locked", pytest.approx(1))


def test_teeth_that_do_not_part_take_an_impulse_too():
    model = ms.edit(rack_drive(drivers=motor("step(t - 0.5)")), {"joints.teeth.pressure_angle": 0})
    assert math.isinf(ms.run(model, 1).peaks["teeth"].value)


def test_a_belt_that_an_impact_would_have_push_is_unbounded_and_warned_of():
    result = ms.run(from_plain(description(3119)), 0.2)  # a weight on a motor's hinged base strikes toward the belt
    assert math.isinf(result.peaks["J3"].value)
    assert any("would have to push" in event.message for event in result.events)
