"""Pictures of the plots and of the canvas, at any size and with no screen."""

import math
from collections.abc import Sequence
from os import PathLike

import shiboken6
from PySide6.QtCore import QBuffer, QPoint, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QVBoxLayout, QWidget

from mechsim_core.exchange.atomic import replacing

from ..canvas import render_model
from ..live.history import History
from ..plots.chart import Chart
from ..plots.figure import Figure
from ..theme import Theme

_NATURAL_WIDTH, _NATURAL_HEIGHT = 800, 190  # of one plot whose text is at its size on a screen


def plots_image(figures: Sequence[Figure], width: int, height: int, theme: Theme) -> QImage:
    """Draw figures one above another. Text and lines grow with the picture."""
    scale = min(width / _NATURAL_WIDTH, height / (_NATURAL_HEIGHT * max(len(figures), 2)))
    sheet = QWidget()
    sheet.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    sheet.setFixedSize(math.ceil(width / scale), math.ceil(height / scale))
    layout = QVBoxLayout(sheet)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    charts = [Chart(theme, pen_width=1.3) for _ in figures]
    for chart in charts:
        layout.addWidget(chart, 1)
    sheet.show()
    for chart, figure in zip(charts, figures, strict=True):
        chart.draw(figure)
    image = QImage(width, height, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(scale)
    for _ in range(2):  # the first pass settles the layout of the axes
        image.fill(theme.paper)
        with QPainter(image) as painter:
            sheet.render(painter, QPoint())
    image.setDevicePixelRatio(1)
    sheet.close()
    shiboken6.delete(sheet)  # left to the end of the process, it would outlive the application
    return image


def canvas_image(history: History, width: int, height: int, theme: Theme) -> QImage:
    """Draw the last pose of a history, with the traces that led to it."""
    row = history.row_at(history.span.end) if history else {}
    return render_model(history.model, row, history.columns(history.span), width, height, theme)


def png_bytes(image: QImage) -> bytes:
    encoded = QBuffer()
    image.save(encoded, "PNG")  # type: ignore[call-overload]  # the stubs ask for bytes, which Qt refuses
    return bytes(encoded.data().data())


def write_png(image: QImage, path: str | PathLike[str]) -> None:
    """Write a PNG file, whole or not at all."""
    with replacing(path) as file:
        file.write(png_bytes(image))
