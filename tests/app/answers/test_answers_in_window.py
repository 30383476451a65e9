"""The table of loads, the selection's curves and the diagrams, in the window."""

import threading

import numpy as np
import pytest

from mechsim_app.answers.diagrams import marked_actions
from mechsim_app.answers.table import NOTE, PEAK, UNIT
from mechsim_app.canvas.painting.free_body import value_rows
from mechsim_core.analysis.sizing import report as sizing
from mechsim_core.model.edits import edit
from mechsim_core.model.expressions.units import FORCE
from mechsim_core.solver.cancelling import checkpoint

pytestmark = pytest.mark.slow


@pytest.fixture
def cells(window, qtbot):
    def wait():
        table = window.loads
        qtbot.waitUntil(lambda: bool(table.rows), timeout=60_000)
        items = (table.list.topLevelItem(index) for index in range(len(table.rows)))
        return {item.text(0): [item.text(column) for column in range(NOTE + 1)] for item in items}

    return wait


def test_the_table_follows_edits_and_units_and_never_shows_old_numbers(window, rotor, cells):
    assert window.loads.isHidden()
    window.open(str(rotor))
    assert cells()["O"] == ["O", "9", "9", "9", "N", "worst bearing"]
    assert cells()["motor"][PEAK] == "0"
    window.document.apply(edit(window.document.model, {("parameters", "w"): 6}), "Speed")
    assert not any(window.loads.list.topLevelItem(1).text(column) for column in range(NOTE + 1))
    assert cells()["O"][PEAK] == "36"
    window.units.choose(FORCE, "kN")
    assert (cells()["O"][PEAK], cells()["O"][UNIT]) == ("0.036", "kN")
    report = window.reporter.outcome
    window.document.apply(edit(window.document.model, {("name",): "Rotor"}), "Name")
    assert window.reporter.outcome is report


def test_an_edit_cancels_the_work(window, rotor, cells, qtbot, monkeypatch):
    began, real = threading.Event(), sizing.report_in_stages

    def endless_at_first(model):
        assert threading.current_thread() is not threading.main_thread()
        began.set()
        while model.parameters["w"] == 3:
            checkpoint()
        return real(model)

    monkeypatch.setattr(sizing, "report_in_stages", endless_at_first)
    window.open(str(rotor))
    qtbot.waitUntil(began.is_set, timeout=60_000)
    window.document.apply(edit(window.document.model, {("parameters", "w"): 6}), "Speed")
    assert cells()["O"][PEAK] == "36"


def test_marks_stay(window, cells):
    window.open("planetary")
    assert cells()["sun1"][NOTE] == "indeterminate"
    assert cells()["motor"][NOTE] == ""
    window.open("third-crank")
    assert cells()["G0"][PEAK:] == ["∞", "–", "–", "N", "unbounded"]
    row = next(row for row in window.loads.rows if row.name == "G0")
    window.loads.peak_chosen.emit(row.joint, row.figures.time)
    assert window.selected.polar.locus.is_unbounded
    assert window.selected.polar.locus.is_indeterminate
    actions = marked_actions("crank0", window.stage.canvas.picture.frame, window.session.history)
    values = value_rows(actions, 1, window.units)
    assert (values[0][0], values[-1][0]) == ("∞", "–")
    window.document.select([("bodies", "crank0")])
    window.grab()


def test_a_peak_beyond_the_computed_rows_is_reached(window, rotor, first_page, qtbot):
    window.open(str(rotor))
    assert first_page().span.end < 21
    window.stage.point_at("O", 21)
    qtbot.waitUntil(lambda: window.playback.time == 21, timeout=60_000)
    assert window.stage.canvas.picture.highlight == {"O"}


def test_the_polar_plot_is_in_the_axes_of_either_body(window, rotor, first_page):
    window.open(str(rotor))
    first_page()
    window.document.select([("joints", "O")])
    assert window.selected.polar.locus.forces == pytest.approx(-9)
    window.selected.other_body.click()
    locus = window.selected.polar.locus
    assert locus.forces == pytest.approx(9 * np.exp(3j * locus.times))
    window.document.select([])
    assert window.selected.isHidden()


def test_the_card_gives_the_forces_on_the_selected_body(window, rotor, first_page):
    window.open(str(rotor))
    first_page()
    window.playback.scrub(0)
    window.document.select([("bodies", "arm")])
    canvas = window.stage.canvas
    assert [curve.label for pane in window.selected.chart.figure.panes for curve in pane.curves] == ["O.f", "arm.omega"]
    assert value_rows(marked_actions("arm", canvas.picture.frame, window.session.history), 0.5, window.units) == [
        ["9.000", "−9.000", "0.000", "0.0000"],
        ["0.000", "0.000", "0.000", "0.0000"],
        ["9.000", "9.000", "0.000", "0.0000"],
        ["0.000", "0.000", "0.000", "0.0000"],
    ]
    drawn = canvas.grab().toImage()
    window.commands["free_body"].trigger()
    assert canvas.grab().toImage() != drawn


def test_the_angles_show_with_their_plot(window, first_page):
    window.open("four-bar")
    first_page()
    window.playback.scrub(0.3)
    canvas, switch = window.stage.canvas, window.plots.switches["Branches"]
    switch.setChecked(False)
    bare = canvas.grab().toImage()
    switch.setChecked(True)
    assert canvas.grab().toImage() != bare
    switch.setChecked(False)
    assert canvas.grab().toImage() == bare
