"""Cycles between stops and dead points, with actuators held, behind gears and over many turns, against closed forms."""

import cmath
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mechsim_core as ms
from mechsim_core.model.plain import from_plain
from tests.mechanisms import block, four_bar, motor, pin, rod

pytestmark = pytest.mark.slow

DOWN = [0, -10]


def disc(x=0.0, y=0.0, inertia=0.5):
    return {"points": {"O": [0, 0]}, "position": [x, y], "mass": 1, "inertia": inertia}


def slider(first, second, **keys):
    return {"type": "slider", "between": [first, second], **keys}


def engine(angle, crank=0.1, length=0.3, **tables):
    """A balanced crank of 0.5 kg·m², a massless rod and a piston of 2 kg."""
    tip = cmath.rect(crank, angle)
    x = tip.real + math.sqrt(length**2 - tip.imag**2)
    bodies = {
        "crank": disc() | {"points": {"O": [0, 0], "A": [crank, 0]}, "angle": angle},
        "rod": rod(tip, complex(x), 0.0, "AB"),
        "piston": {"points": {"B": [0, 0]}, "position": [x, 0], "mass": 2},
    }
    joints = {
        "O": pin("ground.O", "crank.O"),
        "A": pin("crank.A", "rod.A"),
        "B": pin("rod.B", "piston.B"),
        "S": slider("ground.O", "piston.B"),
    }
    return from_plain({"ground": {"points": {"O": [0, 0]}}, "bodies": bodies, "joints": joints} | tables)


def lid(start, **tables):
    """A rod of 1 m and 3 kg, between stops at 0.2 and 1.4 rad."""
    base = {"gravity": DOWN, "ground": {"points": {"O": [0, 0]}}, "bodies": {"lid": rod(0j, cmath.rect(1, start), 3)}}
    return from_plain(base | {"joints": {"O": pin("ground.O", "lid.P") | {"limits": [0.2, 1.4]}}} | tables)


def assert_no_cell_is_empty_without_cause(found):
    for name in found.channels.keys() - {"residual"}:
        assert set(found["q"][np.isnan(found[name])]) == set(found.unbounded.get(name, ())), name


@pytest.mark.parametrize("start", [0.2, 0.7, 1.4])
@pytest.mark.parametrize(("speed", "restitution"), [(2, 0), (-2, 0.5)])
def test_a_driven_lid_has_every_row_from_stop_to_stop(start, restitution, speed):
    model = ms.edit(lid(start, drivers=motor(speed)), {"joints.O.restitution": restitution})
    found = ms.cycle(model, "O", 6)
    assert (found.limits, found.ends, found.unbounded) == (pytest.approx((0.2, 1.4)), ("stop", "stop"), {})
    assert_allclose(found["motor.effort"], 15 * np.cos(found["q"]))
    assert_allclose([found["dq"] / speed, found["V"]], 1)
    assert found.work == pytest.approx(-15 * np.sign(speed) * (math.sin(1.4) - math.sin(0.2)))


@pytest.mark.parametrize(
    "changes", [{}, {"joints.O.viscous": 1e-9}, {"joints.O.viscous": 1e-9, "joints.O.restitution": 0.5}]
)
def test_a_falling_lid_arrives_with_the_speed_of_its_fall(changes):
    found = ms.cycle(ms.edit(lid(1.4), changes), "O", 50)
    assert_allclose(found["dq"], -np.sqrt(30 * (math.sin(1.4) - np.sin(found["q"])).clip(0)), atol=1e-6)
    assert_allclose([found["ddq"] + 15 * np.cos(found["q"]), found["O.resistance"]], 0, atol=1e-6)


def test_a_shut_lid_rests_on_its_stop():
    found = ms.cycle(lid(0.2), "O", 4)
    assert_allclose(found["Q"], -15 * np.cos(found["q"]))
    assert [found[name][0] for name in ("dq", "ddq", "O.resistance", "residual")] == pytest.approx(
        [0, 0, 15 * math.cos(0.2), 0], abs=1e-9
    )
    assert np.isnan(found["dq"][1:]).all()
    with pytest.raises(ms.AssemblyError, match="outside its limits"):
        ms.cycle(lid(0.1), "O")


def test_a_stroke_that_eases_to_rest_has_its_last_row():
    found = ms.cycle(lid(0.2, drivers={"d": {"joint": "O", "position": "0.8 - 0.6 * cos(t)"}}), "O", 200)
    assert_allclose(found["d.effort"], 15 * np.cos(found["q"]) + 0.8 - found["q"], atol=1e-6)


def test_a_block_between_stops_far_apart():
    found = ms.cycle(ms.edit(block(drivers=motor(1, "X")), {"joints.X.limits": [-300, 500]}), "X", 4)
    assert_allclose([found["q"], found["X.q"]], [np.linspace(-300, 500, 5)] * 2)
    with pytest.raises(ms.ModelError, match="slides without end"):
        ms.cycle(block(), "X")


def test_stops_that_the_piston_only_touches_do_not_end_the_turn():
    assert ms.cycle(ms.edit(engine(1), {"joints.S.limits": [0.2, 0.4]}), "O", 4).limits is None
    found = ms.cycle(ms.edit(engine(1), {"joints.S.limits": [0.1, 0.399]}), "O", 4)
    angle = math.acos((0.399**2 + 0.01 - 0.09) / (0.2 * 0.399))
    assert found.limits == pytest.approx((angle, math.tau - angle), abs=1e-9)


@pytest.mark.parametrize("angle", [0, 1e-6, 1e-3, 1, math.pi, 4])
@pytest.mark.parametrize(("speed", "is_driven"), [(5, False), (-5, False), (-5, True)])
def test_a_pistons_stroke_has_the_values_at_its_dead_centres(angle, speed, is_driven):
    start = {"drivers": motor(speed)} if is_driven else {"initial": {"O": {"dq": speed}}}
    found = ms.cycle(engine(angle, **start), "S", 8)
    assert (found.limits, found.ends) == (pytest.approx((0.2, 0.4)), ("dead point", "dead point"))
    assert found.unbounded["V"] == found.unbounded["crank.angle'"] == found.limits
    assert_allclose(np.cos(found["crank.angle"]), (found["q"] ** 2 - 0.08) / (0.2 * found["q"]), atol=1e-7)
    assert_allclose(found["piston.B.x'"], 1, atol=1e-6)
    assert_no_cell_is_empty_without_cause(found)
    turning = found["crank.omega"][[0, -1]]
    assert_allclose(np.sign(turning), np.sign(speed))
    assert_allclose(found["dq"][[0, -1]], 0, atol=1e-6)
    assert_allclose(found["ddq"][[0, -1]], turning**2 * [0.1 * 2 / 3, -0.1 * 4 / 3], rtol=1e-5)
    assert_allclose(found["B.f"][[0, -1]], 2 * np.abs(found["ddq"][[0, -1]]), rtol=1e-4)


@pytest.mark.parametrize("angle", [1, math.pi])
def test_driving_into_a_dead_point_takes_an_unbounded_force(angle):
    found = ms.cycle(engine(angle, drivers=motor(0.1, "S")), "S", 8)
    assert found.unbounded["motor.effort"] == found.unbounded["O.f"] == found.limits
    assert_allclose(found["dq"], 0.1)
    assert_no_cell_is_empty_without_cause(found)
    with pytest.raises(ms.ModelError, match="starts at a dead point"):
        ms.cycle(engine(0), "S", speed=1)


def cosine_rule(first, second, opposite):
    return math.acos((first**2 + second**2 - opposite**2) / (2 * first * second))


@pytest.mark.parametrize("seed", range(6))
def test_a_rockers_range_with_and_without_a_stop(seed):
    random = np.random.default_rng(seed)
    crank, coupler, rocker = random.uniform([0.15, 0.9, 0.7], [0.35, 1.2, 1.1]).tolist()
    model = four_bar(crank, coupler, rocker, random.uniform(0, 6), gravity=DOWN, drivers=motor(3))
    low, high = (math.pi - cosine_rule(1, rocker, coupler + sign * crank) for sign in (1, -1))
    found = ms.cycle(model, "C", 12)
    assert found.limits == pytest.approx((low, high), abs=1e-9)
    assert found.transmission == {"A": pytest.approx(0, abs=1e-6)}
    assert_no_cell_is_empty_without_cause(found)
    assert_allclose(found["crank.omega"], 3, rtol=1e-6)
    stop = (ms.run(model, 0, 1)["C.q"][0] + high) / 2
    found = ms.cycle(ms.edit(model, {"joints.C.limits": [0, float(stop)]}), "C", 12)
    assert (found.limits, found.ends) == (pytest.approx((low, stop), abs=1e-9), ("dead point", "stop"))
    assert_no_cell_is_empty_without_cause(found)


def test_a_slider_that_goes_to_infinity():
    """An arm about the origin pushes a block along the line y = 1, so x = cot q."""
    model = from_plain(
        {
            "ground": {"points": {"O": [0, 0], "G": [0, 1]}},
            "bodies": {"arm": disc() | {"angle": math.pi / 4}, "block": disc(1, 1)},
            "joints": {
                "O": pin("ground.O", "arm.O"),
                "N": {"type": "slot", "between": ["arm.O", "block.O"]},
                "S": slider("ground.G", "block.O"),
            },
            "drivers": motor(1),
        }
    )
    found = ms.cycle(model, "O", 8)
    assert (found.limits, found.ends) == (pytest.approx((0, math.pi), abs=1e-7), ("infinity", "infinity"))
    assert_allclose(found["S.q"][1:-1], 1 / np.tan(found["q"][1:-1]), atol=1e-7)
    assert_allclose(found["block.O.y"], 1)
    assert found.unbounded["S.q"] == found.unbounded["motor.effort"] == found.limits


def behind(kind, model):
    """Return the model with a new input P that turns its crank three times slower, and the turns of P for one."""
    changes = {"ground.points.P": [-0.2, 0], "bodies.input": disc(-0.2), "joints.P": pin("ground.P", "input.O")}
    mesh = {"type": kind, "between": ["input.O", "crank.O"], "radii": [0.05, 0.15]}
    if kind == "rack":
        changes = {"ground.points.P": [0, -0.1], "bodies.input": disc(0, -0.1)}
        changes["joints.P"] = slider("ground.P", "input.O", limits=[-0.5, 0.5])
        mesh = {"type": "rack", "between": ["input.O", "crank.O"], "radius": 0.1}
    return ms.edit(model, changes | {"joints.mesh": mesh, "drivers": motor(1, "P")})


@pytest.mark.parametrize("kind", ["gear", "belt", "rack"])
def test_the_transmission_angle_behind_a_mesh(kind):
    assert ms.cycle(behind(kind, engine(1)), "P", 4, turns=3).transmission == {"B": pytest.approx(math.acos(1 / 3))}
    found = ms.cycle(behind(kind, four_bar(0.3, 1, 0.8, 0.5)), "P", 4, turns=3)
    assert found.transmission == {"B": pytest.approx(cosine_rule(1, 0.8, 0.7))}


def test_the_channels_of_the_pins_alone_remain():
    assert {"A.theta2", "B.theta2"} <= ms.Simulation(behind("gear", engine(1))).channels.keys()


def test_a_dead_point_many_turns_away():
    found = ms.cycle(behind("gear", four_bar(0.8, 0.9, 0.8, 0.5)), "P", 4)
    limit = cosine_rule(0.8, 1, 1.7)
    assert found.limits == pytest.approx((3 * (0.5 - limit), 3 * (0.5 + limit)), abs=1e-8)


def digger(drivers):
    """A boom and a stick, each a rod of 2 m and 10 kg with a cylinder."""
    elbow = cmath.rect(2, 0.5)
    bodies = {"boom": rod(0j, elbow, 10), "stick": rod(elbow, elbow + cmath.rect(2, -1), 10)}
    for body in bodies.values():
        body["points"]["M"] = [1, 0]
    joints = {
        "O": pin("ground.O", "boom.P"),
        "E": pin("boom.Q", "stick.P"),
        "lift": {"type": "actuator", "between": ["ground.F", "boom.M"], "limits": [1.2, 1.9]},
        "crowd": {"type": "actuator", "between": ["boom.M", "stick.M"], "limits": [0.8, 1.8]},
    }
    ground = {"points": {"O": [0, 0], "F": [0, -1]}}
    return from_plain({"gravity": DOWN, "ground": ground, "bodies": bodies, "joints": joints, "drivers": drivers})


@pytest.mark.parametrize("other", [{}, {"ram": {"joint": "crowd", "speed": 0.3}}])
def test_a_diggers_boom_lifts_with_the_stick_held(other):
    found = ms.cycle(digger(motor(1e-5, "lift") | other), "lift", 7)
    assert (found.held, found.limits) == (("crowd",), pytest.approx((1.2, 1.9)))
    angle = np.arcsin(found["q"] ** 2 / 2 - 1)
    assert_allclose(found["stick.angle"], angle - 1.5)
    moment = 100 * (3 * np.cos(angle) + np.cos(angle - 1.5))
    assert_allclose(found["motor.effort"], moment * found["q"] / np.cos(angle), rtol=1e-6)
    holding = 100 * np.cos(angle - 1.5) / math.sin(0.75)
    assert_allclose(found["ram.effort" if other else "crowd_hold.effort"], holding, rtol=1e-6)


def test_the_cylinder_that_moves_the_joint_is_not_held():
    model = digger(motor(0.1, "lift") | {"ram": {"joint": "crowd", "speed": 0.3}})
    assert [ms.cycle(model, joint, 2).held for joint in ("O", "E", "crowd")] == [("crowd",), ("lift",), ("lift",)]
    found = ms.cycle(model, "E", 4, speed=-20)
    assert_allclose(found["V"], 40 / 3)
    assert_allclose(found["dq"] ** 2, 400 - 15 * (np.sin(found["q"] + 0.5) - math.sin(-1)))


def test_a_speed_is_met_where_a_driver_sets_the_pose():
    model = engine(0, drivers={"d": {"joint": "O", "position": "7.5 + t"}})
    found = ms.cycle(model, "O", 4, speed=30)
    assert (found["q"][0], found["dq"][0]) == pytest.approx((7.5, 30))
    assert_allclose(found["V"] * found["dq"] ** 2, found["V"][0] * 900)
    assert ms.run(found.model, 0, 1)["O.q"][0] == pytest.approx(7.5)


def press(load, **tables):
    base = {"ground": {"points": {"O": [0, 0]}}, "bodies": {"w": disc()}, "joints": {"O": pin("ground.O", "w.O")}}
    loads = {"punch": {"type": "effort", "joint": "O", "value": load}}
    return from_plain(base | {"drivers": motor(20), "loads": loads} | tables)


@pytest.mark.parametrize(("turns", "at", "width"), [(2, 400, 30), (5, 100, 1), (7, 2000, 0.5), (75, 26000, 20)])
def test_a_punch_once_in_several_turns(turns, at, width):
    height = 1000 / math.radians(width)  # a triangle of 1000 J
    points = [[0, 0], [at - width, 0], [at, height], [at + width, 0], [360 * turns, 0]]
    tables = {"p": {"units": ["deg", "Nm"], "periodic": True, "points": points}}
    model = press("drive - p(O.q)", tables=tables, parameters={"drive": 1})
    found, mean = ms.cycle(model, "O", 4, solve_for="drive", fluctuation=0.05), 1000 / (math.tau * turns)
    assert (found.whole_turns, found.warnings, found.parameters["drive"]) == (turns, (), pytest.approx(mean))
    assert found.flywheel == pytest.approx(1000 * (1 - mean / height) ** 2 / (0.05 * 400) - 0.5)


def test_a_load_that_repeats_by_a_formula_or_never():
    found = ms.cycle(press("100 * sin(O.q / 9)"), "O", 4, fluctuation=0.05)
    assert (found.whole_turns, found.flywheel) == (9, pytest.approx(1800 / 20 - 0.5))
    assert "not found to repeat" in ms.cycle(press("-O.q"), "O", 4, fluctuation=0.05).warnings[0]
