"""Colouring the bars by their stress."""

import math

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_app.canvas.painting.stress import StressColours
from mechsim_app.widgets.theme import LIGHT
from mechsim_core.model.expressions.units import PRESSURE

MODEL = ms.load("third-crank")
TIMES = np.linspace(0, 1, 1000)


def test_a_bar_darkens_with_its_stress_on_a_scale_that_a_spike_does_not_set():
    colours, spiked = StressColours(MODEL), np.where(np.abs(TIMES - 0.5) < 0.003, 1e12, 9e6)
    row = {"crank0.stress": 0.0, "crank1.stress": 9e6, "crank2.stress": 1e12, "bar.stress": math.nan}
    fills = colours.fills(row, {"t": TIMES, "crank0.stress": spiked}, LIGHT)
    assert colours.top == 30e6
    shades = [fills[name.partition(".")[0]][0].lightness() for name in row]
    assert shades[0] > shades[1] > shades[2] == shades[3]
    assert colours.notes(row, ["G0"]) == ["Indeterminate: crank0", "Unbounded: bar", "Off the scale: crank2"]


def test_the_legend_says_why_nothing_is_coloured():
    assert not StressColours(MODEL).fills({}, {}, LIGHT)
    assert StressColours(MODEL).notes({}, ()) == ["Shown during a run"]
    assert StressColours(ms.Model()).notes({}, ()) == ["No body has the shape of a bar"]


@pytest.mark.slow
def test_the_view_menu_switches_it_in_the_display_unit(window):
    canvas = window.stage.canvas
    plain = canvas.grab().toImage()
    window.commands["stress"].trigger()
    assert canvas.options.stress == ("MPa", 1e6)
    assert canvas.grab().toImage() != plain
    window.units.choose(PRESSURE, "kPa")
    assert canvas.options.stress == ("kPa", 1e3)
    window.commands["stress"].trigger()
    assert canvas.options.stress is None
