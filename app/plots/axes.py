"""Where a pane's values lie on a chart, in pixels from its top left corner."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import shapely
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF

from ..live.history import Array
from ..widgets.polylines import Pixels, line_of, pixels_of, unbroken
from .figure import Curve, Pane, Range

Values = TypeVar("Values", float, Array)


@dataclass(frozen=True)
class Axes:
    """A pane in its box."""

    pane: Pane
    x_range: Range
    box: QRectF

    def across(self, x: Values) -> Values:
        left, right = self.x_range
        return (x - left) * (self.box.width() / (right - left)) + self.box.left()

    def down(self, y: Values) -> Values:
        low, high = self.pane.y_range
        return (high - y) * (self.box.height() / (high - low)) + self.box.top()

    def x_at(self, across: float) -> float:
        left, right = self.x_range
        return left + (across - self.box.left()) / self.box.width() * (right - left)

    def pixels(self, x: ArrayLike, y: ArrayLike) -> Pixels:
        pixels = np.empty(np.shape(x), np.complex128)
        pixels.real, pixels.imag = self.across(np.asarray(x, float)), self.down(np.asarray(y, float))
        return pixels

    def points(self, x: ArrayLike, y: ArrayLike) -> list[QPointF]:
        """Return the places of those points that lie in the box."""
        box = self.box.adjusted(-1, -1, 1, 1)
        points = (QPointF(pixel.real, pixel.imag) for pixel in self.pixels(x, y).tolist() if np.isfinite(pixel))
        return list(filter(box.contains, points))

    def lines(self, curve: Curve) -> Iterator[Pixels]:
        """Yield the parts of a curve that lie in the box. SVG and PDF readers disagree about clipping."""
        box = self.box.adjusted(-0.5, -0.5, 0.5, 0.5)
        left, top, right, foot = box.left(), box.top(), box.right(), box.bottom()
        for part in unbroken(self.pixels(curve.x, curve.y)):
            x, y = part.real, part.imag
            if left <= x.min() and x.max() <= right and top <= y.min() and y.max() <= foot:
                yield part
            else:
                yield from map(
                    pixels_of, shapely.get_parts(shapely.clip_by_rect(line_of(part), left, top, right, foot))
                )

    def peaks(self) -> list[tuple[QPointF, Curve]]:
        """Return each curve that has a peak, highest first, with the peak's place."""
        box, places = self.box, []
        found = [(c.readings.peak, c) for c in self.pane.curves if c.readings and c.readings.peak]
        for peak, curve in sorted(found, key=lambda each: -abs(each[0].value)):
            across = min(max(self.across(peak.x), box.left()), box.right()) if np.isfinite(peak.x) else box.right()
            down = self.down(peak.value) if np.isfinite(peak.value) else box.top() + 0.04 * box.height()
            places.append((QPointF(across, down), curve))
        return places
