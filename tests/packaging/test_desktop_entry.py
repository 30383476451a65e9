"""Installs the desktop entry in a private home, and asks the desktop's own tools about it."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

PROJECT = Path(__file__).parents[2]
TOOLS = ("desktop-file-validate", "gio", "update-desktop-database", "update-mime-database")
pytestmark = pytest.mark.skipif(not all(map(shutil.which, TOOLS)), reason="needs a Linux desktop's tools")


@pytest.fixture
def run(tmp_path):
    def call(*words):
        private = {"XDG_DATA_HOME": str(tmp_path / "data"), "XDG_CONFIG_HOME": str(tmp_path / "config"), "LC_ALL": "C"}
        return subprocess.run(words, env=os.environ | private, capture_output=True, encoding="utf-8", timeout=60)

    return call


def lay_bundle(folder):
    """A stand-in for the program writes its arguments to a file. Return the installer."""
    shutil.copytree(PROJECT / "packaging" / "linux", folder / "desktop")
    shutil.copy(PROJECT / "resources" / "icon.svg", folder / "desktop" / "mechsim.svg")
    (folder / "mechsim").write_text('#!/bin/sh\nprintf "%s\\n" "$@" >"$0.words"\n', encoding="utf-8")
    (folder / "mechsim").chmod(0o755)
    return folder / "desktop" / "install.sh"


def test_only_models_are_claimed_and_they_reach_the_program(run, tmp_path):
    bundle, entry = tmp_path / "my programs", tmp_path / "data" / "applications" / "mechsim.desktop"
    model, other = tmp_path / "a crank.mechsim.toml", tmp_path / "Cargo.toml"
    for file in (model, other):
        file.write_text("format = 1\n", encoding="utf-8")
    installer = lay_bundle(bundle)

    def kind(file):
        return run("gio", "info", "--attributes=standard::content-type", file).stdout.split()[-1]

    assert run(installer).returncode == 0
    assert run("desktop-file-validate", entry).returncode == 0
    assert "mechsim.desktop" in run("gio", "mime", kind(model)).stdout
    assert "mechsim" not in run("gio", "mime", kind(other)).stdout
    run("gio", "launch", entry, model)
    assert (bundle / "mechsim.words").read_text(encoding="utf-8").splitlines() == ["--desktop", str(model)]

    assert run(installer, "--remove").returncode == 0
    assert kind(model) == kind(other)
    assert not list((tmp_path / "data").rglob("*mechsim*"))


def test_a_path_that_an_entry_cannot_hold_is_refused(run, tmp_path):
    done = run(lay_bundle(tmp_path / "100%"))
    assert done.returncode == 2 and "Move it" in done.stderr
    assert not (tmp_path / "data").exists()
