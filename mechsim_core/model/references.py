"""Finds and rewrites the names by which one part of a model refers to another."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from .document import Model
from .errors import Key, ModelError
from .fields import numeric_fields
from .plain import Plain, to_plain
from .syntax import name_spans

_REFERRING_KEYS = ("between", "joint", "at")
_FACTOR_TABLES = {"vary", "tolerances"}
_VIEW_LISTS = ("traces", "reactions", "plot", "space")


def references(model: Model) -> Iterator[tuple[Key, str]]:
    """Yield each name that the model uses, with the key of the value that uses it.

    A name is a parameter, a table, an element, a point or a channel.
    """
    for key, text in _texts(model):
        yield from ((key, text[start:end]) for start, end in _spans(key, text))
    yield from ((("initial", joint), joint) for joint in model.initial)
    for name, study in model.studies.items():
        yield from ((("studies", name, key), factor) for key in _FACTOR_TABLES for factor in getattr(study, key))


def rewritten(model: Model, new_name: Callable[[Key, str], str]) -> Plain:
    """Return the model's plain tables with each name that it uses passed through ``new_name``."""
    tables: Plain = to_plain(model)
    for key, text in _texts(model):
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
            study[table] = {new_name(("studies", name, table), factor): value for factor, value in study[table].items()}
    return tables


def is_expression(key: Key) -> bool:
    """Tell whether the value at a key is an expression, and not simply a name."""
    if key[0] in ("joints", "drivers", "loads"):
        return key[2] not in _REFERRING_KEYS
    return not (key[0] == "view" and key[1] in _VIEW_LISTS) and not (key[0] == "initial" and len(key) == 2)


def _texts(model: Model) -> Iterator[tuple[Key, str]]:
    yield from ((field.key, field.value) for field in numeric_fields(model) if isinstance(field.value, str))
    yield from ((("parameters", name), value) for name, value in model.parameters.items() if isinstance(value, str))
    for table in ("joints", "drivers", "loads"):
        for name, element in getattr(model, table).items():
            for key in _REFERRING_KEYS:
                value = getattr(element, key, None)
                if isinstance(value, str):
                    yield (table, name, key), value
                elif value:
                    yield from (((table, name, key, index), point) for index, point in enumerate(value))
    for name, study in model.studies.items():
        yield from ((("studies", name, "measures", index), measure) for index, measure in enumerate(study.measures))
    for key in _VIEW_LISTS:
        yield from ((("view", key, index), name) for index, name in enumerate(getattr(model.view, key)))


def _spans(key: Key, text: str) -> list[tuple[int, int]]:
    if not is_expression(key):
        return [(0, len(text))]
    with suppress(ModelError):  # what cannot be read is reported by the checks, and left as it is here
        return name_spans(text)
    return []
