"""Work survives a kill, a change on disk, and a fault of mechsim's own."""

import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMessageBox

from mechsim_app.cli import main
from mechsim_app.shell import faults
from mechsim_core import Simulation, edit, load, with_parameters

pytestmark = pytest.mark.slow

EDITING = """
import sys
from pathlib import Path
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication
from mechsim_app.document import backups
from mechsim_app.shell.window import MainWindow
from mechsim_core import edit
QSettings.setDefaultFormat(QSettings.Format.IniFormat)
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
backups.backup_folder = lambda: Path(sys.argv[1])
application = QApplication([])
window = MainWindow()
window.document.apply(edit(window.document.model, {("ground", "points", "Ж"): ["5 mm", 0]}), "Draw")
application.exec()
"""


def box_of(window):
    return next((box for box in window.findChildren(QMessageBox) if box.isVisible()), None)


def answer(window, text):
    next(button for button in box_of(window).buttons() if text in button.text()).click()


def change_on_disk(window, path):
    path.write_text(path.read_text().replace("w = 3", "w = 4.25"))
    for _ in range(2):
        window.files.watch.look()


def test_untitled_work_comes_back_after_a_kill(window, qtbot, tmp_path):
    folder = tmp_path / "recovery"
    with subprocess.Popen([sys.executable, "-c", EDITING, str(folder)]) as process:
        try:
            qtbot.waitUntil(lambda: any(folder.glob("*.json")), timeout=60_000)
            window.recovery.offer()
            assert box_of(window) is None  # its owner is alive
        finally:
            process.kill()
    window.recovery.offer()
    answer(window, "Recover")
    assert window.document.model.ground.points == {"Ж": ("5 mm", 0)} and window.document.is_modified
    assert any(folder.glob("*.json"))
    window.files.save_to(tmp_path / "kept.toml")
    assert not any(folder.glob("*.json"))


def test_a_damaged_copy_is_reported_once_and_kept(window, tmp_path):
    (tmp_path / "recovery").mkdir()
    (tmp_path / "recovery" / "a.json").write_text('{"model": ')
    window.recovery.offer()
    assert "cannot be read" in box_of(window).text()
    assert [path.name for path in (tmp_path / "recovery").iterdir()] == ["a.damaged"]


def test_a_file_changed_on_disk_is_reloaded_and_can_be_undone(window, rotor):
    window.open(str(rotor))
    change_on_disk(window, rotor)
    assert window.document.model.parameters["w"] == 4.25 and not window.document.is_modified
    window.document.undo()
    assert window.document.model.parameters["w"] == 3


def test_two_changes_are_never_merged_or_overwritten_unasked(window, rotor, monkeypatch):
    window.open(str(rotor))
    window.document.apply(with_parameters(window.document.model, {"w": 7}), "Set")
    change_on_disk(window, rotor)
    answer(window, "Keep mine")
    monkeypatch.setattr(QMessageBox, "question", lambda *_, **__: QMessageBox.StandardButton.No)
    assert not window.files.save()
    assert (window.document.model.parameters["w"], load(rotor).parameters["w"]) == (7, 4.25)


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("where", ["window", "thread"])
def test_a_fault_keeps_the_model_and_writes_a_log(where, window, qtbot, tmp_path, monkeypatch):
    for module in (sys, threading):
        monkeypatch.setattr(module, "excepthook", module.excepthook)
    faults.catch_faults(window.recovery.faulted.emit)
    model = edit(window.document.model, {"name": "mine"})
    window.document.apply(model, "Name")
    QTimer.singleShot(0, lambda: 1 / 0) if where == "window" else threading.Thread(target=lambda: 1 / 0).start()
    qtbot.waitUntil(lambda: box_of(window) is not None)
    assert str(tmp_path / "mechsim.log") in box_of(window).text()
    assert "ZeroDivisionError" in (tmp_path / "mechsim.log").read_text(encoding="utf-8")
    assert window.document.model == model and '"mine"' in next((tmp_path / "recovery").glob("*.json")).read_text()


def test_a_fault_in_the_solver_is_told_and_logged(window, qtbot, rotor, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(Simulation, "advance", lambda *_: 1 / 0)
    window.open(str(rotor))
    qtbot.waitUntil(window.stage.notice.isVisible)
    assert "mechsim.log" in window.stage.notice.text()
    assert main(["run", str(rotor)]) == 1
    assert "Traceback" not in capsys.readouterr().err
    assert (tmp_path / "mechsim.log").read_text(encoding="utf-8").count("ZeroDivisionError") == 2
