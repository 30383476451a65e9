"""Where the joints leave the start open, the sketch decides it, and rounding does not."""

import cmath

import numpy as np
import pytest

import mechsim_core as ms

DOUBLE_PENDULUM = ms.loads("""
ground.points.O = [0, 0]
bodies.upper = { points = { O = [0, 0], A = [0.3, 0] }, angle = 0.5, mass = 1, inertia = 0.1, center = [0.15, 0] }
joints.O = { type = "pin", between = ["ground.O", "upper.O"] }
joints.A = { type = "pin", between = ["upper.A", "lower.A"] }
[bodies.lower]
points = { A = [0, 0], B = [0.3, 0] }
position = [0.25, 0.15]
angle = 1
mass = 1
inertia = 0.1
center = [0.15, 0]
""")


@pytest.mark.parametrize("angle", [1.5, 3, -2])
def test_a_picometre_in_the_sketch_does_not_turn_a_free_link(angle):
    model = ms.edit(DOUBLE_PENDULUM, {"initial.O.q": angle})
    poses = [ms.assemble(ms.edit(model, {"bodies.lower.position.0": 0.25 + 1e-12 * n}))["lower"] for n in range(6)]
    assert np.ptp([pose.angle for pose in poses]) < 1e-7
    assert complex(poses[0].x, poses[0].y) == pytest.approx(cmath.rect(0.3, angle), abs=1e-14)
