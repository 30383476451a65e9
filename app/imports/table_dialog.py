"""Fills one of the model's tables from a spreadsheet."""

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QWidget

from mechsim_core import MechsimError, Model, ModelError, edit
from mechsim_core.exchange.tables.headings import read_unit
from mechsim_core.exchange.tables.spreadsheets import Column, parse_columns, read_columns, table_of
from mechsim_core.model.checks import problems
from mechsim_core.model.expressions.arguments import argument_of, arguments_of, with_argument
from mechsim_core.model.expressions.units import ANGLE

from ..document.history import Document, Key
from ..properties.curve import CurvePreview
from ..properties.words import argument_words
from ..widgets.boxes import warn
from ..widgets.display_units import DisplayUnits
from .dialog import ImportDialog, ask_for_file


def import_table(document: Document, name: str, units: DisplayUnits, parent: QWidget, *, pasted: bool) -> None:
    """Offer the columns of the clipboard, or else of a file that the user picks."""
    try:
        if pasted:
            columns = parse_columns(QGuiApplication.clipboard().text())
        elif path := ask_for_file(parent, "Load a table", "Tables (*.csv *.tsv *.txt *.xlsx)"):
            columns = read_columns(path)
        else:
            return
    except MechsimError as error:
        warn(parent, "The table cannot be read", str(error))
    else:
        TableDialog(document, name, columns, units, parent).open()


class TableDialog(ImportDialog):
    def __init__(
        self, document: Document, name: str, columns: list[Column], units: DisplayUnits, parent: QWidget
    ) -> None:
        self._curve = CurvePreview(units)
        super().__init__("Import a table", document, self._curve, parent)
        self._name, self._columns = name, columns
        self.argument, model = QComboBox(), document.model
        for argument in ("", *arguments_of(model)):
            self.argument.addItem(argument_words(model, argument) or "whatever a formula gives it", argument)
        self.argument.setCurrentIndex(self.argument.findData(argument_of(model, name) or ""))
        self.argument.currentIndexChanged.connect(self.judge)
        self.form.addRow("Function of", self.argument)
        self.choices, self.units = (QComboBox(), QComboBox()), (QLineEdit(), QLineEdit())
        for axis, (label, choice, unit) in enumerate(zip(("Input", "Value"), self.choices, self.units, strict=True)):
            choice.addItems([column.name for column in columns])
            choice.setCurrentIndex(axis)
            unit.setToolTip("The unit of this column’s numbers")
            self._suggest_unit(axis)
            row = QHBoxLayout()
            row.addWidget(choice, 2)
            row.addWidget(unit, 1)
            self.form.addRow(label, row)
            choice.currentIndexChanged.connect(lambda _, axis=axis: self._suggest_unit(axis))
            choice.currentIndexChanged.connect(self.judge)
            unit.textChanged.connect(self.judge)
        self.judge()

    def outcome(self) -> tuple[Model, Key]:
        key = "tables", self._name
        x, y = (
            in_unit(self._columns[choice.currentIndex()], unit.text())
            for choice, unit in zip(self.choices, self.units, strict=True)
        )
        model = edit(self.document.model, {(*key, field): value for field, value in table_of(x, y).items()})
        if argument := self.argument.currentData():
            model = with_argument(model, self._name, argument, x.unit)
        else:
            model = edit(model, {(*key, "of"): None})
        known = set(map(str, problems(self.document.model)))
        if problem := next((each for each in problems(model) if str(each) not in known), None):
            raise problem
        self._curve.show_table(model, self._name)
        beyond = "It repeats" if model.tables[self._name].periodic else "It holds its end values"
        ending = f" {beyond} beyond them." if arguments_of(model).get(argument) == ANGLE else ""
        self.summary.setText(f"{len(x.values):,} points replace those of {self._name}.{ending}")
        return model, key

    def _suggest_unit(self, axis: int) -> None:
        own = self.document.model.tables[self._name].units or ("", "")
        column = self._columns[self.choices[axis].currentIndex()]
        self.units[axis].setPlaceholderText("which unit?" if column.doubt else "no unit: SI")
        self.units[axis].setText("" if column.doubt else column.unit or own[axis])


def in_unit(column: Column, typed: str) -> Column:
    _, unit, doubt = read_unit(typed, "")
    if doubt := doubt if typed.strip() else column.doubt:
        raise ModelError(f"{doubt}; type the unit of its numbers", key=(column.name,))
    return column._replace(unit=unit)
