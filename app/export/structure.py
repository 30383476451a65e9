"""Draws a structure report on the mechanism, and writes its page."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from mechsim_core.analysis.ideal_twin import ideal_remark
from mechsim_core.elements.registry import joint_kind
from mechsim_core.exchange.results.structure_page import structure_page
from mechsim_core.model.expressions.numbers import Numbers

from ..canvas.painting.picture import Options, Picture
from ..canvas.painting.sheet import Sheet
from ..widgets.theme import LIGHT, Theme
from .dialog import ExportDialog, Job, writing
from .pictures import Drawing, encoded, of_picture

if TYPE_CHECKING:
    from mechsim_core import Structure

_LONGEST_ARROW = 75  # pixels


def tints(report: Structure, theme: Theme) -> dict[str, str]:
    """Return each body's colour: that of its Assur group, or grey."""
    colours = {
        body: theme.series[index % len(theme.series)]
        for index, group in enumerate(report.groups)
        for body in group.bodies
    }
    return dict.fromkeys(report.model.bodies, theme.grid) | colours if colours else {}


def paint_stress(sheet: Sheet, report: Structure, index: int) -> None:
    """Draw one self-stress in the start pose: at each joint, the force on its second body."""
    numbers = Numbers(report.model)
    for joint, force in report.stresses[index].forces.items():
        start = sheet.view.to_screen(joint_kind(numbers, joint).site(report.poses).place)
        if abs(force) > 0.02:
            sheet.pixel_arrow([start, start + _LONGEST_ARROW * force.conjugate()], sheet.theme.error)
    sheet.pixel_text(10 + 8j, f"Self-stress {index + 1}: forces that balance with no load", sheet.theme.error)


def of_structure(report: Structure) -> Drawing:
    options = Options(LIGHT, grid=False, tints=tints(report, LIGHT))
    if report.stresses:
        options.marks = lambda sheet: paint_stress(sheet, report, 0)
    picture = Picture(report.model, report.poses)
    picture.indeterminate = report.indeterminate
    return of_picture(picture, options).remarking(ideal_remark(report.is_idealised))


def page_of(report: Structure) -> bytes:
    return structure_page(report, encoded(of_structure(report), (1500, 1000), "png"), LIGHT.series).encode()


class ReportDialog(ExportDialog):
    def __init__(self, report: Structure, stem: str, parent: QWidget) -> None:
        super().__init__("Export the report", f"{stem}-structure", {"HTML page, with the drawing": "html"}, parent)
        self._report = report

    def job(self) -> Job:
        return writing(page_of(self._report), "Wrote")
