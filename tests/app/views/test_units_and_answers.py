"""The analyses answer in the display units, in plain words, and with no rounding noise."""

import json
import math
import re

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_app.cli import main
from mechsim_app.commands.modes import static_rows
from mechsim_app.views.cycle_figures import cycle_figure, cycle_topics
from mechsim_core.model.expressions import units
from tests.core.analysis.test_cycle_output import lifter
from tests.mechanisms import motor

pytestmark = pytest.mark.slow


@pytest.fixture
def view(window, qtbot):
    def show(preset, title):
        window.open(preset)
        window.analyses.show_view(title)
        shown = window.analyses.currentWidget()
        qtbot.waitUntil(lambda: shown.result is not None, timeout=60_000)
        return shown

    return show


def test_the_cycle_follows_the_units_and_the_chosen_output(view, window, qtbot):
    shown = view("quick-return", "Cycle")
    assert "Stroke: 550 mm. Time ratio: 2." in shown.answers.text()
    window.units.choose(units.LENGTH, "cm")
    pane = shown.chart.figure.panes[0]
    assert "Stroke: 55 cm." in shown.answers.text()
    assert (pane.label, np.ptp(pane.curves[0].y)) == ("cm", pytest.approx(55, abs=0.01))
    shown.output.setCurrentText("C")
    shown.output.activated.emit(shown.output.currentIndex())
    qtbot.waitUntil(lambda: "Swing: 60°." in shown.answers.text(), timeout=60_000)


def test_the_configuration_space_follows_the_units(view, window):
    shown = view("paradoxical", "Configuration space")
    window.units.choose(units.ANGLE, "rad")
    figure = shown.chart.figure
    assert (figure.x_label, figure.x_range) == ("angle ξ, rad", (-math.pi, math.pi))
    assert max(np.nanmax(curve.x) for curve in figure.panes[0].curves) == pytest.approx(math.pi, abs=0.1)


def test_the_modes_follow_the_units(view, window):
    shown = view("two-sliders", "Modes")
    window.units.choose(units.STIFFNESS, "N/mm")
    assert f"{shown.result.stiffness[0, 0] / 1000:.5g} N/mm" in shown.page.toPlainText()


@pytest.mark.parametrize("preset", ["follower-forces", "two-sliders", "slider-crank", "four-bar"])
def test_no_static_value_is_rounding(preset):
    for _, text in static_rows(ms.modes(ms.edit(ms.load(preset), {"drivers": None, "view": None}))):
        assert not re.search(r"e-[1-9]\d|^-0[ °]", text)


@pytest.mark.parametrize("speed", [0, 0.1, "0.01*sin(pi*t)", "1e-5*sin(pi*t)"])
def test_a_cylinders_reactions_fill_the_plot(speed):
    figure = cycle_figure(ms.cycle(lifter(drivers=motor(speed, "ram")), "ram", 720), "Reactions")
    assert len(figure.panes) == 2
    for pane in figure.panes:
        for curve in pane.curves:
            is_seen = (curve.y >= pane.y_range[0]) & (curve.y <= pane.y_range[1])
            assert np.ptp(curve.x[is_seen]) > 0.9 * np.ptp(figure.x_range)


@pytest.mark.parametrize("preset", ["planetary", "double-four-bar", "slider-crank"])
def test_no_axis_of_a_cycle_magnifies_rounding(preset):
    model = ms.load(preset)
    found = ms.cycle(model, next(iter([*(driver.joint for driver in model.drivers.values()), *model.initial])), 36)
    for topic in cycle_topics(found):
        assert all(np.ptp(pane.y_range) > 1e-8 for pane in cycle_figure(found, topic).panes), topic


def test_the_command_gives_the_outputs_figures(capsys):
    assert main(["cycle", "planetary", "--joint", "input", "--steps", "2"]) == 0
    assert "Gear ratio: 5 : 1." in capsys.readouterr().out
    assert main(["cycle", "quick-return", "--joint", "O", "--output", "C", "--steps", "2", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["output"]["stroke"] == pytest.approx(math.pi / 3)
