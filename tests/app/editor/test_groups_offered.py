"""Flip and the Branches plot offer the groups that the input really drives."""

import mechsim_core as ms
from mechsim_app.editor.menus import dyads_of
from mechsim_app.plots.catalogue import PLOTS

GEARED = """
format = 1
[ground]
points = { M = [-0.3, 0], O = [0, 0], C = [1, 0] }
[bodies]
pinion = { points = { M = [0, 0] }, position = [-0.3, 0], mass = 1, inertia = 1 }
crank = { points = { O = [0, 0], A = [0.3, 0] } }
rocker = { points = { C = [0, 0], B = [0.8, 0] }, position = [1, 0], angle = 1.6 }
coupler = { points = { A = [0, 0], B = [1, 0] }, position = [0.3, 0], angle = 0.9 }
[joints]
M = { type = "pin", between = ["ground.M", "pinion.M"] }
C = { type = "pin", between = ["ground.C", "rocker.C"] }
B = { type = "pin", between = ["coupler.B", "rocker.B"] }
A = { type = "pin", between = ["crank.A", "coupler.A"] }
O = { type = "pin", between = ["ground.O", "crank.O"] }
G = { type = "gear", between = ["pinion.M", "crank.O"], radii = [0.1, 0.2] }
[drivers]
motor = { joint = "M", speed = 1 }
"""


def test_behind_a_gear_only_the_true_group_is_offered():
    model = ms.loads(GEARED)
    assert [dyad.joints[1] for dyad in dyads_of(model, ())] == ["B"]
    assert [plot.options(model) for plot in PLOTS if plot.title == "Branches"] == [["B"]]
    assert {"A.theta2", "B.theta2"} <= set(ms.Simulation(model).channels)
