"""What a study changes, and the model of each of its runs.

A run is a set of edits, written as a user would write them. The model evaluates them, so whatever reads a changed
parameter follows it, just as after ``edit``.
"""

import itertools
import math
import random
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ...handling.lengths import length_names, length_of
from ...handling.resizing import body_measured_by, edit
from ...model.document import Contact, ElasticJoint, Model, Study, Value
from ...model.edits import with_parameters
from ...model.errors import Key, ModelError, key_text, suggestion
from ...model.expressions import units
from ...model.expressions.grammar import Call, Number, names_in
from ...model.expressions.numbers import Numbers, check_kind, expression_of, names_of
from ...model.fields import elements_of, measures_of, numeric_fields, quantity_of
from ...model.references import list_spans, used_names

MOST_RUNS = 100_000
_NUMBER_AND_UNIT = re.compile(r"\s*[-+−]?\s*[\d.,]+(?:[eE][-+]?\d+)?\s*(.*?)\s*")


class Factor(NamedTuple):
    """Something that a study changes: a parameter, a link's length, or any number by its key.

    ``written`` is what goes into the model at ``key``. ``values`` are the same in SI, while nothing else is changed.
    The tolerance of a number that is varied too holds only the errors, which are added to it.
    """

    name: str
    key: Key
    unit: str
    written: tuple[Value, ...]
    values: tuple[float, ...]
    is_logarithmic: bool = False


Point = dict[Key, Value]
"""The edits that make one run's model."""


def varied(model: Model, study: Study) -> list[Factor]:
    """Read each of ``A, B, C``, ``FIRST:LAST:COUNT`` and ``FIRST:LAST:COUNT:log``."""
    factors = []
    for name, text in study.vary.items():
        place, pieces = _Place(model, name), [text[start:end].strip() for start, end in list_spans(text)]
        if ":" not in text:
            factor = place.factor([place.taken(piece) for piece in pieces])
            is_logarithmic = len(pieces) > 2 and max(factor.values) >= 50 * min(factor.values)
        elif (
            len(pieces) in (3, 4)
            and pieces[3:] in ([], ["log"])
            and re.fullmatch("[0-9]{1,6}", pieces[2])
            and int(pieces[2]) > 1
        ):
            is_logarithmic = len(pieces) == 4
            first, last = map(place.taken, pieces[:2])
            factor = place.factor(_range(place, first, last, int(pieces[2]), is_log=is_logarithmic))
        else:
            raise ModelError(
                f"'{text}' is no list or range: write A,B,C or FIRST:LAST:COUNT, with :log for equal ratios"
            )
        factors.append(factor._replace(is_logarithmic=is_logarithmic and min(factor.values) > 0))
    return factors


def scattered(model: Model, study: Study) -> list[Factor]:
    """Draw each toleranced dimension evenly from its band. The same seed always gives the same builds."""
    factors = []
    if study.tolerances and not 2 <= study.samples <= MOST_RUNS:
        raise ModelError(f"a tolerance study takes 2 to {MOST_RUNS:,} samples")
    for name, tolerance in study.tolerances.items():
        place, draw = _Place(model, name), random.Random(f"{study.seed} {name}")
        middle = 0 if name in study.vary else place.present
        if middle is None or not place.is_constant(middle):
            raise ModelError(f"'{name}' has no constant value to scatter about; give the tolerance to a parameter")
        band, shares = place.taken(tolerance), [2 * draw.random() - 1 for _ in range(study.samples)]
        nominal, width = place.in_si(middle), place.in_si(band)
        values = [nominal + width * share for share in shares]
        errors = [place.share_of(band, share) for share in shares]
        written: Sequence[Value]
        if name in study.vary:
            written = errors
        elif _reads_names(middle) or _reads_names(band):
            written = [_sum(middle, nominal, error) for error in errors]
        else:
            written = [place.spelt(value, place.unit) for value in values]
        factors.append(place.factor(written, values))
    return factors


def choices_of(grid: Sequence[Factor], builds: Sequence[Factor]) -> list[tuple[int, ...]]:
    """Return which value of each factor each run takes: every build, at every combination of the grid."""
    if not grid and not builds:
        raise ModelError("a study needs something to vary, or a tolerance")
    counts = [len(factor.values) for factor in (*grid, *builds[:1])]
    if math.prod(counts) > MOST_RUNS:
        raise ModelError(f"the study has {math.prod(counts):,} runs; the limit is {MOST_RUNS:,}")
    return [choice + choice[-1:] * (len(builds) - 1) for choice in itertools.product(*map(range, counts))]


def point_of(factors: Sequence[Factor], choice: Sequence[int]) -> Point:
    """Return the edits of one run."""
    point, values = Point(), dict[Key, float]()
    for factor, index in zip(factors, choice, strict=True):
        key, written = factor.key, factor.written[index]
        point[key] = _sum(point[key], values[key], str(written)) if key in point else written
        values[key] = factor.values[index]
    return point


def at_point(model: Model, point: Point) -> Model:
    """Return the model of one run. A part that the model no longer has is refused, and not made anew."""
    for key in point:
        table = getattr(model, str(key[0]))
        if isinstance(table, dict) and key[1] not in table:
            raise ModelError(f"the model no longer has {key_text(key[:2])}")
    return edit(model, point)


def values_at(model: Model, factors: Sequence[Factor], choice: Sequence[int]) -> dict[str, float]:
    """Return what each factor comes to in one run, in SI; NaN if it has no value there."""
    point = point_of(factors, choice)
    values: dict[str, float] = {}
    for factor, index in zip(factors, choice, strict=True):
        values[factor.name] = values.get(factor.name, 0.0) + factor.values[index]
    if following := [factor for factor in factors if _reads_names(point[factor.key])]:
        values |= {factor.name: math.nan for factor in following}
        parameters = model.parameters | {str(key[1]): value for key, value in point.items() if key[0] == "parameters"}
        with suppress(ModelError):
            numbers = Numbers(model.model_copy(update={"parameters": parameters}))
            for factor in following:
                values[factor.name] = _without_dust(numbers.of(point[factor.key]))
    return values


class _Place:
    """The number that a factor names: what it holds at ``present``, and how a new value is written there."""

    def __init__(self, model: Model, name: str) -> None:
        self.name, self._numbers = name, Numbers(model)
        self.key, self.present, self._quantity = _find(self._numbers, name)
        self.unit = _unit_of(self.present)
        self._plain_size = 1.0
        if self.key[0] == "tables":  # a plain number there is in its column's unit
            column = self._numbers.table_units(str(self.key[1]))[int(self.key[-1])]
            self._plain_size, self._quantity, self.unit = column.value or 1.0, _measuring(column.dimension), ""

    def taken(self, given: Value) -> Value:
        """Return a value of the study as the model will hold it."""
        tree = expression_of(given)
        amount = self._numbers.amount(tree)
        check_kind(amount, self._quantity)
        self._quantity = self._quantity or _measuring(amount.dimension)
        if _literal(given) and amount.dimension is None:
            number = self._numbers.of(given)
            # A rate per minute is no plain number in other words: it may count turns or not.
            keeps_unit = self.unit and not re.search("min|мин", self.unit)
            return self.spelt(number, self.unit) if keeps_unit else self._plain(number)
        return self._unrolled(str(given))

    def is_constant(self, value: Value) -> bool:
        return self._numbers.amount(expression_of(value), may_vary=True).value is not None

    def in_si(self, value: Value) -> float:
        return self._numbers.of(value) * (1.0 if isinstance(value, str) else self._plain_size)

    def term(self, value: Value) -> str:
        """Return a value as a part of a longer expression."""
        text = value if isinstance(value, str) else repr(self.in_si(value))
        return f"({text.replace(',', '.') if _literal(value) else text})"  # in a call, a comma would part arguments

    def share_of(self, band: Value, share: float) -> str:
        """Return a part of a band as a term of a sum, in the band's own unit."""
        if unit := _unit_of(band):
            return str(self.spelt(self.in_si(band) * share, unit))
        return f"{self.term(band)}*{share!r}" if isinstance(band, str) else repr(self.in_si(band) * share)

    def spelt(self, value: float, unit: str, digits: int = 15) -> Value:
        """Write a value, given in SI, in a unit or else as a plain number."""
        if unit:
            return f"{value / self._numbers.of(f'1 {unit}'):.{digits}g} {unit}"
        return self._plain(float(f"{value / self._plain_size:.{digits}g}"))

    def factor(self, written: Sequence[Value], values: Sequence[float] = ()) -> Factor:
        values = values or [_without_dust(self.in_si(value)) for value in written]
        return Factor(self.name, self.key, self._quantity.unit if self._quantity else "", tuple(written), tuple(values))

    def _plain(self, number: float) -> Value:
        if number == 0 and self.key[0] == "joints" and self.key[-1] == "friction":
            return "0"  # as text it keeps the joint's resistance channel, which the study may measure
        return int(number) if number.is_integer() and abs(number) < 1e15 else number

    def _unrolled(self, text: str) -> str:
        """In ``L = 0.9*L`` the second L is the model's own, and so is any parameter that is made from it."""
        parameters = self._numbers.model.parameters
        for start, end in reversed(used_names(text) if self.key[0] == "parameters" else []):
            if (name := text[start:end]) == self.name:
                text = text[:start] + self.term(parameters[name]) + text[end:]
            elif self._is_made_from_this(name):
                text = f"{text[:start]}({self._numbers.of(name)!r}){text[end:]}"
        return text

    def _is_made_from_this(self, name: str) -> bool:
        parameters, seen, waiting = self._numbers.model.parameters, set[str](), {name}
        while waiting:
            seen |= waiting
            waiting = {used for each in waiting for used in names_in(expression_of(parameters.get(each, 0)))} - seen
        return self.name in seen


def _range(place: _Place, first: Value, last: Value, count: int, *, is_log: bool) -> list[Value]:
    low, high = place.in_si(first), place.in_si(last)
    if is_log and low * high <= 0:
        raise ModelError(f"a log range of '{place.name}' cannot reach or pass zero")
    shares = [index / (count - 1) for index in range(1, count - 1)]
    if _reads_names(first) or _reads_names(last):
        a, b = place.term(first), place.term(last)
        form = "{a}*({b}/{a})^{share!r}" if is_log else "{a} + ({b} - {a})*{share!r}"
        return [first, *(form.format(a=a, b=b, share=share) for share in shares), last]
    spread = (low * (high / low) ** share if is_log else low * (1 - share) + high * share for share in shares)
    # A range through zero must meet it exactly: that is where a mechanism is singular.
    noise, unit = 0.0 if is_log else 1e-14 * max(abs(low), abs(high)), _unit_of(last) or _unit_of(first)
    return [first, *(place.spelt(value if abs(value) > noise else 0.0, unit, 14) for value in spread), last]


def _sum(middle: Value, in_si: float, error: str) -> str:
    return f"{middle if isinstance(middle, str) else in_si} {'-' if error[0] == '-' else '+'} {error.removeprefix('-')}"


def _find(numbers: Numbers, name: str) -> tuple[Key, Any, units.Quantity | None]:
    """Return a factor's key, its present value if it has one, and what it measures if that is known."""
    model = numbers.model
    if name in model.parameters:
        return ("parameters", name), model.parameters[name], _measuring(numbers.parameters[name].dimension)
    if body := body_measured_by(name):
        return ("bodies", body, "length"), length_of(numbers, body), units.LENGTH
    if name.startswith("distances."):
        raise ModelError(f"'{name}' belongs to the drawing, and changes no run; vary a length or a point")
    if (found := re.fullmatch(r"joints\.(\w+)\.contact\.(\w+)", name)) and found[2] in Contact.model_fields:
        joint = model.joints.get(found[1])
        if isinstance(joint, ElasticJoint):
            contact = joint.contact or Contact()
            stiffness = units.contact_stiffness(numbers.of(contact.exponent or 1))
            quantity = {"stiffness": stiffness, "exponent": units.COUNT, "damping": units.SLOWNESS}[found[2]]
            return ("joints", found[1], "contact", found[2]), getattr(contact, found[2]), quantity
    places = {key_text(field.key): (field.key, field.value, field.quantity) for field in numeric_fields(model)}
    if name in places:
        return places[name]
    for key, element in elements_of(model):  # a number that the file leaves at its default
        for field, measures in measures_of(type(element)).items():
            if key_text((*key, field)) == name and not isinstance(value := getattr(element, field), tuple | dict):
                return (*key, field), value, quantity_of(model, key, element, measures)
    if "." in name:
        raise ModelError(f"there is no parameter or number '{name}'{suggestion(name, [*places, *length_names(model)])}")
    with_parameters(model, {name: 0})  # which refuses it, naming the nearest
    raise AssertionError(name)


def _measuring(dimension: units.Dimension | None) -> units.Quantity | None:
    kinds = (kind for kind in vars(units).values() if isinstance(kind, units.Quantity))
    return next((kind for kind in kinds if kind.dimension == dimension), None)


def _literal(value: Value) -> Number | None:
    """Return the number, if a value is only that, with perhaps a sign and a unit."""
    tree = expression_of(value)
    tree = tree.arguments[0] if isinstance(tree, Call) and tree.function == "neg" else tree
    return tree if isinstance(tree, Number) else None


def _unit_of(value: Value | None) -> str:
    found = _NUMBER_AND_UNIT.fullmatch(value) if isinstance(value, str) and _literal(value) else None
    return found[1] if found else ""


def _reads_names(value: Value) -> bool:
    return isinstance(value, str) and bool(names_of(value))


def _without_dust(value: float) -> float:
    """Give 9 mm as 0.009, and not as 0.009000000000000001."""
    short = float(f"{value:.12g}")
    return short if abs(short - value) <= 2 * math.ulp(value) else value
