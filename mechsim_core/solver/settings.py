"""A run's duration, row spacing and tolerance. This module does not import Numba."""

import math
from typing import NamedTuple

from ..model.document import Model, Value
from ..model.errors import ModelError
from ..model.expressions import units
from ..model.expressions.numbers import Numbers

DEFAULT_TIME = 10.0
DEFAULT_ROWS = 1000
DEFAULT_TOLERANCE = 1e-10
TOLERANCES = (1e-14, 1e-2)


class Settings(NamedTuple):
    time: float
    dt: float
    tolerance: float

    @property
    def intervals(self) -> int:
        """One less than the number of rows. The last interval is shorter if ``dt`` does not divide ``time``."""
        return math.ceil(min(self.time / self.dt, 1e18) * (1 - 1e-12))


def resolve(
    model: Model, time: Value | None = None, dt: Value | None = None, tolerance: Value | None = None
) -> Settings:
    """Fill in what is not given from the model's ``[run]`` table and then from the defaults."""
    numbers = Numbers(model)

    def chosen(name: str, given: Value | None, quantity: units.Quantity, default: float) -> float:
        value = getattr(model.run, name) if given is None else given
        try:
            return default if value is None else numbers.of(value, quantity)
        except ModelError as error:
            raise ModelError(error.cause, key=(name,)) from None

    duration = chosen("time", time, units.TIME, DEFAULT_TIME)
    spacing = chosen("dt", dt, units.TIME, (duration or DEFAULT_TIME) / DEFAULT_ROWS)
    accuracy = chosen("tolerance", tolerance, units.COUNT, DEFAULT_TOLERANCE)
    if duration < 0:
        raise ModelError(f"it cannot be negative, but is {duration:g}", key=("time",))
    if spacing <= 0:
        raise ModelError(f"it must be greater than zero, not {spacing:g}", key=("dt",))
    if not TOLERANCES[0] <= accuracy <= TOLERANCES[1]:
        raise ModelError(
            f"it must be from {TOLERANCES[0]:g} to {TOLERANCES[1]:g}, not {accuracy:g}", key=("tolerance",)
        )
    return Settings(duration, spacing, accuracy)
