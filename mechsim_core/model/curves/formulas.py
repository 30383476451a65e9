"""A curve whose x and y are formulas of u."""

import numpy as np

from ..errors import ModelError
from .profile import MEETING, Floats, Places, Profile
from .trees import Tree, evaluate, slope, switches

_SAMPLES = 2049


class FormulaCurve(Profile):
    def __init__(self, x: Tree, y: Tree, first: float, last: float) -> None:
        if first == last:
            raise ModelError("the first and the last of 'u' must differ")
        self.first, self.last = sorted((first, last))
        self._trees = [(x, y)]
        u = np.linspace(self.first, self.last, _SAMPLES)
        places = self.unwrapped(u)
        if (bad := np.flatnonzero(~np.isfinite(places))).size:
            raise ModelError(f"the curve has no value at u = {u[bad[0]]:.6g}")
        if not (size := np.abs(places - places[0]).max()):
            raise ModelError("the curve is a single point: neither 'x' nor 'y' changes with u")
        self.is_closed = bool(abs(places[-1] - places[0]) <= MEETING * size)
        self.repeats = self.is_closed and all(
            np.abs(self.unwrapped(u + turns * (self.last - self.first)) - places).max() <= 1e-12 * size
            for turns in (-1, 1, 7)
        )
        """Whether its formulas go round again of themselves."""
        margin = 1e-9 * (self.last - self.first)
        roots = np.sort([self.first, *(root for tree in {*switches(x), *switches(y)} for root in _roots(tree, u))])
        self.breaks = tuple(roots[1:][(np.diff(roots) > margin) & (roots[1:] < self.last - margin)].tolist())

    def trees(self, order: int) -> tuple[Tree, Tree]:
        """Return the formulas of a derivative."""
        trees = list(self._trees)  # another thread may be adding to them
        while len(trees) <= order:
            trees.append((slope(trees[-1][0]), slope(trees[-1][1])))
        self._trees = trees
        return trees[order]

    def unwrapped(self, u: Floats, order: int = 0) -> Places:
        x, y = self.trees(order)
        places = np.empty(np.shape(u), complex)
        places.real, places.imag = evaluate(x, u), evaluate(y, u)
        return places


def _roots(tree: Tree, u: Floats) -> Floats:
    """Return where a formula changes sign between samples."""
    signs = evaluate(tree, u) >= 0
    before = np.flatnonzero(signs[1:] != signs[:-1])
    low, high = u[before], u[before + 1]
    for _ in range(50 if before.size else 0):
        middle = (low + high) / 2
        is_before = (evaluate(tree, middle) >= 0) == signs[before]
        low, high = np.where(is_before, middle, low), np.where(is_before, high, middle)
    return np.asarray(high)
