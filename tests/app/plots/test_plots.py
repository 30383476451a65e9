import numpy as np
import pytest

from mechsim_app.live.history import Recorder, Span
from mechsim_app.plots.branches import branches
from mechsim_app.plots.channels import free, reactions
from mechsim_app.plots.figure import Pane
from mechsim_app.plots.rank import rank
from mechsim_app.plots.series import envelope, y_ticks
from mechsim_core import load, run

PAGE = Span(0, 10)
CROSSINGS = np.array([0, 63.490, 130.281, 180, 229.719, 296.510, 360])  # crank angles, from Burian (2024)


def recorded(name, page=PAGE.end):
    model = load(name)
    recorder = Recorder(model, page)
    return recorder.history, run(model, PAGE.end, watch=recorder.record)


@pytest.fixture(scope="module")
def exact():
    return recorded("paradoxical")[0]


def assert_at_crossings(history, times):
    angles = np.degrees([history.row_at(time)["O.q"] for time in times]) % 360
    assert len(times) == len(history.events) >= 6
    assert np.abs(angles[:, None] - CROSSINGS).min(axis=1).max() < 1e-3


def test_thinning_keeps_spikes_and_gaps():
    times = np.linspace(0, 1, 100_000)
    values = np.sin(times)
    values[[123, 45_678, 90_001]] = 50, -50, np.nan
    rows = envelope(times, values)
    assert {123, 45_678, 90_001} <= set(rows) and len(rows) < 1100


def test_a_narrow_spike_is_drawn_at_its_full_height():
    history, result = recorded("paradoxical-100um")
    (pane,) = reactions(history, PAGE, ["M.f"]).panes
    assert pane.curves[0].y.max() == pytest.approx(result.peaks["M"].value, rel=0.01)
    assert pane.y_range[1] > result.peaks["M"].value


def test_an_unbounded_reaction_leaves_the_plot_wherever_the_samples_fall(exact):
    (pane,) = reactions(exact, PAGE, ["M.f"]).panes
    (curve,) = pane.curves
    instants = [event.time for event in exact.events if "M" in event.unbounded]
    assert instants and pane.marks[0].x == instants and "∞" in curve.label
    for instant in instants:
        assert np.nanmin(curve.y[curve.x == instant]) > pane.y_range[1]
    (finer,) = reactions(recorded("paradoxical", page=1.37)[0], PAGE, ["M.f"]).panes
    assert finer.y_range[1] == pytest.approx(pane.y_range[1], rel=0.15)


def test_a_path_has_gaps_where_it_is_unbounded(exact):
    figure = free(exact, PAGE, ["M.fx", "M.fy"])
    assert "unbounded" in figure.note and np.isnan(figure.panes[0].curves[0].y).any()


def test_the_side_switches_at_each_crossing(exact):
    (pane,) = branches(exact, PAGE, []).panes
    assert [curve.label for curve in pane.curves] in (["θ₁ at O1", "θ₂ at D"], ["θ₁ at M", "θ₂ at D"])
    assert_at_crossings(exact, pane.marks[0].x)
    for shading in pane.shadings:
        for span in shading.spans:
            assert (np.sin(exact.row_at(sum(span) / 2)["D.theta2"]) < 0) == shading.side


def test_an_opened_crossing_switches_nothing():
    (pane,) = branches(recorded("paradoxical-10mm")[0], PAGE, []).panes
    assert not pane.marks[0].x


def test_each_rank_drop_is_drawn_at_its_instant(exact):
    curve = rank(exact, PAGE, []).panes[0].curves[0]
    assert set(curve.y) == {13, 14}
    assert_at_crossings(exact, curve.x[curve.y == 13])


def test_indeterminate_reactions_are_marked():
    history, result = recorded("planetary")
    (curve,) = reactions(history, PAGE, [f"{result.indeterminate[0]}.f"]).panes[0].curves
    assert curve.dashed and "indeterminate" in curve.label


def test_a_low_pane_still_has_a_scale():
    for low in np.linspace(-9, 9, 37):
        assert all(len(y_ticks(Pane("", (low, low + span), []), 20)) > 1 for span in np.linspace(1, 10, 37))
