"""Parts a model into its topology and its numbers, and makes the stand-in that equations are written from."""

from collections.abc import Callable, Hashable, Iterator
from functools import cache
from operator import attrgetter
from typing import Any, cast

from ...formulas.scalars import Recording, Scalar, Traced, computed
from ...model.document import Element, Joint, Model, Pair, PointName, Value
from ...model.expressions.functions import POINT_FUNCTIONS, apply
from ...model.expressions.grammar import Call, Expression, Name, Number
from ...model.expressions.numbers import Answer, MassProperties, Numbers
from ...model.expressions.units import Quantity
from ...model.fields import measures_of

_TABLES = ("bodies", "joints", "drivers", "loads", "initial")
"""With the ground, gravity and the probes, these are all that acts in a run."""


_Seen = dict[int, tuple[Element, Hashable, list[Value]]]
_latest: _Seen = {}
"""The form and the constants of the latest model's elements, by their ids. An edit leaves most elements as they are."""


class Topology:
    """A checked model's ``form``, which is all that acts in a run but its numbers, and those numbers, ``given`` in SI.

    In the form a constant is ``float``. An expression that may vary is a tree, with the place of each constant among
    the given ones. There equal constants have one place, so that two loads share their ``sin(w*t)``.
    """

    def __init__(self, numbers: Numbers) -> None:
        global _latest
        self._numbers, model = numbers, numbers.model
        self._constants: list[Value] = []
        self._places: dict[float, int] = {}
        self._before, self._seen = _latest, _Seen()
        self.form: Hashable = (
            self._form(model.gravity, self._constant),
            self._element(model.ground),
            *[(tuple(table), *map(self._element, table.values())) for table in attrgetter(*_TABLES)(model)],
            self._form(model.probes, self._varying),
            tuple(model.tables),
            len(self._places),
        )
        self.given = [*self._places, *map(numbers.of, self._constants)]
        _latest = self._seen

    def _element(self, element: Element) -> Hashable:
        if seen := self._before.get(id(element)):
            self._seen[id(element)] = seen
            self._constants += seen[2]
            return seen[1]
        parts: list[Hashable] = [type(element)]
        first, is_constant = len(self._constants), True
        for name, may_vary in _fields_of(type(element)):
            value = getattr(element, name)
            if value is not None and may_vary is not None:
                value = self._form(value, self._varying if may_vary else self._constant)
                is_constant &= not may_vary
            elif value is not None and name == "contact":
                value = self._element(value)
            elif name == "curve":  # the equations read it through ``computed``
                value = None
            parts.append(value)
        form = tuple(parts)
        if is_constant:  # else its form depends on the parameters
            self._seen[id(element)] = element, form, self._constants[first:]
        return form

    def _form(self, value: Any, of_value: Callable[[Value], Hashable]) -> Hashable:
        if isinstance(value, tuple):
            return (tuple, *[self._form(part, of_value) for part in value])
        if isinstance(value, dict):
            return (dict, tuple(value), *[self._form(part, of_value) for part in value.values()])
        return of_value(value)

    def _constant(self, value: Value) -> Hashable:
        self._constants.append(value)
        return float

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
        return self._places.setdefault(folded, len(self._places)) if isinstance(folded, float) else folded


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
        gravity, ground, *tables, probes, functions, count = form
        self._unread = iter(recording.given[count:])
        fields: dict[str, Any] = {"gravity": self._value(gravity), "ground": self._element(ground)}
        for table, (names, *elements) in zip(_TABLES, tables, strict=True):
            fields[table] = dict(zip(names, map(self._element, elements), strict=True))
        fields |= {"probes": self._value(probes), "tables": dict.fromkeys(functions)}
        self.model = Model.model_construct(**fields)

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

    def worked_out(self, work: Callable[[Numbers, str], Answer], name: str) -> Answer:
        return computed(work, self, name)

    def _element(self, form: Any) -> Any:
        kind, *values = form
        return kind.model_construct(**dict(self._fields(kind, values)))

    def _fields(self, kind: type[Element], values: list[Any]) -> Iterator[tuple[str, Any]]:
        for (name, may_vary), value in zip(_fields_of(kind), values, strict=True):
            if value is not None and name == "contact":
                yield name, self._element(value)
            else:
                yield name, value if value is None or may_vary is None else self._value(value)

    def _value(self, form: Any) -> Any:
        if form is float:
            return next(self._unread)
        kind, *parts = form
        if kind is dict:
            return dict(zip(parts[0], map(self._value, parts[1:]), strict=True))
        return tuple(map(self._value, parts)) if kind is tuple else self._tree(parts[0])

    def _tree(self, form: Any) -> Expression:
        if isinstance(form, int):
            return Number(cast(float, self.recording.given[form]))
        return Name(form) if isinstance(form, str) else Call(form[0], tuple(map(self._tree, form[1:])), 0)
