"""Adds the part in a DXF drawing to the model, as a body."""

from pathlib import Path

from PySide6.QtWidgets import QComboBox, QWidget

from mechsim_core import Model
from mechsim_core.exchange.drawings.dxf_body import part_of, with_part
from mechsim_core.exchange.drawings.dxf_reading import UNITS, read_dxf
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.shapes import DENSITIES

from ..canvas.widget import Canvas
from ..document.history import Document, Key
from ..widgets.display_units import with_unit
from ..widgets.picker import Picker
from ..widgets.theme import Theme
from ..widgets.unit_line import UnitLine
from .dialog import ImportDialog


class DrawingDialog(ImportDialog):
    def __init__(self, title: str, path: str, document: Document, theme: Theme, parent: QWidget) -> None:
        drawing = read_dxf(path)
        self._canvas = Canvas()
        self._canvas.set_theme(theme)
        self._canvas.setMaximumHeight(240)
        super().__init__(title, document, self._canvas, parent)
        self._drawing, self._stem = drawing, Path(path).stem
        self.unit, self.material = QComboBox(placeholderText="The file does not say"), QComboBox()
        self.unit.addItems(list(UNITS))
        self.unit.setCurrentIndex(self.unit.findText(drawing.unit or ""))
        self.material.addItems(list(DENSITIES))
        self.material.setCurrentText("steel")
        self.thickness, self.layers = UnitLine("5 mm", unit="mm"), Picker(drawing.layers, drawing.layers)
        self.layers.setMaximumHeight(130)
        for label, field in (("Drawn in", self.unit), ("Thickness", self.thickness), ("Material", self.material)):
            self.form.addRow(label, field)
        if len(drawing.layers) > 1:
            self.form.addRow("Layers", self.layers)
        for signal in (
            self.unit.currentIndexChanged,
            self.material.currentIndexChanged,
            self.thickness.textChanged,
            self.layers.changed,
        ):
            signal.connect(self.judge)
        self.judge()

    def outcome(self) -> tuple[Model, Key]:
        part = part_of(self._drawing, self.unit.currentText(), self.layers.chosen)
        model, name = with_part(
            self.document.model,
            part,
            self._stem,
            with_unit(self.thickness.text(), self.thickness.unit),
            self.material.currentText(),
        )
        self._canvas.set_model(Model(parameters=model.parameters, bodies={name: model.bodies[name]}))
        width, height = (1000 * side for side in part.size)
        holes, mass = len(part.keys["holes"]) + len(part.keys["cutouts"]), Numbers(model).mass_properties(name).mass
        self.summary.setText(f"{width:.5g} × {height:.5g} mm, {mass:.4g} kg. Holes: {holes}. {part.left_out}")
        return model, ("bodies", name)
