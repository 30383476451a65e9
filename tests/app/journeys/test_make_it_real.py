"""From unbounded loads to finite ones and back, with the mouse."""

import math

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu, QMessageBox

import mechsim_core as ms
from mechsim_app.editor.menus import tooltip_of
from mechsim_core.model.elasticity import has_play, is_ideal
from tests.app.user import LEFT, NO_KEY, User

pytestmark = pytest.mark.slow

LONG = 120_000  # ms


def opened(window, qtbot, name, time=None):
    user, model = User(window), ms.load(name)
    window.document.open(ms.edit(model, {"run.time": time}) if time else model)
    qtbot.waitUntil(lambda: bool(window.loads.rows), timeout=LONG)
    return user


def real_joints(model):
    return [name for name, joint in model.joints.items() if has_play(joint)]


def test_the_paradoxical_mechanism_is_made_real_and_ideal_again(window, qtbot, first_page):
    user = opened(window, qtbot, "paradoxical", 0.7)  # just past the first singular pose
    exact, chart = user.model, window.plots.views["Reactions"].chart
    assert math.isinf(window.loads.rows[0].values[0])
    assert not window.plots.ideal.isVisible()

    QTest.mouseClick(window.loads.offer, LEFT)
    qtbot.waitUntil(lambda: real_joints(user.model) == ["D"])
    window.playback.scrub(0)
    assert window.stage.assumed.isVisible() and "clearance" in window.stage.assumed.text()
    qtbot.waitUntil(lambda: bool(window.loads.rows), timeout=LONG)
    assert all(0 < row.values[0] < math.inf for row in window.loads.rows)
    assert not window.loads.offer.isVisible() and not chart.link
    qtbot.waitUntil(lambda: chart.figure.panes[0].curves[0].times[-1] >= 0.7, timeout=LONG)
    qtbot.waitUntil(lambda: [c.is_ideal for c in chart.figure.panes[0].curves] == [False, False, True, True])
    (pane,) = chart.figure.panes
    peak = next(row.values[0] for row in window.loads.rows if row.name == "M")
    assert pane.curves[0].readings.peak.value == pytest.approx(peak, rel=0.01)
    assert np.nanmax(pane.curves[2].y) > pane.y_range[1]  # the ideal load still runs off the plot
    assert next(marks.x for marks in pane.marks if marks.label == "ideal → ∞") == pytest.approx([0.635], abs=1e-3)

    switch = next(each for each in window.plots.ideal.associatedObjects() if hasattr(each, "click"))
    assert switch.isVisible()
    QTest.mouseClick(switch, LEFT)
    qtbot.waitUntil(lambda: len(chart.figure.panes[0].curves) == 2)

    window.playback.scrub(0)
    user.click(user.place("link.D"))
    assert window.document.selection == (("joints", "D"),)
    field = next(
        each
        for each in window.side.inspector.findChildren(QLineEdit)
        if each.isVisible() and each.accessibleName() == "Clearance"
    )
    QTest.mouseClick(field, LEFT)
    QTest.keyClicks(field, "40 um\r")
    first_page()
    journal = window.selected.journal
    qtbot.waitUntil(lambda: journal.path.clearance == pytest.approx(40) and journal.path.times[-1] > 0.69)
    assert journal.isVisible() and journal.path.places[0] == pytest.approx(0, abs=1e-3)
    assert 40 < np.abs(journal.path.places).max() < 45
    assert journal.axes.vb.viewPixelSize()[0] == pytest.approx(journal.axes.vb.viewPixelSize()[1], rel=0.01)
    assert "40 µm of radial clearance" in tooltip_of(user.canvas.picture.scene, ("joints", "D"))
    assert not window.stage.assumed.isVisible()

    for _ in range(2):
        window.commands["undo"].trigger()
    assert user.model == exact
    assert not window.plots.ideal.isVisible()


@pytest.mark.parametrize("place", ["plot", "selection", "events"])
def test_it_is_offered_wherever_a_load_is_unbounded(window, qtbot, place):
    user = opened(window, qtbot, "paradoxical", 0.7)
    if place == "events":
        events = window.side.events
        window.side.lists.setCurrentWidget(events)
        row = events.visualItemRect(events.topLevelItem(0)).center().y()
        QTest.mouseClick(events.viewport(), LEFT, NO_KEY, QPoint(events.columnViewportPosition(2) + 20, row))
    else:
        window.playback.scrub(0)
        window.document.select([("joints", "M")] if place == "selection" else [])
        qtbot.wait(50)
        chart = window.selected.chart if place == "selection" else window.plots.views["Reactions"].chart
        QTest.mouseClick(chart.childAt(chart.rect().center()), LEFT, NO_KEY, chart.link_box.center().toPoint())
    qtbot.waitUntil(lambda: real_joints(user.model) == ["D"])
    window.stage.assumed.linkActivated.emit("details")
    assert "H7/g6" in window.findChild(QMessageBox).text()
    window.stage.assumed.linkActivated.emit("rest")
    assert real_joints(user.model) == list(user.model.joints)


def test_the_structure_tab_offers_it_for_every_indeterminate_joint(window, qtbot, first_page):
    user = opened(window, qtbot, "third-crank", 0.1)
    doubted = window.session.history.indeterminate
    window.analyses.show_view("Structure")
    view = window.analyses.currentWidget()
    qtbot.waitUntil(lambda: "Make it real" in view.page.toPlainText(), timeout=LONG)
    view.follow(QUrl(view.page.document().find("Make it real").charFormat().anchorHref()))
    assert set(real_joints(user.model)) >= set(doubted) & set(user.model.joints) != set()
    assert not first_page().indeterminate


def test_a_joints_menu_makes_it_alone_real_or_ideal(window, qtbot):
    user = opened(window, qtbot, "four-bar", 0.1)

    def choose(point, text):
        window.playback.scrub(0)
        pixel = user.pixel(user.place(point))
        QApplication.sendEvent(user.canvas, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, pixel, pixel))
        menu = next(each for each in user.canvas.findChildren(QMenu) if each.isVisible())
        (action,) = (each for each in menu.actions() if each.text().startswith("Make it"))
        assert action.text().replace("&", "") == text
        QTest.mouseClick(menu, LEFT, Qt.KeyboardModifier.NoModifier, menu.actionGeometry(action).center())

    choose("crank.A", "Make it real")
    choose("rocker.B", "Make it real")
    assert real_joints(user.model) == ["A", "B"]
    choose("crank.A", "Make it ideal")
    assert real_joints(user.model) == ["B"]
    window.document.select([])
    window.commands["ideal"].trigger()
    assert is_ideal(user.model) and not window.commands["ideal"].isEnabled()
