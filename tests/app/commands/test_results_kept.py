"""No output harms an input, another output or finished work, wherever the console leads."""

import csv
import os
import signal
import subprocess
import sys
from pathlib import Path

import platformdirs
import pytest

from mechsim_app.cli import main
from mechsim_app.commands.streams.progress import ProgressBar

pytestmark = [
    pytest.mark.slow,
    pytest.mark.usefixtures("kernels"),
    pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's devices and cache folder"),
]
RUN = "mechsim run rotor.toml --dt 1 --channels O.f"
SWEEP = ["sweep", "rotor.toml", "--vary", "w=1,2,3", "--measure", "max(O.f)"]


@pytest.fixture(autouse=True)
def studies(rotor, tmp_path, monkeypatch):
    """Work beside the model, and return the folder in which sweeps are kept."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda *_, **__: tmp_path / "cache")
    return tmp_path / "cache" / "studies"


def shell(line):
    script = f'set -o pipefail; mechsim() {{ "{sys.executable}" -m mechsim_app "$@"; }}; {line}'
    done = subprocess.run(["bash", "-c", script], capture_output=True, text=True, timeout=120, check=False)
    done.stderr = "".join(line for line in done.stderr.splitlines(True) if not line.endswith(" s left\n"))
    return done


@pytest.mark.parametrize("name", ["rotor.toml", "./sub/../rotor.toml", "soft.png", "hard.png"])
@pytest.mark.parametrize(
    "words",
    [
        *(["run", f"--{flag}"] for flag in ("csv", "xlsx", "png", "svg", "pdf", "gif", "dxf")),
        ["structure", "--html"],
        ["cycle", "--joint", "O", "--csv"],
        *([command, "--csv"] for command in ("space", "modes", "sweep")),
    ],
)
def test_no_output_overwrites_the_model(words, name, rotor, capsys):
    Path("sub").mkdir()
    Path("soft.png").symlink_to(rotor)
    Path("hard.png").hardlink_to(rotor)
    before = rotor.read_bytes()
    assert main([words[0], str(rotor), *words[1:], name]) == 2
    assert "would overwrite the model" in capsys.readouterr().err and Path(name).read_bytes() == before


def test_no_output_overwrites_a_table(rotor, capsys):
    rotor.write_text(rotor.read_text() + "\ntables.T = { points = [[0, 0], [1, 1]] }\n")
    Path("t.csv").write_text("0,1\n1,2\n")
    assert main(["run", "rotor.toml", "--table", "T=t.csv", "--csv", "./t.csv"]) == 2
    assert "would overwrite the table 'T'" in capsys.readouterr().err and Path("t.csv").read_text() == "0,1\n1,2\n"


def test_two_outputs_do_not_share_a_file(capsys):
    Path("link.png").symlink_to("new.png")
    assert main(["run", "rotor.toml", "--png", "new.png", "--canvas", "link.png"]) == 2
    assert "--png and --canvas go to the same file" in capsys.readouterr().err and not Path("new.png").exists()
    assert main(["run", "rotor.toml", "--csv", os.devnull, "--xlsx", os.devnull]) == 0


def test_an_export_dialog_spares_the_model(window, first_page, rotor, export):
    before = rotor.read_bytes()
    window.open(str(rotor))
    first_page()
    dialog = export("table", rotor)
    dialog.export_button.click()
    assert "would overwrite the model" in dialog.problem.text() and rotor.read_bytes() == before


@pytest.mark.parametrize(
    "ending",
    [
        "/dev/stdout >> log",
        "/dev/fd/5 5>> log",
        "/dev/stdout | cat >> log",
        "fifo & timeout 100 cat fifo >> log; wait $!",
    ],
)
def test_a_stream_is_appended_to(ending):
    Path("log").write_text("earlier\n")
    os.mkfifo("fifo")
    assert shell(f"{RUN} --csv {ending}").returncode == 0
    earlier, header, *rows = Path("log").read_text().splitlines()
    assert (earlier, header) == ("earlier", "t [s],O.f [N]")
    assert [float(row.split(",")[1]) for row in rows] == pytest.approx([9, 9, 9])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("mechsim presets > /dev/full", "standard output cannot be written: the disk is full"),
        ("mechsim --help > /dev/full", "standard output cannot be written: the disk is full"),
        (f"{RUN} --csv log >> log", "standard output and --csv go to the same file"),
        (f"{RUN} --csv /dev/stdout >> rotor.toml", "would overwrite the model"),
    ],
)
def test_a_console_that_cannot_serve_is_bad_input(line, cause):
    done = shell(line)
    assert done.returncode == 2 and cause in done.stderr and len(done.stderr.splitlines()) == 1


def test_a_closed_pipe_is_silent_and_the_other_files_are_written():
    done = shell(f"{RUN} --json --csv /dev/stdout --xlsx out.xlsx | true")
    assert (done.returncode, done.stderr) == (0, "") and Path("out.xlsx").stat().st_size


def test_a_full_standard_error_keeps_the_exit_code():
    assert shell("mechsim run missing.toml 2> /dev/full").returncode == 2


def test_a_sweep_outlives_a_failed_export(capsys, studies, monkeypatch):
    assert main([*SWEEP, "--csv", "/dev/full"]) == 2
    assert "the 3 runs are kept" in capsys.readouterr().err
    assert main([*SWEEP, "--set", "r=1", "--csv", "other.csv"]) == 0
    assert peaks_in("other.csv") == pytest.approx([2, 8, 18]) and "kept" not in capsys.readouterr().err
    monkeypatch.delattr("mechsim_core.analysis.study.pools.Threads.submit")
    assert main([*SWEEP, "--csv", "out.csv", "--png", "out.png"]) == 0
    assert "going on from the 3 runs" in capsys.readouterr().err
    assert peaks_in("out.csv") == pytest.approx([1, 4, 9]) and not list(studies.iterdir())


def peaks_in(path):
    with Path(path).open(encoding="utf-8") as file:
        return [float(row["max(O.f) [N]"]) for row in csv.DictReader(file)]


def test_a_cancelled_sweep_spares_the_old_table(capsys, monkeypatch):
    Path("old.csv").write_text("yesterday")
    words = [*SWEEP[:3], "w=1:60:60", *SWEEP[4:], "--workers", "1", "--csv", "old.csv"]
    with monkeypatch.context() as patch:
        patch.setattr(ProgressBar, "show", lambda *_: signal.raise_signal(signal.SIGINT))
        assert main(words) == 130
    assert "old.csv is as it was" in capsys.readouterr().err and Path("old.csv").read_text() == "yesterday"
    assert main(words) == 0 and "going on from the" in capsys.readouterr().err
    assert peaks_in("old.csv") == pytest.approx([speed**2 for speed in range(1, 61)])
