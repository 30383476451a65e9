"""What a user reads when the computer lacks something, or its console is not Linux's."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from mechsim_app.cli import main
from mechsim_app.shell.startup import DEBIAN_PACKAGES

pytestmark = pytest.mark.slow

PROJECT = Path(__file__).parents[3]
NO_SUCH_SCREEN = "nonsense"  # not the form of an address, so nothing is contacted
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen and Qt's libraries")


def python(*words, **variables):
    dropped = ("DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "QT_QPA_PLATFORM", "PYTHONIOENCODING")
    bare = {name: value for name, value in os.environ.items() if name not in dropped}
    command = [sys.executable, *map(str, words)]
    return subprocess.run(command, env=bare | variables, capture_output=True, encoding="utf-8", timeout=120)


def mechsim(*words, **variables):
    return python("-m", "mechsim_app", *words, **variables)


@on_linux
@pytest.mark.parametrize("platform", ["", "xcb"])
def test_no_screen(platform):
    done = mechsim(QT_QPA_PLATFORM=platform)
    assert done.returncode == 2
    assert done.stderr.startswith("mechsim: there is no screen") and "mechsim run" in done.stderr


@on_linux
def test_a_screen_that_cannot_be_reached():
    done = mechsim(DISPLAY=NO_SUCH_SCREEN)
    assert done.returncode == 2
    assert done.stderr.startswith("mechsim: the window cannot open") and NO_SUCH_SCREEN in done.stderr


@on_linux
@pytest.mark.parametrize("library", ["libxcb-icccm.so.4", "libxcb-keysyms.so.1", "libEGL.so.1"])
def test_a_library_that_cannot_be_loaded_is_named(library, tmp_path):
    (tmp_path / library).touch()  # the loader meets this empty file first
    done = mechsim(DISPLAY=NO_SUCH_SCREEN, LD_LIBRARY_PATH=str(tmp_path))
    assert done.returncode == 2
    assert library in done.stderr and DEBIAN_PACKAGES in done.stderr and "Traceback" not in done.stderr


@on_linux
@pytest.mark.parametrize("command", [["run", "--time", 0.1], ["cycle", "--joint", "O"]])
def test_without_qt_a_table_is_written_and_a_picture_is_explained(command, kernels, rotor, tmp_path):
    (tmp_path / "libEGL.so.1").touch()
    table = mechsim(*command, rotor, "--csv", tmp_path / "out.csv", LD_LIBRARY_PATH=str(tmp_path))
    assert table.returncode == 0 and (tmp_path / "out.csv").exists()
    picture = mechsim(*command, rotor, "--png", tmp_path / "out.png", LD_LIBRARY_PATH=str(tmp_path))
    assert picture.returncode == 2 and "libEGL.so.1" in picture.stderr and "Traceback" not in picture.stderr


@pytest.mark.parametrize("file", [".ci/run", "docs/install.md"])
def test_the_advised_packages_are_the_tested_ones(file):
    assert DEBIAN_PACKAGES in re.sub(r"[\s\\]+", " ", (PROJECT / file).read_text(encoding="utf-8"))


def test_a_pipe_gets_utf8_whatever_the_code_page(tmp_path):
    script = "import sys; sys.stderr.reconfigure(encoding='cp1252'); from mechsim_app.cli import main; main()"
    assert "θε°.toml" in python("-c", script, "run", tmp_path / "θε°.toml").stderr


def test_a_program_with_no_console_still_works(kernels, rotor, tmp_path):
    script = "import sys; sys.stdout = sys.stderr = None; from mechsim_app.cli import main; sys.exit(main())"
    assert python("-c", script, "run", rotor, "--csv", tmp_path / "out.csv").returncode == 0
    assert (tmp_path / "out.csv").exists()


def test_a_bad_file_is_refused_at_once_in_a_terminal(tmp_path, capsys):
    assert main([str(tmp_path / "gone.toml")]) == 2
    assert "no such file" in capsys.readouterr().err


def test_a_bad_file_from_the_desktop_is_explained_in_the_window(tmp_path):
    script = """if True:
        from PySide6.QtCore import QTimer
        from PySide6.QtWidgets import QMessageBox
        from mechsim_app.cli import main
        from mechsim_app.shell.startup import start_qt

        def read_and_close():
            for box in application.topLevelWidgets():
                if isinstance(box, QMessageBox):
                    print(box.text())
                    box.accept()
            application.closeAllWindows()

        application = start_qt(on_screen=False)
        QTimer.singleShot(0, read_and_close)
        main()
    """
    private = {f"XDG_{kind}_HOME": str(tmp_path) for kind in ("CONFIG", "DATA", "STATE")}
    assert (
        "gone.toml: there is no such file"
        in python("-c", script, "--desktop", tmp_path / "gone.toml", **private).stdout
    )
