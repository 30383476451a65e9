"""Dimensions are read and typed on the canvas, with the mouse and the keyboard."""

import cmath
import math

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest

import mechsim_core as ms
from mechsim_app.canvas.painting.picture import Picture
from mechsim_app.canvas.painting.sheet import Sheet
from mechsim_app.editor.dimensions.measuring import dimensions_of_model
from mechsim_app.editor.dimensions.painting import paint_dimensions
from mechsim_app.views.study import StudyView
from mechsim_app.widgets.display_units import DisplayUnits
from mechsim_app.widgets.theme import LIGHT
from tests.app.user import LEFT, NO_KEY, User
from tests.core.handling.test_dimensions import elbow, four_bar, place

pytestmark = pytest.mark.slow


class Draughtsman(User):
    def __init__(self, window):
        super().__init__(window)
        window.document.open(four_bar())
        window.playback.set_playing(False)
        self.layer = window.editor.dimensions
        self.canvas.zoom(0.6)
        self.let_it_settle()

    def shown(self, kind):
        self.canvas.grab()
        found = [dimension for dimension in self.layer.boxes if dimension.kind == kind]
        assert found, (self.window.document.selection, self.window.playback.is_playing, self.canvas.size())
        return found[0]

    def retype(self, kind, text):
        dimension = self.shown(kind)
        pixel = self.layer.boxes[dimension].center().toPoint()
        QTest.mouseClick(self.canvas, LEFT, NO_KEY, pixel)
        QTest.mouseDClick(self.canvas, LEFT, NO_KEY, pixel)
        assert self.layer.field.line.hasFocus()
        QTest.keyClicks(self.layer.field.line, text)
        QTest.keyClick(self.layer.field.line, Qt.Key.Key_Return)

    def press(self, text):
        self.canvas.grab()
        box = next(box for button, box in self.layer.buttons if button.text == text)
        QTest.mouseClick(self.canvas, LEFT, NO_KEY, box.center().toPoint())

    def select_coupler(self):
        self.canvas.grab()  # or the buttons of an earlier selection are still under the pointer
        self.click(0.4 * self.place("bar2.A") + 0.6 * self.place("bar2.B"))

    def select_points(self, first, second):
        self.click(self.place(first))
        self.click(self.place(second), Qt.KeyboardModifier.ShiftModifier)


@pytest.fixture
def user(window):
    return Draughtsman(window)


@pytest.mark.parametrize(("text", "length"), [("100", 0.1), ("4 in", 0.1016), ("50 mm + 6 cm", 0.11), ("99,5", 0.0995)])
def test_a_length_is_typed_in_one_undo_step(user, text, length):
    user.select_coupler()
    user.retype("length", text)
    assert place(user.model, "bar2.B") == pytest.approx(elbow(length), abs=1e-9)
    user.window.document.undo()
    assert user.model == four_bar()


@pytest.mark.parametrize(("text", "cause"), [("900", "close"), ("0", "zero"), ("2 kg", "length"), ("nope", "nope")])
def test_a_refusal_says_why_and_keeps_the_text(user, text, cause):
    user.select_coupler()
    user.retype("length", text)
    assert cause in user.layer.field.refusal.text()
    assert user.layer.field.isVisible()
    assert user.layer.field.line.text() == text
    assert user.model == four_bar()


def test_an_angle_and_a_place_are_typed(user):
    user.click(20j)
    user.retype("angle", "30")
    assert place(user.model, "bar2.B") == pytest.approx(elbow(crank=cmath.rect(0.04, math.pi / 6)), abs=1e-9)
    user.click(100)
    user.retype("x", "110")
    assert place(user.model, "bar3.C") == pytest.approx(0.11)
    assert abs(place(user.model, "bar3.B") - 0.11) == pytest.approx(0.08)


def test_a_length_becomes_a_parameter_in_one_click(user):
    user.select_coupler()
    user.press("ƒx")
    assert user.model.parameters == {"bar2_length": "120 mm"}
    user.retype("length", "90")
    assert user.model.parameters == {"bar2_length": "90 mm"}
    assert place(user.model, "bar2.B") == pytest.approx(elbow(0.09), abs=1e-9)


def test_a_distance_is_fixed_holds_and_shows_when_it_is_broken(user):
    user.select_points("ground.O", "bar2.B")
    user.press("Keep")
    assert user.model.distances["d1"].fixed is None
    user.retype("distance", "150")
    user.click(-60 - 40j)
    user.drag(user.place("bar2.B"), 100 + 130j)
    assert abs(place(user.model, "bar2.B")) == pytest.approx(0.15)
    assert place(user.model, "bar2.B").imag > 0.11
    user.select_coupler()
    user.retype("length", "140")
    assert "fixed distance" in user.layer.field.refusal.text()
    user.window.document.apply(ms.edit(user.model, {"distances.d1.fixed": "160 mm"}), "Edit")
    assert user.shown("distance").is_broken
    user.select_points("ground.O", "bar2.B")
    user.press("Restore")
    assert abs(place(user.model, "bar2.B")) == pytest.approx(0.16)
    user.press("Remove")
    assert not user.model.distances


def test_the_distance_of_two_pivots_moves_the_second(user):
    user.select_points("ground.O", "ground.C")
    user.retype("distance", "115")
    assert place(user.model, "bar1.O") == pytest.approx(0, abs=1e-8)
    assert place(user.model, "bar3.C") == pytest.approx(0.115)


def test_the_study_view_offers_each_length(user):
    user.window.analyses.show_view("Study")
    view = user.window.findChild(StudyView)
    view.offers.aboutToShow.emit()
    view.offers.actions()[0].trigger()
    assert view.fields["vary"].text() == "bar1.length = 36 mm:44 mm:11"


def test_a_whole_model_is_dimensioned_without_the_editor(qapp):
    picture, image = Picture(four_bar()), QImage(800, 600, QImage.Format.Format_RGB32)
    view = picture.view(800, 600)
    view.zoom(0.7)
    with QPainter(image) as painter:
        sheet = Sheet(painter, view, LIGHT)
        boxes = paint_dimensions(sheet, picture.frame, dimensions_of_model(picture.frame), DisplayUnits())
    assert sorted(dimension.value for dimension in boxes) == pytest.approx([0.04, 0.08, 0.1, 0.12])
    assert not any(one.intersects(other) for one in boxes.values() for other in boxes.values() if one is not other)
