"""Once a slider-crank is drawn, its motor's peak torque and its worst bearing are on the screen unasked."""

import numpy as np
import pytest
from PySide6.QtTest import QTest

from mechsim_app.answers.table import NAME, NOTE, PEAK, UNIT
from tests.app.user import LEFT, NO_KEY, User

pytestmark = pytest.mark.slow

CRANK, ROD, FORCE = 0.05, 0.13, 3000


def test_the_peak_torque_and_the_worst_bearing_need_no_gesture(window, qtbot):
    user, table = User(window), window.loads
    user.drag(0, 50j)
    user.drag(50j, 120)
    user.drop("slider", 120)
    user.drop("motor", 0)
    user.drop("force", 112 + 4j)
    user.type("3000", "180")
    qtbot.waitUntil(lambda: bool(table.rows), timeout=60_000)
    qtbot.wait(20)

    motor, worst = (table.list.topLevelItem(index) for index in range(2))
    for item in (motor, worst):
        assert table.list.viewport().visibleRegion().boundingRect().contains(table.list.visualItemRect(item))
        assert item.font(PEAK).bold()
    # Statics, since at 30 rpm the links' weight and inertia are a thousandth of the piston's force.
    turn = np.linspace(0, 2 * np.pi, 10_000)
    tilt = np.arcsin(CRANK / ROD * np.sin(turn))
    torque = FORCE * CRANK * np.sin(turn + tilt) / np.cos(tilt)
    assert (motor.text(NAME), motor.text(UNIT)) == ("motor", "N·m")
    assert float(motor.text(PEAK)) == pytest.approx(torque.max(), rel=2e-3)
    assert worst.text(NOTE) == "worst bearing"
    assert float(worst.text(PEAK)) == pytest.approx(FORCE / np.cos(tilt).min(), rel=2e-3)
    assert table.span.text() == "one steady cycle, 0 to 2 s"
    assert user.gestures == 7

    place = table.list.visualItemRect(worst).center()
    place.setX(table.list.columnViewportPosition(PEAK) + 10)
    QTest.mouseClick(table.list.viewport(), LEFT, NO_KEY, place)
    joint, picture = worst.text(NAME), user.canvas.picture
    assert not window.playback.is_playing
    assert picture.frame.row[f"{joint}.f"] == pytest.approx(float(worst.text(PEAK)), rel=1e-3)
    assert picture.highlight == {joint}
    assert window.selected.polar.isVisible()
    window.playback.step(1)
    assert not picture.highlight
