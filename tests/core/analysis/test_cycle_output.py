"""Stroke, time ratio, gear ratio, mechanical advantage and a cylinder's transmission angle, against closed forms."""

import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import mechsim_core as ms
from tests.core.analysis.test_cycle_ranges import behind, digger, engine
from tests.machines import DOWN, belt_drive, boom, rack_drive, with_stops
from tests.mechanisms import four_bar, motor

pytestmark = pytest.mark.slow


def facing(side, first, second):
    return math.acos((first**2 + second**2 - side**2) / (2 * first * second))


def lifter(**tables):
    """The boom, with its cylinder's base 0.4 m below the pin."""
    return ms.edit(boom(gravity=DOWN, **tables), {"ground.points.A": [0, -0.4]})


@pytest.mark.parametrize("turns", [1, -1, 2])
def test_an_offset_slider_crank_with_only_three_rows(turns):
    found = ms.cycle(ms.with_parameters(ms.load("slider-crank"), {"offset": 0.04}), "O", 2, turns=turns)
    lead = math.asin(0.04 / 0.1) - math.asin(0.04 / 0.3)
    assert found.output.name == "guide.q"
    assert found.output.stroke == approx(math.sqrt(0.3**2 - 0.04**2) - math.sqrt(0.1**2 - 0.04**2), rel=1e-9)
    assert found.output.time_ratio == approx((math.pi + lead) / (math.pi - lead), rel=1e-8)
    q = np.linspace(0, math.tau, 400_001)
    rise = 0.1 * np.sin(q) - 0.04
    speed = np.abs(0.1 * np.sin(q) + rise * 0.1 * np.cos(q) / np.sqrt(0.2**2 - rise**2))
    assert found.output.advantage == approx(1 / speed.max(), rel=1e-8)
    assert found.output.advantage_at % math.tau == approx(q[speed.argmax()], abs=1e-4)
    assert json.loads(json.dumps(found.summary()))["output"]["gear_ratio"] is None


@pytest.mark.parametrize("crank", [0.1, 0.15])
def test_a_quick_return(crank):
    model, half = ms.with_parameters(ms.load("quick-return"), {"r": crank}), math.asin(crank / 0.3)
    ram, lever = (ms.cycle(model, "O", 3, output=name).output for name in (None, "lever.angle"))
    assert (ram.name, ram.stroke) == ("ways.q", approx(2 * 0.55 * crank / 0.3))
    assert ram.time_ratio == approx((math.pi + 2 * half) / (math.pi - 2 * half))
    assert (lever.stroke, lever.advantage) == approx((2 * half, (0.3 - crank) / crank))


def test_a_crank_rocker():
    output = ms.cycle(four_bar(0.3, 0.9, 0.7, 1.0), "O", 3).output
    lead = abs(facing(0.7, 1, 1.2) - facing(0.7, 1, 0.6))
    assert (output.name, output.stroke) == ("C.q", approx(facing(1.2, 1, 0.7) - facing(0.6, 1, 0.7)))
    assert output.time_ratio == approx((math.pi + lead) / (math.pi - lead))


@pytest.mark.parametrize(
    ("model", "joint", "ratio"),
    [
        (ms.load("planetary"), "input", 5),
        (ms.load("planetary-carrier-held"), "input", -4),
        (belt_drive(), "O", 2),
        (belt_drive(crossed=True), "B", -0.5),
        (ms.edit(belt_drive(), {"joints.belt.radii": [0.061, 0.097]}), "O", 97 / 61),
        (rack_drive(), "O", 10),
    ],
)
def test_a_train_has_a_gear_ratio_and_no_stroke(model, joint, ratio):
    output = ms.cycle(model, joint, 2).output
    assert (output.gear_ratio, output.advantage) == approx((ratio, abs(ratio)))
    assert output.stroke is output.time_ratio is output.advantage_at is None


def test_a_stroke_that_takes_more_turns_than_the_table_has():
    output = ms.cycle(behind("gear", engine(1)), "P", 4).output
    assert (output.name, output.stroke, output.time_ratio) == ("S.q", approx(0.2), approx(1))


def test_a_boom_between_its_cylinders_stops():
    found = ms.cycle(with_stops(lifter(drivers=motor(0.1, "ram")), "ram", 0.8, 1.3), "ram", 5)
    assert_allclose(found["ram.transmission"], [facing(0.4, 1, q) for q in found["q"]])
    assert found.transmission == {"ram": approx(facing(0.4, 1, 1.3))}
    assert (found.output.name, found.output.time_ratio) == ("O.q", None)
    assert found.output.stroke == approx(facing(1.3, 1, 0.4) - facing(0.8, 1, 0.4))
    assert (found.output.advantage, found.output.advantage_at) == approx((math.sin(facing(0.4, 1, 1.3)), 1.3))


def test_the_lever_is_the_boom_whichever_way_the_cylinder_is_drawn():
    model = ms.edit(with_stops(lifter(), "ram", 0.8, 1.3), {"joints.ram.between": ["boom.Q", "ground.A"]})
    assert ms.cycle(model, "ram", 2).transmission == {"ram": approx(facing(0.4, 1, 1.3))}


def test_a_cylinder_that_pushes_a_slider():
    ram = {"type": "actuator", "between": ["ground.F", "piston.B"]}
    model = ms.edit(engine(1), {"ground.points.F": [0, 0.1], "joints.ram": ram})
    assert ms.cycle(model, "O", 3).transmission["ram"] == approx(math.atan2(0.2, 0.1))


def test_a_held_cylinder_has_no_angle_and_its_joint_stands_still():
    found = ms.cycle(digger(motor(0.1, "lift")), "lift", 2, output="E")
    assert (list(found.transmission), found.output.stroke, found.output.advantage) == (["lift"], 0, None)


def test_between_dead_points_the_stroke_is_whole_and_the_advantage_none():
    output = ms.cycle(lifter(), "ram", 4).output
    assert (output.stroke, output.advantage) == (approx(math.pi), 0)


def test_a_corner_within_one_of_the_solvers_steps_is_found():
    assert ms.cycle(boom(), "O", 3).output.stroke == approx(2)  # the cylinder passes through no length at all


def test_the_force_that_holds_a_boom_where_its_motion_never_goes():
    found = ms.cycle(lifter(drivers=motor(0, "ram")), "ram", 8)
    holding = 40 * 0.5 * found["q"][1:-1] / 0.4  # the weight's moment over the cylinder's arm
    assert_allclose(found.at_rest.effort[1:-1], holding)
    assert_allclose(found.at_rest.reactions["ram.f"], [math.nan, *holding, math.nan])


@pytest.mark.parametrize(("name", "cause"), [("O", "is the input"), ("guid", "guide"), ("O.f", "an output is")])
def test_a_bad_output_is_named(name, cause):
    with pytest.raises(ms.ModelError, match=cause):
        ms.cycle(ms.load("slider-crank"), "O", output=name)
