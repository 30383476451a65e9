"""Throw-away Python environments, for the scripts beside this file."""

import os
import subprocess
import sys
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]


class Environment:
    """A new virtual environment. Its programs run from its own folder, where nothing of the checkout can be found."""

    def __init__(self, folder: Path) -> None:
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
        self._folder = folder
        self._programs = folder / ("Scripts" if os.name == "nt" else "bin")

    def run(self, program: str, *words: str | Path, folder: Path | None = None) -> None:
        """Run one of the environment's programs, and end this script if it fails."""
        variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        command = [self._programs / program, *words]
        if code := subprocess.run(command, cwd=folder or self._folder, env=variables, check=False).returncode:
            sys.exit(f"Failed with exit code {code}: {program} {' '.join(map(str, words))}")

    def install(self, *requirements: str | Path) -> None:
        self.run("python", "-m", "pip", "install", "--quiet", "--no-compile", *requirements)


def build_wheel(environment: Environment, folder: Path) -> Path:
    """Build by way of the source archive, so that nothing stale from an earlier build gets in."""
    environment.install("build")
    environment.run("python", "-m", "build", "--quiet", "--outdir", folder, PROJECT)
    return next(folder.glob("mechsim-*.whl"))
