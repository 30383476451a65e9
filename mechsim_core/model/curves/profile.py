"""What every curve of a cam gives, however it is written in the file."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Places = NDArray[np.complex128]
"""Each is x + iy (m), in the first body's axes, from the first point."""

MEETING = 1e-6
"""Ends that are nearer than this share of a curve's size are at one place."""


class Profile(ABC):
    """A curve against u, from ``first`` to ``last``. A closed one repeats beyond those."""

    first: float
    last: float
    is_closed: bool
    breaks: tuple[float, ...]
    """The values of u, between the ends, at which one smooth piece gives way to the next."""

    def at(self, u: ArrayLike, order: int = 0) -> Places:
        """Return the places at u, or their derivative of some order against u."""
        along = np.asarray(u, float)
        if self.is_closed:
            along = self.first + (along - self.first) % (self.last - self.first)
        return self.unwrapped(along, order)

    @abstractmethod
    def unwrapped(self, u: Floats, order: int = 0) -> Places:
        """As ``at``, but the pieces at the ends run on, even if the curve is closed."""

    def curvature(self, u: ArrayLike) -> Floats:
        """Return the curvature (1/m), positive where the curve turns left as u grows."""
        tangent = self.at(u, 1)
        with np.errstate(all="ignore"):
            return np.asarray((tangent.conj() * self.at(u, 2)).imag / np.abs(tangent) ** 3)

    def samples(self, count: int = 720, each: int = 4) -> Floats:
        """Return about ``count`` values of u, with both ends, every break, and at least ``each`` to a piece."""
        ends = np.array([self.first, *self.breaks, self.last])
        counts = np.maximum(np.ceil(count * np.diff(ends) / (self.last - self.first)), each).astype(int)
        return np.asarray(np.interp(np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), ends))


class Pieces(Profile):
    """Piece i is the polynomial ``coefficients[:, i]``, lowest power first, in u − ``knots[i]``."""

    def __init__(self, knots: Floats, coefficients: Places, *, is_closed: bool) -> None:
        self.knots, self.coefficients, self.is_closed = knots, coefficients, is_closed
        self.first, self.last, self.breaks = float(knots[0]), float(knots[-1]), tuple(knots[1:-1].tolist())

    def rows(self, order: int) -> Places:
        """Return the coefficients of a derivative."""
        return np.asarray(np.polynomial.polynomial.polyder(self.coefficients, order), complex)

    def unwrapped(self, u: Floats, order: int = 0) -> Places:
        piece = np.searchsorted(self.knots[1:-1], u, side="right")
        offset = u - self.knots[piece]
        total: Any = 0j
        for row in self.rows(order)[::-1]:
            total = total * offset + row[piece]
        return np.asarray(total)
