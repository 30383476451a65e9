"""Turns a model into the plain tables of its file, and back."""

from typing import Any, get_args

from pydantic import ValidationError

from . import document
from .document import FORMAT, Element, Model
from .errors import Key, ModelError, suggestion

Plain = dict[str, Any]

MOST_BODIES, MOST_ENTRIES = 5_000, 20_000
"""The second is the limit of any other table: of joints, of loads, of parameters."""

_TYPED_TABLES = {"joints": document.Joint, "loads": document.Load}
_OTHER_TABLES: dict[str | int, type[Element]] = {
    "ground": document.Ground,
    "bodies": document.Body,
    "drivers": document.Driver,
    "studies": document.Study,
    "tables": document.Table,
    "initial": document.Initial,
    "distances": document.Distance,
    "run": document.RunSettings,
    "view": document.View,
}
_CURVE_TABLES: dict[str | int, type[Element]] = {"curve": document.Curve, "law": document.CamLaw}
_EXPECTED = {
    "dict_type": "a table",
    "model_type": "a table",
    "model_attributes_type": "a table",
    "tuple_type": "a list, such as [a, b]",
    "string_type": "text in quotes",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
}


def to_plain(value: object) -> Any:
    """Return a model, or any part of one, as dictionaries and lists. Keys that were never set stay out."""
    if isinstance(value, Element):
        value = opened(value)
    if isinstance(value, dict):
        return {key: to_plain(inner) for key, inner in value.items()}
    return [to_plain(inner) for inner in value] if isinstance(value, tuple | list) else value


def opened(value: object) -> Any:
    """Return a new dictionary or list with the entries of a part of a model, which themselves stay as they are."""
    if isinstance(value, Element):
        given, values = value.model_fields_set, vars(value)
        always = {name: values[name] for name in ("format", "type") if name in values}
        return always | {name: inner for name, inner in values.items() if name in given and inner is not None}
    if isinstance(value, dict):
        return dict(value)
    return list(value) if isinstance(value, tuple | list) else value


def from_plain(tables: Plain) -> Model:
    """Build a model from plain tables. Only their shape is checked here; ``checks`` judges the meaning.

    A table may be an ``Element`` already, which the model then shares.
    """
    version = tables.get("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        is_newer = type(version) is int and version > FORMAT
        advice = "it needs a newer mechsim" if is_newer else f"write format = {FORMAT}"
        raise ModelError(f"this mechsim reads format {FORMAT}, not format {version!r}; {advice}", key=("format",))
    for name, table in tables.items():
        limit = MOST_BODIES if name == "bodies" else MOST_ENTRIES
        if isinstance(table, dict) and len(table) > limit:
            raise ModelError(f"[{name}] has {len(table):,} entries; the limit is {limit:,}")
    try:
        return Model.model_validate(tables)
    except ValidationError as error:
        # A misspelt key is also reported as a missing one; the misspelling is the cause.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise _explained(dict(fault)) from None


def element_types(table: str) -> dict[str, type[Element]]:
    """Return the classes that ``joints`` or ``loads`` may hold, by their ``type``."""
    return {kind.model_fields["type"].default: kind for kind in get_args(get_args(_TYPED_TABLES[table])[0])}


def _explained(fault: Plain) -> ModelError:
    key: Key = fault["loc"]
    owner = _OTHER_TABLES.get(key[0], Model) if len(key) > 1 else Model
    if key[:2] == ("view", "backdrop") and len(key) > 2:
        owner = document.Backdrop
    if key[0] in _TYPED_TABLES and len(key) > 2:  # pydantic puts the element's type into the key
        owner, key = element_types(str(key[0]))[str(key[2])], key[:2] + key[3:]
        owner = document.Contact if key[2:3] == ("contact",) and len(key) > 3 else owner
        if key[2:3] == ("curve",) and len(key) > 3:
            owner = _CURVE_TABLES.get(key[-2], document.Move)
    match fault["type"]:
        case "extra_forbidden":
            hint = (
                suggestion(str(key[-1]), owner.model_fields) or f"; the keys here are {', '.join(owner.model_fields)}"
            )
            return ModelError(f"unknown key{hint}", key=key)
        case "too_long":
            hint = "; a number with a decimal comma needs quotes" if not isinstance(fault["input"][0], list) else ""
            return ModelError(
                f"expected {fault['ctx']['max_length']} entries, not {len(fault['input'])}{hint}", key=key
            )
        case "missing" if isinstance(key[-1], int):
            return ModelError(f"an entry is missing: the list has only {len(fault['input'])}", key=key[:-1])
        case "missing":
            return ModelError(f"the key '{key[-1]}' is missing", key=key[:-1])
        case "union_tag_not_found":
            return ModelError(f"the key 'type' is missing; use one of {', '.join(element_types(str(key[0])))}", key=key)
        case "union_tag_invalid":
            given, known = fault["ctx"]["tag"], element_types(str(key[0]))
            hint = suggestion(given, known) or f"; use one of {', '.join(known)}"
            return ModelError(f"unknown type '{given}'{hint}", key=(*key, "type"))
        case kind if kind in _EXPECTED:
            return ModelError(f"expected {_EXPECTED[kind]}", key=key)
    return ModelError(fault["msg"].removeprefix("Value error, ").replace("Input should be", "expected"), key=key)
