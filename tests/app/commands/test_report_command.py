"""``mechsim report`` as text and as JSON."""

import json

import pytest

import mechsim_core as ms
from mechsim_app.cli import main

pytestmark = pytest.mark.usefixtures("kernels")


def test_the_json_is_the_summary_of_the_library(capsys):
    assert main(["report", "slider-crank", "--after", "0.05", "--time", "0.2", "--life", "500", "--json"]) == 0
    summary = ms.report(ms.load("slider-crank"), time=0.2, after=0.05, life=500).summary()
    assert json.loads(capsys.readouterr().out) == json.loads(json.dumps(summary))


def test_the_text_keeps_the_marks(capsys):
    assert main(["report", "third-crank"]) == 0
    out = capsys.readouterr().out
    row = next(line for line in out.splitlines() if line.startswith("  G0.f"))
    assert "One steady cycle" in out and "unbounded" in row and "indeterminate" in row


def test_a_run_that_fails_gives_what_it_has(capsys, tmp_path):
    model = tmp_path / "jump.toml"
    model.write_text("""format = 1
        ground.points.O = [0, 0]
        bodies.arm = { points.O = [0, 0], mass = 2, center = [1, 0] }
        joints.O = { type = "pin", between = ["ground.O", "arm.O"] }
        drivers.motor = { joint = "O", position = "t + step(t - 1)" }""")
    assert main(["report", str(model)]) == 3
    out, err = capsys.readouterr()
    assert "The run failed at 1 s" in out and "57.3 deg" in out and "jumps" in err


def test_a_bad_life_is_bad_input(capsys):
    assert main(["report", "four-bar", "--life", "0"]) == 2
    assert "life" in capsys.readouterr().err
