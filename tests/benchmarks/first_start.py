"""Opens the window as the command does, and closes it once the preset moves. solver.py runs it with an empty cache."""

import sys
import time

from mechsim_app import cli
from mechsim_app.shell import startup


def start_and_watch(on_screen):
    application = start_qt(on_screen=on_screen)
    from PySide6.QtCore import QTimer

    shown = []

    def look():
        seconds = time.time() - float(sys.argv[1])
        shown.append(seconds)
        if any(window.playback.time > 0 for window in application.topLevelWidgets() if hasattr(window, "playback")):
            print(f"first start: the mechanism is shown after {shown[0]:.1f} s, and moves after {seconds:.1f} s")
            timer.stop()
            application.closeAllWindows()

    timer = QTimer(application, interval=50, timeout=look)
    timer.start()
    return application


if __name__ == "__main__":
    start_qt, startup.start_qt = startup.start_qt, start_and_watch
    sys.exit(cli.main([]))
