"""Install mechsim in a new environment, and check it from another folder: python packaging/check_install.py"""

import argparse
import sys
import tempfile
import zipfile
from pathlib import Path

from environments import PROJECT, Environment, build_wheel

INSTALLED_AS = {
    "app": "mechsim_app",
    "docs": "mechsim_manual",
    "mechsim_core": "mechsim_core",
    "resources": "mechsim_resources",
}


def wheel_faults(wheel: Path, project: Path = PROJECT) -> list[str]:
    """Compare a wheel with the source: it must hold every file of the four folders, and no other."""
    wanted = {
        f"{package}/{file.relative_to(project / folder).as_posix()}"
        for folder, package in INSTALLED_AS.items()
        for file in (project / folder).rglob("[!.]*")
        if file.is_file() and "__pycache__" not in file.parts
    }
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    return [f"missing: {name}" for name in sorted(wanted - held)] + [f"stray: {name}" for name in sorted(held - wanted)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--git", action="store_true", help="install the last commit from git, instead of a wheel")
    from_git = parser.parse_args().git
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        environment = Environment(scratch / "environment")
        if from_git:
            environment.install(f"git+{PROJECT.as_uri()}")
        else:
            wheel = build_wheel(Environment(scratch / "builder"), scratch)
            if faults := wheel_faults(wheel):
                sys.exit("\n".join(["The wheel differs from the source.", *faults]))
            environment.install(wheel)
        environment.run("mechsim", "--version")
        environment.run("python", "-I", PROJECT / "packaging" / "tour.py")


if __name__ == "__main__":
    main()
