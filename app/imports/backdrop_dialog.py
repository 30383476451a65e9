"""Puts a picture behind the canvas, scaled by two of its points."""

import cmath
import os

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QImage, QMouseEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QWidget

from mechsim_core import MechsimError, Model
from mechsim_core.model.document import Backdrop
from mechsim_core.model.edits import edit
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.units import LENGTH

from ..canvas.painting.backdrop import PlacedImage
from ..canvas.painting.sheet import Sheet
from ..canvas.widget import Canvas
from ..document.history import Document
from ..widgets.display_units import DisplayUnits, with_unit
from ..widgets.theme import Theme
from .dialog import ImportDialog
from .images import read_image

_CLICK_SLACK = 4  # pixels
_LARGEST = QSize(1200, 900)
_TURNS = {"As in the picture": None, "Horizontal": 1, "Vertical": 1j}


class _Marker(Canvas):
    """Shows a picture one unit wide. Two clicks mark it, and a further one moves the nearer mark."""

    marked = Signal()

    def __init__(self, image: QImage, theme: Theme) -> None:
        super().__init__()
        self.marks: list[complex] = []
        self._pressed_at = 0j
        self.set_theme(theme)
        self.options.grid = self.options.scale_bar = False
        self.set_backdrop(PlacedImage(image, Backdrop(file="", width=1, opacity=1)))
        self.overlay = self._paint_marks
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setAccessibleName("Picture")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = complex(event.position().x(), event.position().y())
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        pixel = complex(event.position().x(), event.position().y())
        if event.button() == Qt.MouseButton.LeftButton and abs(pixel - self._pressed_at) <= _CLICK_SLACK:
            spot = self.view.to_world(pixel)
            if len(self.marks) < 2:
                self.marks.append(spot)
            else:
                self.marks[abs(spot - self.marks[1]) < abs(spot - self.marks[0])] = spot
            self.update()
            self.marked.emit()

    def _paint_marks(self, sheet: Sheet) -> None:
        arm = 9 / sheet.view.scale
        crosses = [[mark - way, mark + way] for mark in self.marks for way in (arm, 1j * arm)]
        for colour, width in ((sheet.theme.paper, 4), (sheet.theme.accent, 1.5)):  # to be seen on any picture
            sheet.use(colour, width=width)
            sheet.lines([*crosses, self.marks])
        for number, mark in enumerate(self.marks, 1):
            corner = sheet.view.to_screen(mark) + 8 - 24j
            sheet.pixel_plate(corner, sheet.text_size(str(number)))
            sheet.pixel_text(corner, str(number), sheet.theme.accent)


class BackdropDialog(ImportDialog):
    """For the picture that is there already, the fields start from its present place."""

    def __init__(self, title: str, path: str, document: Document, theme: Theme, parent: QWidget) -> None:
        image = read_image(path)
        self.marker = _Marker(image, theme)
        super().__init__(title, document, self.marker, parent)
        self._path, self._units = os.path.realpath(path), DisplayUnits()
        old = document.model.view.backdrop
        self._old = PlacedImage(image, old) if old and old.file in (path, self._path) else None
        self.distance = QLineEdit(placeholderText=self._units.unit(LENGTH))
        self.place = [QLineEdit(self._units.text(0, LENGTH)) for _ in "xy"]
        self.turn = QComboBox()
        self.turn.addItems(list(_TURNS))
        pair = QHBoxLayout()
        for axis, field in zip("xy", self.place, strict=True):
            field.setAccessibleName(axis)
            pair.addWidget(field)
        self.form.addRow("Distance from 1 to 2", self.distance)
        self.form.addRow("Point 1 goes to x, y", pair)
        self.form.addRow("The line between them", self.turn)
        self.import_button.setText("Place")
        for field in (self.distance, *self.place):
            field.textChanged.connect(self.judge)
        self.turn.currentIndexChanged.connect(self.judge)
        self.marker.marked.connect(self._take_marks)
        self.summary.setText("Click two points whose distance you know. The wheel zooms, and a drag pans.")
        self.resize((self.screen().availableSize() * 0.9).boundedTo(_LARGEST))
        self.judge()

    def judge(self) -> None:
        """The picture stays, and keeps its size, while the form is incomplete: it is where the user clicks."""
        is_complete, problem = len(self.marker.marks) == 2 and bool(self.distance.text().strip()), ""
        if is_complete:
            try:
                self.outcome()
            except MechsimError as error:
                problem = error.cause
        self.problem.setText(problem or " ")
        self.import_button.setEnabled(is_complete and not problem)

    def outcome(self) -> tuple[Model, None]:
        first, second = self.marker.marks
        distance, origin = self._length(self.distance), complex(*map(self._length, self.place))
        if first == second:
            raise MechsimError("The two points are the same: click another.")
        if distance <= 0:
            raise MechsimError("The distance must be more than zero.")
        angle = self._old.place.angle if self._old else 0.0
        if way := _TURNS[self.turn.currentText()]:
            turn = way / (second - first)
            angle = cmath.phase(turn if turn.real >= 0 else -turn)  # by the shorter way: never upside down
        width = distance / abs(second - first)
        centre = origin - first * cmath.rect(width, angle)
        x, y, width, angle = (float(f"{each:.7g}") for each in (centre.real, centre.imag, width, angle))
        place = {"file": self._path, "center": [x, y], "width": width, "angle": angle}
        if self._old:
            place |= {"file": self._old.place.file, "opacity": self._old.place.opacity}
        return edit(self.document.model, {"view.backdrop": place}), None

    def _length(self, field: QLineEdit) -> float:
        """A bare number is in the unit that is shown."""
        return Numbers(self.document.model).of(with_unit(field.text(), self._units.unit(LENGTH)), LENGTH)

    def _take_marks(self) -> None:
        if self._old:
            places = [self._old.to_world(mark) for mark in self.marker.marks]
            values = places[0].real, places[0].imag, abs(places[-1] - places[0])
            for field, value in zip((*self.place, self.distance), values[: len(places) + 1], strict=False):
                if not field.isModified():
                    field.setText(self._units.text(value, LENGTH))
        if len(self.marker.marks) == 2:
            self.distance.setFocus()
            self.distance.selectAll()
        self.judge()
