"""The table of a follower's rises, dwells and returns."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from math import tau
from typing import get_args

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QPushButton, QToolButton, QWidget

from mechsim_core.model.document import Model
from mechsim_core.model.document.curves import LawName, Move
from mechsim_core.model.expressions.units import ANGLE, LENGTH, Quantity

from ..widgets.display_units import DisplayUnits
from .fields import ValueField

_HEADINGS = "Move", "Cam turns", "Follower goes", "Law"
_USUAL = {LENGTH: 1e-3, ANGLE: tau / 360}


class MoveRow:
    """The editors of one move. A dwell has no stroke and no law."""

    def __init__(self, move: Move, stroke: Quantity, model: Model, units: DisplayUnits) -> None:
        self.kind, self.law, self.remove = QComboBox(), QComboBox(), QToolButton(autoRaise=True)
        self.remove.setText("✕")
        self.kind.addItems(["rise", "dwell", "return"])
        self.law.addItems(get_args(LawName))
        self.over, self.by = ValueField("", ANGLE, model, units), ValueField("", stroke, model, units)
        self.kind.setCurrentText(move.move)
        self.law.setCurrentText(move.law)
        self.over.show_value(move.over)
        self.by.show_value(move.by)
        self.remove.setToolTip("Remove this move")
        self.remove.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.kind.currentTextChanged.connect(lambda: self.suit_kind())
        self.widgets = self.kind, self.over, self.by, self.law, self.remove

    def suit_kind(self) -> None:
        kind = self.kind.currentText()
        self.by.setVisible(kind != "dwell")
        self.law.setVisible(kind != "dwell")
        self.by.setPlaceholderText("all the way" if kind == "return" else "")

    def move(self) -> Move:
        kind = self.kind.currentText()
        table: dict[str, object] = {"move": kind, "over": self.over.checked()}
        if kind == "rise" or (kind == "return" and self.by.value() is not None):
            table["by"] = self.by.checked()
        return Move.model_validate(table if kind == "dwell" else table | {"law": self.law.currentText()})


class MoveTable(QWidget):
    changed = Signal()

    def __init__(self, model: Model, units: DisplayUnits) -> None:
        super().__init__()
        self.rows: list[MoveRow] = []
        self._model, self._units, self._stroke = model, units, LENGTH
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(4)
        for column, heading in enumerate(_HEADINGS):
            self._grid.addWidget(label := QLabel(heading), 0, column)
            label.setObjectName("hint")
            self._grid.setColumnStretch(column, column in (1, 2))
        self.add_button = QPushButton("Add a move", self, autoDefault=False)
        self.add_button.clicked.connect(self._add_the_rest)

    def show_moves(self, moves: Sequence[Move], stroke: Quantity) -> None:
        """Fill the empty table. ``stroke`` is what the follower's travel measures."""
        self._stroke = stroke
        for move in moves:
            self._add(move)

    def measure_strokes(self, stroke: Quantity) -> None:
        """Turn lengths into angles, or back. A plain number keeps its digits: 10 mm becomes 10°."""
        for row in self.rows:
            amount = row.by.number_or(0.0)
            row.by.measure(stroke)
            if amount:
                figure = amount / _USUAL[self._stroke] * _USUAL[stroke]
                row.by.show_value(self._units.text(figure, stroke))
        self._stroke = stroke

    def moves(self) -> tuple[Move, ...]:
        return tuple(row.move() for row in self.rows)

    def _add_the_rest(self) -> None:
        """Add a dwell for what is left of the turn."""
        left = tau - sum(row.over.number_or(0.0) for row in self.rows)
        self._add(Move(move="dwell", over=self._units.text(left if left > 1e-6 else tau / 12, ANGLE)))
        self.rows[-1].kind.setFocus()
        self.changed.emit()

    def _add(self, move: Move) -> None:
        row = MoveRow(move, self._stroke, self._model, self._units)
        for signal in (row.kind.currentTextChanged, row.law.currentTextChanged, row.over.changed, row.by.changed):
            signal.connect(self.changed)
        row.remove.clicked.connect(partial(self._remove, row))
        self.rows.append(row)
        self._arrange()
        order = [widget for each in self.rows for widget in each.widgets]
        for first, second in pairwise([self.add_button, *order, self.add_button]):  # the rows go where the button was
            self.setTabOrder(first, second)
        row.suit_kind()

    def _remove(self, row: MoveRow) -> None:
        self.rows.remove(row)
        for widget in row.widgets:
            self._grid.removeWidget(widget)
            widget.hide()
            widget.deleteLater()
        self._arrange()
        self.changed.emit()

    def _arrange(self) -> None:
        for number, row in enumerate(self.rows, 1):
            for column, (widget, heading) in enumerate(zip(row.widgets, (*_HEADINGS, "Remove"), strict=True)):
                widget.setAccessibleName(f"Move {number}, {heading.lower()}")
                self._grid.addWidget(widget, number, column)
            row.remove.setEnabled(len(self.rows) > 1)
        self._grid.addWidget(self.add_button, len(self.rows) + 1, 0, 1, 2, Qt.AlignmentFlag.AlignLeft)
