import math

import pytest
from PySide6.QtGui import QImage

from mechsim_app.cli import main

pytestmark = pytest.mark.slow


@pytest.fixture
def view(window, qtbot):
    def show(preset, title):
        window.open(preset)
        window.analyses.show_view(title)
        shown = window.analyses.currentWidget()
        qtbot.waitUntil(lambda: shown.result is not None or bool(shown.message.text()), timeout=20_000)
        return shown

    return show


def test_scrubbing_the_cycle_moves_the_canvas(view, window):
    view("piston-force", "Cycle").chart.scrubbed.emit(math.pi / 2)
    frame = window.stage.canvas.picture.frame
    assert frame.point("piston.B") == pytest.approx(math.sqrt(3))
    assert frame.row["O.fx"]


def test_a_view_says_why_a_model_does_not_suit(view):
    assert "this mechanism has 4" in view("sticking-pendulum", "Cycle").message.text()


def test_a_click_on_the_other_curve_puts_the_mechanism_there(view, window, first_page):
    shown = view("paradoxical-10mm", "Configuration space")
    first, second = shown.result.branches
    shown.chart.clicked.emit(len(first["xi"]) + 50)
    row = first_page().row_at(0)
    assert (row["xi"], row["eta"]) == pytest.approx((second["xi"][50], second["eta"][50]), abs=1e-6)


def test_a_run_pauses_at_a_crossing_and_takes_the_other_branch(view, window, qtbot, first_page):
    shown = view("paradoxical", "Configuration space")
    shown.pauses.setChecked(True)
    qtbot.waitUntil(shown.switch.isVisible)
    assert window.playback.time in [event.time for event in window.session.history.events]
    shown.switch.click()
    end = first_page().row_at(10)
    assert "The impact lost" in shown.text.text()
    assert end["O1.dq"] / end["O.dq"] < 0


def test_a_mode_swings_on_the_canvas(view, window, qtbot):
    view("two-sliders", "Modes")
    qtbot.waitUntil(lambda: window.stage.canvas.picture.frame.point("left.A").real < -0.05)
    assert not window.playback.is_playing


@pytest.mark.parametrize(
    ("words", "column"),
    [
        ("cycle zhivago --joint H", "V [kg*m^2]"),
        ("space paradoxical", "xi [rad]"),
        ("modes two-sliders", "omega [rad/s]"),
    ],
)
def test_each_command_writes_its_table_and_plot(qapp, tmp_path, read_table, words, column):
    assert main([*words.split(), "--csv", str(tmp_path / "t.csv"), "--png", str(tmp_path / "p.png")]) == 0
    assert read_table(tmp_path / "t.csv")[column].std() > 0
    assert QImage(str(tmp_path / "p.png")).width() == 1600
