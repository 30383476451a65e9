"""Rattle, chaos and the ideal twin, in the commands and the window."""

import json
from pathlib import Path

import pytest
from PySide6.QtWidgets import QCheckBox, QLabel, QTextBrowser

import mechsim_core as ms
from mechsim_app.answers.table import NOTE, LoadTable
from mechsim_app.cli import main
from mechsim_app.properties import Inspector
from mechsim_app.shell.panels.events import EventList
from mechsim_core.analysis.ideal_twin import AS_IDEAL
from mechsim_core.model.elasticity import made_real
from tests.mechanisms import known

pytestmark = pytest.mark.slow


@pytest.fixture
def loose(tmp_path):
    text = (Path(__file__).parents[2] / "known/models/loose-wrist-pin.toml").read_text()
    path = tmp_path / "loose.toml"
    path.write_text(text.replace("0.0002", "0.001").replace("damping = 2", "damping = 0.1") + "[run]\ntime = 0.6\n")
    return str(path)


def lines_of(window):
    events = window.findChild(EventList)
    return [events.topLevelItem(row).text(1) for row in range(events.topLevelItemCount())]


def test_run_tells_of_rattle_and_chaos_unless_the_check_is_off(loose, capsys):
    main(["run", loose])
    text = capsys.readouterr().out
    assert text.count("touches") == text.count("single peaks do not repeat") == 1
    main(["run", loose, "--json", "--no-chaos-check"])
    summary = json.loads(capsys.readouterr().out)
    assert summary["chaos"] is None
    assert f"B: {summary['rattle']['B']['touches']} touches" in text


@pytest.mark.parametrize("command", [["cycle", "--joint", "O"], ["space"], ["structure"]])
def test_a_command_says_that_it_takes_the_model_as_ideal(command, loose, capsys):
    main([command[0], loose, *command[1:]])
    assert AS_IDEAL in capsys.readouterr().out


def test_the_window_has_a_line_for_the_joint_and_the_spread_in_its_loads(window, loose, first_page, qtbot):
    window.document.open(ms.load(loose))
    first_page()
    assert len(lines_of(window)) == 1
    assert lines_of(window)[0].startswith("B: ")
    table = window.findChild(LoadTable)
    qtbot.waitUntil(lambda: any(row.spread for row in table.rows), timeout=60_000)
    row = next(place for place, row in enumerate(table.rows) if row.spread)
    assert " to " in table.list.topLevelItem(row).text(NOTE)
    window.document.open(known("slider-crank"))
    first_page()
    assert lines_of(window) == ["None so far"]


def test_the_window_lists_each_passage(window, first_page):
    bushed = {"joints.M.contact": {"stiffness": 1e6, "damping": 100}, "run": {"time": 1.5, "check_chaos": False}}
    window.document.open(ms.edit(ms.load("paradoxical"), bushed))
    assert len(first_page().passages) == lines_of(window).count("D switches side") > 0


def test_the_check_is_switched_off_in_the_inspector(window, loose):
    window.open(loose)
    (box,) = (box for box in window.findChild(Inspector).findChildren(QCheckBox) if box.isVisible())
    assert box.isChecked()
    box.click()
    assert not window.document.model.run.check_chaos


@pytest.mark.parametrize("title", ["Structure", "Cycle", "Configuration space"])
def test_a_view_takes_a_bending_linkage_as_ideal(title, window, qtbot):
    bar = {"shape": "bar", "width": "10 mm", "thickness": "10 mm", "flexible": True}
    bar |= dict.fromkeys(("mass", "center", "inertia"))
    bending = {f"bodies.coupler.{key}": value for key, value in bar.items()} | {"run.time": 0.01}
    window.document.open(made_real(ms.edit(ms.load("four-bar"), bending), ["B"]))
    window.analyses.show_view(title)
    view = window.analyses.views[title]
    qtbot.waitUntil(lambda: view.result is not None or view.message.isVisible(), timeout=20_000)
    qtbot.waitUntil(lambda: bool(window.session.history or window.session.error), timeout=60_000)
    assert window.session.error is None
    texts = [each.text() for each in view.findChildren(QLabel)]
    assert any(AS_IDEAL in text for text in [*texts, *(each.toPlainText() for each in view.findChildren(QTextBrowser))])
    if title == "Cycle":
        view.move_to(1.0)
    elif title == "Configuration space":
        before = window.document.model
        view.put_at(20)
        assert window.document.model != before
        assert window.document.model.bodies["coupler"].flexible
