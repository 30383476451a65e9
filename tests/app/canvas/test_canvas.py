"""The canvas widget, judged by its pixels."""

import math

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QImage

from mechsim_app.canvas.arrows import Arrow
from mechsim_app.canvas.frame import channels_needed
from mechsim_app.canvas.widget import Canvas
from mechsim_app.export.pictures import image_of, of_picture
from mechsim_app.live.history import Recorder
from mechsim_app.widgets.theme import DARK, LIGHT
from mechsim_core import assemble, edit, load, presets, run
from mechsim_core.model.channels import flexible_bars
from mechsim_core.model.document import Model


@pytest.fixture
def canvas(qtbot):
    widget = Canvas()
    qtbot.addWidget(widget)
    widget.resize(800, 600)
    return widget


def pixels_of(image, colour):
    values = np.array(image.convertToFormat(QImage.Format.Format_RGB32).constBits()).view(np.uint32)
    return int(np.count_nonzero(values == QColor(colour).rgb()))


def show_run(canvas, model, time):
    if flexible_bars(model):  # only a history has their centre lines
        history = Recorder(model, time).run(lambda _: None)
        columns = {name: history.columns(history.span)[name] for name in channels_needed(model)}
    else:
        result = run(model, time, time / 100, channels=channels_needed(model))
        columns = {name: result[name] for name in result.channels}
    row = {name: float(column[-1]) for name, column in columns.items()}
    canvas.set_model(model, assemble(model))
    canvas.set_history(columns)
    canvas.set_frame(row)
    return row, columns


@pytest.mark.parametrize("name", presets())
def test_each_preset_is_drawn_where_the_solver_has_it(canvas, name):
    model = edit(load(name), {"view.magnify": 1})
    row, _ = show_run(canvas, model, 0.3)
    canvas.set_arrows(set(Arrow))
    for point in model.point_names():
        place = canvas.picture.frame.point(point)
        assert canvas.view.shows(canvas.view.to_screen(place))
        if f"{point}.x" in row:
            assert place == pytest.approx(complex(row[f"{point}.x"], row[f"{point}.y"]))
    assert pixels_of(canvas.grab().toImage(), LIGHT.paper) < 0.97 * 800 * 600


@pytest.mark.parametrize("changes", [{}, {"ground.points": {"O": [1, 2]}}, {"bodies.bare": {}}])
def test_an_empty_model_is_drawn(canvas, changes):
    canvas.set_theme(DARK)
    canvas.set_model(edit(Model(), changes))
    canvas.set_arrows(set(Arrow))
    canvas.set_history({"t": np.empty(0)})
    canvas.set_frame({"t": 0})
    canvas.zoom(2)
    assert pixels_of(canvas.grab().toImage(), DARK.paper) > 0.5 * 800 * 600


def test_unbounded_and_indeterminate_reactions_look_different(canvas):
    row, _ = show_run(canvas, load("paradoxical"), 0.2)
    canvas.set_arrows({Arrow.REACTION})
    plain = canvas.grab().toImage()
    canvas.set_indeterminate(["M"])
    assert canvas.grab().toImage() != plain
    canvas.set_frame(row | {"M.fx": math.nan, "M.fy": math.nan})
    assert pixels_of(plain, LIGHT.error) == 0 < pixels_of(canvas.grab().toImage(), LIGHT.error)


def test_a_highlight_comes_and_goes(canvas):
    canvas.set_model(load("paradoxical"))
    canvas.set_highlight(["O1", "D", "M"])
    assert pixels_of(canvas.grab().toImage(), LIGHT.warning) > 0
    canvas.set_highlight([])
    assert pixels_of(canvas.grab().toImage(), LIGHT.warning) == 0


def test_dragging_pans_and_fit_comes_back(canvas, qtbot):
    canvas.set_model(load("four-bar"))
    canvas.show()
    before = canvas.view.to_screen(0j)
    qtbot.mousePress(canvas, Qt.MouseButton.LeftButton, pos=QPoint(100, 100))
    qtbot.mouseMove(canvas, QPoint(160, 130))
    qtbot.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=QPoint(160, 130))
    assert canvas.view.to_screen(0j) == pytest.approx(before + 60 + 30j)
    canvas.set_model(load("four-bar"), keep_view=True)
    assert canvas.view.to_screen(0j) == pytest.approx(before + 60 + 30j)
    canvas.fit()
    assert canvas.view.to_screen(0j) == pytest.approx(before)


def test_an_image_has_the_size_asked_for_and_the_traces(canvas):
    show_run(canvas, load("zhivago"), 1)
    image = image_of(of_picture(canvas.picture, canvas.options), (1801, 1200))
    assert image.size().toTuple() == (1801, 1200)
    assert pixels_of(image, LIGHT.series[0]) > 100
