import multiprocessing
import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMessageBox

from mechsim_app.live import runner, session
from mechsim_app.shell.window import MainWindow
from mechsim_app.widgets.picker import Picker
from mechsim_core import load, presets, run, with_parameters

pytestmark = pytest.mark.slow


def enter(window, name, text):
    window.document.apply(with_parameters(window.document.model, {name: text}), "Set")


@pytest.mark.parametrize("name", presets())
def test_a_preset_moves_and_exports_what_it_shows(
    name, window, qtbot, first_page, export, confirm, tmp_path, read_table
):
    window.open(name)
    history = first_page()
    qtbot.waitUntil(lambda: window.playback.time > 0)
    assert not window.stage.notice.isVisible()
    for title, switch in window.plots.switches.items():
        switch.setChecked(True)
        window.plots.views[title].redraw()
        may_be_empty = title == "Branches" or (title == "Motor" and not window.document.model.drivers)
        assert window.plots.views[title].chart.figure.panes or may_be_empty

    dialog = export("table", tmp_path / "out.csv")
    dialog.dt.setText(f"{window.session.duration} / 100")
    confirm(dialog)
    table = read_table(tmp_path / "out.csv")
    expected = run(load(name), dt=window.session.duration / 100)
    for joint in window.session.model.joints:
        exported = table[f"{joint}.f [N]"]
        assert exported == pytest.approx(expected[f"{joint}.f"], rel=1e-12, nan_ok=True)
        shown = [history.row_at(time)[f"{joint}.f"] for time in table["t [s]"][1:-1]]
        assert shown == pytest.approx(exported[1:-1], rel=1e-6, abs=1e-6, nan_ok=True)


def test_an_edited_parameter_reaches_the_export(
    window, qtbot, first_page, export, confirm, rotor, tmp_path, read_table
):
    window.open(str(rotor))
    enter(window, "w", "60 rpm")
    first_page()
    confirm(export("table", tmp_path / "out.csv"))
    assert read_table(tmp_path / "out.csv")["O.f [N]"] == pytest.approx(2 * (2 * np.pi) ** 2 * 0.5)


def test_a_bad_parameter_is_explained_and_changes_nothing(window, qtbot, first_page, rotor):
    window.open(str(rotor))
    history = first_page()

    def type_in(text):
        field = window.side.parameters.editors["parameters", "r"]
        field.setText(text)
        qtbot.keyClick(field, Qt.Key.Key_Return)

    for _ in range(2):
        type_in("2 kg")
        assert window.side.parameters.problem.isVisible() and "mass" in window.side.parameters.problem.text()
    assert window.session.history is history
    type_in("2 m")
    assert not window.side.parameters.problem.isVisible()


def test_lengthening_the_wheel_opens_the_crossings(window, qtbot, first_page):
    window.open("paradoxical")
    assert {event.kind for event in first_page().events} == {"singular"}
    enter(window, "eps", "0.1 mm")
    assert {event.kind for event in first_page().events} == {"near-singular"}


def test_an_event_is_a_click_away_and_lights_its_links(window, qtbot, first_page):
    window.open("paradoxical")
    event = first_page().events[1]
    window.side.lists.setCurrentWidget(window.side.events)
    place = window.side.events.visualItemRect(window.side.events.topLevelItem(1)).center()
    qtbot.mouseClick(window.side.events.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert (window.playback.time, window.playback.is_playing) == (event.time, False)
    assert window.stage.canvas.picture.highlight == {"wheel", "link"}


def test_the_controls_move_the_playhead(window, qtbot, first_page, rotor):
    window.open(str(rotor))
    history, playback = first_page(), window.playback
    chart = window.plots.views["Reactions"].chart
    qtbot.waitUntil(lambda: bool(chart.figure.panes))
    middle = QPoint(chart.width() // 2 + 24, chart.height() // 2)
    qtbot.mouseClick(chart.childAt(middle), Qt.MouseButton.LeftButton, pos=middle)
    assert playback.time == pytest.approx(1, abs=0.03) and not playback.is_playing
    assert window.stage.canvas.picture.frame.row["arm.angle"] == pytest.approx(3 * playback.time)
    before = playback.time
    window.commands["forward"].trigger()
    assert playback.time == pytest.approx(before + 1 / 30)
    window.transport.scrubber.setValue(window.transport.scrubber.maximum() // 4)
    assert playback.time == pytest.approx(history.span.end / 4)
    window.commands["reset"].trigger()
    assert playback.time == 0


def test_the_chooser_changes_the_curves(window, first_page, rotor):
    window.open(str(rotor))
    first_page()
    view = window.plots.views["Reactions"]
    view.button.click()
    view.findChild(Picker).choose({"O.fx", "motor.effort"})
    assert [(pane.label, pane.curves[0].label) for pane in view.chart.figure.panes] == [
        ("N", "O.fx"),
        ("N·m", "motor.effort"),
    ]


def test_a_long_run_forgets_its_start_and_can_be_reset(window, qtbot, monkeypatch, first_page, rotor):
    monkeypatch.setattr(runner, "HISTORY_BYTES", 1e6)
    window.open(str(rotor))
    window.playback.set_speed(200)
    history = first_page()
    qtbot.waitUntil(lambda: window.playback.time > 30, timeout=30_000)
    assert 0 < history.span.start <= window.playback.time
    assert len(history) * len(history.channels) * 8 <= 1e6
    window.playback.set_playing(False)
    window.playback.reset()
    assert first_page().span.start == 0


def test_a_lock_up_stops_the_playback_and_says_why(window, qtbot, first_page):
    window.open("four-bar")
    enter(window, "a", "180 mm")
    stop = first_page().stop
    qtbot.waitUntil(lambda: not window.playback.is_playing)
    assert window.playback.time == pytest.approx(stop.time)
    assert window.stage.notice.isVisible() and f"{stop.time:.6g}" in window.stage.notice.text()
    assert window.stage.canvas.picture.highlight == set(stop.parts)
    enter(window, "a", "100 mm")
    assert window.playback.is_playing and not window.stage.notice.isVisible()


def test_a_model_that_cannot_assemble_is_shown_and_can_be_mended(window, qtbot, first_page):
    window.open("four-bar")
    enter(window, "d", "2 m")
    qtbot.waitUntil(window.stage.notice.isVisible)
    assert window.stage.canvas.picture.highlight == set(window.session.error.parts) != set()
    enter(window, "d", "0.3 m")
    first_page()
    assert not window.stage.notice.isVisible()


def test_a_bad_file_leaves_the_open_model_running(window, first_page, rotor):
    window.open("four-bar")
    history = first_page()
    rotor.write_text("format = 1\ngravety = [0, 1]")
    window.open(str(rotor))
    assert "gravety" in window.findChild(QMessageBox).text()
    assert window.session.history is history


def test_switching_and_closing_mid_run_leave_no_thread(window, qtbot, first_page):
    for name in presets():
        window.open(name)
        qtbot.wait(20)
    assert first_page().model == load(name)
    window.close()
    window.session.wait()
    assert "solver" not in [thread.name for thread in threading.enumerate()]


@pytest.mark.parametrize("is_closed_early", [False, True])
def test_the_first_compile_is_announced_and_can_be_left(qtbot, monkeypatch, kernels, is_closed_early):
    monkeypatch.setattr(session, "is_compiled", lambda: False)
    window = MainWindow()
    qtbot.addWidget(window)
    window.show()
    window.open("four-bar")
    assert window.stage.notice.isVisible() and "Compiling" in window.stage.notice.text()
    if not is_closed_early:
        qtbot.waitUntil(lambda: window.playback.time > 0, timeout=60_000)
        assert not window.stage.notice.isVisible()
    window.close()
    assert not multiprocessing.active_children()
