"""The model's parameters: each a field, and a slider too where it is a plain amount."""

import math
from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QSlider, QWidget

from mechsim_core import MechsimError, Model, with_parameters
from mechsim_core.model.expressions.grammar import names_in
from mechsim_core.model.expressions.numbers import Numbers, expression_of

from ..document.history import Document
from ..widgets.display_units import NUMBER_AND_UNIT, DisplayUnits
from ..widgets.labels import Paragraph
from .cells import Cell, Row
from .fields import parameter_quantity
from .form import Form

_NOTCHES = 100
_SWITCH, _EMPTY = Row("", tip="switch"), Row("", tip="empty")


class ParameterPanel(Form):
    def __init__(self, document: Document, units: DisplayUnits) -> None:
        super().__init__(document, units)
        self.sliders: dict[str, ParameterSlider] = {}
        self._shows_derived = False
        self.refresh()

    def rows(self) -> list[Row]:
        model = self.document.model
        derived = [name for name in model.parameters if _is_derived(model, name)]

        def row(name: str) -> Row:
            value = model.parameters[name]
            has_slider = name not in derived and bool(NUMBER_AND_UNIT.fullmatch(str(value)))
            key = "parameters", name
            return Row(name, (Cell(key, "value", parameter_quantity(model, key), varies=has_slider, value=value),))

        rows = [row(name) for name in model.parameters if name not in derived]
        if derived:
            rows += [_SWITCH, *(map(row, derived) if self._shows_derived else ())]
        return rows or [_EMPTY]

    def under(self, row: Row) -> QWidget | None:
        if row == _EMPTY:
            return Paragraph("hint", "This model has no parameters. Right-click the model tree to add one.")
        if row == _SWITCH:
            switch = QCheckBox("Show derived ones")
            switch.setChecked(self._shows_derived)
            switch.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            switch.toggled.connect(self._show_derived)
            return switch
        if not row.cells[0].varies:
            return None
        self.sliders[row.label] = ParameterSlider(self.document, row.label)
        return self.sliders[row.label]

    def _show_derived(self, shown: bool) -> None:
        self._shows_derived = shown
        self.refresh()


class ParameterSlider(QSlider):
    """Moves a value by up to about half of itself, in round steps. It returns to the middle, so it has no ends."""

    def __init__(self, document: Document, name: str) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setRange(-_NOTCHES, _NOTCHES)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName(name)
        self.setObjectName("nudge")
        self._document, self._name = document, name
        self._start: Model | None = None
        self.valueChanged.connect(self._move)
        self.sliderReleased.connect(self._finish)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _move(self, notch: int) -> None:
        self._start = start = self._start or self._document.model
        given = start.parameters[self._name]
        found = NUMBER_AND_UNIT.fullmatch(str(given))
        assert found is not None
        number = Numbers(Model()).of(found[1])
        reach = abs(number) / 2 or 10.0
        step = 10.0 ** math.floor(math.log10(reach / 20))
        if isinstance(given, int) and abs(given) > 5:  # most likely a count
            step = max(step, 1)
        if not self.isSliderDown():  # a key or a click in the groove
            reach = max(reach, step * _NOTCHES)
        moved = float(f"{number + step * round(reach * notch / _NOTCHES / step):.12g}")
        value = (
            f"{moved:.12g} {found[2]}" if found[2] else int(moved) if isinstance(given, int) and step >= 1 else moved
        )
        self._document.preview(with_parameters(start, {self._name: value}) if moved != number else start)
        if not self.isSliderDown():
            self._finish()

    def _finish(self) -> None:
        self._start = None
        self._document.commit(f"Change {self._name}")
        self.blockSignals(True)
        self.setValue(0)
        self.blockSignals(False)


def _is_derived(model: Model, name: str) -> bool:
    with suppress(MechsimError):
        return any(used in model.parameters for used in names_in(expression_of(model.parameters[name])))
    return False
