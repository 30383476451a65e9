"""A picture of a cam and its follower, to scale."""

import cmath
from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from mechsim_core.model.curves.designing import Diagram

from ..widgets.theme import Theme

_MARGIN = 14  # pixels
_STEM = 0.6  # of the cam's greatest radius


class CamSketch(QWidget):
    """Shows the profile, its base circle and its faults, with the cam turned by ``turn`` (rad)."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.setAccessibleName("The cam's profile")
        self.setMinimumSize(200, 160)
        self.turn = 0.0
        self._theme = theme
        self._diagram: Diagram | None = None
        self._bearing = 0.0

    def show_diagram(self, diagram: Diagram, bearing: float) -> None:
        """``bearing`` (rad) is the direction of the follower from the cam."""
        self._diagram, self._bearing = diagram, bearing
        self.update()

    def turn_to(self, turn: float) -> None:
        self.turn = turn
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self._theme.paper))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._diagram:
                self._paint(painter, self._diagram)

    def _paint(self, painter: QPainter, diagram: Diagram) -> None:
        theme, follower, facing = self._theme, diagram.design.follower, cmath.rect(1, self._bearing)
        reach = float(np.abs(diagram.profile).max())
        path = follower.point(diagram.displacement)
        point = complex(follower.point(float(np.interp(self.turn, diagram.angle, diagram.displacement))))
        stem = max(_STEM * reach, 1.5 * follower.roller)
        tail = complex(follower.pivot) if follower.arm else point + stem
        ends = facing * np.array([*path, follower.pivot if follower.arm else path[path.real.argmax()] + stem])
        xs = [-reach, reach, ends.real.min() - follower.roller, ends.real.max() + follower.roller]
        ys = [-reach, reach, ends.imag.min() - follower.roller, ends.imag.max() + follower.roller]
        middle = complex(min(xs) + max(xs), min(ys) + max(ys)) / 2
        scale = float(min((self.width() - 2 * _MARGIN) / np.ptp(xs), (self.height() - 2 * _MARGIN) / np.ptp(ys)))

        def pixel(at: complex) -> QPointF:
            at = (at - middle) * scale
            return QPointF(self.width() / 2 + at.real, self.height() / 2 - at.imag)

        def outline(places: Iterable[complex]) -> QPolygonF:
            return QPolygonF([pixel(place) for place in places])

        def use(colour: str, width: float, fill: str = "", style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> None:
            painter.setPen(QPen(QColor(colour), width, style, Qt.PenCapStyle.RoundCap))
            painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)

        def circle(centre: complex, radius: float) -> None:
            painter.drawEllipse(pixel(centre), radius, radius)

        spin = cmath.rect(1, follower.sense * self.turn)
        use(theme.ink, 1.4, theme.bodies[0])
        painter.drawPolygon(outline((diagram.profile * spin).tolist()))
        use(theme.muted, 1, style=Qt.PenStyle.DashLine)
        circle(0, follower.base * scale)
        use(theme.muted, 4)
        painter.drawLine(pixel(point * facing), pixel(tail * facing))
        if follower.is_flat:
            along = cmath.rect(1, -follower.side * (follower.start + self._lift(diagram))) if follower.arm else 1j
            use(theme.ink, 2)
            painter.drawPolyline(outline(facing * (point + way * along * _STEM * reach) for way in (-1, 1)))
        use(theme.ink, 1.4, theme.bodies[1])
        if follower.roller:
            circle(point * facing, follower.roller * scale)
        use(theme.ink, 1.4, theme.paper)
        for pin in (0j, tail * facing) if follower.arm else (0j,):
            circle(pin, 3.5)
        use(theme.error, 2)
        for finding in diagram.findings:
            circle(finding.place * spin, 7)

    def _lift(self, diagram: Diagram) -> float:
        return float(np.interp(self.turn, diagram.angle, diagram.displacement))
