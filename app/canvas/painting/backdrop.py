"""A photograph or a drawing behind the mechanism."""

import cmath

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QTransform

from mechsim_core.model.document import Backdrop

from ..geometry import Box
from ..viewport import Viewport


class PlacedImage:
    """An image in the world. It is resampled only when the view moves, so that a frame costs one copy."""

    def __init__(self, image: QImage, place: Backdrop) -> None:
        self.place = place
        self._halvings = [image]
        self._shown = QImage()
        self._shown_for: object = None

    def to_world(self, spot: complex) -> complex:
        """Return the place (m) of a spot, which is measured from the picture's centre in its widths, y up."""
        return complex(*self.place.center) + spot * cmath.rect(self.place.width, self.place.angle)

    @property
    def box(self) -> Box:
        """The part of the world that it covers."""
        image = self._halvings[0]
        corner = complex(1, image.height() / image.width()) / 2
        return Box.around([self.to_world(sign * each) for each in (corner, corner.conjugate()) for sign in (1, -1)])

    def paint(self, painter: QPainter, view: Viewport, paper: str) -> None:
        """Cover the viewport with the paper and the picture on it."""
        density = painter.device().devicePixelRatioF()
        wanted = view.width, view.height, view.centre, view.scale, paper, density, self.place
        if wanted != self._shown_for:
            self._shown, self._shown_for = self._render(view, paper, density), wanted
        painter.drawImage(0, 0, self._shown)

    def _render(self, view: Viewport, paper: str, density: float) -> QImage:
        shown = QImage(round(view.width * density), round(view.height * density), QImage.Format.Format_RGB32)
        shown.setDevicePixelRatio(density)
        shown.fill(QColor(paper))
        whole, image = self._halvings[0], self._reduced(self.place.width * view.scale * density)
        centre = view.to_screen(self.to_world(0))
        span = view.to_screen(self.to_world(1)) - centre
        across, down = span / image.width(), 1j * span * whole.height() / whole.width() / image.height()
        with QPainter(shown) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setOpacity(self.place.opacity)
            painter.setTransform(QTransform(across.real, across.imag, down.real, down.imag, centre.real, centre.imag))
            painter.drawImage(QPointF(-image.width() / 2, -image.height() / 2), image)
        return shown

    def _reduced(self, width: float) -> QImage:
        """Return the smallest halving that has ``width`` pixels. Sampling a much larger one would lose thin lines."""
        halvings, width = self._halvings, max(width, 16)
        while halvings[-1].width() >= 2 * width and halvings[-1].height() > 1:
            last = halvings[-1]
            halvings.append(last.scaledToWidth(last.width() // 2, Qt.TransformationMode.SmoothTransformation))
        return next((image for image in reversed(halvings) if image.width() >= width), halvings[0])
