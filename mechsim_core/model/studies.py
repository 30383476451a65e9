"""What a study asks for: its runs, and its measures."""

import itertools
import math
import random
import re
from typing import NamedTuple

from . import units
from .channels import channels_of
from .document import Model, Study
from .edits import edit, with_parameters
from .errors import ModelError, key_text, suggestion
from .fields import numeric_fields
from .numbers import Numbers, check_kind, expression_of

MOST_RUNS = 100_000
STATISTICS = ("mean", "rms", "min", "max", "final")
COUNTED = ("singular", "near-singular", "impact", "warning", "locked", "failed")


class Measure(NamedTuple):
    """``statistic`` of the channel ``subject``, or a ``count`` of that kind of event. ``name`` is as it was typed."""

    name: str
    statistic: str
    subject: str
    unit: str


class Factor(NamedTuple):
    """Something that a study changes: a parameter, or any number by its key. Its ``values`` are in SI."""

    name: str
    unit: str
    values: tuple[float, ...]
    is_logarithmic: bool = False


def measure_of(model: Model, text: str) -> Measure:
    found = re.fullmatch(r"\s*(\w+)\s*\(\s*(\S+?)\s*\)\s*", text)
    if not found or found[1] not in (*STATISTICS, "count"):
        raise ModelError(
            f"'{text}' is no measure: write {', '.join(STATISTICS)} of a channel, as in max(A.f), or count(singular)"
        )
    statistic, subject = found.groups()
    known = (
        dict.fromkeys(COUNTED, "")
        if statistic == "count"
        else {name: channel.unit for name, channel in channels_of(model).items()}
    )
    if subject not in known:
        raise ModelError(
            f"'{subject}' is no {'kind of event' if statistic == 'count' else 'channel'}{suggestion(subject, known)}"
        )
    return Measure(text, statistic, subject, known[subject])


def varied(model: Model, study: Study) -> list[Factor]:
    """Read each of ``A, B, C``, ``FIRST:LAST:COUNT`` and ``FIRST:LAST:COUNT:log``."""
    factors = []
    for name, text in study.vary.items():
        quantity, pieces = _quantity(model, name)[1], [piece.strip() for piece in text.split(":")]
        if len(pieces) == 1:
            values = [_amount(model, piece, quantity) for piece in split_list(text)]
            is_logarithmic = len(values) > 2 and min(values) > 0 and max(values) >= 50 * min(values)
        elif (
            len(pieces) in (3, 4)
            and pieces[3:] in ([], ["log"])
            and re.fullmatch("[0-9]{1,6}", pieces[2])
            and int(pieces[2]) > 1
        ):
            (first, last), count = (_amount(model, piece, quantity) for piece in pieces[:2]), int(pieces[2])
            if (is_logarithmic := len(pieces) == 4) and first * last <= 0:
                raise ModelError(f"a log range of '{name}' cannot reach or pass zero")
            shares = (index / (count - 1) for index in range(count))
            spread = (
                first * (last / first) ** share if is_logarithmic else first * (1 - share) + last * share
                for share in shares
            )
            values = [float(f"{value:.14g}") for value in spread]
        else:
            raise ModelError(
                f"'{text}' is no list or range: write A,B,C or FIRST:LAST:COUNT, with :log for equal ratios"
            )
        factors.append(
            Factor(name, quantity.unit if quantity else "", tuple(values), is_logarithmic and min(values) > 0)
        )
    return factors


def scattered(model: Model, study: Study) -> list[Factor]:
    """Draw each toleranced dimension evenly from its band. The same seed always gives the same builds."""
    factors = []
    if study.tolerances and not 2 <= study.samples <= MOST_RUNS:
        raise ModelError(f"a tolerance study takes 2 to {MOST_RUNS:,} samples")
    for name, tolerance in study.tolerances.items():
        if name in study.vary:
            raise ModelError(f"'{name}' cannot be both varied and toleranced")
        (nominal, quantity), draw = _quantity(model, name), random.Random(f"{study.seed} {name}")
        band = _amount(model, tolerance, quantity)
        values = tuple(nominal + band * (2 * draw.random() - 1) for _ in range(study.samples))
        factors.append(Factor(name, quantity.unit if quantity else "", values))
    return factors


def points_of(grid: list[Factor], builds: list[Factor]) -> list[dict[str, float]]:
    """Return each run's values: every build, at every combination of the grid."""
    if not grid and not builds:
        raise ModelError("a study needs something to vary, or a tolerance")
    if (count := math.prod(len(factor.values) for factor in (*grid, *builds[:1]))) > MOST_RUNS:
        raise ModelError(f"the study has {count:,} runs; the limit is {MOST_RUNS:,}")
    names = [factor.name for factor in (*grid, *builds)]
    samples = list(zip(*(factor.values for factor in builds), strict=True)) or [()]
    combinations = itertools.product(*(factor.values for factor in grid))
    return [
        dict(zip(names, (*combination, *sample), strict=True)) for combination in combinations for sample in samples
    ]


def at_point(model: Model, point: dict[str, float]) -> Model:
    """Return the model of one run. A parameter keeps the unit that it was written in."""
    numbers, changes = Numbers(model), dict[str, object]()
    for name, value in point.items():
        unit = re.fullmatch(r"[-+\d.eE]+\s*([^\W\d]\S*)", str(model.parameters.get(name, "")))
        key = f"parameters.{name}" if name in model.parameters else re.sub(r"\[(\d+)\]", r".\1", name)
        changes[key] = f"{value / numbers.of(f'1 {unit[1]}'):.15g} {unit[1]}" if unit else value
    return edit(model, changes)


def split_list(text: str) -> list[str]:
    """Split at semicolons if there are any, so that decimal commas survive; or else at commas outside brackets."""
    return [piece.strip() for piece in re.split(";" if ";" in text else r",(?![^(]*\))", text)]


def _quantity(model: Model, name: str) -> tuple[float, units.Quantity | None]:
    """Return a factor's present value, and what it measures if that is known."""
    numbers = Numbers(model)
    if name in model.parameters:
        dimension = numbers.parameters[name].dimension
        known = (
            kind for kind in vars(units).values() if isinstance(kind, units.Quantity) and kind.dimension == dimension
        )
        return numbers.of(name), next(known, None)
    for field in numeric_fields(model):
        if key_text(field.key) == name and field.key[0] != "studies":
            return numbers.of(field.value), field.quantity
    with_parameters(model, {name: 0})  # which refuses it, naming the nearest
    raise AssertionError(name)


def _amount(model: Model, text: float | str, quantity: units.Quantity | None) -> float:
    numbers = Numbers(model)
    check_kind(numbers.amount(expression_of(text)), quantity)
    return numbers.of(text)
