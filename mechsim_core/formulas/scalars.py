"""A model's numbers, traced: what is done with them is recorded, so that it can be done again with other numbers.

A ``Scalar`` stands in wherever a float would. Its arithmetic becomes a tape. Whatever else depends on its value, be it
a comparison, a truth test or a conversion to a float, becomes a *condition*, and a recording serves only those numbers
that meet all its conditions. So code that knows nothing of tracing may cost a reuse, but cannot give a stale number.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar, cast

from ..kernels.operations import Op
from ..model.errors import ModelError

Answer = TypeVar("Answer")
_LEAST = math.ulp(0.0)


class Traced:
    """What ``computed`` replaces by the real thing: a scalar, or a stand-in for the recording's ``subject``."""

    __slots__ = ("recording",)
    recording: "Recording"


class Scalar(Traced):
    """A number at a ``place`` on a recording's tape. A negative place is the negative of what is there."""

    __slots__ = ("_is_tested", "negative", "place", "value")
    __array_ufunc__ = None  # a NumPy number leaves its arithmetic with a scalar to the scalar
    __hash__ = object.__hash__

    def __init__(self, recording: "Recording", place: int, value: float) -> None:
        self.recording, self.place, self.value = recording, place, value
        self.negative: Scalar | None = None
        self._is_tested = False

    def __neg__(self) -> "Scalar":
        if self.negative is None:
            self.negative = Scalar(self.recording, -self.place, -self.value)
            self.negative.negative = self
        return self.negative

    def __mul__(self, other: Any) -> Any:
        if type(other) is not Scalar:
            if not isinstance(other, (float, int)):
                return NotImplemented
            if other == 1.0:
                return self
            if other == -1.0 or not other:
                return -self if other else 0.0
            other = self.recording.constant(other)
        first, second = abs(self.place), abs(other.place)
        key = (Op.MULTIPLY, first, second) if first < second else (Op.MULTIPLY, second, first)
        return self.recording.result(key, self.value * other.value, (self.place < 0) != (other.place < 0))

    def __add__(self, other: Any) -> Any:
        if type(other) is not Scalar:
            if not isinstance(other, (float, int)):
                return NotImplemented
            if not other:
                return self
            other = self.recording.constant(other)
        first, second = sorted((self.place, other.place), key=abs)
        if first == -second:
            return 0.0
        key = (Op.SUM, first, second) if first > 0 else (Op.SUM, -first, -second)
        return self.recording.result(key, self.value + other.value, first < 0)

    def __truediv__(self, other: Any) -> Any:
        if type(other) is not Scalar:
            if not isinstance(other, (float, int)):
                return NotImplemented
            if other == 1.0:
                return self
            other = self.recording.constant(other)
        if not other:
            raise ZeroDivisionError("float division by zero")
        key = Op.DIVIDE, abs(self.place), abs(other.place)
        return self.recording.result(key, self.value / other.value, (self.place < 0) != (other.place < 0))

    def __rtruediv__(self, other: float) -> Any:
        return self.recording.constant(other) / self

    def __sub__(self, other: Any) -> Any:
        return self + -other if isinstance(other, (Scalar, float, int)) else NotImplemented

    def __rsub__(self, other: float) -> Any:
        return -self + other

    def __pow__(self, exponent: float) -> Any:
        return self * self if exponent == 2 else float(self) ** exponent

    __radd__ = __add__
    __rmul__ = __mul__

    def __bool__(self) -> bool:
        if not self._is_tested:
            self._is_tested = True
            if self.value:
                self.recording.not_zero.append(abs(self.place))
            else:
                self._hold_within(0.0, 0.0)
        return self.value != 0.0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, (Scalar, float, int)) and not self - other

    def __gt__(self, other: Any) -> bool:
        return _is_positive(self - other)

    def __lt__(self, other: Any) -> bool:
        return _is_positive(other - self)

    def __ge__(self, other: Any) -> bool:
        return not self < other

    def __le__(self, other: Any) -> bool:
        return not self > other

    def __abs__(self) -> "Scalar":
        return -self if self < 0.0 else self

    def __float__(self) -> float:
        self._hold_within(self.value, self.value)
        return self.value

    def __round__(self, digits: int | None = None) -> float:
        return round(float(self), digits)

    def __format__(self, form: str) -> str:
        return format(float(self), form)

    def __repr__(self) -> str:
        return repr(float(self))

    def _hold_within(self, low: float, high: float) -> None:
        self.recording.bounds.append((self.place, low, high) if self.place > 0 else (-self.place, -high, -low))

    def is_positive(self) -> bool:
        self._hold_within(*((_LEAST, math.inf) if self.value > 0.0 else (-math.inf, 0.0)))
        return self.value > 0.0


def _is_positive(number: Scalar | float) -> bool:
    return number.is_positive() if isinstance(number, Scalar) else number > 0.0


class Place(NamedTuple):
    """An argument of a call that is read from the tape. Place 0 stands for the subject."""

    place: int


class Call(NamedTuple):
    """A plain function's call. The floats in its answer go to the places from ``first``; the rest is its ``form``."""

    function: Callable[..., object]
    arguments: tuple[object, ...]
    first: int
    form: list[object]


class Passage(NamedTuple):
    """A part of a recording, which fills the places up to ``end``: by its calls, and then by its operations."""

    end: int
    constants: list[tuple[int, float]]
    calls: list[Call]
    operations: list[tuple[int, Op, int, int]]
    not_zero: list[int]
    bounds: list[tuple[int, float, float]]


class Recording:
    """All that is done with some ``given`` numbers of a ``subject``, and with what is ``computed`` from that."""

    def __init__(self, subject: object, given: Sequence[float]) -> None:
        self._subject = subject
        self.values = [0.0]
        """By place."""
        self._known: dict[Hashable, Any] = {}
        self._begin()
        self.given = [self._new(value) for value in given]
        self._inputs = {scalar.place for scalar in self.given}

    def cut(self) -> Passage:
        """Return what has been recorded since the last cut."""
        passage = Passage(len(self.values), self._constants, self._calls, self._operations, self.not_zero, self.bounds)
        self._begin()
        return passage

    def constant(self, value: float) -> Scalar:
        size = abs(float(value))
        if (found := self._known.get(size)) is None:
            found = self._known[size] = self._new(size)
            self._constants.append((found.place, size))
        return cast(Scalar, -found if value < 0 else found)

    def result(self, operation: tuple[Op, int, int], value: float, is_negated: bool) -> Scalar:
        """Return the scalar that has a ``value``, which is an operation's result or its negative."""
        if (found := self._known.get(operation)) is None:
            found = self._known[operation] = self._new(-value if is_negated else value)
            self._operations.append((found.place, *operation))
        return cast(Scalar, -found if is_negated else found)

    def call(self, function: Callable[..., object], given: Sequence[object]) -> object:
        # The calls are made before the tape runs, so what the tape works out can be an argument only at its value.
        given = [float(part) if isinstance(part, Scalar) and part.place not in self._inputs else part for part in given]
        arguments = tuple(Place(getattr(part, "place", 0)) if isinstance(part, Traced) else part for part in given)
        if (function, arguments) not in self._known:
            real = [getattr(part, "value", self._subject) if isinstance(part, Traced) else part for part in given]
            answer, floats, form = answer_of(function, real)
            self._calls.append(Call(function, arguments, first := len(self.values), form))
            self._inputs.update(range(first, first + len(floats)))
            self._known[function, arguments] = _with_scalars(answer, iter([self._new(value) for value in floats]))
        if isinstance(answer := self._known[function, arguments], ModelError):
            raise answer
        return answer

    def _new(self, value: float) -> Scalar:
        self.values.append(value := float(value))
        return Scalar(self, len(self.values) - 1, value)

    def _begin(self) -> None:
        self._constants: list[tuple[int, float]] = []
        self._calls: list[Call] = []
        self._operations: list[tuple[int, Op, int, int]] = []
        self.not_zero: list[int] = []
        self.bounds: list[tuple[int, float, float]] = []


def computed(function: Callable[..., Answer], *arguments: object) -> Answer:
    """Return ``function(*arguments)``, which gets plain numbers and is called again for each model.

    It is for what is more than arithmetic, such as a tangent or a spline. The floats in its answer, which may be in
    tuples, lists and dictionaries, are traced from there on. All else in it belongs to the topology.
    """
    for argument in arguments:
        if isinstance(argument, Traced):
            return cast(Answer, argument.recording.call(function, arguments))
    return function(*arguments)


def answer_of(function: Callable[..., object], arguments: Sequence[object]) -> tuple[object, list[float], list[object]]:
    """Return a function's answer or its refusal, the floats in that, and all else in it."""
    try:
        answer = function(*arguments)
    except ModelError as error:
        return error, [], [ModelError]
    floats: list[float] = []
    form: list[object] = []
    _take_apart((answer,), floats, form)
    return answer, floats, form


def _take_apart(parts: Any, floats: list[float], form: list[object]) -> None:
    for part in parts:
        if isinstance(part, float):
            floats.append(part)
        elif isinstance(part, (tuple, list)):
            form.append((len(floats), len(part)))
            _take_apart(part, floats, form)
        elif isinstance(part, dict):
            form.append((len(floats), *part))
            _take_apart(part.values(), floats, form)
        else:
            form.append((len(floats), type(part), part))


def _with_scalars(answer: Any, scalars: Iterator[Scalar]) -> Any:
    if isinstance(answer, float):
        return next(scalars)
    if isinstance(answer, dict):
        return {key: _with_scalars(part, scalars) for key, part in answer.items()}
    if isinstance(answer, (tuple, list)):
        return getattr(answer, "_make", type(answer))([_with_scalars(part, scalars) for part in answer])
    return answer
