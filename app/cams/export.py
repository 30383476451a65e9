"""Asks how a cam's profile is to be written."""

from PySide6.QtWidgets import QWidget

from mechsim_core.exchange.drawings.cam_profile import TOLERANCE, write_profile_csv, write_profile_dxf
from mechsim_core.exchange.results.tables import Progress
from mechsim_core.model.curves.designing import diagram_of
from mechsim_core.model.expressions.units import LENGTH

from ..export.dialog import ExportDialog, Job
from ..widgets.display_units import DisplayUnits
from ..widgets.labels import Paragraph
from .fields import ValueField
from .train import Train

_FORMATS = {"DXF, the outline to cut": "dxf", "CSV, with the follower's motion": "csv"}


class ProfileDialog(ExportDialog):
    def __init__(self, train: Train, parent: QWidget) -> None:
        super().__init__("Export the profile", "cam", _FORMATS, parent)
        self._train = train
        self.tolerance = ValueField("Chordal error", LENGTH, train.model, DisplayUnits())
        self.tolerance.show_value(TOLERANCE)
        self.tolerance.setToolTip("How far the lines that are written may be from the true profile.")
        self.form.addRow("Chordal error", self.tolerance)
        self.form.addRow(Paragraph("hint", "In millimetres, with the cam's centre at the origin."))
        for finding in diagram_of(train.design).findings:
            self.form.addRow(Paragraph("problem", finding.message))

    def job(self) -> Job:
        train, tolerance = self._train, self.tolerance.checked()
        writer = write_profile_dxf if self.suffix == "dxf" else write_profile_csv

        def write(path: str, _: Progress) -> str:
            error = writer(path, train.model, train.name, tolerance)
            return f"Wrote the profile, true to {error * 1e6:.2g} µm, to {path}."

        return write
