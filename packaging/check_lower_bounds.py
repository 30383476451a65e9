"""Run the tests on the oldest versions that pyproject.toml allows: python packaging/check_lower_bounds.py"""

import re
import sys
import tempfile
import tomllib
from pathlib import Path

from environments import PROJECT, Environment

_TEST_TOOLS = (
    "grimp",
    "hypothesis",
    "psutil",
    "pypdf",
    "pytest",
    "pytest-qt",
)  # not all of [dev]: its stubs need a newer NumPy


def oldest(requirement: str) -> str:
    """Pin a requirement to its lower bound."""
    if not (found := re.match(r"([\w-]+)>=([\d.]+)", requirement)):
        raise ValueError(f"{requirement} has no lower bound")
    return f"{found[1]}=={found[2]}"


def main() -> None:
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = [oldest(each) for each in project["dependencies"] + project["optional-dependencies"]["cluster"]]
    print(*pins, flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        environment = Environment(Path(scratch))
        environment.install(*pins, *_TEST_TOOLS, "--editable", PROJECT)
        environment.run("pytest", *sys.argv[1:], folder=PROJECT)


if __name__ == "__main__":
    main()
