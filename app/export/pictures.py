"""Pictures of the plots and of the canvas as PNG, SVG or PDF, at any size and with no screen."""

from collections.abc import Callable, Sequence
from functools import partial
from os import PathLike
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from mechsim_core.exchange.atomic import write_bytes
from mechsim_core.exchange.results.reactions import indeterminate_note

from ..canvas.painting.picture import Options, Picture, picture_of_run
from ..canvas.viewport import Viewport
from ..live.history import History
from ..plots.chart import paint_figures
from ..plots.figure import Figure
from ..widgets.theme import LIGHT, Theme

Size = tuple[int, int]

_FIGURE_PAGE, _CANVAS_PAGE = (800, 190), (900, 600)
_SMALLEST_SCALE = 0.8
_PIXELS_AN_INCH = 96
_MOST_NAMED = 40
_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.TextFlag.TextDontClip


class Drawing(NamedTuple):
    """``paint`` fills a width and a height. On a ``page`` of pixels its text has the size that it has on a screen."""

    paint: Callable[[QPainter, float, float], None]
    page: Size
    theme: Theme
    indeterminate: Sequence[str]
    name: str = ""
    """The model's, for the picture's foot."""
    remark: str = ""

    def remarking(self, remark: str) -> "Drawing":
        return self._replace(remark=remark)

    def named(self, name: str) -> "Drawing":
        return self._replace(name=" ".join(name.split()))


def of_figures(figures: Sequence[Figure], indeterminate: Sequence[str] = (), theme: Theme = LIGHT) -> Drawing:
    page = _FIGURE_PAGE[0], _FIGURE_PAGE[1] * max(len(figures), 2)
    return Drawing(partial(paint_figures, figures=figures, theme=theme), page, theme, indeterminate)


def of_picture(picture: Picture, options: Options, shown: Viewport | None = None) -> Drawing:
    """Draw what a viewport has ``shown``, or else the swept area."""

    def paint(painter: QPainter, width: float, height: float) -> None:
        picture.paint(painter, picture.view(width, height, shown), options)

    return Drawing(paint, _CANVAS_PAGE, options.theme, sorted(picture.indeterminate))


def of_last_pose(history: History) -> Drawing:
    """Draw the last pose of a history, with the traces that led to it."""
    row = history.row_at(history.span.end) if history else {}
    picture = picture_of_run(history.model, row, history.columns(history.span))
    picture.indeterminate = history.indeterminate
    return of_picture(picture, Options(LIGHT))


def image_of(drawing: Drawing, size: Size) -> QImage:
    image = QImage(*size, QImage.Format.Format_RGB32)
    _paint(drawing, image, size)
    return image


def encoded(drawing: Drawing, size: Size, form: str) -> bytes:
    """Return the content of a file of the ``form`` png, svg or pdf."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if form == "png":
        image_of(drawing, size).save(buffer, "PNG")  # type: ignore[call-overload]  # the stubs ask for bytes
    else:
        _paint(drawing, {"svg": _svg_page, "pdf": _pdf_page}[form](buffer, size), size)
    return bytes(buffer.data().data())


def write_picture(drawing: Drawing, path: str | PathLike[str], size: Size, form: str) -> None:
    write_bytes(path, encoded(drawing, size, form))


def _svg_page(buffer: QBuffer, size: Size) -> QPaintDevice:
    page = QSvgGenerator()
    page.setOutputDevice(buffer)
    page.setResolution(_PIXELS_AN_INCH)
    page.setSize(QSize(*size))
    page.setViewBox(QRect(0, 0, *size))
    page.setTitle("mechsim")
    return page


def _pdf_page(buffer: QBuffer, size: Size) -> QPaintDevice:
    page = QPdfWriter(buffer)
    page.setCreator("mechsim")
    page.setResolution(_PIXELS_AN_INCH)
    points = QSize(*size) * (72 / _PIXELS_AN_INCH)
    page.setPageSize(QPageSize(points, matchPolicy=QPageSize.SizeMatchPolicy.ExactMatch))
    page.setPageMargins(QMarginsF())
    return page


def _paint(drawing: Drawing, device: QPaintDevice, size: Size) -> None:
    """Text and lines grow with the picture."""
    scale = max(min(size[0] / drawing.page[0], size[1] / drawing.page[1]), _SMALLEST_SCALE)
    width, height = size[0] / scale, size[1] / scale
    with QPainter(device) as painter:
        painter.fillRect(QRect(0, 0, *size), drawing.theme.paper)
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.scale(scale, scale)
        font = QFont()
        font.setPixelSize(11)
        name = QFontMetricsF(font).elidedText(drawing.name, Qt.TextElideMode.ElideRight, width - 12)
        note = "\n".join(filter(None, [name, drawing.remark, _footnote(drawing.indeterminate)]))
        lines = QFontMetricsF(font).boundingRect(QRectF(0, 0, width - 12, 0), _WRAPPED, note)
        foot = QRectF(0, height, width, 0).adjusted(0, -(lines.height() + 8) * bool(note), 0, 0)
        drawing.paint(painter, width, foot.top())
        if note:
            painter.fillRect(foot, drawing.theme.paper)
            painter.setFont(font)
            painter.setPen(QColor(drawing.theme.ink))
            painter.drawText(foot.adjusted(6, 4, -6, 0), _WRAPPED, note)


def _footnote(indeterminate: Sequence[str]) -> str:
    unnamed = len(indeterminate) - _MOST_NAMED
    return indeterminate_note(indeterminate[:_MOST_NAMED]) + f" and {unnamed} more" * (unnamed > 0)
