import pytest

from mechsim_app.plots.studies import study_figures
from mechsim_core import with_parameters


def test_a_typed_study_runs_saves_and_opens_a_run(window, qtbot, rotor):
    window.open(str(rotor))
    window.analyses.show_view("Study")
    view = window.analyses.currentWidget()
    view.fields["vary"].setText("w = 1, 2 | r = 1 m:3 m:3")
    view.fields["measures"].setText("max(O.f)")
    view.run.click()
    qtbot.waitUntil(lambda: view.result is not None)
    assert study_figures(view.result)["max(O.f)"]().panes[0].tiles.ravel() == pytest.approx([2, 4, 6, 8, 16, 24])
    view.save.click()
    view.chart.clicked.emit(5)
    assert window.document.model.parameters == {"w": 2, "r": "3 m"}
    assert window.document.model.studies["study"].vary == {"w": "1, 2", "r": "1 m:3 m:3"}


def test_a_pinned_run_stays_beside_the_next(window, first_page, rotor):

    window.open(str(rotor))
    first_page()
    window.plots.pin.trigger()
    window.document.apply(with_parameters(window.document.model, {"w": 6}), "faster")
    first_page()
    assert [curve.y[0] for curve in window.plots.views["Reactions"].figure().panes[0].curves] == pytest.approx([9, 36])
