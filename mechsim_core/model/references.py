"""Finds and rewrites the names by which one part of a model refers to another.

Every text in the document is taken for an expression unless it is listed here as something else, so a field that is
added to the document is followed too.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from typing import Any, Literal, get_args, get_origin

from .document import ALONG, Element, Model
from .errors import Key, ModelError
from .expressions.functions import FUNCTIONS, POINT_FUNCTIONS
from .expressions.grammar import name_spans
from .plain import Plain, to_plain

Span = tuple[int, int]

_PROSE = ("name", "description", "units", "backdrop", "magnify", "fit")
_REFERRING_KEYS = ("between", "via", "joint", "at")
_FACTOR_TABLES = ("vary", "tolerances")
_VIEW_LISTS = ("traces", "reactions", "plot", "curves", "space")
_MEASURED = re.compile(r"\s*(?!count\b)\w+\s*\(\s*(\S+?)\s*\)\s*")
_PART_IN_KEY = re.compile(r"(bodies|joints|drivers|loads|initial|tables|probes)\.(\w+)(.*)")
_POINT_IN_KEY = re.compile(r"(?:bodies\.(\w+)|ground)\.points\.(\w+)(.*)")


def references(model: Model) -> Iterator[tuple[Key, str]]:
    """Yield each name that the model uses, with the key of the value that uses it.

    A name is a parameter, a table, an element, a point or a channel.
    """
    for key, text in _texts((), model):
        yield from ((key, text[start:end]) for start, end in _spans(key, text))
    yield from ((("initial", joint), joint) for joint in model.initial)
    for name, study in model.studies.items():
        for table in _FACTOR_TABLES:
            yield from ((("studies", name, table), _factor_name(factor)[0]) for factor in getattr(study, table))


def rewritten(model: Model, new_name: Callable[[Key, str], str]) -> Plain:
    """Return the model's plain tables with each name that it uses passed through ``new_name``."""
    tables: Plain = to_plain(model)
    for key, text in _texts((), model):
        for start, end in reversed(_spans(key, text)):
            text = text[:start] + new_name(key, text[start:end]) + text[end:]
        holder: Any = tables
        for step in key[:-1]:
            holder = holder[step]
        holder[key[-1]] = text
    if model.initial:
        tables["initial"] = {new_name(("initial", joint), joint): value for joint, value in tables["initial"].items()}
    for name, study in tables.get("studies", {}).items():
        for table in study.keys() & _FACTOR_TABLES:
            named = zip(map(_factor_name, study[table]), study[table].values(), strict=True)
            study[table] = {spell(new_name(("studies", name, table), used)): value for (used, spell), value in named}
    return tables


def is_expression(key: Key) -> bool:
    """Tell whether the value at a key is an expression, and not simply a name."""
    if key[0] in ("joints", "drivers", "loads", "distances"):
        return key[2] not in _REFERRING_KEYS
    if key[0] == "studies":
        return key[2] != "measures"
    return not (key[0] == "view" and key[1] in _VIEW_LISTS) and not (key[0] == "initial" and len(key) == 2)


def is_along(key: Key) -> bool:
    """Tell whether the value at a key is one of a curve's formulas, in which u is no parameter."""
    return key[0] == "joints" and key[2:] in (("curve", "x"), ("curve", "y"))


def used_names(text: str) -> list[Span]:
    """Return where the model's own names stand in an expression. A parameter may be named like a function."""
    with suppress(ModelError):  # what cannot be read is reported by the checks, and left as it is here
        return [
            (start, end)
            for start, end in name_spans(text)
            if not (text[end:].lstrip().startswith("(") and text[start:end] in (*FUNCTIONS, *POINT_FUNCTIONS))
        ]
    return []


def list_spans(text: str) -> list[Span]:
    """Return where the pieces of a study's range or list stand.

    A list is split at semicolons if there are any, so that decimal commas survive; or else at commas. What is inside
    brackets stays together.
    """
    depth, outside = 0, list[int]()
    for index, sign in enumerate(text):
        depth += (sign == "(") - (sign == ")")
        outside += [index] * (depth <= 0)
    cuts = next(filter(None, ([index for index in outside if text[index] == sign] for sign in ":;,")), [])
    return list(zip([0, *(cut + 1 for cut in cuts)], [*cuts, len(text)], strict=True))


def _texts(key: Key, value: object) -> Iterator[tuple[Key, str]]:
    if isinstance(value, str):
        yield key, value
    elif isinstance(value, Element):
        for name in _fields_with_names(type(value)):
            if name in value.model_fields_set:
                yield from _texts((*key, name), getattr(value, name))
    elif isinstance(value, dict | tuple):
        for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _texts((*key, step), inner)


@cache
def _fields_with_names(kind: type[Element]) -> list[str]:
    """Leave out prose, and choices among fixed words."""
    return [
        name
        for name, field in kind.model_fields.items()
        if name not in _PROSE and Literal not in map(get_origin, (field.annotation, *get_args(field.annotation)))
    ]


def _spans(key: Key, text: str) -> list[Span]:
    if key[0] == "studies" and key[2] == "measures":
        return [found.span(1)] if (found := _MEASURED.fullmatch(text)) else []
    if key[0] == "studies" and key[2] == "vary":
        pieces = list_spans(text)[: 2 if ":" in text else None]
        return [(at + start, at + end) for at, stop in pieces for start, end in used_names(text[at:stop])]
    if is_along(key):
        return [(start, end) for start, end in used_names(text) if text[start:end] != ALONG]
    return used_names(text) if is_expression(key) else [(0, len(text))]


def _factor_name(factor: str) -> tuple[str, Callable[[str], str]]:
    """Return the name that a study's factor uses, as an expression would, and how to spell the factor with another."""
    if found := _POINT_IN_KEY.fullmatch(factor):
        return f"{found[1] or 'ground'}.{found[2]}", partial(_point_key, "bodies." if found[1] else "", found[3])
    if found := _PART_IN_KEY.fullmatch(factor):
        table, name, rest = found.groups()
        dot = "" if table in ("tables", "probes") else "."
        return name + dot, lambda new: f"{table}.{new.removesuffix('.')}{rest}"
    return factor, str


def _point_key(table: str, rest: str, point: str) -> str:
    return table + point.replace(".", ".points.") + rest
