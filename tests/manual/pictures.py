"""Remakes the manual's pictures, on a real or a virtual screen: python -m tests.manual.pictures"""

from pathlib import Path

import mechsim_core as ms
from mechsim_app.export.dialog import ExportDialog
from tests.app.user import User
from tests.manual.tutorial import draw_the_four_bar, speed_it_up_and_load_it
from tests.screen import let_run, new_window, private_application

IMAGES = Path(__file__).parents[2] / "docs" / "images"


def save(widget, name):
    let_run(0.5)
    assert widget.grab().save(str(IMAGES / f"{name}.png"))


def pause_at(window, time):
    session = window.session
    while not session.history or session.history.span.end < session.duration:
        let_run(0.1)
    window.playback.scrub(time)


def main():
    with new_window(1366, 768) as window:
        window.open(next(iter(ms.presets())))
        pause_at(window, 8.9)
        save(window, "window")
        draw_the_four_bar(user := User(window))
        pause_at(window, 0)
        save(window, "drawn")
        speed_it_up_and_load_it(user)
        pause_at(window, 0.23)
        window.commands["REACTION"].setChecked(True)
        window.commands["fit"].trigger()
        save(window, "loaded")
        window.commands["table"].trigger()
        save(dialog := window.findChild(ExportDialog), "export")
        dialog.reject()


if __name__ == "__main__":
    with private_application():
        main()
