"""Takes a curve from a DXF drawing or a table, and puts it on a cam or makes a rail of it."""

from contextlib import suppress

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLineEdit, QWidget

from mechsim_core import MechsimError, Model, ModelError
from mechsim_core.exchange import curves
from mechsim_core.exchange.drawings.dxf_paths import Path, paths_of
from mechsim_core.exchange.drawings.dxf_reading import UNITS, read_dxf
from mechsim_core.exchange.tables.spreadsheets import read_columns
from mechsim_core.model.checks import problems
from mechsim_core.model.curves import curve_of, flaws_of
from mechsim_core.model.curves.profile import Places
from mechsim_core.model.document import Cam
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.units import LENGTH

from ..document.history import Document, Key
from ..widgets.display_units import with_unit
from ..widgets.theme import Theme
from ..widgets.unit_line import UnitLine
from .dialog import ImportDialog
from .table_dialog import in_unit

_MOST_PATHS = 50
_MARGIN = 12


def curve_dialog(title: str, path: str, document: Document, theme: Theme, parent: QWidget) -> "CurveDialog":
    return (PathDialog if curves.is_drawing(path) else ColumnsDialog)(title, path, document, parent)


class _Outline(QWidget):
    """A curve to scale, with a cross at its origin and a ring round each flaw."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(200)
        self._places, self._marks = np.zeros(0, complex), list[complex]()

    def show_curve(self, places: Places, marks: list[complex]) -> None:
        self._places, self._marks = places, marks
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = np.append(self._places, 0)
        low, high = complex(shown.real.min(), shown.imag.min()), complex(shown.real.max(), shown.imag.max())
        span = high - low
        step = max(span.real / (self.width() - 2 * _MARGIN), span.imag / (self.height() - 2 * _MARGIN)) or 1.0

        def pixel(place: complex) -> QPointF:
            offset = (place - (low + high) / 2) / step
            return QPointF(self.width() / 2 + offset.real, self.height() / 2 - offset.imag)

        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(self.palette().text().color(), 1.5))
            painter.drawPolyline(QPolygonF([pixel(place) for place in self._places]))
            for arm in (QPointF(5, 0), QPointF(0, 5)):
                painter.drawLine(pixel(0) - arm, pixel(0) + arm)
            painter.setPen(QPen(Qt.GlobalColor.red, 2))
            for mark in self._marks:
                painter.drawEllipse(pixel(mark), 7, 7)


class CurveDialog(ImportDialog):
    """A subclass adds the rows that choose its points, and then calls ``finish``."""

    def __init__(self, title: str, document: Document, parent: QWidget) -> None:
        self._outline = _Outline()
        super().__init__(title, document, self._outline, parent)
        self.target, self.tolerance = QComboBox(), UnitLine(unit="mm")
        self.tolerance.setToolTip("How far the curve may pass from a point. More smooths the scatter of measured ones.")
        self.target.addItem("a new rail, with a bead", "")
        for name, joint in document.model.joints.items():
            if isinstance(joint, Cam):
                self.target.addItem(f"{name}, from {joint.between[0]}", name)
                if {("joints", name), ("bodies", joint.bodies[0])} & set(document.selection):
                    self.target.setCurrentIndex(self.target.count() - 1)

    def finish(self) -> None:
        self.form.addRow("Tolerance", self.tolerance)
        self.form.addRow("Put it on", self.target)
        self.tolerance.textChanged.connect(self.judge)
        self.target.currentIndexChanged.connect(self.judge)
        self.judge()

    def samples(self) -> tuple[curves.Samples, bool]:
        """Return the points that the form chooses, and whether they make a closed curve."""
        raise NotImplementedError

    def outcome(self) -> tuple[Model, Key]:
        samples, closed = self.samples()
        self.tolerance.setPlaceholderText(_millimetres(samples.tolerance))
        keys, miss = samples.curve(closed=closed, tolerance=self._typed_tolerance())
        if name := self.target.currentData():
            model = curves.with_curve(self.document.model, name, keys)
        else:
            model, name = curves.with_rail(self.document.model, keys)
        known = set(map(str, problems(self.document.model)))
        if problem := next((each for each in problems(model) if str(each) not in known), None):
            raise problem
        if known:  # the follower may be among what cannot be read, so the curve is judged alone
            judged, shown = curves.with_rail(Model(), keys)
        else:
            judged, shown = model, name
        curve, flaws = curve_of(Numbers(judged), shown), flaws_of(Numbers(judged), shown)
        places = curve.at(curve.samples())
        self._outline.show_curve(places, [flaw.place for flaw in flaws])
        self.summary.setText(
            f"{'A closed' if curve.is_closed else 'An open'} curve of {1000 * np.ptp(places.real):.5g} × "
            f"{1000 * np.ptp(places.imag):.5g} mm through {len(keys['points']):,} points"
            + (f", within {_millimetres(miss)} of the rest." if miss else ".")
            + (f" Warning: {flaws[0].message}." if flaws else "")
        )
        return model, ("joints", name)

    def _typed_tolerance(self) -> float | None:
        if not self.tolerance.text().strip():
            return None
        try:
            if (tolerance := Numbers(Model()).of(with_unit(self.tolerance.text(), "mm"), LENGTH)) < 0:
                raise ModelError("it cannot be negative")
        except ModelError as error:
            raise ModelError(error.cause, key=("tolerance",)) from None
        return tolerance


def _millimetres(length: float) -> str:
    return np.format_float_positional(round(1000 * length, 9), 2, fractional=False, trim="-") + " mm"


class PathDialog(CurveDialog):
    def __init__(self, title: str, path: str, document: Document, parent: QWidget) -> None:
        drawing = read_dxf(path)
        paths = paths_of(drawing)
        super().__init__(title, document, parent)
        self._paths = paths[:_MOST_PATHS]
        self.unit, self.path, self.origin = QComboBox(placeholderText="The file does not say"), QComboBox(), QComboBox()
        self.unit.addItems(list(UNITS))
        self.unit.setCurrentIndex(self.unit.findText(drawing.unit or ""))
        self.path.addItems([_path_words(each) for each in self._paths])
        centres = (circle[0] for each in (*paths[1:], paths[0]) if (circle := each.circle))
        self._origins = list(dict.fromkeys([0j, *(complex(np.round(each, 9)) + 0 for each in centres)]))[:_MOST_PATHS]
        self.origin.addItem("the drawing’s origin")
        self.origin.addItems([f"the circle’s centre at ({at.real:.6g}, {at.imag:.6g})" for at in self._origins[1:]])
        ring = paths[0].points
        if paths[0].is_closed:  # a cam turns about a point within it
            self.origin.setCurrentIndex(next((at for at, each in enumerate(self._origins) if _winds(ring, each)), 0))
        for label, choice in (("Drawn in", self.unit), ("Path", self.path), ("Measured from", self.origin)):
            self.form.addRow(label, choice)
            self.form.setRowVisible(choice, choice.count() > 1)
            choice.currentIndexChanged.connect(self.judge)
        self.finish()

    def samples(self) -> tuple[curves.Samples, bool]:
        path, origin = self._paths[self.path.currentIndex()], self._origins[self.origin.currentIndex()]
        return curves.samples_of_path(path, self.unit.currentText(), origin), path.is_closed


def _path_words(path: Path) -> str:
    if circle := path.circle:
        return f"a circle of radius {circle[1]:.5g}, on layer {path.layer}"
    return f"{'closed' if path.is_closed else 'open'}, {path.length:.5g} long, on layer {path.layer}"


def _winds(ring: Places, place: complex) -> bool:
    return bool(abs(np.angle((ring[1:] - place) * (ring[:-1] - place).conj()).sum()) > np.pi)


class ColumnsDialog(CurveDialog):
    def __init__(self, title: str, path: str, document: Document, parent: QWidget) -> None:
        columns = read_columns(path)
        super().__init__(title, document, parent)
        self._columns = columns
        self.kind, self.closed = QComboBox(), QCheckBox("The last point leads back to the first")
        self.kind.addItems(["x and y", "angle and radius"])
        self.form.addRow("Columns", self.kind)
        self.choices, self.units = (QComboBox(), QComboBox()), (QLineEdit(), QLineEdit())
        is_polar, chosen = curves.likely_columns(columns)
        self.kind.setCurrentIndex(is_polar)
        for axis, (label, choice, unit) in enumerate(zip(("First", "Second"), self.choices, self.units, strict=True)):
            choice.addItems([column.name for column in columns])
            choice.setCurrentIndex(chosen[axis])
            unit.setText(columns[chosen[axis]].unit)
            unit.setPlaceholderText("which unit?")
            row = QHBoxLayout()
            row.addWidget(choice, 2)
            row.addWidget(unit, 1)
            self.form.addRow(label, row)
            choice.currentIndexChanged.connect(lambda at, unit=unit: unit.setText(columns[at].unit or unit.text()))
            choice.currentIndexChanged.connect(self._guess_closed)
            unit.textChanged.connect(self._guess_closed)
        self.form.addRow("Closed", self.closed)
        self.kind.currentIndexChanged.connect(self._guess_closed)
        self.closed.toggled.connect(self.judge)
        self.finish()
        self._guess_closed()

    def samples(self) -> tuple[curves.Samples, bool]:
        first, second = (
            in_unit(self._columns[choice.currentIndex()], unit.text())
            for choice, unit in zip(self.choices, self.units, strict=True)
        )
        is_polar = bool(self.kind.currentIndex())
        return curves.samples_of_columns(first, second, is_polar=is_polar), self.closed.isChecked()

    def _guess_closed(self) -> None:
        with suppress(MechsimError):  # which ``judge`` shows
            self.closed.setChecked(self.samples()[0].seems_closed)
        self.judge()
