"""A switch that is approached so slowly that the way left to it is under the position's rounding."""

import pytest

import mechsim_core as ms

BLOCK = """
format = 1
gravity = [0, 0]
ground.points = {{ O = [0, 0] }}
bodies.block = {{ points = {{ O = [0, 0] }}, mass = 1, inertia = 1, position = [{start}, 0] }}
joints.S = {{ type = "slider", between = ["ground.O", "block.O"] }}
loads.push = {{ type = "force", at = "block.O", value = ["{way}*step({way}*(3*S.q^2 - 3*{edge}^2))", 0] }}
initial.S = {{ q = {start}, dq = {speed} }}
"""


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("speed", [1e-5, 1e-7, 1e-9])
@pytest.mark.parametrize("start", [0.7, 1.234, 5.1])
def test_a_creeping_block_reaches_the_force_that_waits_for_it(start, speed, way):
    text = BLOCK.format(start=start, speed=way * speed, edge=start + way * speed / 2, way=way)
    result = ms.run(ms.loads(text), 1, 0.5)
    assert result.status == "finished"
    rounding = 1e-15 * start / speed  # of the time at which it arrives
    assert result["S.q"][-1] == pytest.approx(start + way * (speed + 0.5**2 / 2), abs=rounding)
