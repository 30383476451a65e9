"""Drivers that follow positions, against closed forms."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mechsim_core as ms
from mechsim_core.model.plain import from_plain
from mechsim_core.model.restructuring import rename
from tests.mechanisms import four_bar, motor, pin, rod

SHAFT, MASS = 0.5, 3


def shaft_and_slide(law, key="position", **tables):
    """A shaft on the pin O, and a block on the guide X, which only the driver ``servo`` connects."""
    parts = {
        "ground": {"points": {"O": [0, 0], "X": [1, 0]}},
        "bodies": {
            "shaft": {"points": {"O": [0, 0], "A": [0.2, 0]}, "mass": 2, "inertia": SHAFT},
            "block": {"points": {"X": [0, 0]}, "mass": MASS, "inertia": 0.1, "position": [1, 0]},
        },
        "joints": {"O": pin("ground.O", "shaft.O"), "X": {"type": "slider", "between": ["ground.X", "block.X"]}},
        "drivers": {"servo": {"joint": "X", key: law}} | tables.pop("drivers", {}),
    }
    return from_plain(parts | tables)


def arm(law, **tables):
    """Two rods of 1 m and 1 kg that hang from the pin O, with the driver ``servo`` at the elbow E."""
    parts = {
        "ground": {"points": {"O": [0, 0]}},
        "bodies": {"upper": rod(0j, -1j), "lower": rod(-1j, -2j)},
        "joints": {"O": pin("ground.O", "upper.P"), "E": pin("upper.Q", "lower.P")},
        "drivers": {"servo": {"joint": "E", "position": law}},
    }
    return from_plain(parts | tables)


@pytest.mark.parametrize("law", ["0.2*sin(O.q)", "0.2*sin(shaft.angle)", "shaft.A.y"])
@pytest.mark.parametrize("is_driven", [True, False])
def test_a_cam_law_puts_nothing_back_on_its_shaft(law, is_driven):
    start = {"drivers": {"motor": {"joint": "O", "speed": 4}}} if is_driven else {}
    result = ms.run(shaft_and_slide(law, initial={"O": {"q": 1, "dq": 4}}, **start), 3, 0.1)
    angle = 1 + 4 * result["t"]
    assert_allclose([result["O.q"], result["X.q"]], [angle, 0.2 * np.sin(angle)], atol=1e-8)
    assert_allclose(result["servo.effort"], -MASS * 3.2 * np.sin(angle), atol=1e-7)
    assert_allclose(result["servo.power"], result["servo.effort"] * result["X.dq"], atol=1e-7)
    for name in ("O.f", "energy.error", *["motor.effort"] * is_driven):
        assert_allclose(result[name], 0, atol=1e-7)
    assert not result.events and not result.indeterminate


def test_a_geared_follower_adds_no_inertia_to_its_leader():
    result = ms.run(shaft_and_slide("O.q", loads={"push": {"type": "effort", "joint": "O", "value": 1}}), 2, 0.5)
    assert_allclose([result["O.ddq"], result["servo.effort"] / MASS], 1 / SHAFT)


def test_a_speed_may_read_any_position():
    result = ms.run(shaft_and_slide("O.q - X.q", "speed", initial={"O": {"dq": 1}}), 2, 0.5)
    assert_allclose(result["X.q"], result["t"] - 1 + np.exp(-result["t"]), atol=1e-9)
    assert_allclose(result["O.dq"], 1)


def test_an_arm_keeps_its_angular_momentum_while_its_elbow_follows_its_shoulder():
    result = ms.run(arm("0.5*sin(O.q)", initial={"O": {"dq": 2}}), 4, 0.1)
    cosine = np.cos(result["E.q"])
    momentum = (5 / 3 + cosine) * result["O.dq"] + (1 / 3 + cosine / 2) * result["E.dq"]
    assert_allclose(momentum, momentum[0], rtol=1e-8)
    assert_allclose(result["E.q"], 0.5 * np.sin(result["O.q"]), atol=1e-9)
    moment = result["upper.alpha"] / 3 + result["servo.effort"]  # about O, which the elbow's force must supply
    assert_allclose(result["upper.Q.y"] * result["E.fx"] - result["upper.Q.x"] * result["E.fy"], moment, atol=1e-7)
    assert not result.events


def test_the_modes_go_on_following():
    # With E = k θ the moments about O give (8/3 + 5k/6) θ'' = -g (2 + k/2) θ.
    model = arm("0.5*(O.q + 90 deg)*cos(t)", gravity=[0, -10])
    assert ms.modes(model).omega == pytest.approx([math.sqrt(22.5 / (8 / 3 + 5 / 12))])


@pytest.mark.parametrize("drivers", [{}, {"motor": {"joint": "O", "speed": 1}}])
def test_assembly_leaves_the_leader_where_it_is_drawn(drivers):
    poses = ms.assemble(ms.edit(shaft_and_slide("2*O.q", drivers=drivers), {"bodies.shaft.angle": 0.7}))
    assert (poses["shaft"].angle, poses["block"].x) == pytest.approx((0.7, 2.4))


def test_a_table_of_the_shafts_angle():
    points = [[0, 0], [90, 0], [180, 40], [270, 40], [360, 0]]
    tables = {"law": {"units": ["deg", "mm"], "points": points, "smooth": True, "periodic": True}}
    result = ms.run(shaft_and_slide("law(O.q)", tables=tables, drivers=motor("60 min^-1")), 2, 0.125)
    assert_allclose(result["X.q"], np.resize([0, 0, 0, 0.02, 0.04, 0.04, 0.04, 0.02], 17), atol=1e-10)
    assert not result.events


def with_dial(model, law):
    dial = {"points": {"O": [0, 0]}, "mass": 1, "inertia": 2}
    servo = {"joint": "D", "position": law}
    return ms.edit(model, {"bodies.dial": dial, "joints.D": pin("ground.O", "dial.O"), "drivers.servo": servo})


def test_it_follows_a_rocker_and_leaves_the_linkage_as_it_was():
    linkage = four_bar(0.3, 1, 0.8, 0.5, drivers=motor(5))
    alone, result = ms.run(linkage, 2, 0.1), ms.run(with_dial(linkage, "40*rocker.angle"), 2, 0.1)
    assert_allclose(result["D.q"], 40 * alone["rocker.angle"], atol=1e-7)
    assert_allclose(result["servo.effort"], 80 * alone["rocker.alpha"], atol=1e-5)
    for name in ("motor.effort", "B.fx", "C.fy"):
        assert_allclose(result[name], alone[name], atol=1e-5)
    assert not result.events


def test_a_corner_of_the_law_does_not_slow_a_coasting_leader():
    result = ms.run(shaft_and_slide("max(O.q - 1, 0)", initial={"O": {"dq": 1}}), 2.1, 0.7)
    assert_allclose([result["O.dq"], result["X.dq"]], [[1, 1, 1, 1], [0, 0, 1, 1]], atol=1e-9)


@pytest.mark.parametrize("restitution", [0, 0.5])
def test_it_follows_a_leader_into_its_end_stop(restitution):
    stop = {"joints.O.limits": [-9, 1], "joints.O.restitution": restitution}
    result = ms.run(ms.edit(shaft_and_slide("O.q/2", initial={"O": {"dq": 1}}), stop), 2, 2)
    assert (result["O.q"][-1], result["X.q"][-1]) == pytest.approx((1 - restitution, (1 - restitution) / 2))


def test_friction_at_the_follower_costs_the_leader_nothing():
    model = shaft_and_slide("0.2*sin(O.q)", gravity=[0, -10], initial={"O": {"dq": 1}})
    result = ms.run(ms.edit(model, {"joints.X.friction": 0.1}), 6, 0.5)
    assert_allclose(result["O.dq"], 1)
    assert_allclose(
        result["servo.effort"], MASS * (np.sign(np.cos(result["t"])) - 0.2 * np.sin(result["t"])), atol=1e-7
    )


@pytest.mark.parametrize("ratio", [3, 20, 200])
def test_a_heavy_follower_does_not_slow_a_coasting_leader(ratio):
    result = ms.run(shaft_and_slide(f"{ratio}*sin(O.q)", initial={"O": {"dq": 1}}), 2, 0.5)
    assert_allclose(result["O.dq"], 1, rtol=1e-6)
    assert_allclose(result["servo.effort"], -MASS * ratio * np.sin(result["t"]), atol=1e-6 * MASS * ratio)


def test_a_sweep_varies_the_ratio():
    model = shaft_and_slide("k*O.q", parameters={"k": 1}, drivers=motor(2))
    study = {"vary": {"k": "1, 3"}, "measures": ["max(X.q)"], "time": 1}
    assert_allclose(ms.sweep(model, study)["max(X.q)"], [2, 6])


def test_renaming_the_leader_keeps_the_law():
    model = rename(shaft_and_slide("O.q + shaft.A.y"), ("joints", "O"), "hub")
    assert rename(model, ("bodies", "shaft"), "cam").drivers["servo"].position == "hub.q + cam.A.y"


@pytest.mark.parametrize(
    "model",
    [
        shaft_and_slide("X.q/2"),
        shaft_and_slide("block.X.x"),
        shaft_and_slide("O.q", drivers={"motor": {"joint": "O", "position": "X.q + t"}}),
        shaft_and_slide("shaft.A.y", drivers={"motor": {"joint": "O", "position": "block.X.x"}}),
        four_bar(0.3, 1, 0.8, 0.5, drivers={"motor": {"joint": "O", "position": "rocker.angle"}}),
    ],
)
def test_a_circle_is_refused(model):
    with pytest.raises(ms.ModelError, match="follows a position that it sets itself"):
        ms.run(model)


def test_too_many_bodies_are_refused():
    with pytest.raises(ms.ModelError, match="3 moving bodies"):
        ms.run(with_dial(four_bar(0.3, 1, 0.8, 0.5, drivers=motor(5)), "B.q"))
