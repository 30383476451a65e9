"""Shows and changes every value of the selected part, or of the model itself."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QPushButton, QVBoxLayout, QWidget

from mechsim_core import MechsimError
from mechsim_core.model.errors import Key

from ..cams.opening import design_cam
from ..document.history import Document
from ..editor.building.cams import designed_among
from ..widgets.display_units import DisplayUnits
from ..widgets.labels import Paragraph
from .cells import Row
from .curve import CurvePreview
from .entry import entered
from .fields import sheet
from .form import Form
from .tables import arguments_for, as_table, tables_for
from .words import argument_words

_KINDS = {"bodies": "Body", "ground": "Ground point"}


class Inspector(Form):
    def __init__(self, document: Document, units: DisplayUnits) -> None:
        super().__init__(document, units)
        self.curves: dict[Key, CurvePreview] = {}
        document.selection_changed.connect(self.refresh)
        self.refresh()

    def rows(self) -> list[Row]:
        selection = self.document.selection
        if len(selection) > 1:
            return [Row(f"{len(selection)} parts are selected. Select one to see its values.")]
        key = selection[0] if selection else ()
        if len(key) == 4:
            title = f"Point {key[1]}.{key[3]}"
        else:
            title = f"{_KINDS.get(key[0], key[0].removesuffix('s').capitalize())} {key[-1]}" if key else "Model"
        return [Row(title), *sheet(self.document.model, key)]

    def under(self, row: Row) -> QWidget | None:
        if not row.cells and (cam := self._designed_cam()) and row.label == f"Joint {cam}":
            button = QPushButton("Design the cam…")
            button.clicked.connect(lambda: design_cam(self.document, self.document.model, cam, self.window()))
            return button
        cells = [cell for cell in row.cells if cell.varies or (cell.key[0], cell.key[-1]) == ("tables", "points")]
        if not cells:
            return None
        box = QWidget()
        column = QVBoxLayout(box)
        column.setContentsMargins(0, 0, 0, 0)
        for cell in cells:
            self.curves[cell.key] = CurvePreview(self.units)
            column.addWidget(self.curves[cell.key])
            if cell.varies:
                axis = f" for {'xy'[cell.key[-1]]}" if isinstance(cell.key[-1], int) else ""
                problem = Paragraph("problem")
                link = _link(f"Use a table{axis}…")
                link.clicked.connect(partial(self._offer_tables, cell.key, problem, link))
                column.addWidget(link)
                column.addWidget(problem)
                problem.hide()
            else:
                for text, pasted in (("Load from a file…", False), ("Paste from a spreadsheet…", True)):
                    column.addWidget(_link(text, partial(self._import_table, str(cell.key[1]), pasted)))
        return box

    def refresh(self) -> None:
        super().refresh()
        self.curves = {key: curve for key, curve in self.curves.items() if key in self.editors}
        for key, curve in self.curves.items():
            if key[0] == "tables":
                curve.show_table(self.document.model, str(key[1]))
            else:
                curve.show_formula(self.document.model, self.cell(key).value, self.cell(key).quantity)

    def _designed_cam(self) -> str | None:
        return designed_among(self.document.model, self.document.selection)

    def _offer_tables(self, key: Key, problem: Paragraph, link: QWidget) -> None:
        model, menu = self.document.model, QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for name, argument in tables_for(model, self.cell(key)):
            text = f"{name}, against {argument_words(model, argument)}"
            menu.addAction(text, partial(self._use_table, key, problem, argument, name))
        menu.addSeparator()
        for argument in arguments_for(model, self.cell(key)):
            text = f"New, against {argument_words(model, argument)}"
            menu.addAction(text, partial(self._use_table, key, problem, argument))
        menu.popup(link.mapToGlobal(link.rect().bottomLeft()))

    def _use_table(self, key: Key, problem: Paragraph, argument: str = "t", name: str = "") -> None:
        """Let a value follow a table. With no name it is a new one, which is selected to be filled in."""
        model, cell, selection = self.document.model, self.cell(key), None
        try:
            if name:
                model = entered(model, cell, f"{name}({argument})", self.units)
            else:
                model, table = as_table(model, cell, self.units, argument)
                selection = [tuple(map(str, table))]
        except MechsimError as error:
            problem.setText(error.cause)
            problem.show()
        else:
            self.document.apply(model, "Use a table", select=selection)

    def _import_table(self, name: str, pasted: bool) -> None:
        from ..imports.table_dialog import import_table

        import_table(self.document, name, self.units, self.window(), pasted=pasted)


def _link(text: str, do: Callable[[], None] | None = None) -> QPushButton:
    button = QPushButton(text, flat=True)
    button.setObjectName("link")
    if do:
        button.clicked.connect(lambda: do())
    return button
