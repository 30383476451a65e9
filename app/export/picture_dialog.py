"""Exports a picture to a file or to the clipboard."""

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialogButtonBox, QHBoxLayout, QLabel, QSpinBox, QWidget

from ..commands.options import LARGEST_PICTURE, PICTURE_SIZE, SMALLEST_PICTURE
from .dialog import ExportDialog, Job, writing
from .pictures import Drawing, Size, encoded, image_of

_FORMATS = {"PNG image": "png", "SVG drawing": "svg", "PDF page": "pdf"}


class SizeField(QWidget):
    def __init__(self, size: Size) -> None:
        super().__init__()
        self.sides = [QSpinBox(minimum=SMALLEST_PICTURE, maximum=LARGEST_PICTURE, suffix=" px") for _ in size]
        for side, pixels, name in zip(self.sides, size, ("Width", "Height"), strict=True):
            side.setValue(pixels)
            side.setToolTip(name)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.sides[0], 1)
        row.addWidget(QLabel("×"))
        row.addWidget(self.sides[1], 1)

    @property
    def pixels(self) -> Size:
        return self.sides[0].value(), self.sides[1].value()


class PictureDialog(ExportDialog):
    def __init__(self, subject: str, stem: str, drawing: Drawing, parent: QWidget) -> None:
        super().__init__(f"Export the {subject}", f"{stem}-{subject}", _FORMATS, parent)
        self._drawing = drawing
        self.size_field = SizeField(PICTURE_SIZE)
        self.form.addRow("Size", self.size_field)
        self.copy_button = self.buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy_button.setToolTip("Put the picture on the clipboard")
        self.copy_button.clicked.connect(self._copy)

    def job(self) -> Job:
        width, height = self.size_field.pixels
        content = encoded(self._drawing, (width, height), self.suffix)  # here, since the canvas owns its picture
        return writing(content, f"Wrote {width} × {height} pixels to")

    def _copy(self) -> None:
        QGuiApplication.clipboard().setImage(image_of(self._drawing, self.size_field.pixels))
        self.finish("The picture is on the clipboard.")
