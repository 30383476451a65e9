"""The Geneva drive against the inverted slider-crank, and the statics of its pin and its lock."""

import cmath
import math

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_core.model.checks import problems
from mechsim_core.model.plain import from_plain

pytestmark = pytest.mark.slow
D, INERTIA = 0.1, 0.002


def drive(slots=4, position="7*t", line=0.0, **changes):
    centre = [D * math.cos(line), D * math.sin(line)]
    model = from_plain(
        {
            "ground": {"points": {"O": [0, 0], "C": centre}},
            "bodies": {
                "crank": {"points": {"O": [0, 0]}, "angle": line, "inertia": 0.003},
                "wheel": {"points": {"C": [0, 0]}, "position": centre, "angle": line, "inertia": INERTIA},
            },
            "joints": {
                "O": {"type": "pin", "between": ["ground.O", "crank.O"]},
                "C": {"type": "pin", "between": ["ground.C", "wheel.C"]},
                "K": {"type": "geneva", "between": ["crank.O", "wheel.C"], "slots": slots},
            },
            "drivers": {"motor": {"joint": "O", "position": position}} if position else {},
        }
    )
    return ms.edit(model, {key.replace("__", "."): value for key, value in changes.items()})


def wheel_angle(crank, slots):
    turns, limit = np.round(crank / math.tau), math.pi / 2 - math.pi / slots
    within = np.clip(crank - math.tau * turns, -limit, limit)
    return np.angle(1 - math.sin(math.pi / slots) * np.exp(1j * within)) - turns * math.tau / slots


def force(result, joint):
    return result[f"{joint}.fx"] + 1j * result[f"{joint}.fy"]


@pytest.mark.parametrize("slots", [3, 4, 6, 12])
@pytest.mark.parametrize("motion", ["7*t", "2 - 9*t", "0.3 + 8*sin(3*t)", "pi/4 + 7*t", "-2 + 5*t"])
@pytest.mark.parametrize("line", [0, 1, math.pi])
def test_the_wheel_follows_the_pin_and_rests_between(slots, motion, line):
    result = ms.run(drive(slots, f"{line} + {motion}", line), time=2, dt=0.01)
    assert result.end_time == pytest.approx(2)
    assert slots == 3 or not result.events  # with three, the pin passes near the centre of the wheel
    offset = (result["C.q"] - line - wheel_angle(result["O.q"] - line, slots)) * slots / math.tau
    assert offset == pytest.approx(round(offset[0]), abs=1e-8)
    assert abs(result["C.q"][0] - line) <= math.pi / slots + 1e-9


@pytest.mark.parametrize("slots", [3, 4, 6, 12])
def test_the_peak_speed_and_acceleration(slots):
    result, ratio = ms.run(drive(slots, "t - 2"), time=4, dt=2e-4), math.sin(math.pi / slots)
    quarter = (1 + ratio**2) / (4 * ratio)
    cosine = math.sqrt(quarter**2 + 2) - quarter
    peak = ratio * (1 - ratio**2) * math.sqrt(1 - cosine**2) / (1 - 2 * ratio * cosine + ratio**2) ** 2
    assert -result["C.dq"].min() == pytest.approx(ratio / (1 - ratio))
    assert result["wheel.alpha"].max() == pytest.approx(peak, rel=1e-5)


def test_a_thousand_turns_leave_no_drift():
    result = ms.run(drive(5, "2*pi*t"), time=1000.5, dt=0.5)
    assert result["C.q"][-1] == pytest.approx(-1000.5 * math.tau / 5, abs=1e-9)


@pytest.mark.parametrize("load", [0.5, -0.5])
def test_the_bearings_carry_the_real_pin_and_the_lock(load):
    result = ms.run(drive(loads__load={"type": "effort", "joint": "C", "value": load}), time=1, dt=0.003)
    orbit, torque = D * math.sqrt(0.5), INERTIA * result["wheel.alpha"] - load
    arm, driving = orbit * np.exp(1j * result["O.q"]) - D, np.cos(result["O.q"]) > math.sqrt(0.5)
    # The wheel's rim, as large as the orbit, meets the disc at the tips.
    tip = cmath.rect(1, math.copysign(math.acos((D**2 + (0.8**2 - 1) * orbit**2) / (2 * D * 0.8 * orbit)), load))
    expected = np.where(driving, 1j * arm * torque / abs(arm) ** 2, tip * load / (D * tip.imag))
    for joint, sign in (("K", 1), ("C", -1), ("O", 1)):
        assert force(result, joint) == pytest.approx(sign * expected, abs=1e-6)
    assert result["K.pin"] == pytest.approx(abs(expected) * driving, abs=1e-6)
    assert result["K.lock"] == pytest.approx(abs(expected) * ~driving, abs=1e-6)


def test_a_free_crank_keeps_its_energy():
    result = ms.run(drive(position=None, initial__O={"q": -2, "dq": 10}), time=3, dt=0.01)
    assert result["O.q"][-1] > 3 * math.tau
    assert 0.003 * result["O.dq"] ** 2 + INERTIA * result["C.dq"] ** 2 == pytest.approx(0.3, rel=1e-7)


def test_assembly_turns_the_wheel_and_leaves_a_free_crank():
    poses = ms.assemble(drive(position=None, bodies__crank__angle=0.2))
    assert (poses["crank"].angle, poses["wheel"].angle) == pytest.approx((0.2, wheel_angle(0.2, 4)))


def test_a_wheel_that_is_sketched_on_the_crank_is_assembled():
    assert ms.assemble(drive(bodies__wheel__position=[0, 0]))["wheel"] == pytest.approx((D, 0, 0), abs=1e-9)


def test_the_cycle_has_the_wheels_speed_ratio():
    table = ms.cycle(drive(), "O", steps=72)
    assert table["wheel.angle'"].min() == pytest.approx(-1 - math.sqrt(2))
    assert table["wheel.angle"] == pytest.approx(wheel_angle(table["O.q"], 4), abs=1e-8)


def test_the_presets_table_reaches_the_cranks_speed_and_turns_once():
    result = ms.run(ms.load("geneva"))
    assert (result["C.dq"].min(), result["C.q"][-1]) == pytest.approx((-math.pi, -math.tau))


def test_on_a_turning_carrier_it_indexes_against_the_carrier():
    model = drive(
        bodies__arm={"points": {"O": [0, 0], "C": [D, 0]}},
        joints__A={"type": "pin", "between": ["ground.O", "arm.O"]},
        joints__C__between=["arm.C", "wheel.C"],
        drivers__turn={"joint": "A", "position": "-5*t"},
    )
    result = ms.run(model, time=3, dt=0.01)
    assert result["C.q"] == pytest.approx(wheel_angle(result["O.q"] - result["A.q"], 4), abs=1e-8)


@pytest.mark.parametrize("load", [0, 0.3])
@pytest.mark.parametrize("position", ["7*t", "7*t - 2", None])
def test_friction_in_the_wheels_bearing(position, load):
    model = drive(
        position=position,
        joints__C__friction=0.1,
        joints__C__radius=0.01,
        loads__load={"type": "effort", "joint": "C", "value": load},
        loads__weight={"type": "force", "at": "wheel.C", "value": [0, -20]},
    )
    result = ms.run(model if position else ms.edit(model, {"initial.O": {"q": -2, "dq": 40}}), time=2, dt=0.003)
    assert result.end_time == pytest.approx(2)
    assert result["C.q"] == pytest.approx(wheel_angle(result["O.q"], 4), abs=1e-8)
    moving = abs(result["C.dq"]) > 1e-3
    expected = -np.sign(result["C.dq"]) * 0.001 * result["C.f"]
    assert result["C.resistance"][moving] == pytest.approx(expected[moving], abs=1e-7)
    assert abs(result["energy.error"]).max() < 1e-7


@pytest.mark.parametrize(("key", "value"), [("slots", 2), ("slots", 4.5), ("disc", 1), ("disc", 0.3)])
def test_a_drive_that_cannot_be_made_is_refused(key, value):
    assert f"'{key}'" in problems(drive(**{f"joints__K__{key}": value}))[0].cause


def test_centres_at_one_place_are_refused():
    with pytest.raises(ms.AssemblyError, match="one place"):
        ms.assemble(drive(ground__points__C=[0, 0]))
