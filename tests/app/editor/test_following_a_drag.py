"""What the rest of the window shows while a point is held."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from mechsim_app.live import session as sessions
from mechsim_core import Simulation, with_parameters
from tests.app.user import User

pytestmark = pytest.mark.slow


def hold_a_point(window, first_page):
    user = User(window)
    window.open("zhivago")
    first_page()
    window.editor.bench.rewind()
    window.editor.set_snap(False)
    start = user.place("AB.B")
    user.hold(start, start + 20)
    return user, start


def assert_plots_are_of_the_model(window):
    stretch = Simulation(window.document.model).advance(window.session.duration)
    for chart in (window.plots.views["Reactions"].chart, window.selected.chart):
        readings = chart.figure.read_curves[0].readings
        fresh = stretch.sample(readings.times, [readings.channel])[readings.channel]
        assert len(fresh) > 1000 and np.allclose(readings.values, fresh, rtol=1e-9)


def test_a_quick_run_is_shown_with_its_drawing(window, first_page, monkeypatch, qtbot):
    monkeypatch.setattr(sessions, "_QUICK_SECONDS", 30)
    user, start = hold_a_point(window, first_page)
    first_page()
    window.playback.timer.stop()
    before = window.document.model
    qtbot.mouseMove(user.canvas, user.pixel(start + 20j))
    QApplication.processEvents()
    assert window.document.in_gesture and window.document.model != before
    assert_plots_are_of_the_model(window)
    user.let_go(start)


def test_a_slow_run_follows_its_drawing(window, first_page, monkeypatch, qtbot):
    monkeypatch.setattr(sessions, "_QUICK_SECONDS", 0)
    user, start = hold_a_point(window, first_page)
    first_page()
    qtbot.mouseMove(user.canvas, user.pixel(start + 20j))
    assert user.canvas.picture.scene.model is window.document.model and window.session.history is None
    qtbot.waitUntil(lambda: window.session.latest.model is window.document.model)
    assert_plots_are_of_the_model(window)
    user.let_go(start)


def test_a_form_that_was_out_of_sight_catches_up_as_it_comes_into_it(window):
    window.open("four-bar")
    side = window.side
    side.values.setCurrentWidget(side.inspector)
    window.document.preview(with_parameters(window.document.model, {"a": "33 mm"}))
    side.values.setCurrentWidget(side.parameters)
    assert side.parameters.editors["parameters", "a"].text() == "33 mm"
