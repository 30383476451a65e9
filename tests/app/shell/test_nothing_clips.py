"""At 200 % a 1920 × 1080 screen leaves 960 × 540. A doubled font is the other way in which text outgrows its room."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QAbstractButton, QLabel, QWidget

from mechsim_app.widgets.labels import ElidedLine

pytestmark = pytest.mark.slow


@pytest.fixture(params=[(1, 960, 510), (2, 1366, 740)], ids=["small screen", "doubled font"])
def screen(request, qapp):
    factor, *size = request.param
    usual, font = qapp.font(), QFont(qapp.font())
    font.setPointSizeF(factor * usual.pointSizeF())
    qapp.setFont(font)
    yield size
    qapp.setFont(usual)


@pytest.fixture
def shown(screen, window, rotor, first_page):
    window.resize(*screen)
    window.arrangement.reset()
    window.open(str(rotor))
    first_page()
    return window


def is_cut(widget):
    """Whether its text is larger than what its parents let show of it."""
    if isinstance(widget, QLabel) and widget.wordWrap():
        return widget.height() < widget.heightForWidth(widget.width())
    if isinstance(widget, QLabel):
        needed = widget.sizeHint().width()
    else:
        needed = widget.fontMetrics().size(Qt.TextFlag.TextShowMnemonic, widget.text()).width()
    seen = widget.visibleRegion().boundingRect().width() or widget.width()  # nothing shows of one scrolled away
    return seen < needed


def has_words(widget):
    if hasattr(widget, "toolButtonStyle") and widget.toolButtonStyle() == Qt.ToolButtonStyle.ToolButtonIconOnly:
        return False
    return isinstance(widget, QLabel | QAbstractButton) and not isinstance(widget, ElidedLine) and widget.text()


def check(top, screen, qtbot):
    qtbot.wait(50)
    assert [
        each.text() for each in top.findChildren(QWidget) if each.isVisible() and has_words(each) and is_cut(each)
    ] == []
    least = top.minimumSizeHint()
    assert least.width() <= screen[0]
    assert least.height() <= screen[1]


def test_the_window_with_each_part_and_each_view(shown, screen, qtbot):
    for key in (("bodies", "arm"), ("joints", "O"), ("drivers", "motor")):
        shown.document.select([key])
        check(shown, screen, qtbot)
    for title in shown.analyses.choices:
        shown.analyses.show_view(title)
        check(shown, screen, qtbot)


def test_the_dialogs(shown, screen, qtbot, qapp, tmp_path):
    shown.grab().save(str(tmp_path / "picture.png"))
    for name in ("presets", "units", "table", "plots", "canvas", "motion", "manual", "about", "backdrop"):
        before = {top for top in qapp.topLevelWidgets() if top.isVisible()}
        shown.open(str(tmp_path / "picture.png")) if name == "backdrop" else shown.commands[name].trigger()
        (dialog,) = {top for top in qapp.topLevelWidgets() if top.isVisible()} - before
        check(dialog, screen, qtbot)
        dialog.close()


def test_the_palette_is_whole_with_and_without_its_scroll_bar(window, qtbot):
    palette = window.tools
    for height, scrolls in ((500, True), (900, False)):
        window.resize(1366, height)
        qtbot.waitUntil(lambda scrolls=scrolls: palette.verticalScrollBar().isVisible() == scrolls)
        qtbot.waitUntil(lambda: palette.widget().width() == palette.viewport().width())
