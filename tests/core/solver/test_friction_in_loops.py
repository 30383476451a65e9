"""Friction and stops in several joints of one mechanism, against Newton's and Euler's equations written out."""

import cmath
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

import mechsim_core as ms
from mechsim_core.model.plain import from_plain
from tests.machines import DOWN, elbow
from tests.mechanisms import chain, pin, rod

CRANK, ROD, MU, RADIUS, WHEEL = 0.1, 0.35, 0.2, 0.01, 0.05


def slider_crank(q, dq, **tables):
    """A balanced flywheel, a uniform rod and a piston, of 1 kg each, with friction everywhere."""
    tip = cmath.rect(CRANK, q)
    end = complex(tip.real + math.sqrt(ROD**2 - tip.imag**2))
    bodies = {
        "crank": rod(0j, tip) | {"center": [0, 0], "inertia": WHEEL},
        "rod": rod(tip, end),
        "piston": {"points": {"P": [0, 0]}, "position": [end.real, 0], "mass": 1},
    }
    pins = {"O": ("ground.O", "crank.P"), "A": ("crank.Q", "rod.P"), "B": ("rod.Q", "piston.P")}
    joints = {name: pin(*ends) | {"friction": MU, "radius": RADIUS} for name, ends in pins.items()}
    joints["S"] = {"type": "slider", "between": ["ground.O", "piston.P"], "friction": MU}
    parts = {"ground": {"points": {"O": [0, 0]}}, "bodies": bodies, "joints": joints}
    return from_plain({"gravity": DOWN, "initial": {"O": {"q": q, "dq": dq}}} | parts | tables)


def acceleration(q, dq, torque=0.0):
    """Of the crank, while it turns anticlockwise."""
    tip = cmath.rect(CRANK, q)
    along = complex(math.sqrt(ROD**2 - tip.imag**2), -tip.imag)
    ratio = -tip.real / along.real
    bend = (tip.imag + along.imag * ratio**2) / along.real

    def misfits(unknowns):
        ddq, normal, (main, big, small) = unknowns[0], unknowns[1], unknowns[2::2] + 1j * unknowns[3::2]
        alpha, at_tip = ratio * ddq + bend * dq**2, tip * (1j * ddq - dq**2)
        relative = along * (1j * alpha - (ratio * dq) ** 2)
        drags = [
            -MU * RADIUS * abs(force) * np.sign(way) for force, way in ((main, 1), (big, ratio - 1), (small, -ratio))
        ]
        rubbing = MU * abs(normal) * np.sign((1j * (tip + along * ratio)).real)
        forces = np.array(
            [main - big, big - small - at_tip - relative / 2, small + 1j * normal - rubbing - (at_tip + relative).real]
        )
        turning = torque + drags[0] - drags[1] - (tip.conjugate() * big).imag - WHEEL * ddq
        rocking = drags[1] - drags[2] - (along.conjugate() / 2 * (big + small)).imag - ROD**2 / 12 * alpha
        return [*forces.real, *(forces.imag - 10), turning, rocking]

    return fsolve(misfits, [0, 15, 1, 15, 1, 5, 1, -5], xtol=1e-11)[0]


def test_a_joint_reverses_while_the_crank_goes_on():
    result = ms.run(slider_crank(1, 8), 0.8, 0.8)
    exact = solve_ivp(lambda _, y: (y[1], acceleration(*y)), (0, 0.8), (1, 8), rtol=1e-9, atol=1e-10).y[:, -1]
    assert exact[0] > 1.5 * math.pi and result.indeterminate == ()
    assert (result["O.q"][-1], result["O.dq"][-1]) == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize("q", [0, 0.02, 1, 1.55, math.pi / 2, math.pi, -1.6])
def test_it_breaks_loose_in_any_pose(q):
    needed = fsolve(lambda torque: acceleration(q + 1e-9, 0, torque[0]), 0)[0]
    ramp = {"ramp": {"type": "effort", "joint": "O", "value": f"{needed} + 0.1 * (t - 0.3)"}}
    result = ms.run(slider_crank(q, 0, loads=ramp), 1, 0.01)
    assert result.status == "finished"
    assert result["t"][(result["O.dq"] > 1e-6).argmax()] == pytest.approx(0.31, abs=0.045)


@pytest.mark.parametrize("rebounds", [(0.7, 0), (0.7, 0.3), (0.3, 0.7), (0, 0)])
def test_an_arm_comes_to_rest_on_two_stops(rebounds):
    joints = {
        "O": pin("ground.O", "upper.P") | {"limits": [-0.5, 1], "restitution": rebounds[0]},
        "W": pin("upper.Q", "lower.P") | {"limits": [-0.8, 1.5], "restitution": rebounds[1]},
    }
    bodies = {"upper": rod(0j, 0.3 + 0j), "lower": rod(0.3 + 0j, 0.3 + cmath.rect(0.3, 0.5))}
    result = ms.run(ms.edit(elbow(gravity=DOWN), {"bodies": bodies, "joints": joints}), 4, 4)
    assert result.status == "finished"
    assert (result["O.q"][-1], result["W.q"][-1]) == pytest.approx((-0.5, -0.8))
    assert result["W.resistance"][-1] == pytest.approx(10 * 0.15 * math.cos(1.3))


def test_of_two_stops_on_one_freedom_the_livelier_prevails():
    stops = {f"joints.G{n}.limits": [1, 2] for n in (0, 1)} | {"joints.G1.restitution": 0.5, "gravity": None}
    result = ms.run(ms.edit(chain(1), stops), 1, 1)
    assert (result.status, result["G0.dq"][-1]) == ("finished", pytest.approx(0.5))


def test_two_stops_do_not_take_turns_for_ever():
    knee = [0.09125, 0.13709]
    bodies = {
        "upper": {"points": {"P": [0, 0], "Q": knee}, "mass": 1.29, "inertia": 0.0131, "center": [0.0862, 0.0837]},
        "lower": {"points": {"P": knee}, "mass": 1.036, "inertia": 0.00952, "center": [0.0602, 0.1112]},
    }
    joints = {
        "O": pin("ground.O", "upper.P") | {"limits": [-0.927, 0.621], "restitution": 0.7},
        "W": pin("upper.Q", "lower.P") | {"limits": [-0.557, 0.601]},
    }
    parts = {"bodies": bodies, "joints": joints, "initial": {"O": {"dq": 4.566}}}
    simulation = ms.Simulation(ms.edit(elbow(gravity=[0, -9.81]), parts))
    for _ in range(500):  # each impact ends a slice
        simulation.advance(4)
    assert (simulation.status, simulation.time) == ("running", 4)
