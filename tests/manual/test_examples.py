"""Every example in the manual and the README runs as it is printed."""

import re
import shlex
from pathlib import Path

import pytest

import mechsim_core as ms
from mechsim_app.cli import main

pytestmark = pytest.mark.slow

PROJECT = Path(__file__).parents[2]
OUTPUTS = ".csv", ".xlsx", ".png", ".svg", ".pdf", ".gif", ".dxf", ".html"
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]


def blocks(language):
    return [
        pytest.param(text, id=f"{page.stem}-{number}")
        for page in PAGES
        if page.stem != "tutorial"  # its commands need the model that it draws
        for number, text in enumerate(
            re.findall(f"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
        )
        if language != "sh" or commands_in(text)
    ]


def commands_in(text):
    lines = re.findall(r"^(?:\.venv/bin/)?mechsim (.*)", text.replace("\\\n", " "), re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("text", blocks("sh"))
def test_commands(text):
    for words in commands_in(text):
        assert main(words) == 0
        assert all(Path(word).stat().st_size for word in words if word.endswith(OUTPUTS))


@pytest.mark.parametrize("text", blocks("python"))
def test_programs(text, capsys):
    exec(text, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("text", blocks("toml"))
def test_model_files(text):
    model = ms.loads(text)
    assert ms.run(model).status == "finished" if model.bodies else model.tables


def test_the_library_page_names_the_whole_public_api():
    page = (PROJECT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in ms.__all__ if not re.search(f"`{name}\\b", page)] == []
