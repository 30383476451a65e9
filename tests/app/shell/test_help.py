import re
from html import unescape
from importlib.metadata import version

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QColor, QDesktopServices, QImage
from PySide6.QtWidgets import QWidget

from mechsim_app.shell import manual
from mechsim_app.shell.help import open_manual, program_icon, set_manual_theme, show_about
from mechsim_app.widgets.theme import DARK, LIGHT

FILLER = "Filler.\n\n" * 80
PAGES = {
    "README.md": "# Index\n\n| Page | Topic |\n|---|---|\n| [Zeta](zeta.md) | z |\n| [Alpha](alpha.md) | a |\n",
    "zeta.md": "[onward](alpha.md#the-far-end)\n\nA crank, and a Crank.\n\n![wide](images/wide.png)\n",
    "alpha.md": f"# Alpha\n\n{FILLER}## The `far` end\n\nThe last crank.\n\n{FILLER}",
}


@pytest.fixture
def parent(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


@pytest.fixture
def small_manual(monkeypatch, tmp_path):
    for name, text in PAGES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    (tmp_path / "images").mkdir()
    picture = QImage(3000, 300, QImage.Format.Format_RGB32)
    picture.fill(QColor("#ff0000"))
    picture.save(str(tmp_path / "images" / "wide.png"))
    monkeypatch.setattr(manual, "FOLDER", tmp_path)
    manual.html.cache_clear()
    yield
    manual.html.cache_clear()


def test_the_index_lists_every_page():
    assert sorted(manual.pages()) == sorted(file.name for file in manual.FOLDER.glob("*.md"))


@pytest.mark.parametrize("page", sorted(file.name for file in manual.FOLDER.glob("*.md")))
def test_every_link_and_picture_resolves_offline(page):
    shipped = {file.relative_to(manual.FOLDER).as_posix() for file in manual.FOLDER.rglob("*")}
    for kind, target in re.findall(r'<(a href|img src)="(.*?)"', manual.html(page)):
        link = QUrl(unescape(target))
        if kind == "a href" and link.scheme():
            continue
        assert (link.path() or page) in shipped, target
        assert not link.fragment() or f'id="{link.fragment()}"' in manual.html(link.path() or page), target


def test_every_page_opens_under_its_own_heading(parent):
    for page, title in manual.pages().items():
        window = open_manual(parent, LIGHT, page)
        heading = (manual.FOLDER / page).read_text(encoding="utf-8").partition("\n")[0]
        assert window.view.toPlainText().startswith(heading.removeprefix("# ").replace("`", ""))
        assert window.contents.currentItem().text() == title


def test_there_is_one_window_and_it_keeps_its_place(parent, small_manual):
    window = open_manual(parent, LIGHT, "alpha")
    window.close()
    assert open_manual(parent, LIGHT) is window
    assert window.isVisible() and not window.isModal() and window.view.page == "alpha.md"
    assert open_manual(parent, LIGHT, "no-such-page").view.page == "README.md"


def test_a_click_follows_a_link_to_its_heading_and_back(parent, small_manual, qtbot):
    window = open_manual(parent, LIGHT)
    view = window.view
    window.contents.setCurrentRow(1)
    assert view.page == "zeta.md"
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.cursorRect().center() + QPoint(10, 0))
    assert window.contents.currentRow() == 2
    assert view.cursorForPosition(QPoint(40, 8)).block().text() == "The far end"
    view.backward()
    assert window.contents.currentRow() == 1 and view.toPlainText().startswith("onward")


def test_a_web_link_goes_to_the_browser(parent, small_manual, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    view = open_manual(parent, LIGHT, "zeta").view
    view.anchorClicked.emit(QUrl("https://example.org/"))
    assert opened == [QUrl("https://example.org/")] and view.page == "zeta.md"


def test_a_picture_fits_the_page_at_any_width(parent, small_manual, qapp):
    window = open_manual(parent, LIGHT, "zeta")
    for width in (600, 1000, 700):
        window.resize(width, 500)
        qapp.processEvents()
        shot = window.view.viewport().grab().toImage()
        red = max(sum(shot.pixel(x, y) == 0xFFFF0000 for x in range(shot.width())) for y in range(0, 200, 10))
        assert red == shot.width() - 2 * window.view.document().documentMargin()


def test_finding_goes_round_the_whole_manual(parent, small_manual):
    window = open_manual(parent, LIGHT)

    def place():
        return window.view.page, window.view.textCursor().selectedText()

    window.words.setText("crank")
    assert (window.tally.text(), window.contents.item(1).text()) == ("3 found", "Zeta (2)")
    assert place() == ("zeta.md", "crank") and len(window.view.extraSelections()) == 2
    for expected in [("zeta.md", "Crank"), ("alpha.md", "crank"), ("zeta.md", "crank")]:
        window.find_next()
        assert place() == expected
    window.find_next(backward=True)
    assert place() == ("alpha.md", "crank")
    window.words.setText("crankshaft")
    assert window.tally.text() == "None found" and not window.view.extraSelections()


def test_a_new_theme_keeps_the_place(parent, small_manual):
    view = open_manual(parent, LIGHT, "alpha#the-far-end").view
    scrolled = view.verticalScrollBar().value()
    set_manual_theme(parent, DARK)
    assert view.verticalScrollBar().value() == scrolled > 0
    assert view.grab().toImage().pixelColor(3, 3).name() == DARK.paper


def test_about_names_the_version_and_the_licences(parent):
    box = show_about(parent)
    assert all(words in box.text() for words in (f"mechsim {version('mechsim')}", "MIT", "LGPL"))
    box.accept()


def test_the_icon_is_drawn_at_any_size(qapp):
    for side in (16, 256):
        picture = program_icon().pixmap(side).toImage()
        assert (picture.width(), picture.pixelColor(side // 2, side // 2).alpha()) == (side, 255)
