"""The unit in which each quantity is shown."""

from PySide6.QtCore import QObject, QSettings, Signal

from mechsim_core.model.document import Model
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.units import Quantity

CHOICES: dict[Quantity, tuple[str, ...]] = {
    units.LENGTH: ("mm", "m", "cm", "um", "in", "ft"),
    units.ANGLE: ("deg", "rad", "rev"),
    units.MASS: ("kg", "g", "lb"),
    units.TIME: ("s", "ms", "min"),
    units.SPEED: ("m/s", "mm/s", "in/s"),
    units.ANGULAR_SPEED: ("rpm", "rad/s", "deg/s"),
    units.ACCELERATION: ("m/s^2", "mm/s^2", "in/s^2"),
    units.INERTIA: ("kg*m^2", "kg*mm^2", "lb*in^2"),
    units.FORCE: ("N", "mN", "kN", "lbf"),
    units.TORQUE: ("N*m", "N*mm", "kN*m", "lbf*in"),
    units.STIFFNESS: ("N/m", "N/mm", "lbf/in"),
    units.POWER: ("W", "kW", "hp"),
}
"""The first is the default. Any other quantity is shown in SI."""


class DisplayUnits(QObject):
    """The user's choices, kept in the settings."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        saved = {quantity: str(QSettings().value(f"units/{quantity.name}")) for quantity in CHOICES}
        self._chosen = {kind: unit if unit in CHOICES[kind] else CHOICES[kind][0] for kind, unit in saved.items()}

    def unit(self, quantity: Quantity) -> str:
        return self._chosen.get(quantity, quantity.unit)

    def factor(self, quantity: Quantity) -> float:
        """Return the SI value of one such unit."""
        return Numbers(Model()).of(f"1 {self.unit(quantity)}", quantity)

    def text(self, si_value: float, quantity: Quantity) -> str:
        """Spell a value as in "120 mm"."""
        return f"{si_value / self.factor(quantity):.6g} {self.unit(quantity)}".strip()

    def choose(self, quantity: Quantity, unit: str) -> None:
        self._chosen[quantity] = unit
        QSettings().setValue(f"units/{quantity.name}", unit)
        self.changed.emit()
