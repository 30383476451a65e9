"""A field for one value of a cam's law."""

from PySide6.QtCore import Signal

from mechsim_core.model.document import Model, Value
from mechsim_core.model.errors import ModelError
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.units import Quantity

from ..widgets.display_units import DisplayUnits
from ..widgets.spelling import as_written, spelt_out
from ..widgets.unit_line import UnitLine


class ValueField(UnitLine):
    """Takes a number in the display unit, or any expression of the model's parameters."""

    changed = Signal()

    def __init__(self, title: str, quantity: Quantity, model: Model, units: DisplayUnits) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self._model, self._units = model, units
        self._given: tuple[str, Value | None] = "", None
        self.measure(quantity)
        self.textEdited.connect(self.changed)

    @property
    def is_retyped(self) -> bool:
        return self.isModified() or self.text() != self._given[0]

    def measure(self, quantity: Quantity) -> None:
        self.quantity, self.unit = quantity, self._units.unit(quantity)

    def show_value(self, value: Value | None) -> None:
        if value is None:
            text = ""
        elif isinstance(value, str):
            text = as_written(value, self.unit, self._model)
        else:
            text = self._units.text(value, self.quantity)
        self._given = text, value
        self.setText(text)
        self.setCursorPosition(0)

    def value(self) -> Value | None:
        """Return it as a file holds it, or None if it is empty. What was not retyped keeps all its digits."""
        if not self.is_retyped:
            return self._given[1]
        return spelt_out(self.text(), self.unit, self._model) if self.text().strip() else None

    def checked(self) -> Value:
        """Return the value, or raise a ModelError that names the field."""
        if (value := self.value()) is None:
            raise ModelError(f"{self.accessibleName()}: type {self.quantity.name}.")
        try:
            Numbers(self._model).of(value, self.quantity)
        except ModelError as error:
            raise ModelError(f"{self.accessibleName()}: {error.cause}") from None
        return value

    def number_or(self, fallback: float) -> float:
        """Return the value in SI, if it has one."""
        try:
            return Numbers(self._model).of(self.checked(), self.quantity)
        except ModelError:
            return fallback
