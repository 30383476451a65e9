"""Exports the plots or the canvas as PNG."""

from collections.abc import Callable

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QSpinBox, QWidget

from ..commands.options import LARGEST_PICTURE, PICTURE_SIZE, SMALLEST_PICTURE
from .dialog import ExportDialog
from .pictures import write_png


class PictureDialog(ExportDialog):
    """Asks for a size, and writes what ``draw(width, height)`` gives."""

    def __init__(self, subject: str, stem: str, draw: Callable[[int, int], QImage], parent: QWidget) -> None:
        super().__init__(f"Export {subject} as PNG", f"{stem}-{subject}.png", parent)
        self._draw = draw
        self.sides = [QSpinBox(minimum=SMALLEST_PICTURE, maximum=LARGEST_PICTURE, suffix=" px") for _ in range(2)]
        for label, side, pixels in zip(("Width", "Height"), self.sides, PICTURE_SIZE, strict=True):
            side.setValue(pixels)
            self.form.addRow(label, side)

    def export(self, path: str) -> None:
        width, height = (side.value() for side in self.sides)
        write_png(self._draw(width, height), path)
        self.finish(f"Wrote {width} × {height} pixels to {path}.")
