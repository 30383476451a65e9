"""From a preset to a flexible link or a loose slider, in the inspector."""

import pytest

import mechsim_core as ms
from mechsim_app.properties.parts.play import SIZED
from tests.app.properties.test_play_fields import cells, typed

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("qapp")]

CONROD = ("bodies", "conrod")


def test_a_link_with_no_shape_is_told_how_to_bend():
    model = ms.load("slider-crank")
    assert "bar" in cells(model, CONROD)["bending"].value
    assert "bending" not in cells(model, ("bodies", "piston"))
    assert "flexible" in cells(typed(model, ("shape", "bar"), part=CONROD), CONROD)


@pytest.mark.parametrize("shape", ["bar", "plate", "disc"])
def test_only_a_disc_is_given_a_radius(shape):
    body = typed(ms.load("slider-crank"), ("shape", shape), part=CONROD).bodies["conrod"]
    assert (body.radius is not None) == (shape == "disc")


@pytest.mark.parametrize(
    ("name", "guide"), [("slider-crank", "guide"), ("piston-force", "guide"), ("quick-return", "ways")]
)
def test_the_guide_of_a_preset_takes_play(name, guide):
    model = typed(ms.load(name), ("contact", SIZED), part=("joints", guide))
    assert ms.run(model, time=1e-3)["t"][-1] == pytest.approx(1e-3)


def test_the_form_keeps_its_place_when_a_switch_unfolds_more_of_it(window, qtbot):
    window.open("four-bar-flexible")
    form = window.side.inspector
    window.document.select([("bodies", "coupler")])
    bar = form.verticalScrollBar()
    qtbot.waitUntil(lambda: form.isVisible() and bar.maximum() > 100)
    bar.setValue(100)
    for _ in range(2):
        form.editors["bodies", "coupler", "flexible"].click()
        qtbot.wait(20)
        assert bar.value() == 100
    window.document.select([("bodies", "crank")])
    assert bar.value() == 0
