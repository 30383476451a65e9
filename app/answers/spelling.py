"""Numbers as the answers give them."""

import math

from mechsim_core.model.expressions.units import Quantity

from ..plots.series import unit_text
from ..widgets.display_units import DisplayUnits


class Spelling:
    """Spells SI values in the display units. It keeps their factors, which are too slow to find in every frame."""

    def __init__(self, units: DisplayUnits) -> None:
        self.units = units
        self._factors: dict[str, float] = {}

    def factor(self, quantity: Quantity) -> float:
        unit = self.units.unit(quantity)
        if unit not in self._factors:
            self._factors[unit] = self.units.factor(quantity)
        return self._factors[unit]

    def unit(self, quantity: Quantity) -> str:
        return unit_text(self.units.unit(quantity))

    def number(self, value: float, quantity: Quantity) -> str:
        """Give four digits, or every digit of a whole number below a million."""
        if not math.isfinite(value):
            return "∞" if math.isinf(value) else "–"
        value /= self.factor(quantity)
        return (f"{value:.0f}" if 1e3 <= abs(value) < 1e6 else f"{value:.4g}").replace("-", "−")

    def amount(self, value: float, quantity: Quantity) -> str:
        return f"{self.number(value, quantity)} {self.unit(quantity)}"
