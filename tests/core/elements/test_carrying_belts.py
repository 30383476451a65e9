"""Belts whose centres are free to move apart, against statics and closed forms."""

import math

import pytest
from numpy.testing import assert_allclose

import mechsim_core as ms
from mechsim_core.handling.mobility import mobility_of
from mechsim_core.model.plain import from_plain
from tests.machines import belt_drive
from tests.mechanisms import pin

G, BASE, PULLEY, ARM, SPAN, SMALL, LARGE = 10, 12, 2, 0.4, 0.8, 0.05, 0.15
WEIGHT = (BASE + PULLEY) * G


def drive(mount="pin", crossed=False, torque=0, **tables):
    """A motor on a level base, SPAN below the pulley that it drives against a torque."""
    pulley = {"points": {"O": [0, 0]}, "mass": PULLEY, "inertia": 0.02}
    base = {"points": {"H": [0, 0], "M": [ARM, 0]}, "mass": BASE, "inertia": 0.3, "center": [ARM, 0]}
    belt = {"type": "belt", "between": ["rotor.O", "top.O"], "radii": [SMALL, LARGE], "crossed": crossed, "tension": 7}
    hinge = {"type": mount, "between": ["ground.H", "base.H"]} | ({"axis": "90 deg"} if mount == "slider" else {})
    parts = {
        "gravity": [0, -G],
        "ground": {"points": {"O": [0, SPAN], "H": [-ARM, 0]}},
        "bodies": {"top": pulley | {"position": [0, SPAN]}, "base": base | {"position": [-ARM, 0]}, "rotor": pulley},
        "joints": {"O": pin("ground.O", "top.O"), "H": hinge, "M": pin("base.M", "rotor.O"), "belt": belt},
        "drivers": {"motor": {"joint": "M", "speed": 30}},
        "loads": {"work": {"type": "effort", "joint": "O", "value": torque}},
    }
    return from_plain(parts | tables)


@pytest.mark.parametrize("torque", [-6, 0, 6])
@pytest.mark.parametrize("crossed", [False, True])
@pytest.mark.parametrize("mount", ["pin", "slider"])
def test_the_belt_holds_the_base_up(mount, crossed, torque):
    result, ratio = ms.run(drive(mount, crossed, torque), 2, 0.5), SMALL / LARGE * (-1 if crossed else 1)
    # On a hinge the belt's moment about the rotor, which is the torque passed on, adds to the weight's.
    pull = WEIGHT - (torque * ratio / ARM if mount == "pin" else 0)
    assert_allclose(result["H.q"], 0, atol=1e-10)
    assert_allclose(result["O.dq"], 30 * ratio)
    assert_allclose(result["motor.effort"], -torque * ratio, atol=1e-8)
    assert_allclose(result["belt.fy"], -pull)
    assert_allclose(result["O.fy"], pull + PULLEY * G)
    assert not result.events and not result.indeterminate


def test_a_spring_tensions_a_sliding_base():
    spring = {"type": "spring", "joint": "H", "stiffness": 2000, "rest": -0.1}
    assert_allclose(ms.run(drive("slider", gravity=[0, 0], loads={"coil": spring}), 1, 0.5)["belt.f"], 200)


@pytest.mark.parametrize("mount", ["weld", "pin"])
def test_a_base_that_is_held_leaves_the_pull_to_the_pretension(mount):
    model = ms.edit(drive(mount), {"drivers.jack": {"joint": "H", "speed": 0}} if mount == "pin" else {})
    result = ms.run(model, 1, 0.5)
    assert_allclose(result["belt.f"], 14 * math.sqrt(1 - ((LARGE - SMALL) / SPAN) ** 2))
    assert not result.events and not result.indeterminate


def test_a_motor_that_would_climb_its_belt_is_warned_of():
    result = ms.run(drive("slider", torque="-40*sin(t)"), 10, 5)
    assert [(event.kind, event.parts) for event in result.events] == [("warning", ("belt",))]


def test_twin_belts_share_a_base_in_a_way_that_is_not_decided():
    result = ms.run(ms.edit(drive(), {"joints.twin": drive().joints["belt"]}), 1, 1)
    assert set(result.indeterminate) == {"belt", "twin"}
    assert_allclose(result["belt.f"] + result["twin.f"], WEIGHT)


@pytest.mark.parametrize("crossed", [False, True])
def test_it_takes_two_freedoms(crossed):
    report, fixed = ms.structure(drive(crossed=crossed)), ms.structure(belt_drive(crossed))
    assert (report.chebyshev, report.mobility, report.redundant) == (1, 1, 0) == (fixed.chebyshev, fixed.mobility, 0)
    assert (report.spatial.mobility, report.spatial.redundant) == (1, 0)
    assert {body for group in report.groups for body in group.bodies} == {"top", "base", "rotor"}
    assert mobility_of(drive(crossed=crossed)) == (1, 1, 0)


def test_its_cycle_and_its_mode():
    cycle = ms.cycle(drive(torque=-6), "M", 6)
    assert_allclose(cycle["V"], 0.02 * (1 + (SMALL / LARGE) ** 2))
    assert_allclose(cycle["belt.fy"], -WEIGHT - 2 / ARM)
    sprung = drive(drivers={}, loads={"coil": {"type": "spring", "joint": "O", "stiffness": 5}})
    assert ms.modes(sprung).omega == pytest.approx([math.sqrt(5 / (0.02 * (1 + (LARGE / SMALL) ** 2)))])
    with pytest.raises(ms.ModelError, match="would have to push"):
        ms.modes(ms.edit(sprung, {"gravity": [0, G]}))
