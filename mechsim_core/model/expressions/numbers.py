"""Evaluates a model's values in SI."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple, TypeVar

from ..document import ALONG, Body, Joint, Model, Pair, PointName, Value
from ..errors import ModelError, suggestion
from ..shapes import Section, mass_per_area, section_of
from . import functions
from .grammar import Call, Expression, Name, Number, names_in, names_read_by, parse
from .per_minute import MINUTE, MINUTE_NAMES, PerMinute, one_of
from .units import ANGLE, ANGULAR_SPEED, Dimension, Quantity, describe


class Amount(NamedTuple):
    """An expression's value in SI (None if it varies during a run) and its dimension (None if it has no unit)."""

    value: float | None
    dimension: Dimension | None


Answer = TypeVar("Answer")
_KEPT = (str, int)
"""The values whose amounts are kept. Among floats, 0.0 would stand for -0.0."""
_MOST_CONSTANTS = 500
"""Past this many, those of earlier models are forgotten: every change of a parameter looks through them all."""


class MassProperties(NamedTuple):
    """Mass (kg), its centre in the body's frame (m), and the inertia about that centre (kg·m²)."""

    mass: float
    center: tuple[float, float]
    inertia: float


def expression_of(value: Value | Expression) -> Expression:
    """Return the tree of a value, be it a number, text or a tree already."""
    if isinstance(value, str):
        return parse(value)
    if isinstance(value, Expression):
        return value
    try:
        return Number(float(value))
    except OverflowError:
        return Number(math.inf)


def names_of(value: Value | Expression) -> tuple[str, ...]:
    """Return every name that a value reads."""
    if isinstance(value, str):
        return names_read_by(value)
    return tuple(names_in(value)) if isinstance(value, Expression) else ()


_Sections = dict[str, tuple[Body, set[str], Section]]
"""By the body's name, each with the parameters that it reads."""


class _Known(NamedTuple):
    """What one ``Numbers`` hands on to the next. ``scope`` is all else that gives a name its meaning."""

    model: Model
    scope: object
    written: dict[str, Value]
    parameters: dict[str, Amount]
    per_minute: PerMinute
    constants: dict[Value, Amount]
    sections: _Sections


_latest: _Known | None = None


class Numbers:
    """The numbers behind a model's expressions.

    Each starts from the one made before it, and evaluates only what reads a parameter that differs. The ``Amount`` of
    any other parameter is the very same object in both.
    """

    parameters: dict[str, Amount]

    def __init__(self, model: Model) -> None:
        global _latest
        self.model = model
        before = _latest
        if before and before.model is model and before.written == model.parameters:
            _, _, self._written, self.parameters, self.per_minute, self._constants, self._sections = before
            return
        self.per_minute = PerMinute(model, self.amount)
        self._written, self._constants, self._sections = dict(model.parameters), {}, {}
        scope = list(model.parameters), list(model.probes), dict(model.tables)
        is_alike = before and before.scope == scope and not before.written.keys() & functions.CONSTANTS
        for name in self._adopt(before) if before and is_alike else self._begin():
            try:
                self._define(name, expression_of(model.parameters[name]))
            except ModelError as error:
                raise ModelError(error.cause, key=("parameters", name)) from None
        _latest = _Known(model, scope, self._written, self.parameters, self.per_minute, self._constants, self._sections)

    def _begin(self) -> list[str]:
        """Define what every model has, and return the parameters in the order in which to define them."""
        self.parameters = {name: Amount(value, None) for name, value in functions.CONSTANTS.items()}
        for name in MINUTE_NAMES:
            if name not in self.model.parameters and name not in self.model.probes:
                self._define(name, MINUTE)
        return in_dependency_order(self._written, "parameters")

    def _adopt(self, before: _Known) -> list[str]:
        """Take over what still holds, and return the parameters that are left to define, in order."""
        changed = {
            name
            for name, value in self._written.items()
            if value is not (old := before.written[name]) and (value != old or not value)  # a zero has a sign
        }
        left = []
        self.parameters, self._constants, self._sections = before.parameters, before.constants, before.sections
        if len(self._constants) > _MOST_CONSTANTS:
            self._constants = {}
        if changed:
            order = in_dependency_order(self._written, "parameters")
            for name in order:
                if name in changed or not changed.isdisjoint(names_of(self._written[name])):
                    changed.add(name)
                    left.append(name)
            own = {name: amount for name, amount in before.parameters.items() if name not in self._written}
            self.parameters = own | {name: before.parameters[name] for name in order}
            constants, sections = self._constants.copy(), self._sections.copy()  # another thread may be adding to them
            self._constants = {
                value: known
                for value, known in constants.items()
                if type(value) is not str or changed.isdisjoint(names_read_by(value))
            }
            self._sections = {name: known for name, known in sections.items() if changed.isdisjoint(known[1])}
        self.per_minute.adopt(before.per_minute, but=changed)
        return left

    def _define(self, name: str, expression: Expression) -> None:
        self.parameters[name] = self.amount(expression)
        self.per_minute.define(name, expression)

    def expression(self, value: Value) -> Expression:
        """Return the tree of a value for evaluation, with every number in SI."""
        return self.per_minute.resolved(expression_of(value))

    def of(self, value: Value, quantity: Quantity | None = None) -> float:
        """Return a constant value in SI. With a ``quantity``, a unit of another kind is an error."""
        if isinstance(value, float) and math.isfinite(value):  # most values, and far quicker
            return float(value)
        amount = (isinstance(value, _KEPT) and self._constants.get(value)) or self.amount_of(value)
        if quantity is not None:
            check_kind(amount, quantity)
            run = self.model.run
            if isinstance(value, str) and value not in (run.time, run.dt, run.tolerance):  # a run warns of its own
                self.per_minute.check(parse(value), is_angular=quantity in (ANGLE, ANGULAR_SPEED))
        assert amount.value is not None
        return amount.value

    def amount_of(self, value: Value, *, may_vary: bool = False) -> Amount:
        """Return the ``amount`` of a value as it is written."""
        if not isinstance(value, _KEPT):
            return self.amount(expression_of(value), may_vary=may_vary)
        if (amount := self._constants.get(value)) is None:
            amount = self.amount(expression_of(value), may_vary=may_vary)
            if amount.value is not None:
                self._constants[value] = amount
        return amount

    def amount_along(self, value: Value) -> Amount:
        """Return the ``amount`` of one of a curve's formulas, which reads only u and the parameters."""

        def checked(part: Expression) -> Expression:
            if isinstance(part, Call):
                if part.function in self.model.tables or part.function in functions.POINT_FUNCTIONS:
                    raise ModelError(f"a curve's formula cannot use {part.function}(); give the curve as points")
                return Call(part.function, tuple(map(checked, part.arguments)), part.depth)
            if isinstance(part, Name) and part.text == ALONG:
                return Name("t")  # it varies, and no parameter has that name
            if isinstance(part, Name) and part.text not in self.parameters:
                hint = suggestion(part.text, self.model.parameters) or f"; a curve is a formula of {ALONG}"
                raise ModelError(f"'{part.text}' is not a parameter{hint}")
            return part

        return self.amount(checked(expression_of(value)), may_vary=True)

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
            section = self._section(body)
            mass = section.area * mass_per_area(given, self.of) if given.mass is None else 0.0
            centroid, gyration = section.centroid, section.moment / section.area
        mass = mass if given.mass is None else self.of(given.mass)
        center = (centroid.real, centroid.imag) if given.center is None else self.pair(given.center)
        return MassProperties(mass, center, mass * gyration if given.inertia is None else self.of(given.inertia))

    def _section(self, name: str) -> Section:
        body, known = self.model.bodies[name], self._sections.get(name)
        if known is None or known[0] is not body:
            read = set[str]()

            def in_si(value: Value) -> float:
                read.update(names_of(value))
                return self.of(value)

            known = self._sections[name] = body, read, section_of(body, in_si)
        return known[2]

    def worked_out(self, work: Callable[["Numbers", str], Answer], name: str) -> Answer:
        """Return ``work(numbers, name)``, which gets plain numbers even where these are traced."""
        return work(self, name)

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
    uses = []
    for name, value in values.items():
        try:
            read = names_of(value)
            uses.append((name, read and tuple(used for used in read if used in values)))
        except ModelError as error:
            raise ModelError(error.cause, key=(table, name)) from None
    return list(_ordered(tuple(uses), table))


@lru_cache(maxsize=16)
def _ordered(uses: tuple[tuple[str, tuple[str, ...]], ...], table: str) -> tuple[str, ...]:
    try:
        return tuple(TopologicalSorter(dict(uses)).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        cause = f"the {table.removesuffix('s')} depends on itself: {' → '.join(circle)}"
        raise ModelError(cause, key=(table, circle[0])) from None
