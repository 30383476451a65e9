"""Spells an analysis's numbers and units: as the user has chosen in the window, and in SI elsewhere. Needs no Qt."""

import math
from typing import NamedTuple

from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.units import Quantity

from ..plots.conversion import Units
from ..plots.series import unit_text

_BY_UNIT = {each.unit: each for each in vars(units).values() if isinstance(each, Quantity)}


class Shown(NamedTuple):
    """A unit's ``size`` in SI, and its printed name."""

    size: float
    name: str

    def number(self, si_value: float, digits: int = 5) -> str:
        text = f"{si_value / self.size + 0.0:.{digits}g}"  # adding zero turns −0 into 0
        return f"{float(text):.0f}" if "e+0" in text else text

    def text(self, si_value: float, digits: int = 5) -> str:
        return self.number(si_value, digits) + ("°" if self.name == "degrees" else f" {self.name}".rstrip())

    def label(self, words: str) -> str:
        """Return the title of an axis or a column."""
        return ", ".join(filter(None, [words, self.name]))

    def per(self, other: "Shown", power: int = 1) -> "Shown":
        if self == other and power == 1:
            return Shown(1.0, "")
        below = f"({other.name})" if "·" in other.name else other.name
        return Shown(self.size / other.size**power, f"{self.name}/{below}{'²' * (power == 2)}")


RADIAN, _DEGREE = Shown(1.0, "rad"), Shown(math.radians(1), "degrees")


class Spelling:
    """With no units ``chosen``, all is in SI but angles, which are in degrees."""

    def __init__(self, chosen: Units | None = None) -> None:
        self._chosen = chosen

    def of(self, quantity: Quantity) -> Shown:
        return self.of_unit(quantity.unit)

    def of_unit(self, si_unit: str) -> Shown:
        """Return the unit that is shown in place of an SI one."""
        quantity = _BY_UNIT.get(si_unit) if si_unit else None
        if self._chosen is None or quantity is None:
            return _DEGREE if quantity == units.ANGLE else Shown(1.0, unit_text(si_unit))
        name = self._chosen.unit(quantity)
        return _DEGREE if name == "deg" else Shown(self._chosen.factor(quantity), unit_text(name))

    def text(self, si_value: float, quantity: Quantity, digits: int = 5) -> str:
        return self.of(quantity).text(si_value, digits)


PLAIN = Spelling()
