import tomllib
import zipfile
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import numpy as np
import PySide6
import pytest

pytestmark = pytest.mark.slow

PROJECT = Path(__file__).parents[2]


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(PROJECT / "packaging")
    return import_module


def test_the_wheel_check_sees_what_is_missing_and_what_is_stray(script, tmp_path):
    for name in ("app/cli.py", "docs/images/window.png", "app/__pycache__/cli.pyc"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    with zipfile.ZipFile(tmp_path / "a.whl", "w") as wheel:
        for name in ("mechsim_app/cli.py", "tests/conftest.py", "mechsim-1.dist-info/RECORD"):
            wheel.writestr(name, "")
    assert script("check_install").wheel_faults(tmp_path / "a.whl", tmp_path) == [
        "missing: mechsim_manual/images/window.png",
        "stray: tests/conftest.py",
    ]


def test_every_dependency_has_a_lower_bound(script):
    oldest = script("check_lower_bounds").oldest
    needs = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    assert all("==" in oldest(need) for need in needs)
    assert oldest("Qt-Thing>=6.8,!=6.9.1") == "Qt-Thing==6.8"
    with pytest.raises(ValueError, match="no lower bound"):
        oldest("numpy")


def test_licences_are_those_of_the_files_that_ship(script):
    text = script("licences").licences([Path(np.__file__), Path(PySide6.__file__)])
    listing = text.partition("=====")[0]
    assert f"numpy {version('numpy')}" in listing and "LGPL" in listing and "pytest" not in listing
    assert "NumPy Developers" in text
