"""The cycle, the structure and the configuration space take a real machine as ideal, and say so."""

import pytest

import mechsim_core as ms
from mechsim_core.analysis.ideal_twin import AS_IDEAL
from mechsim_core.analysis.switching import other_branches
from mechsim_core.exchange.results.structure_page import verdict
from mechsim_core.exchange.results.tables import cycle_table
from mechsim_core.model.elasticity import made_real

ANALYSES = [lambda model: ms.cycle(model, "O", 12), ms.structure, ms.configuration_space]
FLEXURE = """
format = 1
ground.points = { R = [0, 0] }
joints.root = { type = "weld", between = ["ground.R", "strip.R"] }
[bodies.strip]
points = { R = [0, 0], T = [0.1, 0] }
shape = "bar"
width = "1 mm"
thickness = "10 mm"
flexible = true
"""


@pytest.mark.parametrize("analysis", ANALYSES)
def test_the_figures_are_those_of_the_ideal_machine_and_are_marked(analysis):
    ideal = ms.load("four-bar")
    exact, real = analysis(ideal).summary(), analysis(made_real(ideal)).summary()
    assert (exact.pop("idealised"), real.pop("idealised")) == (False, True)
    assert real == exact


@pytest.mark.parametrize("analysis", ANALYSES)
def test_a_probe_of_the_play_is_no_obstacle(analysis):
    probes = {"probes.off": "A.ex", "probes.twice": "2*off", "view.plot": ["A.ex", "A.ey"]}
    assert analysis(ms.edit(made_real(ms.load("four-bar")), probes)).is_idealised


def test_the_remark_travels_with_the_table():
    assert cycle_table(ANALYSES[0](made_real(ms.load("four-bar")))).remark == AS_IDEAL


def test_a_flexure_is_a_rigid_structure_to_them():
    flexure = ms.loads(FLEXURE)
    assert "rigid structure, which moves only by giving way" in verdict(ms.structure(flexure))
    for analysis in ANALYSES[::2]:
        with pytest.raises(ms.ModelError, match="rigid structure"):
            analysis(flexure)


def test_no_branch_is_offered_to_a_mechanism_that_finds_its_own():
    with pytest.raises(ms.ModelError, match="finds its own branch"):
        other_branches(made_real(ms.load("paradoxical"), ["M"]), 1.0)
