import math

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt

from mechsim_core import edit, load
from mechsim_core.model.expressions import units
from mechsim_core.model.restructuring import delete, rename

pytestmark = pytest.mark.slow


@pytest.fixture
def plots(window, first_page, rotor, qtbot):
    """The rotor under gravity: its motor gives 10 cos 3t, and its pin carries 9 + 20 N at the bottom."""
    window.open(str(rotor))
    window.document.apply(edit(load(rotor), {"gravity": [0, -10], "run.time": 2.5}), "Edit")
    first_page()
    qtbot.waitUntil(lambda: bool(window.plots.views["Reactions"].chart.figure.panes))
    for view in window.plots.views.values():
        view.redraw()
    return window.plots


def texts(writing):
    return [words.text for words in writing.words]


def shown(window):
    return [title for title, switch in window.plots.switches.items() if switch.isChecked()]


def test_the_values_at_the_playhead_are_in_the_display_units(window, plots):
    window.playback.scrub(1)
    assert texts(plots.views["Motor"].chart.readout) == ["at 1.000 s", "━ −9.9 N·m"]
    window.units.choose(units.TORQUE, "N*mm")
    assert texts(plots.views["Motor"].chart.readout)[1] == "━ −9900 N·mm"


def test_the_pointer_reads_values_and_leaves_the_playhead(window, plots, qtbot):
    window.playback.scrub(1)
    chart = plots.views["Motor"].chart
    place = QPoint(chart.width() // 3 + 20, chart.height() // 2)
    qtbot.mouseMove(chart.childAt(place), place + QPoint(1, 0))
    qtbot.mouseMove(chart.childAt(place), place)
    qtbot.waitUntil(lambda: bool(chart.pointer_tag.words))
    angle, torque = (text.replace("−", "-").split() for text in texts(chart.pointer_tag))
    assert float(torque[2]) == pytest.approx(10 * math.cos(math.radians(float(angle[0]))), abs=0.02)
    assert window.playback.time == 1


def test_a_click_on_a_peak_goes_there_and_lights_the_joint(window, plots, qtbot):
    chart = plots.views["Reactions"].chart
    (labels,) = chart.peak_labels
    assert texts(labels) == ["29 N"]
    place = labels.mapToScene(QPointF(labels.words[0].box.center())).toPoint()
    qtbot.mouseClick(chart.childAt(place), Qt.MouseButton.LeftButton, pos=place)
    assert window.playback.time == pytest.approx(math.pi / 2, abs=0.002) and not window.playback.is_playing
    assert window.document.selection == (("joints", "O"),)


def test_the_choice_is_saved_and_the_run_goes_on(window, plots, first_page, rotor):
    history = window.session.history
    window.playback.scrub(1)
    plots.switches["Energy"].trigger()
    plots.switches["Motor"].trigger()
    plots.views["Reactions"].choose(["O.fy"])
    assert window.session.history is history and window.playback.time == 1
    chosen = shown(window)
    window.files.save()
    window.document.undo()
    window.document.undo()
    assert "Motor" in shown(window) and plots.views["Reactions"].choice == ["O.f"]
    window.document.open(load(rotor))
    first_page()
    assert shown(window) == chosen and "Motor" not in chosen and plots.views["Reactions"].choice == ["O.fy"]


def test_a_new_motor_shows_its_torque_whatever_was_chosen_before(window, first_page, rotor):
    window.document.open(edit(load(rotor), {"drivers": None}))
    first_page()
    window.plots.switches["Channels"].trigger()
    assert "Motor" not in shown(window)
    window.document.apply(edit(window.document.model, {"drivers.motor": {"joint": "O", "speed": 7}}), "Add")
    first_page()
    assert {"Motor", "Channels"} <= set(shown(window))


def test_the_choice_follows_a_renaming_and_a_deletion():
    model = edit(load("four-bar"), {"view.curves": {"reactions": ["A.fx", "O.f"], "branches": ["B"]}})
    assert rename(model, ("joints", "B"), "knee").view.curves["branches"] == ("knee",)
    assert delete(model, [("joints", "A")]).view.curves["reactions"] == ("O.f",)
