"""Friction, stops, welds, racks, belts, actuators, motors and stiff models, against closed forms."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mechsim_core as ms
from mechsim_core.model.plain import from_plain
from tests.mechanisms import block, four_bar, known, motor, pin, rod, times_of

DOWN = [0, -10]
GROUND = {"points": {"O": [0, 0], "B": [0.3, 0]}}
WHEEL = {"points": {"O": [0, 0]}, "mass": 2, "inertia": 0.5}


def rough(model, joint="X", **keys):
    return ms.edit(model, {f"joints.{joint}.{key}": value for key, value in keys.items()})


def effort(joint, value):
    return {"push": {"type": "effort", "joint": joint, "value": value}}


def wheel(**tables):
    return from_plain(
        {"ground": GROUND, "bodies": {"wheel": WHEEL}, "joints": {"O": pin("ground.O", "wheel.O")}} | tables
    )


def steps_of(model, time):
    simulation, count = ms.Simulation(model), 0
    while simulation.time < time and simulation.status == "running":
        count += len(simulation.advance(time).resolving_times(1))
    return count


def test_a_block_slides_to_rest_and_stays():
    result = ms.run(rough(block(gravity=DOWN, initial={"X": {"dq": 3}}), friction=0.3), 2, 0.25)
    t = result["t"].clip(max=1)
    assert_allclose(result["X.q"], 3 * t - 1.5 * t**2, atol=1e-10)
    assert_allclose(result["X.resistance"][[1, -1]], [-6, 0], atol=1e-9)
    assert abs(result["X.dq"][-3:]).max() < 1e-14
    assert abs(result["energy.error"]).max() < 1e-9


def test_a_block_breaks_loose_when_the_push_passes_its_friction():
    result = ms.run(rough(block(gravity=DOWN, loads=effort("X", "4*t")), friction=0.3), 3, 0.25)
    assert_allclose(result["X.q"], (result["t"] - 1.5).clip(0) ** 3 / 3, atol=1e-8)
    assert_allclose(result["X.resistance"], -np.minimum(4 * result["t"], 6), atol=1e-8)


def test_a_spring_with_friction_loses_equal_steps_and_sticks():
    model = block(
        gravity=DOWN, loads={"coil": {"type": "spring", "joint": "X", "stiffness": 200}}, initial={"X": {"q": 0.1}}
    )
    assert_allclose(
        ms.run(rough(model, friction=0.15), 0.6 * math.pi, 0.1 * math.pi)["X.q"],
        [0.1, -0.07, 0.04, -0.01, -0.01, -0.01, -0.01],
        atol=1e-9,
    )


def test_friction_in_a_pin_follows_the_reaction():
    # An unbalanced rotor loads its pin with m r ω², so that its speed falls as 1/(1 + k t).
    model = rough(
        ms.edit(wheel(initial={"O": {"dq": 10}}), {"bodies.wheel.center": [0.5, 0]}), "O", friction=0.2, radius=0.1
    )
    result = ms.run(model, 5, 1)
    assert_allclose(result["O.dq"], 10 / (1 + 10 * result["t"] * 0.02 / math.sqrt(1 - 0.02**2)), rtol=1e-8)


def test_a_driven_piston_reverses_against_friction():
    result = ms.run(rough(ms.edit(known("slider-crank"), {"initial.O.q": 0.3}), "guide", friction=0.2), 5, 0.01)
    assert (result.status, result.indeterminate) == ("finished", ())
    assert_allclose(result["guide.resistance"], -0.2 * result["guide.f"] * np.sign(result["guide.dq"]), atol=1e-8)
    assert abs(result["energy.error"]).max() < 1e-6


def test_a_linkage_with_friction_in_every_pin_comes_to_a_true_stop():
    model = four_bar(0.3, 1, 0.8, 0.5, gravity=DOWN)
    for joint in model.joints:
        model = rough(model, joint, friction=0.2, radius=0.05)
    result = ms.run(model, 12, 0.05)
    assert result.status == "finished"
    assert abs(result["O.dq"]).max() > 1
    assert np.ptp(result["O.q"][-20:]) < 1e-12
    assert (np.diff(result["energy.kinetic"] + result["energy.potential"]) < 1e-9).all()
    assert "O" in result.indeterminate  # which pin holds how much is not decided
    for joint in model.joints:
        assert (abs(result[f"{joint}.resistance"]) <= 0.01 * result[f"{joint}.f"] + 1e-7).all()


@pytest.mark.parametrize("restitution", [0, 0.5, 0.9])
def test_a_dropped_block_bounces_to_rest_on_its_stop(restitution):
    result = ms.run(rough(block(gravity=[-10, 0]), limits=[-5, 1], restitution=restitution), 20, 10)
    assert times_of(result, "impact")[:3] == pytest.approx(
        [1, 1 + 2 * restitution, 1 + 2 * restitution + 2 * restitution**2][: 3 if restitution else 1]
    )
    assert (result["X.q"][-1], result["X.resistance"][-1]) == pytest.approx((-5, 20))
    assert abs(result["energy.error"]).max() < 1e-7


def test_a_block_leaves_its_stop_when_the_load_turns():
    result = ms.run(rough(block(loads=effort("X", "12*(t - 1)")), limits=[0, 9]), 2, 0.5)
    assert_allclose(result["X.q"], (result["t"] - 1).clip(0) ** 3, atol=1e-9)


def test_a_driver_locks_on_a_stop():
    model = rough(block(drivers=motor(2, "X")), limits=[-1, 1])
    assert (ms.run(model, 1, 0.1).status, ms.run(model, 1, 0.1).end_time) == ("locked", pytest.approx(0.5))
    with pytest.raises(ms.AssemblyError, match="outside its limits"):
        ms.Simulation(rough(model, limits=[1, 2]))
    assert ms.cycle(rough(known("slider-crank"), "O", limits=[-1, 2]), "O", 4).limits == pytest.approx((-1, 2))


def test_a_weld_carries_a_cantilever():
    weld = {"W": {"type": "weld", "between": ["ground.O", "rod.P"], "angle": "60 deg"}}
    model = from_plain({"gravity": DOWN, "ground": GROUND, "bodies": {"rod": rod(0j, 2 + 0j, 3)}, "joints": weld})
    result = ms.run(model, 1, 1)
    assert (result["W.fy"][-1], result["W.torque"][-1]) == pytest.approx((30, 15))
    assert (ms.structure(model).spatial.mobility, ms.structure(model).spatial.redundant) == (0, 0)


@pytest.mark.parametrize("side", [1, -1])
def test_a_pinion_drives_a_rack(side):
    changes = {
        "ground.points.G": [0, -0.1 * side],
        "bodies.rack": {"points": {"P": [0, 0]}, "position": [0, -0.1 * side], "mass": 50},
        "joints.X": {"type": "slider", "between": ["ground.G", "rack.P"]},
        "joints.teeth": {"type": "rack", "between": ["rack.P", "wheel.O"], "radius": 0.1},
    }
    model = ms.edit(wheel(loads=effort("O", 4)), changes)
    result = ms.run(model, 1, 1)
    assert_allclose(
        [result["X.ddq"][-1], result["teeth.ft"][-1], result["O.fy"][-1]],
        np.array([0.4, -20, -20 * math.tan(math.radians(20))]) * side,
    )
    assert (ms.structure(model).spatial.mobility, ms.structure(model).spatial.redundant) == (1, 1)


@pytest.mark.parametrize(("crossed", "tension", "total"), [(False, 100, 200), (True, 100, 200), (False, 0, 30)])
def test_a_belt_turns_a_pulley_and_loads_its_bearing(crossed, tension, total):
    sign = -1 if crossed else 1
    changes = {
        "bodies.pulley": WHEEL | {"position": [0.3, 0]},
        "joints.B": pin("ground.B", "pulley.O"),
        "joints.belt": {
            "type": "belt",
            "between": ["wheel.O", "pulley.O"],
            "radii": [0.05, 0.1],
            "crossed": crossed,
            "tension": tension,
        },
    }
    model = ms.edit(wheel(drivers=motor(8), loads=effort("B", -3 * sign)), changes)
    result, sine = ms.run(model, 1, 1), (0.05 - 0.1 * sign) / 0.3
    assert_allclose(
        [result[name][-1] for name in ("B.dq", "belt.ft", "B.fx", "B.fy")],
        [4 * sign, 30, total * math.sqrt(1 - sine**2), -30 * sine],
    )
    assert ms.structure(model).spatial.mobility == 1


def test_an_actuator_lifts_a_boom():
    joints = {"O": pin("ground.O", "boom.P"), "ram": {"type": "actuator", "between": ["ground.A", "boom.Q"]}}
    drivers = {"pump": {"joint": "ram", "position": "sqrt(2 + 2*sin(t/1000))"}}
    tables = {
        "gravity": DOWN,
        "ground": {"points": {"O": [0, 0], "A": [0, -1]}},
        "bodies": {"boom": rod(0j, 1 + 0j, 4)},
    }
    result = ms.run(from_plain(tables | {"joints": joints, "drivers": drivers}), 1000, 250)
    assert_allclose(result["O.q"], result["t"] / 1000, atol=1e-9)
    assert_allclose([result["pump.effort"], result["ram.f"]], [20 * result["ram.q"]] * 2, rtol=1e-7)


def test_a_motor_runs_up_along_its_curve():
    result = ms.run(wheel(loads={"m": {"type": "motor", "joint": "O", "stall": 10, "free_speed": 20}}), 3, 1)
    assert_allclose(result["O.dq"], 20 * (1 - np.exp(-result["t"])), atol=1e-9)


def test_a_stiff_mount_does_not_crawl():
    mount = {"mount": {"type": "spring", "joint": "X", "stiffness": 1e9, "damping": 1e4}}
    model = block(loads=mount | effort("X", "100*sin(3*t) + 50*step(t - 20)"))
    result = ms.run(model, 40, 0.7)
    response = (100 * np.exp(3j * result["t"]) / (1e9 - 18 + 3e4j)).imag + 50e-9 * (result["t"] > 20)
    assert_allclose(1e9 * result["X.q"][1:], 1e9 * response[1:], atol=1e-4)
    assert steps_of(model, 40) < 4000  # the series alone would take 100,000


def test_a_heavy_damper_on_a_light_link_does_not_crawl():
    tables = {
        "gravity": DOWN,
        "ground": GROUND,
        "bodies": {"rod": rod(0j, 1 + 0j, 1e-4)},
        "joints": {"O": pin("ground.O", "rod.P") | {"viscous": 100}},
    }
    model = from_plain(tables | {"loads": {"pull": {"type": "force", "at": "rod.Q", "value": [0, -99.9995]}}})
    result = ms.run(model, 5, 1)
    assert_allclose(result["O.q"], -np.arctan(np.sinh(result["t"])), atol=1e-6)
    assert steps_of(model, 5) < 2000


def test_a_vibration_that_is_really_there_is_not_damped_away():
    result = ms.run(block(loads={"mount": {"type": "spring", "joint": "X", "stiffness": 2e8}}, gravity=[10, 0]), 1, 0.1)
    assert_allclose(result["X.q"] * 1e7, 1 - np.cos(1e4 * result["t"]), atol=1e-5)


def test_a_stiff_model_passes_its_crossings():
    changes = {
        "bodies.hub": {"points": {"O": [0, 0]}, "inertia": 1e-6, "angle": 1},
        "joints.H": pin("ground.O", "hub.O"),
        "joints.clutch": pin("hub.O", "crank.O") | {"viscous": 5},
        "loads": effort("H", 0.1),
        "initial.O.dq": 1,
    }
    model = ms.edit(four_bar(0.5, 1, 0.5, 1), changes | {"bodies.hub.mass": 0})
    result = ms.run(model, 5, 1)
    assert result.status == "finished"
    assert_allclose(result["C.q"], 1 + result["t"] + 0.1 / (0.25 * (2 + 2.5 / 3)) * result["t"] ** 2 / 2, rtol=1e-5)
    assert len(times_of(result, "singular")) == 2
