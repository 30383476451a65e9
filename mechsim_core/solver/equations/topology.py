"""Parts a model into its topology and its numbers, and makes the stand-in that equations are written from."""

from collections.abc import Callable, Hashable, Iterator
from functools import cache
from typing import Any, cast

from ...formulas.scalars import Recording, Scalar, Traced, computed
from ...model.document import Element, Joint, Model, Pair, PointName, Value
from ...model.expressions.functions import POINT_FUNCTIONS, apply
from ...model.expressions.grammar import Call, Expression, Name, Number
from ...model.expressions.numbers import MassProperties, Numbers
from ...model.expressions.units import Quantity
from ...model.fields import measures_of

_TABLES = ("bodies", "joints", "drivers", "loads", "initial")
"""With the ground, gravity and the probes, these are all that acts in a run."""


class Topology:
    """A checked model's ``form``, which is all that acts in a run but its numbers, and those numbers, ``given`` in SI.

    The form has each constant's place among the given ones. An expression that may vary is a tree, and there equal
    constants have one place, so that two loads share their ``sin(w*t)``.
    """

    def __init__(self, numbers: Numbers) -> None:
        self._numbers, model = numbers, numbers.model
        self.given: list[float] = []
        self._places: dict[float, int] = {}
        self.form: Hashable = (
            self._form(model.gravity, self._constant),
            self._form(model.probes, self._varying),
            self._element(model.ground),
            tuple(
                tuple([(name, self._element(element)) for name, element in getattr(model, table).items()])
                for table in _TABLES
            ),
            tuple(model.tables),
        )

    def _element(self, element: Element) -> Hashable:
        form: list[Hashable] = [type(element)]
        for name, may_vary in _fields_of(type(element)):
            value = getattr(element, name)
            if value is not None and may_vary is not None:
                value = self._form(value, self._varying if may_vary else self._constant)
            form.append(value)
        return tuple(form)

    def _form(self, value: Any, of_value: Callable[[Value], Hashable]) -> Hashable:
        if isinstance(value, tuple):
            return (tuple, *[self._form(part, of_value) for part in value])
        if isinstance(value, dict):
            return (dict, tuple(value), *[self._form(part, of_value) for part in value.values()])
        return of_value(value)

    def _constant(self, value: Value) -> int:
        self.given.append(self._numbers.of(value))
        return len(self.given) - 1

    def _varying(self, value: Value) -> Hashable:
        return (Number, self._placed(self._folded(self._numbers.expression(value))))

    def _folded(self, expression: Expression) -> Hashable:
        """Return a constant's value, a channel's or a point's name, or a function with its arguments."""
        numbers = self._numbers
        if isinstance(expression, Number):
            return float(expression.value)
        if isinstance(expression, Name):
            return numbers.of(expression.text) if expression.text in numbers.parameters else expression.text
        if expression.function in POINT_FUNCTIONS:
            return (expression.function, *(cast(Name, point).text for point in expression.arguments))
        arguments: list[Any] = [self._folded(argument) for argument in expression.arguments]
        if expression.function in numbers.model.tables or not all(isinstance(part, float) for part in arguments):
            return (expression.function, *map(self._placed, arguments))
        return float(apply(expression.function, arguments))

    def _placed(self, folded: Hashable) -> Hashable:
        if not isinstance(folded, float):
            return folded
        if folded not in self._places:
            self._places[folded] = self._constant(folded)
        return self._places[folded]


@cache
def _fields_of(kind: type[Element]) -> list[tuple[str, bool | None]]:
    """Return each field, and whether it may vary in a run; None if it is not numeric."""
    measures = measures_of(kind)
    return [(name, measures[name].reads != "parameters" if name in measures else None) for name in kind.model_fields]


class TracedNumbers(Numbers, Traced):
    """The numbers of a model that is made from a form alone, with a scalar for each number.

    So the equations cannot learn anything of the real model that the form or the recording does not hold.
    """

    def __init__(self, form: Any, recording: Recording) -> None:
        self.recording, self.parameters = recording, {}
        gravity, probes, ground, tables, functions = form
        fields: dict[str, Any] = {
            table: {name: self._element(element) for name, element in elements}
            for table, elements in zip(_TABLES, tables, strict=True)
        }
        fields |= {"gravity": self._value(gravity), "probes": self._value(probes), "tables": dict.fromkeys(functions)}
        self.model = Model.model_construct(ground=self._element(ground), **fields)

    def of(self, value: Value | Scalar, quantity: Quantity | None = None) -> float:
        return cast(float, value) if isinstance(value, Scalar) else float(value)

    def expression(self, value: Value) -> Expression:
        return cast(Expression, value)

    def pair(self, values: Pair) -> tuple[float, float]:
        return self.of(values[0]), self.of(values[1])

    def point(self, name: PointName) -> tuple[float, float]:
        body, _, point = name.partition(".")
        return self.pair(self.model.points_of(body)[point])

    def wheel_radii(self, joint: Joint) -> tuple[float, float]:
        return joint.wheel_radii(self.of)

    def mass_properties(self, body: str) -> MassProperties:
        return computed(Numbers.mass_properties, self, body)

    def _element(self, form: Any) -> Any:
        kind, *values = form
        return kind.model_construct(**dict(self._fields(kind, values)))

    def _fields(self, kind: type[Element], values: list[Any]) -> Iterator[tuple[str, Any]]:
        for (name, may_vary), value in zip(_fields_of(kind), values, strict=True):
            yield name, value if value is None or may_vary is None else self._value(value)

    def _value(self, form: Any) -> Any:
        if isinstance(form, int):
            return self.recording.given[form]
        kind, *parts = form
        if kind is dict:
            return dict(zip(parts[0], map(self._value, parts[1:]), strict=True))
        return tuple(map(self._value, parts)) if kind is tuple else self._tree(parts[0])

    def _tree(self, form: Any) -> Expression:
        if isinstance(form, int):
            return Number(cast(float, self.recording.given[form]))
        return Name(form) if isinstance(form, str) else Call(form[0], tuple(map(self._tree, form[1:])), 0)
