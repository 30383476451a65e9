"""Maps between the world (metres, y up) and the screen (logical pixels, y down)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .geometry import Box

MARGIN = 0.06
"""The share of the shorter side that a fit leaves free at each edge."""
SCALE_RANGE = 1e-4, 1e11


@dataclass
class Viewport:
    """A window of ``width`` by ``height`` pixels on the world point ``centre``, at ``scale`` pixels a metre."""

    width: float
    height: float
    centre: complex = 0j
    scale: float = 500

    def to_screen(self, point: complex) -> complex:
        """Return the pixel of a world point."""
        return ((point - self.centre) * self.scale).conjugate() + self._middle

    def all_to_screen(self, points: NDArray[np.complex128]) -> NDArray[np.complex128]:
        """Return the pixels of many world points."""
        return np.asarray(np.conjugate((points - self.centre) * self.scale) + self._middle)

    def to_world(self, pixel: complex) -> complex:
        """Return the world point under a pixel."""
        return (pixel - self._middle).conjugate() / self.scale + self.centre

    def visible(self) -> Box:
        """Return the part of the world that is shown."""
        return Box(self.to_world(complex(0, self.height)), self.to_world(complex(self.width, 0)))

    def shows(self, pixel: complex, margin: float = 0) -> bool:
        """Say whether a pixel is in the window, or within a margin of it."""
        return -margin <= pixel.real <= self.width + margin and -margin <= pixel.imag <= self.height + margin

    def fit(self, box: Box) -> None:
        """Show all of a box, as large as it will go."""
        border = 2 * MARGIN * min(self.width, self.height)
        metres_a_pixel = max(box.size.real / max(self.width - border, 1), box.size.imag / max(self.height - border, 1))
        self.centre = box.centre
        if metres_a_pixel > 0:
            self._set_scale(1 / metres_a_pixel)

    def pan(self, pixels: complex) -> None:
        """Move the drawing across the screen."""
        self.centre -= pixels.conjugate() / self.scale

    def zoom(self, factor: float, about: complex | None = None) -> None:
        """Magnify, keeping the world point under the pixel ``about`` (by default the middle) where it is."""
        pixel = self._middle if about is None else about
        held = self.to_world(pixel)
        self._set_scale(self.scale * factor)
        self.centre += held - self.to_world(pixel)

    @property
    def _middle(self) -> complex:
        return complex(self.width, self.height) / 2

    def _set_scale(self, scale: float) -> None:
        self.scale = min(max(scale, SCALE_RANGE[0]), SCALE_RANGE[1])
