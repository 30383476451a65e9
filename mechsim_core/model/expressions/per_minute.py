"""What ``min^-1`` counts. On a nameplate it is revolutions, but in ``2*pi*n`` the 2π is already written.

A rate per minute is parsed as a plain rate. ``PerMinute`` gives it its 2π, and tells where that is in doubt.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache

from ..document import Model
from ..errors import ModelError
from ..fields import numeric_fields
from . import units
from .grammar import Call, Expression, Name, Number, names_read_by, parse

MINUTE = Number(60.0, units.TIME.dimension, turns=-1)
MINUTE_NAMES = ("min", "мин")
"""These stand for a ``MINUTE``, as in ``1450/min``, unless the model has a use of its own for them."""

_KEEP_THE_KIND = {"+", "-", "neg", "abs", "min", "max"}
_ANGULAR_CHANNELS = (".q", ".dq", ".angle", ".omega")
_ANGULAR = (units.ANGLE.dimension, units.ANGULAR_SPEED.dimension)


class PerMinute:
    """Reads the rates per minute in one model's expressions. ``amount`` evaluates one, as ``Numbers.amount`` does."""

    def __init__(self, model: Model, amount: Callable[..., tuple[float | None, units.Dimension | None]]) -> None:
        self._model, self._amount = model, amount
        self.rates: dict[str, tuple[Expression, Number]] = {}  # the parameters with one: as given, and plain
        self.multiples_of_pi = {"pi", "π"}
        self._checked: set[tuple[str, bool]] = set()

    def define(self, name: str, expression: Expression) -> None:
        """Take note of a parameter, after those that it uses."""
        if self._occurs_in(expression):
            value, dimension = self._amount(self.resolved(expression, as_turns=False))
            assert value is not None
            self.rates[name] = expression, Number(value, dimension)
        elif any(power > 0 and self._is_pi(factor) for factor, power in _factors(expression)):
            self.multiples_of_pi.add(name)

    def adopt(self, other: "PerMinute", but: set[str]) -> None:
        """Take over the parameters of another model, but for some that are then defined anew."""
        self.rates = {name: known for name, known in other.rates.items() if name not in but}
        self.multiples_of_pi |= other.multiples_of_pi - but

    def resolved(self, expression: Expression, *, as_turns: bool = True) -> Expression:
        """Return the expression with each rate per minute as a number in rad/s, or in 1/s where π multiplies it."""
        if isinstance(expression, Number):
            factor = math.tau ** (expression.turns * as_turns)
            return Number(expression.value * factor, expression.dimension) if expression.turns else expression
        if isinstance(expression, Name):
            is_plain = not as_turns and expression.text in self.rates
            return self.rates[expression.text][1] if is_plain else expression
        if not self._occurs_in(expression):
            return expression
        if expression.function in ("*", "/"):
            return self._product(expression, 1, self._converted(expression) if as_turns else {1, -1})
        is_table = expression.function in self._model.tables
        arguments = tuple(self.resolved(part, as_turns=as_turns or is_table) for part in expression.arguments)
        call = replace(expression, arguments=arguments)
        if not as_turns and self._is_table_of_rates(call):
            return Call("/", (call, Number(math.tau, units.Dimension())), call.depth + 1)
        return call

    def doubts(self) -> list[ModelError]:
        """Return what ``check`` says of the model's own values. They are warnings, since such a file must open."""
        found = []
        for field in numeric_fields(self._model):
            if isinstance(field.value, str) and self._may_occur_in(field.value):
                is_angular = field.quantity in (units.ANGLE, units.ANGULAR_SPEED) or field.key[0] == "tables"
                try:
                    self.check(parse(field.value), is_angular=is_angular)
                except ModelError as error:
                    found.append(ModelError(f"{error.cause}. It is taken to count revolutions.", key=field.key))
        return found

    def check(self, expression: Expression, *, is_angular: bool) -> None:
        """Refuse a rate per minute that nothing shows to be an angular speed. ``is_angular`` is said of the whole."""
        if not self._occurs_in(expression):
            return
        if isinstance(expression, Name):
            if (expression.text, is_angular) not in self._checked:
                self.check(self.rates[expression.text][0], is_angular=is_angular)
                self._checked.add((expression.text, is_angular))
        elif isinstance(expression, Number) or self._is_table_of_rates(expression):
            if not is_angular:
                raise ModelError(
                    "here a rate per minute could count revolutions or not, which differ by 2π: "
                    "write rpm for an angular speed, or divide by '1 min' for a plain rate"
                )
        elif expression.function in ("*", "/"):
            self._check_product(expression, is_angular)
        else:
            if expression.function in _KEEP_THE_KIND:
                is_angular = is_angular or any(map(self._is_angular, expression.arguments))
            else:
                is_angular = expression.function in ("sin", "cos", "tan", *self._model.tables) or (
                    is_angular and expression.function in ("^", "sqrt")
                )
            for argument in expression.arguments:
                self.check(argument, is_angular=is_angular)

    def _check_product(self, product: Call, is_angular: bool) -> None:
        factors, converted = list(_factors(product)), self._converted(product)
        rates = [(factor, self._sense(factor) * power) for factor, power in factors if self._occurs_in(factor)]
        rates = [(factor, sense) for factor, sense in rates if sense not in converted]
        angular = [power for factor, power in factors if self._is_angular(factor)]
        powers = [power for factor, power in factors if self._dimension(factor) == units.POWER.dimension]
        direct = [sense for factor, sense in rates if not _is_of_an_angle(factor)]
        for factor, sense in rates:
            is_ratio = -sense in (*angular, *powers, *direct)  # as in O.dq/n, or a torque P/n
            is_alone = sense > 0 and sense not in angular and direct.count(sense) == 1
            self.check(factor, is_angular=is_ratio or (is_angular and is_alone))

    def _product(self, expression: Expression, power: int, converted: set[int]) -> Expression:
        if not (isinstance(expression, Call) and expression.function in ("*", "/")):
            return self.resolved(expression, as_turns=self._sense(expression) * power not in converted)
        left, right = expression.arguments
        other = power if expression.function == "*" else -power
        return replace(
            expression, arguments=(self._product(left, power, converted), self._product(right, other, converted))
        )

    def _converted(self, product: Call) -> set[int]:
        """Return the sides of a fraction, 1 above and −1 below, on which π turns a rate into radians."""
        return {power for factor, power in _factors(product) if self._is_pi(factor)}

    def _sense(self, factor: Expression) -> int:
        """Return −1 for the minute itself, which makes a rate from below the line, and otherwise 1."""
        is_minute = isinstance(factor, Name) and self.rates.get(factor.text, (None,))[0] is MINUTE
        return -1 if is_minute else 1

    def _is_pi(self, factor: Expression) -> bool:
        if isinstance(factor, Call):
            return factor.function == "neg" and self._is_pi(factor.arguments[0])
        if isinstance(factor, Name):
            return factor.text in self.multiples_of_pi
        return not factor.turns and math.isclose(factor.value, math.tau, rel_tol=1e-3)

    def _may_occur_in(self, text: str) -> bool:
        if self._model.tables or _spells_a_rate(text):
            return True
        return not self.rates.keys().isdisjoint(names_read_by(text))

    def _occurs_in(self, expression: Expression) -> bool:
        if isinstance(expression, Number):
            return bool(expression.turns)
        if isinstance(expression, Name):
            return expression.text in self.rates
        return self._is_table_of_rates(expression) or any(map(self._occurs_in, expression.arguments))

    def _is_table_of_rates(self, call: Call) -> bool:
        table = self._model.tables.get(call.function)
        return bool(table and table.units and self._occurs_in(one_of(table.units[1])))

    def _is_angular(self, expression: Expression) -> bool:
        """Tell whether this is an angle or an angular speed in its own right."""
        if isinstance(expression, Name) and expression.text.endswith(_ANGULAR_CHANNELS):
            joint = self._model.joints.get(expression.text.partition(".")[0])
            return joint is None or joint.coordinate is units.TURNING
        is_function = isinstance(expression, Call) and expression.function not in ("neg", *self._model.tables)
        return not is_function and not self._occurs_in(expression) and self._dimension(expression) in _ANGULAR

    def _dimension(self, expression: Expression) -> units.Dimension | None:
        _, dimension = self._amount(expression, may_vary=True)
        return dimension


def one_of(unit: str) -> Expression:
    """Return 1 of a table's unit, which may be empty."""
    try:
        return parse(f"1 1{unit}" if unit.startswith("/") else f"1 {unit}")
    except ModelError as error:
        cause = "write rad/s, rps or Hz" if unit.startswith("1/") else error.cause
        raise ModelError(f"'{unit}' is not a unit: {cause}") from None


@lru_cache(maxsize=8192)
def _spells_a_rate(text: str) -> bool:
    def has_turns(part: Expression) -> bool:
        return any(map(has_turns, part.arguments)) if isinstance(part, Call) else bool(getattr(part, "turns", 0))

    try:
        return has_turns(parse(text))
    except ModelError:  # which ``doubts`` then reports
        return True


def _factors(expression: Expression, power: int = 1) -> Iterator[tuple[Expression, int]]:
    if isinstance(expression, Call) and expression.function in ("*", "/"):
        yield from _factors(expression.arguments[0], power)
        yield from _factors(expression.arguments[1], power if expression.function == "*" else -power)
    else:
        yield expression, power


def _is_of_an_angle(expression: Expression) -> bool:
    """Tell whether this is a sine or the like, or a sum of such and plain numbers: a factor with no rate left in it."""
    if not isinstance(expression, Call):
        return False
    return expression.function in ("sin", "cos", "tan") or any(map(_is_of_an_angle, expression.arguments))
