import math

import numpy as np
import pytest

from mechsim_app.live.history import Recorder, Span
from mechsim_app.plots.catalogue import default_figures
from mechsim_app.plots.channels import energy, free, reactions
from mechsim_app.plots.motor import motor, revolution
from mechsim_app.plots.numbers.readings import amount_text
from mechsim_app.plots.rank import rank
from mechsim_core import edit, load, with_parameters

pytestmark = pytest.mark.slow

WEIGHT = {"gravity": [0, -10]}  # the rotor's motor then gives m g r cos q = 10 cos q
SLIDING = {
    "joints.O": {"type": "slider", "between": ["ground.O", "arm.O"]},
    "drivers.motor": {"joint": "O", "position": "0.1 * sin(3 * t)"},
}


def recorded(model, time):
    return Recorder(model, time).run(lambda _: None), Span(0, time)


def curves(figure):
    return [curve for pane in figure.panes for curve in pane.curves]


@pytest.mark.parametrize("speed", [3, -3, 200])
def test_a_motor_is_plotted_over_one_whole_revolution(rotor, speed):
    history, _ = recorded(edit(load(rotor), WEIGHT | {"parameters.w": speed}), 5)
    figure = default_figures(history)[0]
    (curve,) = curves(figure)
    drawn = np.isfinite(curve.y)
    assert figure.x_range == (0, math.tau)
    assert curve.y[drawn] == pytest.approx(10 * np.cos(curve.x[drawn]), abs=1e-6)
    steps = np.abs(np.diff(curve.x.clip(0, math.tau)))
    assert math.tau - 1e-9 <= np.nansum(steps) <= math.tau + 2 * np.nanmax(steps)  # its ends overlap by a row
    assert curve.readings.peak_text.lstrip("−") == "10 N·m"
    assert curve.place_at(4.2)[0] == pytest.approx(4.2 * speed % math.tau)


def test_a_revolution_holds_its_row_wherever_that_is():
    for angles in (np.linspace(1, 9, 400), np.linspace(20, -3, 400), 4 * np.sin(np.linspace(0, 9, 400))):
        for row in range(0, 400, 7):
            rows = revolution(angles, row)
            assert rows.start <= row < rows.stop and np.ptp(angles[rows]) >= math.tau


def test_an_actuator_is_plotted_against_its_stroke(rotor):
    figure = motor(*recorded(edit(load(rotor), SLIDING), 3), ["motor.effort"])
    (curve,) = curves(figure)
    assert figure.x_label == "stroke of O, m" and curve.y == pytest.approx(-2 * 9 * curve.x)
    assert curve.readings.peak_text in ("1.8 N", "−1.8 N")


def test_a_driver_that_holds_still_is_plotted_against_time(rotor):
    figure = motor(*recorded(edit(load(rotor), WEIGHT | {"parameters.w": 0}), 1), ["motor.effort"])
    assert figure.x_label is None and curves(figure)[0].readings.text_at(0.5) == "10 N·m"


def test_an_unbounded_peak_is_never_a_number():
    history, page = recorded(load("paradoxical"), 4)
    instant = next(event.time for event in history.events if "M" in event.unbounded)
    for figure in (reactions(history, page, ["M.f"]), free(history, page, ["O.q", "M.f"])):
        readings = curves(figure)[0].readings
        assert (readings.peak.time, readings.peak_text) == (instant, "unbounded")
        assert [readings.text_at(instant + after)[0] for after in (0, 1e-9, 0.001)] == ["u", "→", "≈"]
    ranks = curves(rank(history, page, []))[0].readings
    assert [ranks.text_at(instant + after) for after in (-1e-6, 0, 1e-6)] == ["14", "13", "14"]


def test_a_value_between_rows_is_marked_where_the_curve_jumps(rotor):
    struck = edit(load(rotor), {"loads.kick": {"type": "effort", "joint": "O", "value": "5 + sign(t - 0.5004)"}})
    readings = curves(motor(*recorded(struck, 1), ["motor.effort"]))[0].readings
    assert (readings.text_at(0.2503), readings.text_at(0.7503)) == ("−4 N·m", "−6 N·m")
    row = np.flatnonzero(np.abs(np.diff(readings.values)) > 0.5)[0]
    assert readings.text_at(readings.times[row : row + 2].mean()).startswith("≈")


def test_an_indeterminate_number_says_so():
    readings = curves(reactions(*recorded(load("planetary"), 1), ["sun1.f"]))[0].readings
    assert "indeterminate" in readings.peak_text and "indeterminate" in readings.text_at(0.5)


def test_an_acceleration_has_no_peak_at_an_impact(rotor):
    falling = edit(load(rotor), WEIGHT | {"drivers": None, "joints.O.limits": [-1, 1], "joints.O.restitution": 0.5})
    alpha, omega = curves(free(*recorded(falling, 0.5), ["t", "arm.alpha", "arm.omega"]))
    assert alpha.readings.peak_text == "unbounded"
    assert omega.readings.peak.value == pytest.approx(-math.sqrt(2 * 10 * math.sin(1) / 0.5), rel=1e-3)


def test_a_lock_up_does_not_set_the_axes():
    history, page = recorded(with_parameters(load("four-bar"), {"a": "180 mm"}), 6)
    speed, angle = free(history, page, ["t", "rocker.omega", "rocker.angle"]).panes
    columns = history.columns(page)
    assert np.nanmax(np.abs(columns["rocker.omega"])) > 1000 and np.abs(speed.y_range).max() < 20
    readings = speed.curves[0].readings
    assert readings.peak_text == readings.text_at(history.stop.time) == "runs away"
    assert angle.y_range[0] < columns["rocker.angle"].min() < columns["rocker.angle"].max() < angle.y_range[1]
    for figure in (
        energy(history, page, []),
        reactions(history, page, ["O.f"]),
        motor(history, page, ["motor.effort"]),
    ):
        assert np.abs(figure.panes[0].y_range).max() < 100


def test_amounts_have_three_digits():
    texts = [amount_text(value, "N") for value in (-1234.5, 0.012345, -0.0, 4.561e-7, 999.9, 2e6)]
    assert texts == ["−1230 N", "0.0123 N", "0 N", "4.56e−7 N", "1000 N", "2e6 N"]
