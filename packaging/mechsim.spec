"""PyInstaller's recipe. build_bundle.py runs it, in an environment that holds only mechsim's wheel and its needs."""

import shutil
import sys
from importlib import resources
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE
from PyInstaller.config import CONF
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

HERE = Path(CONF["specpath"])
sys.path.insert(0, str(HERE))

from licences import licences  # noqa: E402

PACKAGES = ("mechsim_app", "mechsim_core", "mechsim_manual", "mechsim_resources")
SVG_ICON = Path(str(resources.files("mechsim_resources") / "icon.svg"))
BUNDLE_FOLDER = Path(CONF["distpath"], "mechsim")


def draw_icon() -> str:
    """PyInstaller turns a PNG into the icon format of Windows or macOS."""
    path = str(Path(CONF["workpath"], "icon.png"))
    reader = QImageReader(str(SVG_ICON))
    reader.setScaledSize(QSize(1024, 1024))
    if not reader.read().save(path):
        sys.exit(f"The icon cannot be drawn: {reader.errorString()}")
    return path


analysis = Analysis(
    [str(HERE / "entry.py")],
    hiddenimports=[module for package in PACKAGES for module in collect_submodules(package)],
    datas=[
        *(file for package in PACKAGES for file in collect_data_files(package)),
        *(folder for name in ("mechsim", "numba", "numpy", "scipy") for folder in copy_metadata(name)),
    ],
    # readline is under the GPL, and nothing here reads a terminal.
    excludes=["readline", "tkinter"],
    # The kernels' cache is named after their source.
    module_collection_mode={"mechsim_core": "py"},
)
modules = PYZ(analysis.pure)
icon = None if sys.platform == "linux" else draw_icon()


def program(name: str, *, console: bool) -> EXE:
    return EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)


programs = [program("mechsim", console=sys.platform != "darwin")]
if sys.platform == "win32":  # there a program either has a console or has none
    programs.append(program("mechsim-window", console=False))
collected = COLLECT(*programs, analysis.binaries, analysis.datas, name="mechsim", upx=False)

files = [Path(source) for _, source, kind in analysis.pure + analysis.binaries + analysis.datas if kind != "SYMLINK"]
notice = BUNDLE_FOLDER / "LICENCES.txt"
notice.write_text(licences(files), encoding="utf-8")
if sys.platform == "linux":
    shutil.copytree(HERE / "linux", BUNDLE_FOLDER / "desktop")
    shutil.copy(SVG_ICON, BUNDLE_FOLDER / "desktop" / "mechsim.svg")
elif sys.platform == "darwin":
    BUNDLE(collected, [(notice.name, str(notice), "DATA")], name="mechsim.app", icon=icon)
