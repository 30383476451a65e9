import json
import os
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtGui import QImage

import mechsim_core
from mechsim_app.cli import main
from mechsim_app.commands.streams import progress

pytestmark = pytest.mark.usefixtures("kernels")


@pytest.fixture
def mechsim(capsys):
    def call(*words):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return call


def without_screen(*words, **variables):
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    command = [sys.executable, "-m", "mechsim_app", *map(str, words)]
    return subprocess.run(command, env=bare | variables, capture_output=True, text=True, timeout=120, check=False)


def test_the_table_holds_the_closed_form(mechsim, rotor, tmp_path, read_table):
    table = tmp_path / "out.csv"
    code, out, _ = mechsim("run", rotor, "--set", "w=4", "--dt", "250 ms", "--channels", "O.f*", "--csv", table)
    columns = read_table(table)
    assert code == 0 and "16 N" in out
    assert list(columns) == ["t [s]", "O.fx [N]", "O.fy [N]", "O.f [N]"]
    assert columns["t [s]"].tolist() == [n / 4 for n in range(9)]
    assert columns["O.fx [N]"] == pytest.approx(-16 * np.cos(4 * columns["t [s]"]), abs=1e-6)


def test_the_table_loses_no_digit_and_names_what_is_indeterminate(mechsim, tmp_path, read_table):
    mechsim("run", "planetary", "--time", 1, "--csv", tmp_path / "out.csv")
    columns, result = read_table(tmp_path / "out.csv"), mechsim_core.run(mechsim_core.load("planetary"), 1)
    for name, channel in result.channels.items():
        np.testing.assert_array_equal(columns.pop(f"{name} [{channel.unit or 1}]"), result[name])
    assert result.indeterminate
    assert list(columns) == [f"{name}.indeterminate [1]" for name in result.indeterminate]


def test_json_stands_alone_on_standard_output(mechsim, monkeypatch, rotor):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    code, out, err = mechsim("run", rotor, "--json")
    assert (code, json.loads(out)["status"], json.loads(out)["end_time"]) == (0, "finished", 2)
    assert "%" in err


def test_a_lock_up_still_writes_what_was_computed(mechsim, tmp_path, read_table):
    table = tmp_path / "out.csv"
    code, out, err = mechsim("run", "four-bar", "--set", "a=180 mm", "--json", "--csv", table)
    # Coupler and rocker are in line when |AC| = b + c; the crank starts at 60° and turns at π rad/s.
    limit = np.arccos((0.18**2 + 0.3**2 - 0.46**2) / (2 * 0.18 * 0.3))
    assert (code, json.loads(out)["status"]) == (3, "locked") and err
    assert read_table(table)["t [s]"][-1] == pytest.approx((limit - np.pi / 3) / np.pi, abs=0.006)


def test_a_model_that_cannot_assemble_still_has_a_summary(mechsim):
    code, out, err = mechsim("run", "four-bar", "--set", "d=2 m", "--json")
    assert (code, json.loads(out)["status"]) == (3, "unassembled")
    assert json.loads(out)["message"] in err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["run", "four-baz"], "did you mean 'four-bar'"),
        (["run", "four-bar", "--set", "a"], "NAME=VALUE"),
        (["run", "four-bar", "--set", "spead=1"], "did you mean 'speed'"),
        (["run", "four-bar", "--set", "a=1 kg"], "mass"),
        (["run", "four-bar", "--time", "3 mm"], "a length"),
        (["run", "four-bar", "--channels", "nothing*"], "no channel matches"),
        (["run", "four-bar", "--size", "big"], "WIDTHxHEIGHT"),
        (["run", "four-bar", "--time", "0.1", "--csv", "no/such/folder.csv"], "folder does not exist"),
        (["run", "four-bar", "--png", "."], "it is a folder"),
    ],
)
def test_bad_input_names_its_cause(mechsim, words, cause):
    code, _, err = mechsim(*words)
    assert code == 2 and cause in err


def test_an_interruption_keeps_the_old_file(mechsim, monkeypatch, rotor, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    table = tmp_path / "out.csv"
    table.write_text("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    assert mechsim("run", rotor, "--csv", table)[0] == 130
    assert table.read_text() == "old"
    assert sorted(tmp_path.iterdir()) == [table, rotor]


def test_pictures_need_no_screen(tmp_path):
    plots, canvas = tmp_path / "plots.png", tmp_path / "canvas.png"
    done = without_screen("run", "paradoxical", "--time", 3, "--png", plots, "--canvas", canvas, "--size", "900x700")
    assert done.returncode == 0, done.stderr
    for path in (plots, canvas):
        image = QImage(str(path))
        assert image.size().toTuple() == (900, 700)
        assert len(np.unique(np.frombuffer(image.constBits(), np.uint32))) > 100


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_the_window_without_a_screen_says_what_to_do():
    done = without_screen()
    assert done.returncode == 2
    assert "no screen" in done.stderr and "mechsim run" in done.stderr


def test_presets_are_listed_on_an_ascii_console():
    done = without_screen("presets", PYTHONIOENCODING="ascii")
    assert done.returncode == 0
    assert [line.split()[0] for line in done.stdout.splitlines() if line[0] != " "] == list(mechsim_core.presets())


def test_help_imports_nothing_slow():
    imported = without_screen("--help", PYTHONPROFILEIMPORTTIME="1").stderr
    assert "argparse" in imported
    assert not [name for name in ("numpy", "PySide6", "pydantic") if name in imported]
