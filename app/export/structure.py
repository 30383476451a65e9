"""Draws a structure report on the mechanism, and writes its page."""

from __future__ import annotations

from os import PathLike
from typing import TYPE_CHECKING

from mechsim_core.analysis.wrenches import site_of
from mechsim_core.exchange.atomic import replacing
from mechsim_core.exchange.structure_page import structure_page
from mechsim_core.model.numbers import Numbers

from ..canvas.picture import Options, Picture
from ..canvas.sheet import Sheet
from ..export.pictures import png_bytes
from ..theme import LIGHT, Theme

if TYPE_CHECKING:
    from PySide6.QtGui import QImage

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
        start = sheet.view.to_screen(site_of(numbers, report.poses, joint).place)
        if abs(force) > 0.02:
            sheet.pixel_arrow([start, start + _LONGEST_ARROW * force.conjugate()], sheet.theme.error)
    sheet.pixel_text(10 + 8j, f"Self-stress {index + 1}: forces that balance with no load", sheet.theme.error)


def drawing(report: Structure, width: int, height: int) -> QImage:
    options = Options(LIGHT, grid=False, tints=tints(report, LIGHT))
    if report.stresses:
        options.marks = lambda sheet: paint_stress(sheet, report, 0)
    return Picture(report.model, report.poses).to_image(width, height, options)


def write_page(report: Structure, path: str | PathLike[str]) -> None:
    page = structure_page(report, png_bytes(drawing(report, 1500, 1000)), LIGHT.series)
    with replacing(path) as file:
        file.write(page.encode())
