"""A small plot of a formula or a table."""

import math
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from mechsim_core import MechsimError, Model
from mechsim_core.model.channels import channels_of
from mechsim_core.model.document import Value
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.arguments import argument_of
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.tables import Floats, curve_of, preview, variable_of
from mechsim_core.solver.settings import resolve

from ..widgets.display_units import DisplayUnits
from .words import argument_words

_POINTS = 400


class CurvePreview(QWidget):
    """It hides itself while there is nothing to draw."""

    def __init__(self, shown: DisplayUnits) -> None:
        super().__init__()
        self.setFixedHeight(96)
        self._units = shown
        self.values: Floats = np.empty(0)
        self._labels = ("", "", "", "")
        self.axis = ""
        """What is along the bottom."""

    def show_formula(self, model: Model, value: Value | None, quantity: units.Quantity | None) -> None:
        """Draw an expression over the run's time, over a turn of an angle, or from −1 to 1 of another channel."""
        try:
            variable = None if value is None else variable_of(model, value)
            if value is None or variable is None:
                raise MechsimError("there is no one variable")
            across = channels_of(model)[variable].quantity
            span: tuple[float, float] = {units.TIME: (0, resolve(model).time), units.ANGLE: (0, math.tau)}.get(
                across, (-1, 1)
            )
            corners = np.empty(0)
            if tables := [name for name in model.tables if value == f"{name}({variable})"]:
                knots = curve_of(Numbers(model), tables[0]).knots
                span = span if across == units.TIME else (knots[0], knots[-1])
                if not model.tables[tables[0]].smooth:
                    corners = knots[(span[0] < knots) & (knots < span[1])]
            xs = np.linspace(*span, _POINTS)
            xs[np.searchsorted(xs, corners)] = corners  # so that no peak is cut
            values = preview(model, value, xs)
        except (MechsimError, KeyError):
            self.hide()
            return
        self.axis = argument_words(model, variable)
        self._set(
            values, [self._units.text(x, across) for x in span], lambda y: self._units.text(y, quantity or units.COUNT)
        )

    def show_table(self, model: Model, name: str) -> None:
        try:
            numbers = Numbers(model)
            curve, (across, up) = curve_of(numbers, name), model.tables[name].units or ("", "")
        except MechsimError:
            self.hide()
            return
        xs = np.linspace(curve.knots[0], np.nextafter(curve.knots[-1], -np.inf), _POINTS)
        ends = [f"{x / numbers.of(f'1 {across}'):.4g} {across}" for x in curve.knots[[0, -1]]]
        if not model.tables[name].smooth:
            places = np.searchsorted(xs, curve.knots[1:-1]).clip(max=_POINTS - 1)
            xs[places] = curve.knots[1:-1]  # so that no corner is cut
        self.axis = argument_words(model, argument_of(model, name) or "")
        self._set(curve(xs), ends, lambda y: f"{y / numbers.of(f'1 {up}'):.4g} {up}")

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, palette = QPainter(self), self.palette()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(self.rect(), palette.base())
        font = painter.font()
        font.setPixelSize(10)
        painter.setFont(font)
        area = QRectF(self.rect()).adjusted(5, 15, -5, -27)
        low, high = np.nanmin(self.values), np.nanmax(self.values)
        heights = (self.values - low) / (high - low)
        path, is_broken = QPainterPath(), True
        for share, height in zip(np.linspace(0, 1, len(heights)), heights, strict=True):
            if not math.isnan(height):
                (path.moveTo if is_broken else path.lineTo)(
                    QPointF(area.left() + share * area.width(), area.bottom() - height * area.height())
                )
            is_broken = math.isnan(height)
        painter.strokePath(path, QPen(palette.highlight(), 1.5))
        painter.setPen(palette.placeholderText().color())
        flag, text = Qt.AlignmentFlag, QRectF(self.rect()).adjusted(4, 1, -4, -1)
        painter.drawText(text, flag.AlignTop | flag.AlignLeft, f"max {self._labels[3]}")
        painter.drawText(text.adjusted(0, 0, 0, -12), flag.AlignBottom | flag.AlignLeft, f"min {self._labels[2]}")
        painter.drawText(text, flag.AlignBottom | flag.AlignLeft, self._labels[0])
        painter.drawText(text, flag.AlignBottom | flag.AlignHCenter, self.axis)
        painter.drawText(text, flag.AlignBottom | flag.AlignRight, self._labels[1])

    def _set(self, values: Floats, ends: list[str], spell: Callable[[float], str]) -> None:
        is_drawable = bool(np.isfinite(values).any() and np.nanmax(values) > np.nanmin(values))
        if is_drawable:
            self.values = values
            self._labels = (ends[0], ends[1], spell(float(np.nanmin(values))), spell(float(np.nanmax(values))))
            self.update()
        self.setVisible(is_drawable)
