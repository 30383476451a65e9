"""Build the stand-alone program, as dist/mechsim. Needs only Python: python packaging/build_bundle.py"""

import tempfile
from pathlib import Path

from environments import PROJECT, Environment, build_wheel


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        # A new environment keeps strays out, and PyInstaller cannot follow an editable install.
        environment = Environment(scratch / "environment")
        environment.install(f"{build_wheel(environment, scratch)}[bundle]")
        # Qt's GTK theme would bring half of this machine's desktop along.
        for plugin in scratch.rglob("libqgtk3.so"):
            plugin.unlink()
        folders = ["--distpath", PROJECT / "dist", "--workpath", scratch / "work"]
        environment.run("pyinstaller", "--noconfirm", "--log-level=WARN", *folders, PROJECT / "packaging/mechsim.spec")
    print(f"Built {PROJECT / 'dist' / 'mechsim'}")


if __name__ == "__main__":
    main()
