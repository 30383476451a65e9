"""A straight link's length as one number: where it is read from, and what follows when it changes."""

import re
from contextlib import suppress
from itertools import combinations
from typing import Any

from ..model.document import Model, Value
from ..model.edits import edit
from ..model.errors import ModelError, suggestion
from ..model.expressions.grammar import names_in
from ..model.expressions.numbers import Numbers, expression_of
from ..model.expressions.units import LENGTH
from ..model.plain import to_plain
from ..model.references import used_names
from ..model.shapes import bar_points
from .sketch import tidy

_NO_EXPRESSIONS = ("position", "angle", "shape", "material")
"""The keys of a body that say nothing of its size."""


def ends_of(numbers: Numbers, body: str) -> tuple[str, str] | None:
    """Return the names of a straight link's end points, first the one nearer its origin; None for any other body."""
    given = numbers.model.bodies[body]
    points = bar_points(given, numbers.of)
    if len(points) < 2 or given.shape not in ("bar", None) or given.radius is not None:
        return None
    pair = max(combinations(points, 2), key=lambda pair: abs(points[pair[0]] - points[pair[1]]))
    first, last = sorted(pair, key=lambda name: abs(points[name]))
    if not (span := points[last] - points[first]):
        return None
    is_straight = all(abs(((at - points[first]) / span).imag) < 1e-6 for at in points.values())
    return (first, last) if is_straight or given.shape else None


def with_bars_in_line(before: Model, after: Model) -> Model:
    """Return an edited model in which no bar has swung round to a point beside it, which would change its mass."""
    for name, body in after.bodies.items():
        old = before.bodies.get(name)
        if old and old.shape == body.shape == "bar" and len(body.points) > 2 and old.points != body.points:
            with suppress(ModelError):  # a half-built model has no ends to keep
                if not _is_askew(before, name) and _is_askew(after, name):
                    after = edit(after, {("bodies", name, "in_line"): True})
    return after


def _is_askew(model: Model, body: str) -> bool:
    """Tell whether a bar has an end off the line of its first two points."""
    numbers, in_line = Numbers(model), model.bodies[body].model_copy(update={"in_line": True})
    return not set(ends_of(numbers, body) or ()) <= bar_points(in_line, numbers.of).keys()


def length_names(model: Model) -> list[str]:
    """Return ``BODY.length`` for each straight link."""
    numbers = Numbers(model)
    return [f"{body}.length" for body in model.bodies if ends_of(numbers, body)]


def length_of(numbers: Numbers, body: str) -> Value:
    """Return a link's length as it was typed, if the model holds it in one place, or else as a number (m)."""
    first, last = (numbers.model.bodies[body].points[name] for name in _ends(numbers, body))
    if numbers.pair(first) == (0, 0) and numbers.of(last[1]) == 0 and numbers.of(last[0]) > 0:
        return last[0]
    return abs(complex(*numbers.pair(last)) - complex(*numbers.pair(first)))


def stretched(model: Model, body: str, length: Value) -> Model:
    """Return the model with a link stretched from its first end. No body is moved, so its joints may gape.

    Points, holes and the centre of mass keep their share of the way, unless they were typed as plain lengths.
    Where the old length was a parameter, the link's own formulas read the new length in its place.
    """
    numbers = Numbers(model)
    ends, old, size = _ends(numbers, body), length_of(numbers, body), numbers.of(length, LENGTH)
    if not size > 0:
        raise ModelError(f"the length of '{body}' must be greater than zero")
    start, end = (complex(*numbers.point(f"{body}.{name}")) for name in ends)
    along, term = (end - start) / abs(end - start), _term(length)

    def written(base: float, share: float, *, is_typed: bool) -> Value:
        if not is_typed and not _names(length):
            return tidy(base + share * size, size)
        if abs(base) < 1e-12 * size:
            return length if abs(share - 1) < 1e-12 else f"{share:.15g}*{term}"
        return f"{base:.15g} m + {share:.15g}*{term}"

    def carried(place: list[Value], *, is_end: bool = False) -> list[Value]:
        at, moved = complex(*map(numbers.of, place[:2])), list(place)
        share = ((at - start) / (end - start)).real
        base = at - share * (end - start)
        for axis, (fixed, part) in enumerate(((base.real, along.real), (base.imag, along.imag))):
            holds = isinstance(place[axis], str) and not _names(place[axis]) & _names(old)
            if abs(share * part) > 1e-12 and (is_end or not holds):
                moved[axis] = written(fixed, share * part, is_typed=is_end and isinstance(length, str))
        return moved

    given = to_plain(model.bodies[body])
    table = dict(given)
    if old in model.parameters:
        table |= {key: _reading(value, str(old), term) for key, value in given.items() if key not in _NO_EXPRESSIONS}
    table["points"] = {name: carried(point, is_end=name == ends[1]) for name, point in given["points"].items()}
    if "center" in given:
        table["center"] = carried(given["center"])
    if "holes" in given:
        table["holes"] = [[*carried(a)[:2], b[2]] for a, b in zip(given["holes"], table["holes"], strict=True)]
    changed = edit(model, {("bodies", body): table})
    after = Numbers(changed)
    if not ends_of(after, body) or abs(after.of(length_of(after, body)) - size) > 1e-9 * size:
        raise ModelError(f"a point of '{body}' whose place was typed would lie beyond its end")
    return changed


def _ends(numbers: Numbers, body: str) -> tuple[str, str]:
    if body not in numbers.model.bodies:
        raise ModelError(f"there is no body '{body}'{suggestion(body, numbers.model.bodies)}")
    if not (ends := ends_of(numbers, body)):
        raise ModelError(f"'{body}' is no straight link, so it has no one length; change one of its points")
    return ends


def _names(value: Value) -> set[str]:
    return set(names_in(expression_of(value)))


def _term(value: Value) -> str:
    if not isinstance(value, str):
        return f"({value!r} m)"
    text = re.sub(r"^(\d+),(?=\d)", r"\1.", value)  # in a call, a decimal comma would part arguments
    return text if text.isidentifier() else f"({text})"


def _reading(value: Any, name: str, term: str) -> Any:
    """Return a value, or a list of them, with a term in the place of a parameter."""
    if isinstance(value, list):
        return [_reading(inner, name, term) for inner in value]
    for start, end in reversed(used_names(value) if isinstance(value, str) else []):
        if value[start:end] == name:
            value = value[:start] + term + value[end:]
    return value
