"""Plays a recording with other numbers, and puts the results into copies of the arrays that were written with it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..kernels.jit import Floats
from ..kernels.operations import Op
from ..kernels.tape import INSTRUCTION, TERM, Tape, run_tape
from .scalars import Call, Passage, Place, Scalar, answer_of

Refill = Callable[[Floats], Any]
"""Takes the value at each place of a recording."""
_UNCHANGING = (str, int, float, slice, frozenset, np.generic, type(None))


class Playable:
    """A passage, compiled. It never changes, so any thread may play it."""

    def __init__(self, passage: Passage) -> None:
        self.end, self.calls = passage.end, passage.calls
        self.is_blank = not any(passage[1:])
        self._constant_places = np.array([place for place, _ in passage.constants], np.intp)
        self._constants = np.array([value for _, value in passage.constants], float)
        code, terms = [], list[tuple[int, float]]()
        for place, op, first, second in passage.operations:
            if op == Op.SUM:
                terms += (first, 1.0), (abs(second), 1.0 if second > 0 else -1.0)
                first, second = len(terms) - 2, len(terms)
            code.append((op, place, first, second, 0, 0, 0.0))
        self._tape = Tape(np.array(code, INSTRUCTION), np.array(terms, TERM))
        self._not_zero = np.array(passage.not_zero, np.intp)
        places, self._lows, self._highs = np.array(passage.bounds, float).reshape(-1, 3).T.copy()
        self._bounded = places.astype(np.intp)

    def play(self, values: Floats) -> bool:
        """Work out its places, given those of its calls and all earlier ones. Tell whether its conditions are met."""
        values[self._constant_places] = self._constants
        run_tape(self._tape, values.reshape(-1, 1), 0)
        if np.count_nonzero(values[self._not_zero]) < len(self._not_zero):
            return False
        bounded = values[self._bounded]
        return bool(np.count_nonzero((self._lows <= bounded) & (bounded <= self._highs)) == len(bounded))


class Replay:
    """One recording's ``passages``, which may grow, played for a subject and its given numbers as far as is asked."""

    def __init__(self, passages: Sequence[Playable], subject: object, given: Sequence[float]) -> None:
        self._passages, self._subject, self._played, self._fits = passages, subject, 0, True
        self.values = np.array([0.0, *given])

    def fits(self, count: int) -> bool:
        """Play the first ``count`` passages, and tell whether the numbers meet their conditions."""
        while self._fits and self._played < count:
            passage = self._passages[self._played]
            if passage.end > len(self.values):
                self.values = np.concatenate([self.values, np.empty(self._passages[-1].end - len(self.values))])
            self._fits = passage.is_blank or (
                all(map(self._answers_alike, passage.calls)) and passage.play(self.values)
            )
            self._played += self._fits
        return self._played >= count

    def _answers_alike(self, call: Call) -> bool:
        arguments = [
            (self.values.item(part.place) if part.place else self._subject) if type(part) is Place else part
            for part in call.arguments
        ]
        _, floats, form = answer_of(call.function, arguments)
        if form != call.form:
            return False
        self.values[call.first : call.first + len(floats)] = floats
        return True


def refiller(written: Any) -> Refill:
    """Return what makes a copy of some tuples, lists, dictionaries and arrays, with a float for each scalar in them."""
    return _refiller(written) or (lambda _: written)


def _refiller(written: Any) -> Refill | None:
    """Return None for what all copies can share."""
    if isinstance(written, _UNCHANGING):
        return None
    if isinstance(written, Scalar):
        place, sign = abs(written.place), 1.0 if written.place > 0 else -1.0
        return lambda values: sign * values.item(place)
    if isinstance(written, np.ndarray):
        return _array_refiller(written)
    if isinstance(written, dict):
        keys, refill = list(written), refiller(list(written.values()))
        return lambda values: dict(zip(keys, refill(values), strict=True))
    if not isinstance(written, (tuple, list)):
        raise TypeError(f"a {type(written).__name__} cannot be kept for another model")
    changing = [(index, found) for index, part in enumerate(written) if (found := _refiller(part))]
    if isinstance(written, tuple) and not changing:
        return None
    shared = list(written)
    for index, _ in changing:
        shared[index] = None  # or it would keep the whole recording alive
    make = partial(tuple.__new__, type(written)) if isinstance(written, tuple) else list

    def copy(values: Floats) -> Any:
        parts = shared.copy()
        for index, refill in changing:
            parts[index] = refill(values)
        return make(parts)

    return copy


def _array_refiller(written: Any) -> Refill:
    """See ``array_of``."""
    if not written.dtype.hasobject:
        plain = written.copy()
        return lambda _: plain.copy()
    names = written.dtype.names
    numbers = (written[names[-1]] if names else written).tolist()
    at = np.array([index for index, number in enumerate(numbers) if isinstance(number, Scalar)], np.intp)
    places = np.array([number.place for number in numbers if isinstance(number, Scalar)], np.intp)
    places, signs = np.abs(places), np.sign(places).astype(float)
    blank = np.zeros(len(written), written.dtype.metadata["plain"] if names else float)
    for name in (names or ())[:-1]:
        blank[name] = written[name]
    (blank[names[-1]] if names else blank)[:] = [0.0 if isinstance(number, Scalar) else number for number in numbers]
    raw, dtype = blank.view(np.uint8), blank.dtype  # records are far quicker to copy as bytes

    def copy(values: Floats) -> Any:
        array = raw.copy().view(dtype)
        (array[names[-1]] if names else array)[at] = values[places] * signs
        return array

    return copy


def array_of(entries: Sequence[Any], dtype: Any = float) -> Any:
    """Return an array of floats, or of records that end with one. If some are scalars, it is one of objects."""
    dtype = np.dtype(dtype)
    if Scalar not in map(type, [entry[-1] for entry in entries] if dtype.names else entries):
        return np.array(entries, dtype)
    if not dtype.names:
        return np.array(entries, object)
    fields = [(name, object if name == dtype.names[-1] else dtype[name]) for name in dtype.names]
    return np.array(entries, np.dtype(fields, metadata={"plain": dtype}))
