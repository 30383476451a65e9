"""Carries out the steps of docs/architecture.md on a copy of the source, and tries the joint that they add."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

PROJECT = Path(__file__).parents[2]
COPIES = {"app": "mechsim_app", "mechsim_core": "mechsim_core", "tests": "tests"}
HANGING = """
import mechsim_core as ms
from mechsim_core.model.storage.saving import dumps

model = ms.loads('''
gravity = [0, -10]
ground.points.O = [0, 0]
bodies.bob = { points.P = [0, 0], position = [0, -1.9], mass = 3, inertia = 1 }
joints.string = { type = "rod", between = ["ground.O", "bob.P"], length = "2 m" }
''')
result = ms.run(ms.loads(dumps(model)), 1)
print(round(result["bob.P.y"][-1], 9), round(result["string.fy"][-1], 9))
"""


def carry_out(language, text, path):
    if language == "py":
        path.write_text(text, encoding="utf-8")
        return
    lines, source = text.splitlines(keepends=True), path.read_text(encoding="utf-8")
    before = "".join(line[1:] for line in lines if not line.startswith("+"))
    assert source.count(before) == 1, f"{path} has changed"
    after = "".join(line[1:] for line in lines if not line.startswith("-"))
    path.write_text(source.replace(before, after), encoding="utf-8")


def test_the_rod_runs_draws_and_saves(tmp_path):
    for folder, package in COPIES.items():
        shutil.copytree(PROJECT / folder, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(PROJECT / "pyproject.toml", tmp_path)
    page = (PROJECT / "docs" / "architecture.md").read_text(encoding="utf-8")
    for language, folder, file, text in re.findall(r"```(py|diff)\n# (\w+)/(\S+)\n(.*?)```", page, re.DOTALL):
        carry_out(language, text, tmp_path / COPIES[folder] / file)

    def python(*words):
        settings = os.environ | {"PYTHONPATH": str(tmp_path)}
        done = subprocess.run([sys.executable, *words], cwd=tmp_path, env=settings, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    assert python("-c", HANGING).split() == ["-2.0", "30.0"]
    kinds = "tests/core/elements/test_every_kind.py", "tests/app/elements/test_kinds.py"
    passed = python("-m", "pytest", "-v", "-k", "rod or registry", *kinds)
    assert "test_it_draws_something[rod] PASSED" in passed
