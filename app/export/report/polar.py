"""A bearing's load as the path of the force's tip, on a page."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter, QPen

from ...live.history import Array
from ...plots.series import round_ticks
from ...widgets.theme import LIGHT
from .typesetting import Type

_HEAD, _BORDER = 32, 8


def paint_polar(painter: QPainter, width: float, height: float, title: str, mark: str, x: Array, y: Array) -> None:
    """The rings' labels are in the unit of ``x`` and ``y``. The path is broken at each NaN, and orange if marked."""
    bold, small = Type(10, bold=True), Type(9)
    radius = min(width, height - _HEAD) / 2 - _BORDER
    centre, sizes = QPointF(width / 2, _HEAD + radius + 2), np.hypot(x, y)
    largest = float(np.nan_to_num(sizes).max(initial=0)) or 1.0
    rings = {ring: label for ring, label in round_ticks((0, largest), 4.5).items() if 0 < ring < 0.93 * largest}
    scale = radius / largest
    painter.setPen(QPen(QColor(LIGHT.grid).darker(112), 0.7))
    for ring in (*rings, largest):
        painter.drawEllipse(centre, ring * scale, ring * scale)
    for spoke in (QPointF(radius, 0), QPointF(0, radius)):
        painter.drawLine(centre - spoke, centre + spoke)
    pen = QPen(QColor(LIGHT.warning if mark else LIGHT.accent), 1.3)
    painter.setPen(pen)
    points = np.column_stack([centre.x() + x * scale, centre.y() - y * scale])
    for piece in np.split(points, np.flatnonzero(np.isnan(sizes))):
        painter.drawPolyline([QPointF(*point) for point in piece[np.isfinite(piece).all(axis=1)].tolist()])
    if np.isfinite(sizes).any() and "unbounded" not in mark:
        painter.setBrush(pen.color())
        painter.drawEllipse(QPointF(*points[np.nanargmax(sizes)]), 2, 2)
    for ring, label in rings.items() if np.nan_to_num(sizes).any() else ():
        small.write(painter, centre.x() + 2, centre.y() - ring * scale, label, LIGHT.muted)
    for kind, top, text, colour in ((bold, 0, title, LIGHT.ink), (small, 15, mark, LIGHT.error)):
        line = kind.shortened(text, width)
        kind.write(painter, (width - kind.width(line)) / 2, top, line, colour)
