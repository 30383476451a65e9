"""Starts Qt, or says what this computer lacks. Left alone, Qt would abort the process."""

from __future__ import annotations

import ctypes
import os
import sys
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from mechsim_core import MechsimError

from ..commands import Exit

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_WITHOUT_SCREEN = "'mechsim run MODEL --csv FILE --png FILE' needs no screen."
DEBIAN_PACKAGES = (
    "fonts-dejavu-core libdbus-1-3 libegl1 libfontconfig1 libgl1 libglib2.0-0 libxcb-cursor0 libxcb-icccm4 "
    "libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0"
)
_INSTALL = (
    f"On Debian or Ubuntu, install Qt's libraries with:\n  sudo apt install {DEBIAN_PACKAGES}"
    if sys.platform == "linux"
    else "Installing mechsim again, in a new environment, may mend this."
)


class StartupError(MechsimError):
    """Qt cannot start on this computer, whatever the model."""

    def __str__(self) -> str:
        return self.cause


def start_qt(*, on_screen: bool) -> QApplication:
    """Return the application, making it if there is none."""
    try:
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise StartupError(f"Qt cannot be loaded: {error}\n{_INSTALL}") from None
    running = QApplication.instance()
    if isinstance(running, QApplication):
        return running
    if on_screen and sys.platform == "linux" and os.environ.get("QT_QPA_PLATFORM", "") in ("", "xcb"):
        _check_linux_desktop()
    return _application(on_screen)


@cache  # keeps the application alive
def _application(on_screen: bool) -> QApplication:
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    said: list[str] = []

    def explain_failure(kind: QtMsgType, _: object, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            cause = said[0] if said else message
            check = "Check that DISPLAY names a running desktop. " if sys.platform == "linux" else ""
            advice = f"{check}{_INSTALL}\n{_WITHOUT_SCREEN}"
            print(f"mechsim: the window cannot open: {cause}\n{advice}", file=sys.stderr, flush=True)
            os._exit(Exit.BAD_INPUT)  # Qt aborts as soon as this returns
        said.append(message)

    # Windows always has a desktop, and its offscreen platform finds no fonts.
    platform = [] if on_screen or sys.platform == "win32" else ["-platform", "offscreen"]
    qInstallMessageHandler(explain_failure)
    application = QApplication(["mechsim", *platform])
    qInstallMessageHandler(None)
    application.setOrganizationName("mechsim")
    application.setApplicationName("mechsim")
    return application


def _check_linux_desktop() -> None:
    from PySide6.QtCore import QLibraryInfo

    if os.environ.get("WAYLAND_DISPLAY"):
        return
    if not os.environ.get("DISPLAY"):
        raise StartupError(
            f"there is no screen to open the window on. Use a desktop, or connect with 'ssh -X'.\n{_WITHOUT_SCREEN}"
        )
    # Qt blames libxcb-cursor0 whichever library is missing; the loader names the right one.
    plugin = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms", "libqxcb.so")
    try:
        if plugin.exists():
            ctypes.CDLL(str(plugin))
    except OSError as error:
        raise StartupError(f"the window needs a system library: {error}\n{_INSTALL}\n{_WITHOUT_SCREEN}") from None
