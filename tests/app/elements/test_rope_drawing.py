"""Drawing a rope, and what the canvas and the inspector show of it."""

import pytest

import mechsim_core as ms
from mechsim_app.canvas.frame import Frame
from mechsim_app.editor.building.catalogue import ENTRIES
from mechsim_app.editor.building.draft import built
from mechsim_app.editor.snapping import snap
from mechsim_app.elements import scene_of
from mechsim_core.model.checks import problems


def drawn(model, tool, *places):
    scene = scene_of(model)
    spots = [snap(Frame(scene, scene.start), place, 2000) for place in places]
    return built(ENTRIES[tool].builder, scene, 0.01, spots)[0]


def hoist():
    return drawn(drawn(ms.Model(), "disc", 0j, 0.05 + 0j), "rope", -0.05 + 0.3j, 0j, 0.05 + 0.3j)


def test_a_disc_on_the_way_is_a_pulley_that_the_strands_touch():
    model = hoist()
    scene = scene_of(model)
    assert not problems(model)
    ends = [end for strand in scene.joints["rope"].segments(scene.start) for end in strand]
    assert ends == pytest.approx([-0.05 + 0.3j, -0.05, 0.05, 0.05 + 0.3j])


def test_the_motor_tool_puts_a_winch_on_it():
    assert drawn(hoist(), "motor", -0.05 + 0.15j).drivers["winch"].joint == "rope"


@pytest.mark.parametrize("tool", ["stops", "friction"])
def test_it_takes_no_stops_or_friction(tool):
    with pytest.raises(ms.ModelError, match="a pin"):
        drawn(hoist(), tool, -0.05 + 0.15j)
