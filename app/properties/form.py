"""A scrolling form of rows, which keeps its widgets for as long as the rows keep their shape."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QGridLayout, QLabel, QScrollArea, QWidget

from mechsim_core import MechsimError
from mechsim_core.model.errors import Key

from ..document.history import Document
from ..widgets.display_units import DisplayUnits
from ..widgets.labels import Paragraph, for_font
from .cells import Cell, Row
from .editors import make_editor, show_cell
from .entry import entered, spelt
from .parts.wheels import why_out_of_mesh

_WIDE = ("grid", "paragraph")


class Form(QScrollArea):
    """Entering a value edits the document. A bad one is explained under its row, and changes nothing."""

    def __init__(self, document: Document, units: DisplayUnits) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.document, self.units = document, units
        self.editors: dict[Key, QWidget] = {}
        self.problem = Paragraph("problem")
        self._rows: list[Row] | None = None
        self._cells: dict[Key, Cell] = {}
        self._placed: list[tuple[Key, QWidget]] = []
        self._grid = QGridLayout()
        self._is_behind = False
        document.changed.connect(self._follow)
        document.history_changed.connect(self._catch_up)
        units.changed.connect(self.refresh)

    def rows(self) -> list[Row]:
        """Return what to show now."""
        raise NotImplementedError

    def under(self, row: Row) -> QWidget | None:
        """Return a widget to place under a row, when the form is built."""
        return None

    def refresh(self) -> None:
        rows, self._is_behind = self.rows(), False
        self._cells = {cell.key: replace(cell, model=self.document.model) for row in rows for cell in row.cells}
        if rows != self._rows:
            self._build(rows)
        self.problem.hide()
        for key, editor in self._placed:
            show_cell(editor, self._cells[key], self.units)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._catch_up()

    def cell(self, key: Key) -> Cell:
        return self._cells[key]

    def add_wide(self, widget: QWidget) -> None:
        self._grid.addWidget(widget, self._grid.rowCount(), 0, 1, 2)

    def explain(self, problem: str, line: int) -> None:
        self.problem.setText(problem[:1].upper() + problem[1:] if "." not in problem.split()[0] else problem)
        self._grid.addWidget(self.problem, line, 0, 1, 2)
        self.problem.show()
        self.ensureWidgetVisible(self.problem)

    def _follow(self) -> None:
        """A gesture has no time for a form that is out of sight."""
        self._is_behind = True
        if self.isVisible() or not self.document.in_gesture:
            self.refresh()

    def _catch_up(self) -> None:
        if self._is_behind:
            self.refresh()

    def _build(self, rows: list[Row]) -> None:
        for _, editor in self._placed:
            editor.blockSignals(True)  # losing the focus must not enter its text into another part
        is_same_part = bool(self._rows and rows and self._rows[0] == rows[0])
        scrolled = self.verticalScrollBar().value() if is_same_part else 0
        if old := self.takeWidget():
            old.deleteLater()  # one of its editors may be in the middle of its signal
        self._rows, self._placed, page = rows, [], QWidget()
        self.problem = Paragraph("problem")
        self.problem.setParent(page)
        self._grid = grid = QGridLayout(page)
        grid.setContentsMargins(8, 6, 8, 6)
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(1, 1)
        grid.setAlignment(Qt.AlignmentFlag.AlignTop)
        for row in rows:
            self._add(row)
            if (more := self.under(row)) is not None:
                self.add_wide(more)
        self.editors = dict(self._placed)
        self.setWidget(page)
        self.verticalScrollBar().setValue(scrolled)  # a switch that unfolds more fields stays in sight

    def _add(self, row: Row) -> None:
        if not row.cells:
            if row.label:
                self.add_wide(Paragraph("section", row.label))
            return
        if row.cells[0].kind == "note":
            self._placed.append((row.cells[0].key, make_editor(row.cells[0], lambda _: None)))
            self.add_wide(self._placed[-1][1])
            return
        label = QLabel(row.label, textFormat=Qt.TextFormat.PlainText)
        label.setToolTip(row.tip)
        line, kind = self._grid.rowCount(), row.cells[0].kind
        is_wide = kind in _WIDE or (len(row.cells) > 1 and (len(row.label) > 6 or kind == "choice"))
        is_wide |= label.sizeHint().width() > for_font(110)
        label.setMaximumWidth(for_font(230))
        box = QBoxLayout(QBoxLayout.Direction.LeftToRight)
        box.setSpacing(4)
        for cell in row.cells:
            editor = make_editor(cell, partial(self._enter, cell.key, line + 1 + is_wide))
            editor.setToolTip(row.tip)
            editor.setAccessibleName(row.label)
            box.addWidget(editor, 1)
            self._placed.append((cell.key, editor))
        self._grid.addWidget(label, line, 0, 1, 1 + is_wide)
        self._grid.addLayout(box, line + is_wide, 1 - is_wide, 1, 1 + is_wide)
        self._grid.setRowMinimumHeight(line + 1 + is_wide, 0)  # kept free for an explanation

    def _enter(self, key: Key, line: int, given: str | bool) -> None:
        cell = self._cells[key]
        if cell.kind != "flag" and given == spelt(cell.value, cell, self.units):
            self.problem.hide()
            return
        try:
            model = entered(self.document.model, cell, given, self.units)
        except MechsimError as error:
            self.explain(error.cause, line)
        else:
            self.document.apply(model, f"Change {next(step for step in reversed(key) if isinstance(step, str))}")
            self.refresh()
            if remark := why_out_of_mesh(model, key):
                self.explain(remark, line)
