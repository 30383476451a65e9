"""A number that a gesture offers for typing, and how a palette entry declares its own."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from mechsim_core.model.checks import problems
from mechsim_core.model.document import Element, Model
from mechsim_core.model.edits import edit
from mechsim_core.model.errors import Key, ModelError
from mechsim_core.model.expressions.numbers import Numbers, check_kind, expression_of
from mechsim_core.model.expressions.units import Quantity
from mechsim_core.model.fields import measures_of, quantity_of

from ..snapping import Spot


@dataclass(frozen=True)
class Number:
    """A field beside the pointer. ``value`` is as drawn: in SI, or the file's text.

    ``put`` returns a model with a typed text in force, or raises ModelError. The text has its unit by then.
    """

    label: str
    quantity: Quantity
    value: float | str
    put: Callable[[Model, str], Model]
    rivals: tuple[str, ...] = ()
    """The labels of the numbers that say the same in another way. Typing this one drops what was typed there."""


@dataclass(frozen=True)
class Made:
    """What a gesture makes: the ``model`` with the part in it, the keys of what is ``added``, and its ``spots``."""

    model: Model
    added: Sequence[Key]
    spots: Sequence[Spot]
    again: Callable[[Sequence[Spot]], Model]
    """Gives the model that other spots would have made, for a number that is easiest put by drawing anew."""

    def names(self, table: str) -> list[str]:
        """Return the names of what is new in a table, such as "joints"."""
        return [str(key[1]) for key in self.added if key[0] == table]


Offer = Callable[[Made], Sequence[Number]]
"""Gives a new part's numbers, in the order in which Tab visits them and they are put in force."""


def keys(table: str, **labels: str) -> Offer:
    """Offer keys of the newest part in a table, under these labels. A key that the part lacks is left out."""

    def offer(made: Made) -> list[Number]:
        numbers = []
        for name in made.names(table)[-1:]:
            part: Element = getattr(made.model, table)[name]
            for key, label in labels.items():
                value = getattr(part, key, None)
                if value is not None and (
                    quantity := quantity_of(made.model, (table, name), part, measures_of(type(part))[key])
                ):
                    numbers.append(Number(label, quantity, value, partial(_put_key, (table, name, key), quantity)))
        return numbers

    return offer


def _put_key(key: Key, quantity: Quantity, model: Model, text: str) -> Model:
    check_kind(Numbers(model).amount(expression_of(text), may_vary=True), quantity)
    changed = edit(model, {key: text})
    for problem in problems(changed):
        if problem.key[: len(key)] == key:
            raise ModelError(problem.cause)
    return changed


def amount(model: Model, text: str, quantity: Quantity, *, positive: bool = False) -> float:
    """Return a typed constant in SI, or refuse it."""
    numbers = Numbers(model)
    check_kind(numbers.amount(expression_of(text)), quantity)
    value = numbers.of(text, quantity)
    if not math.isfinite(value):
        raise ModelError("it must be a finite number")
    if positive and value <= 0:
        raise ModelError("it must be above zero")
    return value
