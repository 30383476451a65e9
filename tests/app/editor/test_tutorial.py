import re

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_app.cli import main
from mechsim_app.shell import manual
from tests.app.user import User
from tests.manual.test_examples import commands_in
from tests.manual.tutorial import draw_the_four_bar, speed_it_up_and_load_it

pytestmark = pytest.mark.slow


def test_the_tutorial_gives_what_it_says(
    window, first_page, export, confirm, read_table, tmp_path, monkeypatch, capsys
):
    page = (manual.FOLDER / "tutorial.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    draw_the_four_bar(user := User(window))
    speed_it_up_and_load_it(user)
    first_page()
    assert window.files.save_to(tmp_path / "four-bar.toml")
    confirm(export("table", tmp_path / "reactions.csv"))
    table = read_table(tmp_path / "reactions.csv")
    assert f"about {table['A.f [N]'].max():.1f} N" in page

    result = ms.run(window.document.model)  # the motor's power is all that the links and the load take
    taken = np.gradient(result["energy.kinetic"], result["t"]) + 10 * result["bar2.C.vy"]
    assert table["motor.effort [N*m]"][1:-1] * 10 * np.pi == pytest.approx(taken[1:-1], abs=0.01)

    assert [main(words) for words in commands_in(page)] == [0]
    printed = re.search("```text\n(.*?)```", page, re.DOTALL)[1]
    assert re.findall(r"[\d.]+ N", capsys.readouterr().out)[-2:] == re.findall(r"[\d.]+ N", printed)
