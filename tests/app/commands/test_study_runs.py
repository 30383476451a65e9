from mechsim_app.commands.studies import findings
from mechsim_app.plots.studies import study_figures
from mechsim_core import sweep
from mechsim_core.model import restructuring
from tests.core.analysis.test_study_models import carriage, finals, lifted_pinion


def test_the_view_shows_a_warning_and_opens_the_very_run(window, qtbot):
    window.document.apply(lifted_pinion(), "Draw")
    window.analyses.show_view("Study")
    view = window.analyses.currentWidget()
    view.fields["vary"].setText("lift = 0, 5 cm")
    view.fields["measures"].setText("max(O.f)")
    view.run.click()
    qtbot.waitUntil(lambda: view.result is not None)
    assert "Warning in 1 of 2 runs: The teeth of mesh" in view.text.text()
    assert view.chart.figure.note == "1 of 2 runs gave a warning."
    view.chart.clicked.emit(1)
    assert window.document.model == view.result.model(1)

    window.document.apply(restructuring.rename(window.document.model, ("parameters", "lift"), "rise"), "Rename")
    view.chart.clicked.emit(0)
    assert window.document.model.parameters == {"rise": "5 cm"}
    assert "no longer has parameters.lift" in view.message.text()


def test_factors_that_follow_each_other_and_runs_of_unlike_length_are_drawn():
    model = carriage("x*t", parameters={"a": 1, "x": 1})
    figures = study_figures(sweep(model, {"vary": {"a": "1, 2", "x": "a, 3*a"}, "measures": ["max(X.q)"], "time": "a"}))
    assert figures["max(X.q)"]().panes[0].tiles is None
    assert [round(curve.x[-1], 1) for curve in figures["X.q of each run"]().panes[0].curves] == [1, 1, 2, 2]


def test_the_findings_say_why_a_run_has_no_value():
    text = " ".join(findings(finals(carriage(parameters={"x": 1}), vary={"x": "3 kg"})))
    assert "have a bad value. The first: drivers.m.position: expected a length" in text
