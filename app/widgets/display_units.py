"""The unit in which each quantity is shown."""

import re
from functools import cache

from PySide6.QtCore import QObject, QSettings, Signal

from mechsim_core.model.document import Model
from mechsim_core.model.errors import ModelError
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.numbers import Numbers, expression_of
from mechsim_core.model.expressions.units import Quantity

NUMBER_AND_UNIT = re.compile(r"\s*([-+−]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*((?:[^\W\d]|°)\S*)?\s*")
CHOICES: dict[Quantity, tuple[str, ...]] = {
    units.LENGTH: ("mm", "m", "cm", "um", "in", "ft"),
    units.ANGLE: ("deg", "rad", "rev"),
    units.MASS: ("kg", "g", "lb"),
    units.TIME: ("s", "ms", "min"),
    units.SPEED: ("mm/s", "m/s", "cm/s", "um/s", "in/s", "ft/s"),
    units.ANGULAR_SPEED: ("rpm", "rad/s", "deg/s"),
    units.ACCELERATION: ("m/s^2", "mm/s^2", "in/s^2"),
    units.INERTIA: ("kg*m^2", "kg*mm^2", "lb*in^2"),
    units.FORCE: ("N", "mN", "kN", "lbf"),
    units.TORQUE: ("N*m", "N*mm", "kN*m", "lbf*in"),
    units.STIFFNESS: ("N/m", "N/mm", "lbf/in"),
    units.POWER: ("W", "kW", "hp"),
    units.PRESSURE: ("MPa", "Pa", "kPa", "GPa", "psi"),
}
"""The first is the default, but a speed follows the length until it is chosen. Any other quantity is shown in SI."""


def is_bare(text: str) -> bool:
    """Tell whether a text is a number with no unit."""
    found = NUMBER_AND_UNIT.fullmatch(text)
    return bool(found and not found[2])


def with_unit(text: str, unit: str) -> str:
    """Return a bare number with a unit after it, and any other text as it is."""
    return f"{text.strip()} {unit}".strip() if is_bare(text) else text


def unit_in(value: object) -> str | None:
    """Return the unit of a text that is only a number and its unit."""
    found = NUMBER_AND_UNIT.fullmatch(value) if isinstance(value, str) else None
    try:
        return found[2] if found and Numbers(Model()).amount(expression_of(found[0])).dimension is not None else None
    except ModelError:  # as in "2 r" or "30 deg*t"
        return None


@cache
def _size_of(unit: str, quantity: Quantity) -> float:
    return Numbers(Model()).of(f"1 {unit}", quantity)


class DisplayUnits(QObject):
    """The user's choices, kept in the settings."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._chosen: dict[Quantity, str] = {}

    def unit(self, quantity: Quantity) -> str:
        if quantity not in self._chosen:
            saved = str(QSettings().value(f"units/{quantity.name}"))
            self._chosen[quantity] = saved if saved in CHOICES.get(quantity, ()) else ""
        if self._chosen[quantity]:
            return self._chosen[quantity]
        if quantity == units.SPEED:
            return f"{self.unit(units.LENGTH)}/s"
        return CHOICES.get(quantity, (quantity.unit,))[0]

    def factor(self, quantity: Quantity) -> float:
        """Return the SI value of one such unit."""
        return _size_of(self.unit(quantity), quantity)

    def text(self, si_value: float, quantity: Quantity) -> str:
        """Spell a value as in "120 mm"."""
        return f"{si_value / self.factor(quantity):.6g} {self.unit(quantity)}".strip()

    def choose(self, quantity: Quantity, unit: str) -> None:
        self._chosen[quantity] = unit
        QSettings().setValue(f"units/{quantity.name}", unit)
        self.changed.emit()
