"""The table of importers that add something to the open model. An entry gives one its menu item, filter and drop."""

from pkgutil import resolve_name
from typing import NamedTuple

from PySide6.QtWidgets import QDialog, QWidget

from mechsim_core import MechsimError

from ..document.history import Document
from ..widgets.boxes import warn
from ..widgets.theme import Theme
from .dialog import ask_for_file


class Importer(NamedTuple):
    """``dialog`` is an ``ImportDialog``, imported on first use and built as ``offer`` shows."""

    name: str
    menu: str
    title: str
    noun: str
    filter: str
    suffixes: tuple[str, ...]
    dialog: str

    def offer(self, path: str, document: Document, theme: Theme, parent: QWidget) -> QDialog | None:
        """Open the dialog on a file; without a ``path``, on one that the user picks. Return it, if it opens."""
        if path := path or ask_for_file(parent, self.title, self.filter):
            try:
                dialog: QDialog = resolve_name(self.dialog)(self.title, path, document, theme, parent)
            except MechsimError as error:
                warn(parent, f"The {self.noun} cannot be read", str(error))
            else:
                dialog.open()
                return dialog
        return None


BACKDROP = Importer(
    name="backdrop",
    menu="Trace over a pi&cture…",
    title="Place a backdrop",
    noun="picture",
    filter="Pictures (*.png *.jpg *.jpeg *.svg *.PNG *.JPG *.JPEG *.SVG)",
    suffixes=(".png", ".jpg", ".jpeg", ".svg"),
    dialog="mechsim_app.imports.backdrop_dialog:BackdropDialog",
)
IMPORTERS = (
    Importer(
        name="import",
        menu="&Import a body from DXF…",
        title="Import a body",
        noun="drawing",
        filter="Drawings (*.dxf *.DXF)",
        suffixes=(".dxf", ".dwg"),  # the reader says how to convert a DWG
        dialog="mechsim_app.imports.drawing_dialog:DrawingDialog",
    ),
    Importer(
        name="import_curve",
        menu="Import a cam’s or a rail’s c&urve…",
        title="Import a curve",
        noun="curve",
        filter="Drawings and tables (*.dxf *.DXF *.csv *.CSV *.tsv *.txt *.xlsx)",
        suffixes=(".csv", ".tsv", ".xlsx"),
        dialog="mechsim_app.imports.curve_dialog:curve_dialog",
    ),
    BACKDROP,
)
