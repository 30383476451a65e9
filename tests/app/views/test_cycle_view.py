"""The cycle of a stroke, in the window and on the command line."""

import json
import math

import pytest

from mechsim_app.cli import main
from mechsim_core.model.storage.saving import dumps
from tests.core.analysis.test_cycle_ranges import digger, engine
from tests.mechanisms import motor

pytestmark = pytest.mark.slow


@pytest.fixture
def cycle_view(window, qtbot, tmp_path):
    def show(model):
        (tmp_path / "model.toml").write_text(dumps(model), encoding="utf-8")
        window.open(str(tmp_path / "model.toml"))
        window.analyses.show_view("Cycle")
        shown = window.analyses.currentWidget()
        qtbot.waitUntil(lambda: shown.result is not None, timeout=60_000)
        return shown

    return show


def test_the_view_says_what_is_held(cycle_view):
    shown = cycle_view(digger(motor(0.1, "lift")))
    assert "Held still: crowd. lift moves only from 1200 mm (a stop) to 1900 mm (a stop)." in shown.text.text()


def test_the_view_marks_a_pole_and_shows_the_dead_centre(cycle_view, window):
    shown = cycle_view(engine(1, drivers=motor(0.1, "S")))
    assert "Unbounded at 200 mm" in shown.text.text()
    shown.topic.setCurrentText("Inertia and force")
    shown.redraw()
    assert shown.chart.figure.panes[0].curves[0].label == "reduced mass (V) → ∞"
    shown.chart.scrubbed.emit(0.2)
    assert window.stage.canvas.picture.frame.row["crank.angle"] == pytest.approx(math.pi, abs=1e-6)


def test_the_command_names_what_it_leaves_empty(qapp, tmp_path, capsys):
    (tmp_path / "m.toml").write_text(dumps(engine(0, drivers=motor(5))), encoding="utf-8")
    outputs = [word for kind in ("csv", "xlsx", "png") for word in (f"--{kind}", str(tmp_path / f"t.{kind}"))]
    assert main(["cycle", str(tmp_path / "m.toml"), "--joint", "S", "--steps", "8", "--json", *outputs]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert (summary["ends"], summary["unbounded"]["V"]) == (["dead point"] * 2, pytest.approx([0.2, 0.4]))
    assert (tmp_path / "t.csv").read_text(encoding="utf-8-sig").splitlines()[-1].split(",")[1] == ""
