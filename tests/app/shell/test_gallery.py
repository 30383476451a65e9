import pytest
from PySide6.QtCore import Qt

from mechsim_app.shell.gallery import Gallery
from mechsim_app.widgets.theme import LIGHT
from mechsim_core import presets
from mechsim_core.kernels import cache
from mechsim_core.solver.run import warm_up


@pytest.fixture
def gallery(qtbot):
    dialog = Gallery(LIGHT)
    qtbot.addWidget(dialog)
    dialog.show()
    return dialog


def test_it_lists_the_presets_in_order_and_fits_a_small_screen(gallery):
    titles = [gallery.cards.item(row).text() for row in range(gallery.cards.count())]
    assert titles == [model.name for model in presets().values()]
    assert gallery.width() <= 1366 and gallery.height() <= 700


def test_the_keyboard_chooses_once(gallery, qtbot):
    chosen = []
    gallery.chosen.connect(chosen.append)
    qtbot.keyClick(gallery.cards, Qt.Key.Key_End)
    qtbot.keyClick(gallery.cards, Qt.Key.Key_Return)
    assert chosen == [list(presets())[-1]]
    assert not gallery.isVisible()


def test_a_click_chooses(gallery, qtbot):
    card = gallery.cards.visualItemRect(gallery.cards.item(1))
    with qtbot.waitSignal(gallery.chosen) as signal:
        qtbot.mouseClick(gallery.cards.viewport(), Qt.MouseButton.LeftButton, pos=card.center())
    assert signal.args == [list(presets())[1]]


def test_traces_wait_for_the_kernels(gallery, qtbot, monkeypatch):
    monkeypatch.setattr(cache, "is_compiled", lambda: False)
    sketches = gallery.cards.viewport().grab().toImage()
    qtbot.wait(120)
    assert gallery.cards.viewport().grab().toImage() == sketches
    monkeypatch.undo()
    warm_up.warm_up()
    qtbot.waitUntil(lambda: gallery.cards.viewport().grab().toImage() != sketches)
