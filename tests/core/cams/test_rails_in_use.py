"""Rails and ropes in machines, against free flight and statics."""

import numpy as np
import pytest

import mechsim_core as ms

pytestmark = pytest.mark.slow

THROWN_ON_WAVES = """
format = 1
gravity = [0, -9.81]
ground.points = { O = [0, 0] }
bodies.trolley = { points = { P = [0, 0] } }
bodies.ball = { points = { P = [0, 0] }, position = [0, 0.6], mass = 1 }
initial.X = { dq = 3 }

[joints]
X = { type = "slider", between = ["ground.O", "trolley.P"] }
Y = { type = "slider", between = ["trolley.P", "ball.P"], axis = "90 deg" }

[joints.K]
type = "cam"
between = ["ground.O", "ball.P"]
curve = { x = "u", y = "0.2*cos(4*u)", u = [-20, 20] }
lift_off = true
restitution = 0.8
"""


def test_a_ball_flies_past_the_centre_of_a_hollow():
    result = ms.run(ms.loads(THROWN_ON_WAVES), time=1.3, dt=0.001)
    assert result.status == "finished"
    x, y = result["ball.P.x"], result["ball.P.y"]
    assert np.hypot(x + np.pi / 4, y - (1 / 3.2 - 0.2)).min() < 0.03
    flying = result["t"] > 1
    assert np.diff(y[flying], 2) / 0.001**2 == pytest.approx(-9.81, abs=1e-3)


def test_the_report_says_that_a_drum_feels_nothing_of_a_winch_that_follows_it():
    model = ms.loads("""
        format = 1
        gravity = [0, -9.81]
        ground.points = { O = [0, 0] }
        bodies.drum = { points = { O = [0, 0] }, inertia = 0.1 }
        bodies.load = { points = { P = [0, 0] }, position = [0, -2], mass = 1, inertia = 0.1 }
        joints.O = { type = "pin", between = ["ground.O", "drum.O"] }
        joints.R = { type = "rope", between = ["ground.O", "load.P"] }
        drivers.motor = { joint = "O", speed = 3 }
        drivers.winch = { joint = "R", position = "2 - 0.1*O.q" }
    """)
    summary = ms.report(model, time=1).summary()
    assert summary["drivers"]["winch"]["peak"] == pytest.approx(9.81)
    assert summary["drivers"]["motor"]["peak"] == pytest.approx(0, abs=1e-9)
    assert any("no load on what they follow: winch." in line for line in summary["assumptions"])
