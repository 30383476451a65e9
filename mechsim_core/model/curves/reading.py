"""From the keys of a cam's curve to its profile."""

from functools import lru_cache

import numpy as np

from ..document import Cam
from ..expressions.numbers import Numbers
from .designs import design_of
from .formulas import FormulaCurve
from .profile import Pieces, Profile
from .splines import spline_through
from .trees import tree_of


def curve_of(numbers: Numbers, name: str) -> Profile:
    """Return the curve of a cam whose values are checked, or raise a ModelError that says what is wrong with it.

    It is a ``FormulaCurve``, ``Pieces`` or a ``Design``. The same numbers give the same object, while it is remembered.
    """
    joint = numbers.model.joints[name]
    assert isinstance(joint, Cam)
    curve = joint.curve
    if curve.law is not None:
        return design_of(joint, numbers)
    if curve.points is not None:
        return _through(tuple(complex(*numbers.pair(point)) for point in curve.points), curve.closed)
    assert curve.x is not None and curve.y is not None and curve.u is not None
    x, y = (tree_of(numbers.expression(value), numbers) for value in (curve.x, curve.y))
    return _of_formulas(x, y, *numbers.pair(curve.u))


_of_formulas = lru_cache(maxsize=64)(FormulaCurve)


@lru_cache(maxsize=64)
def _through(points: tuple[complex, ...], closed: bool) -> Pieces:
    return spline_through(np.array(points, complex), closed=closed)
