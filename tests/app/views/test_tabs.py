"""The analyses are tabs in sight."""

import pytest
from PySide6.QtCore import Qt

pytestmark = pytest.mark.slow


def test_every_tab_is_whole_on_a_small_screen_and_opens_its_view(window, qtbot):
    pane, tabs = window.analyses, window.analyses.tabs
    assert tabs.sizeHint().width() <= tabs.width()
    for index, title in reversed(list(enumerate(pane.choices))):
        qtbot.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=tabs.tabRect(index).center())
        assert pane.views[title].isVisible()
    assert window.width() == 1366


def test_a_shortcut_chooses_its_tab(window, qtbot):
    with qtbot.waitActive(window):
        window.activateWindow()
    qtbot.keyClick(window.stage.canvas, Qt.Key.Key_3, Qt.KeyboardModifier.ControlModifier)
    assert window.analyses.tabs.tabText(window.analyses.tabs.currentIndex()) == "Cycle"
    assert window.analyses.views["Cycle"].isVisible()
