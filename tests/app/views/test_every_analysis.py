"""What each entry in the tables of analyses and importers must give."""

import json
import subprocess
import sys
from pkgutil import resolve_name

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog, QMessageBox

import mechsim_core as ms
from mechsim_app.analyses import ANALYSES
from mechsim_app.cli import main
from mechsim_app.imports.catalogue import IMPORTERS
from mechsim_app.widgets.theme import DARK
from mechsim_core.exchange.programs import PROGRAMS, Program

pytestmark = pytest.mark.slow

each_analysis = pytest.mark.parametrize("analysis", ANALYSES, ids=lambda analysis: analysis.title)
each_importer = pytest.mark.parametrize("importer", IMPORTERS, ids=lambda importer: importer.name)
NEEDED_FLAGS = {"cycle": ["--joint", "O"], "sweep": ["--vary", "m=1,2", "--measure", "max(O.f)", "--workers", "1"]}


@pytest.fixture
def linkage(tmp_path):
    path = tmp_path / "linkage.toml"
    path.write_text("""
        format = 1
        parameters = { m = 1 }
        ground.points = { O = [0, 0], C = [3, 0] }
        bodies.crank = { points = { O = [0, 0], A = [0, 1] }, mass = "m", center = [0, 1] }
        bodies.rod = { points = { A = [0, 1], B = [3, 2] }, mass = 1, center = [1, 1] }
        bodies.rocker = { points = { B = [3, 2], C = [3, 0] }, mass = 1, center = [3, 1] }
        joints.O = { type = "pin", between = ["ground.O", "crank.O"] }
        joints.A = { type = "pin", between = ["crank.A", "rod.A"] }
        joints.B = { type = "pin", between = ["rod.B", "rocker.B"] }
        joints.C = { type = "pin", between = ["ground.C", "rocker.C"] }
        run = { time = 0.1, dt = 0.01 }
    """)
    return str(path)


def command_of(analysis):
    return analysis.command.rpartition(".")[2]


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *keys))


@each_analysis
def test_the_help_lists_an_analysis(analysis, capsys):
    for words in (["--help"], [command_of(analysis), "--help"]):
        with pytest.raises(SystemExit):
            main(words)
        assert analysis.summary in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("modules", "slow"),
    [([each.command for each in ANALYSES], {"PySide6", "numba"}), (["mechsim_app.shell.window"], {"numba"})],
)
def test_flags_and_the_window_come_before_what_is_slow(modules, slow):
    script = f"import sys, {', '.join(modules)}; print(*sys.modules)"
    imported = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not slow & set(imported.split())


@each_analysis
def test_an_analysis_gives_a_summary_a_table_and_a_picture(analysis, linkage, qapp, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("platformdirs.user_cache_path", lambda *_, **__: tmp_path)
    name, table, picture = command_of(analysis), tmp_path / "out.csv", tmp_path / "out.png"
    assert main([name, linkage, *NEEDED_FLAGS.get(name, []), "--json", f"--csv={table}", f"--png={picture}"]) == 0
    assert json.loads(capsys.readouterr().out)
    assert len(table.read_text(encoding="utf-8").splitlines()) > 1
    assert picture.read_bytes().startswith(b"\x89PNG")


@each_analysis
def test_a_view_is_built_when_its_tab_is_chosen(analysis, linkage, window, qtbot):
    kind = resolve_name(analysis.view)
    window.open(linkage)
    assert not window.findChild(kind)
    window.analyses.choices[analysis.title].trigger()
    view = window.findChild(kind)
    assert view.isVisible() and not window.plots.isVisible()
    qtbot.waitUntil(lambda: view.is_asked_for or view.result is not None, timeout=60_000)
    window.choose_dark(True)
    assert view.theme is DARK and view.exports


@each_importer
def test_an_importer_has_a_menu_item_a_filter_and_a_drop(importer, window, tmp_path, monkeypatch):
    path, filters, model = tmp_path / f"empty{importer.suffixes[0].upper()}", [], window.document.model
    path.touch()
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *given: filters.append(given[-1]) or (str(path), ""))
    next(item for item in window.commands.menus["File"].actions() if item.text() == importer.menu).trigger()
    drop(window, path)
    assert f"*{importer.suffixes[0]}" in filters[0]
    assert [importer.noun in box.windowTitle() for box in window.findChildren(QMessageBox)] == [True, True]
    assert window.document.model is model


def test_another_programs_file_is_known_by_its_content_and_never_replaced(linkage, window, tmp_path, monkeypatch):
    model, path, filters = ms.load(linkage), tmp_path / "theirs.txt", []
    path.write_bytes(b"<toy/>")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *given: filters.append(given[-1]) or ("", ""))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "ours.toml"), ""))
    PROGRAMS.append(Program("Toy", "*.toy", lambda content: content.startswith(b"<toy"), lambda _: model))
    try:
        assert ms.load(path) is model
        assert ms.load(linkage) is not model
        window.commands["open"].trigger()
        drop(window, path)
    finally:
        PROGRAMS.pop()
    assert "Toy (*.toy)" in filters[0]
    assert window.document.model == model
    assert window.files.save() and path.read_bytes() == b"<toy/>"
    assert ms.load(tmp_path / "ours.toml") == model
