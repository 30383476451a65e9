import pytest

from mechsim_app.answers.table import LoadTable
from mechsim_app.live.pace import Pace

pytestmark = pytest.mark.slow


def test_rows_that_come_in_batches_but_in_time_are_no_lag():
    pace = Pace()
    for frame in range(200):
        pace.add_frame(0.02, 0.02, 0.02 if frame % 10 else 0)
        assert pace.held_to is None


def test_a_lag_is_measured_and_ends_when_the_solver_catches_up():
    pace = Pace()
    for _ in range(12):
        pace.add_frame(0.125, 0.125, 0.025)
    assert pace.held_to == pytest.approx(0.2)
    for _ in range(12):
        pace.add_frame(0.125, 0.125, 0.125)
    assert pace.held_to is None


def test_the_status_bar_tells_of_a_slow_solver_until_a_pause(window, first_page, qtbot):
    window.open("four-bar")
    first_page()
    assert not window.status.pace.isVisible()
    window.playback.set_speed(1e9)
    qtbot.waitUntil(window.status.pace.isVisible, timeout=30_000)
    assert "computing" in window.status.pace.text().lower()
    window.playback.set_playing(False)
    assert not window.status.pace.isVisible()


@pytest.mark.parametrize(("name", "is_real"), [("flexure", True), ("planetary-elastic", True), ("four-bar", False)])
def test_the_counts_say_when_they_take_a_real_model_as_ideal(name, is_real, window):
    window.open(name)
    assert window.status.counts.text().startswith("Taken as rigid and exact") == is_real


def test_the_loads_of_a_real_model_are_announced_before_they_come(window):
    window.open("flexure")
    table = window.findChild(LoadTable)
    assert table.isVisible()
    assert not table.rows
