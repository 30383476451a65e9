"""Evaluates a model's values in SI."""

import math
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ..document import Joint, Model, Pair, PointName, Value
from ..errors import ModelError, suggestion
from ..shapes import mass_per_area, section_of
from . import functions
from .grammar import Call, Expression, Name, Number, names_in, parse
from .per_minute import MINUTE, MINUTE_NAMES, PerMinute, one_of
from .units import ANGLE, ANGULAR_SPEED, Dimension, Quantity, describe


class Amount(NamedTuple):
    """An expression's value in SI (None if it varies during a run) and its dimension (None if it has no unit)."""

    value: float | None
    dimension: Dimension | None


class MassProperties(NamedTuple):
    """Mass (kg), its centre in the body's frame (m), and the inertia about that centre (kg·m²)."""

    mass: float
    center: tuple[float, float]
    inertia: float


def expression_of(value: Value) -> Expression:
    """Return the tree of a value, be it a number or text."""
    if isinstance(value, str):
        return parse(value)
    try:
        return Number(float(value))
    except OverflowError:
        return Number(math.inf)


class Numbers:
    """The numbers behind a model's expressions."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.parameters: dict[str, Amount] = {name: Amount(value, None) for name, value in functions.CONSTANTS.items()}
        self.per_minute = PerMinute(model, self.amount)
        for name in MINUTE_NAMES:
            if name not in model.parameters and name not in model.probes:
                self._define(name, MINUTE)
        for name in in_dependency_order(model.parameters, "parameters"):
            try:
                self._define(name, expression_of(model.parameters[name]))
            except ModelError as error:
                raise ModelError(error.cause, key=("parameters", name)) from None

    def _define(self, name: str, expression: Expression) -> None:
        self.parameters[name] = self.amount(expression)
        self.per_minute.define(name, expression)

    def expression(self, value: Value) -> Expression:
        """Return the tree of a value for evaluation, with every number in SI."""
        return self.per_minute.resolved(expression_of(value))

    def of(self, value: Value, quantity: Quantity | None = None) -> float:
        """Return a constant value in SI. With a ``quantity``, a unit of another kind is an error."""
        if type(value) is float and math.isfinite(value):  # most values, and far quicker
            return value
        amount = self.amount(expression_of(value))
        check_kind(amount, quantity)
        run = self.model.run
        if quantity is not None and value not in (run.time, run.dt, run.tolerance):  # a run warns of the model's own
            self.per_minute.check(expression_of(value), is_angular=quantity in (ANGLE, ANGULAR_SPEED))
        assert amount.value is not None
        return amount.value

    def pair(self, values: Pair) -> tuple[float, float]:
        """Return two constant values in SI."""
        return self.of(values[0]), self.of(values[1])

    def point(self, name: PointName) -> tuple[float, float]:
        """Return a point in its body's own frame (m)."""
        body, _, point = name.partition(".")
        return self.pair(self.model.points_of(body)[point])

    def mass_properties(self, body: str) -> MassProperties:
        """Return a body's mass, centre and inertia: as typed, or else from its shape."""
        given = self.model.bodies[body]
        mass, centroid, gyration = 0.0, 0j, 0.0
        if given.shape and None in (given.mass, given.center, given.inertia):
            section = section_of(given, self.of)
            mass = section.area * mass_per_area(given, self.of) if given.mass is None else 0.0
            centroid, gyration = section.centroid, section.moment / section.area
        mass = mass if given.mass is None else self.of(given.mass)
        center = (centroid.real, centroid.imag) if given.center is None else self.pair(given.center)
        return MassProperties(mass, center, mass * gyration if given.inertia is None else self.of(given.inertia))

    def wheel_radii(self, joint: Joint) -> tuple[float, float]:
        """Return the radii (m) of the wheels at a joint's two points, or 0 where there is none."""
        return joint.wheel_radii(self.of)

    def amount(self, expression: Expression, *, may_vary: bool = False) -> Amount:
        """Evaluate as much of an expression as is constant. Unless it ``may_vary``, every name must be a parameter."""
        return self._amount(self.per_minute.resolved(expression), may_vary)

    def _amount(self, expression: Expression, may_vary: bool) -> Amount:
        if isinstance(expression, Number):
            if not math.isfinite(expression.value):
                raise ModelError(
                    "the value is not a number (NaN)" if math.isnan(expression.value) else "the value is infinite"
                )
            return Amount(expression.value, expression.dimension)
        if isinstance(expression, Name):
            if expression.text in self.parameters:
                return self.parameters[expression.text]
            if may_vary:
                return Amount(None, None)
            known = self.model.parameters
            raise ModelError(f"'{expression.text}' is not a parameter{suggestion(expression.text, known)}")
        if may_vary and expression.function in functions.POINT_FUNCTIONS:
            return Amount(None, None)
        if expression.function in self.model.tables:
            return self._look_up(expression, may_vary)
        return self._call(expression, may_vary)

    def table_units(self, name: str) -> list[Amount]:
        """Return the unit of each of a table's two columns."""
        found = []
        for unit in self.model.tables[name].units or ("", ""):
            one = one_of(unit)
            try:
                found.append(self.amount(one))
            except ModelError as error:
                raise ModelError(f"'{unit}' is not a unit: {error.cause}") from None
        return found

    def _look_up(self, call: Call, may_vary: bool) -> Amount:
        if not may_vary:
            raise ModelError(f"the table '{call.function}' can be used only in a driver, a load or a probe")
        if len(call.arguments) != 1:
            raise ModelError(f"the table '{call.function}' takes one argument")
        given = self._amount(call.arguments[0], may_vary=True)
        takes, gives = (unit.dimension for unit in self.table_units(call.function))
        if takes is not None and given.dimension not in (None, takes):
            raise ModelError(f"the table '{call.function}' takes {describe(takes)}")
        return Amount(None, gives)

    def _call(self, call: Call, may_vary: bool) -> Amount:
        functions.check_call(call.function, len(call.arguments))
        given = [self._amount(argument, may_vary) for argument in call.arguments]
        dimensions = [amount.dimension for amount in given]
        if call.function in ("*", "/") and any(dimensions):
            for index, argument in enumerate(call.arguments):
                if isinstance(argument, Call) and argument.function in functions.RATIO_FUNCTIONS:
                    dimensions[index] = Dimension()
        dimension = functions.result_dimension(call.function, dimensions, given[-1].value)
        values = [amount.value for amount in given if amount.value is not None]
        return Amount(functions.apply(call.function, values) if len(values) == len(given) else None, dimension)


def check_kind(amount: Amount, quantity: Quantity | None) -> None:
    """Refuse an amount whose unit is not of the kind wanted."""
    if quantity is not None and amount.dimension not in (None, quantity.dimension):
        assert amount.dimension is not None
        unit = f" ({quantity.unit})" if quantity.unit else ""
        raise ModelError(f"expected {quantity.name}{unit}, but this is {describe(amount.dimension)}")


def in_dependency_order(values: Mapping[str, Value], table: str) -> list[str]:
    """Return the names of the "parameters" or the "probes", so that each follows those that it reads."""
    uses = {}
    for name, value in values.items():
        try:
            uses[name] = [used for used in names_in(expression_of(value)) if used in values]
        except ModelError as error:
            raise ModelError(error.cause, key=(table, name)) from None
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        cause = f"the {table.removesuffix('s')} depends on itself: {' → '.join(circle)}"
        raise ModelError(cause, key=(table, circle[0])) from None
