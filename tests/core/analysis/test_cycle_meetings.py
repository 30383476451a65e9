"""A cycle with following drivers and with what a run warns of, and files whose rates per minute are in doubt."""

import math

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_core.analysis.cycle import ends

SHAFTS = """
format = 1
[ground]
points = { O = [0, 0], P = [0.3, 0] }
[bodies.shaft]
points = { O = [0, 0], E = [0.05, 0] }
mass = 1
inertia = 0.1
[bodies.wheel]
points = { P = [0, 0] }
position = [0.3, 0]
mass = 1
inertia = 0.4
[joints.O]
type = "pin"
between = ["ground.O", "shaft.O"]
[joints.P]
type = "pin"
between = ["ground.P", "wheel.P"]
"""
MOTOR = {"drivers.motor": {"joint": "O", "speed": 3}}
SERVO = {"drivers.servo": {"joint": "P", "position": "sin(O.q)"}}


def shafts(changes):
    return ms.edit(ms.loads(SHAFTS), changes)


@pytest.mark.parametrize("speed", [None, 3, -3])
@pytest.mark.parametrize("viscous", [0, 0.7])
def test_a_follower_keeps_to_its_law(speed, viscous):
    found = ms.cycle(shafts(MOTOR | SERVO | {"joints.P.viscous": viscous}), "O", 8, speed=speed)
    q, omega = found["q"], speed or 3
    assert (found.held, found.warnings) == ((), ())
    assert found["P.q"] == pytest.approx(np.sin(q), abs=1e-7)
    assert found["dq"] == pytest.approx(omega)  # nothing pushes back on the shaft
    assert found["V"] == pytest.approx(0.1 + 0.4 * np.cos(q) ** 2)
    assert found["Q"] == pytest.approx(-viscous * omega * np.cos(q) ** 2, abs=1e-7)
    assert found["servo.effort"] == pytest.approx(-3.6 * np.sin(q) + viscous * omega * np.cos(q), abs=1e-6)
    assert found["residual"] == pytest.approx(0, abs=1e-6)


def test_a_cam_law_with_dwells():
    law = {"units": ["deg", "rad"], "points": [[0, 0], [90, 0], [180, 1], [270, 1], [360, 0]]}
    changes = {"tables.law": law | {"smooth": True, "periodic": True}}
    found = ms.cycle(shafts(MOTOR | changes | {"drivers.servo": {"joint": "P", "position": "law(O.q)"}}), "O", 8)
    assert found["P.q"] == pytest.approx([0, 0, 0, 0.5, 1, 1, 1, 0.5, 0], abs=1e-7)
    assert found["P.dq"][3] == pytest.approx(3 * 1.875 / (math.pi / 2))


def test_what_a_follower_rules_out():
    with pytest.raises(ms.ModelError, match="one source of power"):
        ms.cycle(shafts(MOTOR | SERVO), "O", 4, fluctuation=0.05)
    with pytest.raises(ms.ModelError, match="reads the time"):
        ms.cycle(shafts(MOTOR | {"drivers.servo": {"joint": "P", "position": "O.q + t"}}), "O", 4)
    assert "choose the joint that leads" in ms.cycle(shafts(MOTOR | SERVO), "P", 4).warnings[0]


@pytest.mark.parametrize("speed", [None, 3])
def test_teeth_that_leave_their_mesh_between_the_rows(speed):
    mesh = {"type": "gear", "between": ["shaft.E", "wheel.P"], "radii": [0.1, 0.15]}
    (warning,) = ms.cycle(shafts(MOTOR | {"joints.G": mesh}), "O", 1, speed=speed).warnings
    assert warning == next(event.message for event in ms.run(shafts(MOTOR | {"joints.G": mesh}), 2).events)


@pytest.mark.parametrize("speed", [None, 30])
@pytest.mark.parametrize(("pull", "is_slack"), [(9, True), (11, False)])
def test_a_belt_goes_slack_when_its_load_passes_the_pull_of_its_base(speed, pull, is_slack):
    changes = {
        "bodies.base": {"points": {"P": [0, 0]}, "position": [0.3, 0], "mass": 1},
        "joints.X": {"type": "slider", "between": ["ground.P", "base.P"]},
        "joints.P.between": ["base.P", "wheel.P"],
        "joints.B": {"type": "belt", "between": ["shaft.O", "wheel.P"], "radii": [0.1, 0.1]},
        "loads.pull": {"type": "effort", "joint": "X", "value": pull},
        "loads.drive": {"type": "effort", "joint": "O", "value": "sin(O.q)"},
        "loads.brake": {"type": "effort", "joint": "P", "value": "-sin(O.q)"},  # 10 N in the belt at most
    }
    found = ms.cycle(shafts(MOTOR | changes), "O", 2, speed=speed)
    assert ["would have to push" in warning for warning in found.warnings] == [True] * is_slack


def test_a_limit_in_doubt_is_named(monkeypatch):
    changes = {"joints.P": None, "bodies.wheel": None, "drivers.motor": {"joint": "O", "speed": 1}}
    ram = {"joints.R": {"type": "actuator", "between": ["ground.P", "shaft.E"]}, "bodies.shaft.angle": 1}
    model = shafts(changes | ram)
    assert ms.cycle(model, "R", 4).warnings == ()
    monkeypatch.setattr(ends, "TRUSTED", 0.0)
    monkeypatch.setattr(ends, "NOISE", 0.0)
    found = ms.cycle(model, "R", 4)
    empty = [name for name in found.channels if np.isnan(found[name][-1]) and np.isfinite(found[name][-2])]
    doubtful = set(empty) - {*found.unbounded, "residual"}
    assert doubtful
    assert all(name in " ".join(found.warnings) for name in doubtful)


def test_a_file_with_a_rate_in_doubt_opens_and_is_warned_of():
    extra = '[parameters]\nn = "60 min^-1"\n[probes]\nrim = "0.1 m * n"\n[run]\ntime = "1/n"\n'
    model = ms.loads(SHAFTS + extra)
    result = ms.run(model)
    assert result["rim"] == pytest.approx(0.1 * math.tau)
    said = [event.message for event in result.events if event.kind == "warning"]
    assert sorted(message.partition(":")[0] for message in said) == ["probes.rim", "run.time"]
    assert all("write rpm" in message for message in said)
    assert set(ms.cycle(ms.edit(model, MOTOR | SERVO), "O", 2).warnings) == set(said)
    springs = {f"loads.k{name}": {"type": "spring", "joint": name, "stiffness": 1.6} for name in "OP"}
    found = ms.modes(ms.edit(model, springs))
    assert (found.omega, set(found.warnings)) == (pytest.approx([2, 4]), set(said))


def test_a_clockwise_turn_against_viscous_friction_fills_the_table():
    changes = {"joints.P": None, "bodies.wheel": None, "joints.O.viscous": 2}
    found = ms.cycle(shafts(changes | {"drivers.motor": {"joint": "O", "speed": -3}}), "O", 4)
    assert found["motor.effort"] == pytest.approx([-6] * 5)
