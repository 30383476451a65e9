"""The structure, the configuration space and the modes of models with machine elements, against closed forms."""

import math

import pytest

import mechsim_core as ms
from tests.machines import DOWN, MACHINES, belt_drive, boom, elbow, rack_drive, with_stops
from tests.mechanisms import four_bar, known, motor, pin, rod

COIL = {"coil": {"type": "spring", "joint": "O", "stiffness": 10}}


def groups(model):
    return [(set(group.bodies), group.order) for group in ms.structure(model).groups]


def test_welded_bodies_are_one_link():
    assert groups(elbow(drivers=motor())) == [({"upper", "lower"}, 1)]
    assert groups(ms.edit(elbow(), {"joints.O.type": "weld", "joints.O.angle": "-90 deg"})) == [({"upper", "lower"}, 0)]
    model = four_bar(0.3, 1, 0.8, 0.5, drivers=motor())
    changes = {
        "bodies.hub": model.bodies["rocker"],
        "joints.W": {"type": "weld", "between": ["rocker.B", "hub.B"]},
        "joints.C": pin("ground.C", "hub.C"),
    }
    assert groups(ms.edit(model, changes)) == [({"crank"}, 1), ({"coupler", "rocker", "hub"}, 2)]


def test_a_held_actuator_counts_as_a_link():
    # With the cylinder for a fourth link, a plate on two rods is the triad.
    plate = {"points": {"A": [0, 0], "B": [1, 0], "C": [0.5, 0.5]}, "position": [0, 1], "mass": 1}
    joints = {
        "O": pin("ground.O", "left.P"),
        "A": pin("left.Q", "plate.A"),
        "B": pin("right.Q", "plate.B"),
        "G": pin("ground.G", "right.P"),
        "ram": {"type": "actuator", "between": ["ground.A", "plate.C"]},
    }
    bodies = {"left": rod(0j, 1j), "right": rod(2 + 0j, 1 + 1j), "plate": plate}
    ground = {"points": {"O": [0, 0], "G": [2, 0], "A": [-2, 1]}}
    assert groups(boom(ground=ground, bodies=bodies, joints=joints, drivers=motor(0.1, "ram"))) == [(set(bodies), 3)]


@pytest.mark.parametrize(("model", "name"), [(belt_drive(), "belt"), (rack_drive(), "teeth")])
def test_a_self_stress_leaves_out_pretension_and_separating_forces(model, name):
    (stress,) = ms.structure(ms.edit(model, {"joints.twin": model.joints[name]})).stresses
    assert stress.forces[name] == pytest.approx(-stress.forces["twin"])
    assert abs(stress.forces[name]) == pytest.approx(1)


@pytest.mark.parametrize("limits", [(-1, 2), (0, 2), (-1, 9)])
def test_a_branch_ends_at_the_end_stops(limits):
    model = with_stops(ms.edit(known("slider-crank"), {"initial.O.q": 0}), "O", *limits)
    for branch in ms.configuration_space(model).branches:
        assert not branch.is_closed
        assert sorted(branch["O.q"][[0, -1]]) == pytest.approx(limits, abs=1e-7)


@pytest.mark.parametrize("crossed", [False, True])
def test_a_belts_space_is_whole_or_says_that_it_is_not(crossed):
    space = ms.configuration_space(belt_drive(crossed))
    (branch,) = space.branches
    assert branch.is_closed == space.is_complete
    assert branch["B.q"] == pytest.approx(branch["O.q"] * (-0.5 if crossed else 0.5))


@pytest.mark.parametrize(
    ("model", "square"),
    [
        (rack_drive(loads=COIL), 10 / (0.5 + 50 * 0.1**2)),
        (belt_drive(loads=COIL), 10 / (0.5 + 0.5 / 4)),
        (belt_drive(True, 0, loads=COIL), 10 / (0.5 + 0.5 / 4)),
        (elbow(gravity=DOWN), 10 * math.hypot(1.5, 0.5) / (5 / 3)),
        (boom(loads={"gas": {"type": "spring", "joint": "ram", "stiffness": 8, "rest": 2**0.5}}), 8 / 2 / (4 / 3)),
    ],
)
def test_a_frequency(model, square):
    assert ms.modes(model).omega == pytest.approx([math.sqrt(square)])


def test_a_motor_deflects_and_damps():
    result = ms.modes(rack_drive(loads=COIL | {"m": {"type": "motor", "joint": "O", "stall": 2, "free_speed": 4}}))
    assert (result.equilibrium["O.q"], *result.damping_ratios) == pytest.approx((0.2, 0.5 / (2 * math.sqrt(10))))


def test_the_modes_say_what_they_leave_out():
    rough = ms.edit(rack_drive(loads=COIL), {"joints.X.friction": 0.1})
    assert ms.modes(rough).summary()["without_friction"] == ("X",)
    for model in (MACHINES["stops"], with_stops(elbow(gravity=DOWN), "O", -1.6, 0)):
        with pytest.raises(ms.ModelError, match="end stop"):
            ms.modes(model)
    with pytest.raises(ms.MechsimError, match="belt"):
        ms.modes(ms.edit(belt_drive(True), {"joints.belt.radii": [0.2, 0.2]}))
