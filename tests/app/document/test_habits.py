from importlib import resources
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtWidgets import QFileDialog, QMessageBox

from mechsim_app.shell.window import MainWindow
from mechsim_core import Model, assemble, load, presets
from mechsim_core.model.edits import edit
from mechsim_core.model.expressions import units

pytestmark = pytest.mark.slow

Button = QMessageBox.StandardButton


def change(window, changes):
    window.document.apply(edit(window.document.model, changes), "Edit")


def open_box(window):
    return next((box for box in window.findChildren(QMessageBox) if box.isVisible()), None)


def plotted_force(window):
    panes = window.plots.views["Reactions"].chart.figure.panes
    return np.median(panes[0].curves[0].y) if panes else None


@pytest.fixture
def save_under(monkeypatch):
    return lambda path: monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))


def test_saving_keeps_comments_and_lists_the_file(window, rotor):
    rotor.write_text(f"# my rotor\n{rotor.read_text()}")
    window.open(str(rotor))
    change(window, {"parameters.w": "2*30 rpm"})
    assert window.isWindowModified()
    window.commands["save"].trigger()
    assert "# my rotor" in rotor.read_text() and load(rotor).parameters["w"] == "2*30 rpm"
    assert not window.isWindowModified() and window.files.recent == [str(rotor)]
    window.commands["undo"].trigger()
    assert window.isWindowModified()


def test_a_preset_is_saved_as_a_new_file(window, save_under, tmp_path):
    window.open("four-bar")
    change(window, {"name": "Mine"})
    save_under(resources.files("mechsim_resources.presets") / "mine.toml")
    assert not window.files.save() and "never overwritten" in open_box(window).text()
    save_under(tmp_path / "mine")
    assert window.files.save() and load(tmp_path / "mine.toml").name == "Mine"


@pytest.mark.parametrize(
    ("answer", "speed", "goes_on"), [(Button.Save, 5, True), (Button.Discard, 3, True), (Button.Cancel, 3, False)]
)
@pytest.mark.parametrize("command", ["new", "quit"])
def test_unsaved_work_is_asked_about(window, rotor, command, answer, speed, goes_on):
    window.open(str(rotor))
    change(window, {"parameters.w": 5})
    window.commands[command].trigger()
    open_box(window).button(answer).click()
    assert load(rotor).parameters["w"] == speed
    assert (window.document.model == Model() or not window.isVisible()) == goes_on


def test_a_failed_save_stops_the_close(window, save_under, tmp_path):
    change(window, {"name": "Mine"})
    save_under(tmp_path / "missing" / "mine.toml")
    window.close()
    open_box(window).button(Button.Save).click()
    assert window.isVisible() and "folder does not exist" in open_box(window).text()


def test_a_dropped_half_built_model_opens_without_a_dialog(window, qtbot, rotor):
    rotor.write_text(rotor.read_text().replace('joint = "O"', 'joint = "gone"'))
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(rotor))])
    keys = Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, keys))
    qtbot.waitUntil(lambda: window.session.error is not None)
    assert "arm" in window.document.model.bodies and not open_box(window)


def test_the_clipboard_commands_are_one_step_each(window):
    window.open("four-bar")
    first = window.document.model
    window.document.select([("bodies", "crank")])
    counts = []
    for command in ("copy", "paste", "duplicate", "cut", "paste", "delete"):
        window.commands[command].trigger()
        counts.append(len(window.document.model.bodies))
    assert counts == [3, 4, 5, 4, 5, 4]
    for _ in range(5):
        window.commands["undo"].trigger()
    assert window.document.model == first and not window.commands["undo"].isEnabled()
    QGuiApplication.clipboard().setText("a shopping list")
    window.commands["paste"].trigger()
    assert window.document.model == first and "Cannot paste" in window.status.currentMessage()


def test_the_status_bar_counts_a_redundant_constraint(window, qtbot):
    window.open(str(Path(__file__).parents[2] / "known/models/third-crank.toml"))
    qtbot.waitUntil(lambda: "Mobility 2" in window.status.counts.text(), timeout=30_000)  # the cranks, and a free tail
    assert "Redundant constraints 1" in window.status.counts.text()


def test_plots_follow_an_endless_drag_and_are_never_blank(window, qtbot, rotor):
    window.open(str(rotor))
    qtbot.waitUntil(lambda: plotted_force(window) == pytest.approx(9))
    seen, speed = set(), 3.0

    def drag_on():
        nonlocal speed
        speed += 0.01
        window.document.preview(edit(window.document.model, {"parameters.w": speed}))
        seen.add(plotted_force(window))
        return len(seen) > 3

    qtbot.waitUntil(drag_on, timeout=30_000)
    window.document.commit("Drag")
    assert None not in seen
    qtbot.waitUntil(lambda: plotted_force(window) == pytest.approx(2 * speed**2 * 0.5))


def test_a_new_description_leaves_the_run_alone(window, first_page, rotor):
    window.open(str(rotor))
    history = first_page()
    window.playback.scrub(1)
    change(window, {"description": "A rotor", "view.traces": ["arm.P"]})
    assert window.session.history is history and window.playback.time == 1


def test_plots_use_the_display_units(window, qtbot, rotor):
    window.open(str(rotor))
    qtbot.waitUntil(lambda: plotted_force(window) == pytest.approx(9))
    window.units.choose(units.FORCE, "kN")
    assert plotted_force(window) == pytest.approx(0.009)
    assert window.plots.views["Reactions"].chart.figure.panes[0].label == "kN"


@pytest.mark.parametrize("name", presets())
def test_the_poses_read_from_a_run_are_those_of_assembly(window, first_page, name):
    window.open(name)
    first_page()
    for body, pose in assemble(load(name)).items():
        assert window.session.poses[body] == pytest.approx(pose, abs=1e-6)


def test_the_layout_is_remembered_and_can_be_reset(window, qtbot):
    first = window.side.width()
    window.arrangement.columns.moveSplitter(first + 40, 1)
    window.close()
    again = MainWindow()
    qtbot.addWidget(again)
    again.resize(window.size())
    again.show()
    assert again.side.width() == first + 40
    again.commands["layout"].trigger()
    assert again.side.width() == pytest.approx(first, abs=2)
