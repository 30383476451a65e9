import os
import tomllib

import pytest
from PIL import Image
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from mechsim_app.canvas.painting.backdrop import PlacedImage
from mechsim_app.imports import images
from mechsim_app.imports.backdrop_dialog import BackdropDialog
from mechsim_core import MechsimError
from tests.app.user import LEFT, NO_KEY, User

pytestmark = pytest.mark.slow
SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 20">{}</svg>'


@pytest.fixture
def photo(tmp_path):
    """400 by 200 pixels: blue, with a red top left quarter."""
    image = Image.new("RGB", (400, 200), "blue")
    image.paste("red", (0, 0, 200, 100))
    image.save(tmp_path / "my photo.png")
    return tmp_path / "my photo.png"


def mark(window, first, second, distance, turn=0):
    dialog = next(each for each in window.findChildren(BackdropDialog) if each.isVisible())
    for spot in (first, second):
        assert not dialog.import_button.isEnabled()
        pixel = dialog.marker.view.to_screen(spot)
        QTest.mouseClick(dialog.marker, LEFT, NO_KEY, QPoint(round(pixel.real), round(pixel.imag)))
    dialog.turn.setCurrentIndex(turn)
    QTest.keyClicks(dialog.distance, distance)
    QTest.keyClick(dialog.distance, Qt.Key.Key_Return)


@pytest.fixture
def user(window, photo):
    """Has dropped the photo, and said that its lower edge is 800 mm long."""
    user, data = User(window), QMimeData()
    data.setUrls([QUrl.fromLocalFile(photo)])
    user.drop_data(data, 0)
    mark(window, -0.5 - 0.25j, 0.5 - 0.25j, "8e2")
    return user


def colour(user, at):
    shown = user.canvas.grab().toImage()
    found = QColor(shown.pixel(user.pixel(at) * shown.devicePixelRatio()))
    return "red" if found.red() > found.blue() + 20 else "blue" if found.blue() > found.red() + 20 else "paper"


def choose(window, text):
    next(action for action in window.backdrop.actions() if text in action.text()).trigger()


def test_two_points_scale_and_place_it(user):
    backdrop = user.model.view.backdrop
    assert (backdrop.width, *backdrop.center) == pytest.approx((0.8, 0.4, 0.2), abs=0.003)
    seen = [colour(user, at) for at in (385 + 365j, 415 + 365j, 35 + 185j, 35 + 425j)]
    assert seen == ["red", "blue", "blue", "paper"]


def test_placing_again_can_turn_it(user, window):
    choose(window, "Place again")
    mark(window, -0.5 - 0.25j, 0.5 + 0.25j, "1 m", turn=1)
    placed = user.canvas.options.backdrop
    assert placed.to_world(0.5 + 0.25j) == pytest.approx(1, abs=0.005)
    assert [colour(user, 1000 * placed.to_world(at)) for at in (-0.41 + 0.21j, 0.41 + 0.21j)] == ["red", "blue"]


@pytest.mark.parametrize(("item", "seen"), [("Hide", "paper"), ("Remove", "paper"), ("100 %", "red")])
def test_each_change_is_one_undo_step(user, window, item, seen):
    before = user.model
    choose(window, item)
    assert user.model != before
    assert colour(user, 135 + 335j) == seen
    window.document.undo()
    assert user.model == before
    assert colour(user, 135 + 335j) == "red"


def test_the_path_is_relative_wherever_it_is_saved(user, window, tmp_path):
    (tmp_path / "other").mkdir()
    for name, expected in (("a.toml", "my photo.png"), ("other/b.toml", "../my photo.png")):
        choose(window, "Hide")
        window.files.save_to(tmp_path / name)
        assert tomllib.loads((tmp_path / name).read_text())["view"]["backdrop"]["file"] == expected
    saved = user.model
    window.open(str(tmp_path / "other/b.toml"))
    assert user.model == saved
    assert colour(user, 135 + 335j) == "red"
    choose(window, "Remove")
    window.files.save()
    assert "backdrop" not in (tmp_path / "other/b.toml").read_text()


def test_it_stays_still_while_tracing_and_is_not_resampled(user, monkeypatch):
    user.canvas.grab()
    monkeypatch.setattr(PlacedImage, "_render", lambda *_: pytest.fail("resampled"))
    user.hold(100 + 100j, 700 + 100j)
    assert colour(user, 135 + 335j) == "red"
    user.let_go(700 + 100j)
    assert len(user.model.bodies) == 1
    assert colour(user, 135 + 335j) == "red"


def test_a_model_runs_without_its_picture(window, rotor, first_page):
    rotor.write_text(rotor.read_text() + 'view.backdrop = { file = "gone.png", width = 1 }\n')
    window.open(str(rotor))
    assert "gone.png" in window.findChild(QMessageBox).text()
    assert first_page().span.end >= 2


def test_a_photograph_is_turned_as_its_camera_says(photo):
    exif = Image.Exif()
    exif[0x0112] = 6  # a quarter turn clockwise
    Image.open(photo).resize((5000, 2500)).save(photo.with_suffix(".jpg"), exif=exif)
    image = images.read_image(str(photo.with_suffix(".jpg")))
    assert image.size().toTuple() == (2048, 4096)
    assert image.pixelColor(2000, 50).red() > 200


def test_an_svg_keeps_its_shape(tmp_path):
    (tmp_path / "a.svg").write_text(SVG.format('<rect width="20" height="10" fill="red"/>'))
    image = images.read_image(str(tmp_path / "a.svg"))
    assert image.width() == 2 * image.height()
    assert (image.pixelColor(2000, 1000).red(), image.pixelColor(2100, 1000).alpha()) == (255, 0)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: path.write_text("words"), "not a PNG"),
        (lambda path: path.write_bytes(b"\x89PNG\r\n\x1a\n and no more"), "damaged"),
        (lambda path: path.write_text(SVG.format('<image href="other.png"/>')), "links to another file"),
        (lambda path: path.write_bytes(bytes(images.MOST_BYTES + 1)), "50 MB"),
        (lambda path: Image.new("1", (9000, 9000)).save(path), "9000 × 9000"),
        (os.mkdir, "not an ordinary file"),
        (getattr(os, "mkfifo", os.mkdir), "not an ordinary file"),
    ],
)
def test_what_is_no_fit_picture_is_refused(tmp_path, make, cause):
    make(tmp_path / "a.png")
    with pytest.raises(MechsimError, match=cause):
        images.read_image(str(tmp_path / "a.png"))


def test_a_network_path_is_refused(photo):
    with pytest.raises(MechsimError, match="network"):
        images.read_image(f"//{photo}")
