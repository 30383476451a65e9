"""The window tells of comments that a save would drop, and offers work back whatever its lock file says."""

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from mechsim_app.document.backups import Backup, claim_abandoned
from mechsim_app.document.opened import OpenedModel
from mechsim_core import Model, edit

LOCKS = [b"", b"\0\xff\0", b"1\nmechsim\nanother-host\n0123456789abcdef\nfedcba\n"]


@pytest.mark.parametrize("lock", LOCKS)
def test_a_copy_is_offered_only_when_its_owner_is_gone(lock):
    owner = Backup()
    owner.write(OpenedModel(Model(name="mine")))
    owner.path.with_suffix(".lock").write_bytes(lock)
    assert claim_abandoned() is None
    owner.release()
    owner.path.with_suffix(".lock").write_bytes(lock)
    found = claim_abandoned()
    assert found.read().model.name == "mine"
    assert claim_abandoned() is None


def test_comments_that_go_are_shown_before_saving_and_once(window, tmp_path):
    path, shown = tmp_path / "model.toml", []
    content = b"format = 1\r\n[parameters]\r\na = 1  # stays\r\nb = 2  # goes\r\n"
    path.write_bytes(content)
    window.open(str(path))
    window.document.apply(edit(window.document.model, {"parameters.b": None}), "Delete")

    def save(button):
        def press():
            box = QApplication.activeModalWidget()
            shown.append(box.text())
            box.button(button).click()

        QTimer.singleShot(0, press)
        return window.files.save()

    assert not save(QMessageBox.StandardButton.Cancel) and path.read_bytes() == content
    assert "# goes" in shown[0] and "# stays" not in shown[0]
    assert save(QMessageBox.StandardButton.Save) and window.files.save()
    assert path.read_bytes() == content.replace(b"b = 2  # goes\r\n", b"")
