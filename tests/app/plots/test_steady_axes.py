from dataclasses import replace

import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QRect

from mechsim_app.plots.chart import Chart
from mechsim_app.plots.figure import Curve, Figure, Marks, Pane
from mechsim_app.widgets.theme import LIGHT

TIMES = np.array([0, 0.5, 1])


def ramp(top, marks=()):
    return Figure("Ramp", (0, 1), [Pane("N", (0, top), [Curve("f", TIMES, top * TIMES, TIMES, 0)], list(marks))])


@pytest.fixture
def chart(qtbot):
    chart = Chart(LIGHT)
    qtbot.addWidget(chart)
    chart.show()
    chart.draw(ramp(10))
    return chart


def box_of(chart):
    return chart.findChild(pg.GraphicsLayoutWidget).getItem(0, 0).vb


def test_a_drag_leaves_the_axes_still_and_they_fit_again_after_it(chart, qtbot):
    box, items = box_of(chart), box_of(chart).allChildren()
    chart.draw(ramp(8), is_passing=True)
    assert box.viewRange()[1] == [0, 10] and box.allChildren() == items
    assert [0, 4, 8] in [list(item.yData) for item in items if isinstance(item, pg.PlotCurveItem)]
    qtbot.waitUntil(lambda: box.viewRange()[1] == [0, 8])


@pytest.mark.parametrize("top", [0.1, 11, 1000])
def test_a_passing_curve_is_neither_cut_nor_flattened(chart, top):
    chart.draw(ramp(top), is_passing=True)
    low, high = box_of(chart).viewRange()[1]
    assert low <= 0 and top <= high and high - low < 2 * top


def test_an_unbounded_curve_keeps_the_range_that_it_runs_out_of(chart):
    chart.draw(ramp(8, [Marks("unbounded", "▲", [1], [7.7])]), is_passing=True)
    assert box_of(chart).viewRange()[1] == [0, 8]


def test_the_heading_is_painted_for_every_figure(chart):
    def heading():
        return chart.grab(QRect(0, 0, 100, 20)).toImage()

    first = heading()
    chart.draw(replace(ramp(10), title="Another"))
    assert heading() != first
    chart.draw(ramp(10))
    assert heading() == first
